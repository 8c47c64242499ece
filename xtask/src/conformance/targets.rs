//! A file's header chooses its schema.

use anyhow::Result;

use super::{Harness, Tally};

pub fn run(_harness: &Harness, _tally: &mut Tally) -> Result<()> {
    Ok(())
}
