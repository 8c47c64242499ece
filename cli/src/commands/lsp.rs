//! `expressc lsp`

use std::io::{self, BufReader};

use anyhow::{Context, Result};
use express_validator::Status;

#[derive(clap::Args)]
pub struct Arguments {
    /// Accepted because many editors pass it; there is no other transport
    #[arg(long, hide = true)]
    stdio: bool,
}

pub fn run(_arguments: &Arguments) -> Result<Status> {
    let served = express_lsp::serve(BufReader::new(io::stdin()), io::stdout());
    // The protocol asks for 1 if the editor leaves without a `shutdown`.
    Ok(if served.context("the connection to the editor failed")? {
        Status::Clean
    } else {
        Status::Errors
    })
}
