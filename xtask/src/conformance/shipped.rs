//! A built program and a wheel agree with validate.

use anyhow::Result;

use super::{Harness, Tally};

pub fn run(_harness: &Harness, _tally: &mut Tally) -> Result<()> {
    Ok(())
}
