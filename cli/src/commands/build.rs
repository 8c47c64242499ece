//! `expressc build`

use anyhow::{Result, bail};
use express_validator::Status;

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: &Arguments) -> Result<Status> {
    bail!("`build` is not built yet")
}
