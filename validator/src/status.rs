//! How a command ends.

use std::io::{self, Write};
use std::process::ExitCode;

use crate::terminal::{Palette, printable, wants_colour};

/// How a command ended, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// No errors.
    Clean = 0,
    /// Errors in the input.
    Errors = 1,
    /// Could not run.
    NotRun = 2,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> ExitCode {
        ExitCode::from(status as u8)
    }
}

/// Prints why a command could not run.
pub fn complain(message: &str) -> Status {
    let palette = Palette::new(wants_colour(&io::stderr()));
    let lines: Vec<_> = message.lines().map(printable).collect();
    // With stderr closed too, the exit status is all that can be said.
    _ = writeln!(io::stderr(), "{}: {}", palette.red("error"), lines.join("\n"));
    Status::NotRun
}
