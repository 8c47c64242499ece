//! `expressc convert`

use anyhow::{Result, bail};
use express_validator::Status;

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: &Arguments) -> Result<Status> {
    bail!("`convert` is not built yet")
}
