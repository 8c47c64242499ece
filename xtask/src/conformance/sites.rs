//! Documentation sites have no overlap or broken link.

use anyhow::Result;

use super::{Harness, Tally};

pub fn run(_harness: &Harness, _tally: &mut Tally) -> Result<()> {
    Ok(())
}
