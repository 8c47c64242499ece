//! Each breach of the language is named.

use anyhow::Result;

use super::{Harness, Tally};

pub fn run(_harness: &Harness, _tally: &mut Tally) -> Result<()> {
    Ok(())
}
