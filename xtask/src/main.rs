//! Tasks of this repository, run as `cargo xtask TASK`.

mod bench;
mod conformance;
mod generate;
mod listed;
mod workspace;

use std::process::ExitCode;

use anyhow::{Result, bail};

const USAGE: &str = "\
usage: cargo xtask TASK

  gen [--check] [TARGET...]   write the crates in generated/, or check that they are up to date
  conformance [SET...]        run the sets in ../shared against their known answers
  bench [GROUP...]            time expressc beside its peers";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match run(&arguments) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: &[String]) -> Result<()> {
    match arguments.split_first().map(|(task, rest)| (task.as_str(), rest)) {
        Some(("gen", rest)) => generate::run(rest),
        Some(("conformance", rest)) => conformance::run(rest),
        Some(("bench", rest)) => bench::run(rest),
        Some(("help" | "--help" | "-h", _)) => {
            println!("{USAGE}");
            Ok(())
        }
        _ => bail!("no such task\n\n{USAGE}"),
    }
}
