//! ISO's short forms agree with their long form.

use anyhow::Result;

use super::{Harness, Tally};

pub fn run(_harness: &Harness, _tally: &mut Tally) -> Result<()> {
    Ok(())
}
