//! The `wheel` group.

use anyhow::Result;

use super::{Bench, Table};

pub fn run(_bench: &Bench, _table: &mut Table) -> Result<()> {
    Ok(())
}
