//! Tasks of this repository, run as `cargo xtask TASK`.

mod bench;
mod conformance;
mod generate;
mod listed;
mod workspace;

use std::process::ExitCode;

use clap::Parser;

/// Tasks of this repository.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Write the crates in generated/
    Gen {
        /// Only check that they are up to date
        #[arg(long)]
        check: bool,
        targets: Vec<String>,
    },
    /// Run the sets in ../shared against their known answers
    Conformance { sets: Vec<String> },
    /// Time expressc beside its peers
    Bench { groups: Vec<String> },
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        // A first build is quick without optimisation, but work on large listings is not.
        Task::Conformance { .. } | Task::Bench { .. } if is_slow() => workspace::optimised_xtask(),
        Task::Gen { check: false, targets } if targets.is_empty() && is_slow() => {
            workspace::optimised_xtask()
        }
        Task::Gen { check, targets } => generate::run(&targets, check),
        Task::Conformance { sets } => conformance::run(&sets),
        Task::Bench { groups } => bench::run(&groups),
    };
    result.map_or_else(
        |error| {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn is_slow() -> bool {
    cfg!(debug_assertions) && workspace::shared().is_some()
}
