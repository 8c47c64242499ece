//! The `expressc` program.

mod builtin;
mod cache;
mod commands;
mod files;
mod print;
mod schema;
mod support;

use std::process::ExitCode;

use clap::Parser;
use commands::{check, diff, extract, fetch, fmt, generate, longform, validate};
use express_codegen::Error;
use express_sema::RootError;
use express_validator::{Status, complain};

/// Compiles EXPRESS (ISO 10303-11) schemas to Rust, and validates ISO 10303-21 files.
#[derive(Parser)]
#[command(
    name = "expressc",
    version,
    defer = true,
    after_help = "\
SCHEMA is a file, a folder of .exp files, or a target: see `expressc fetch --list`.
Exit status: 0 no errors; 1 errors in the input; 2 could not run."
)]
enum Command {
    /// Report the errors in schemas, and what looks wrong
    Check(check::Arguments),
    /// Generate a Rust crate from schemas
    Gen(generate::Arguments),
    /// Check data files against every constraint and rule of a schema
    Validate(validate::Arguments),
    /// List what changed between two schemas, and what that breaks
    Diff(diff::Arguments),
    /// Lay out schema files in place, keeping their remarks
    Fmt(fmt::Arguments),
    /// Print one self-contained schema made from short forms
    Longform(longform::Arguments),
    /// Print the EXPRESS in a standard's text or Markdown
    Extract(extract::Arguments),
    /// Download ISO's listings for targets
    Fetch(fetch::Arguments),
    /// Build one program, or a Python wheel, that validates without Rust
    Build(commands::build::Arguments),
    /// List the classes, properties or items of a PLIB or OntoML file
    List(commands::list::Arguments),
    /// Convert between OntoML and Part 21
    Convert(commands::convert::Arguments),
    /// Write a site with a page and an EXPRESS-G diagram for each declaration
    Doc(commands::doc::Arguments),
    /// Serve an editor by the Language Server Protocol, on standard input and output
    Lsp(commands::lsp::Arguments),
    /// Show the cache's size, or clear it
    Cache(commands::cache::Arguments),
}

fn main() -> ExitCode {
    let result = match Command::parse() {
        Command::Check(arguments) => check::run(&arguments),
        Command::Gen(arguments) => generate::run(&arguments),
        Command::Validate(arguments) => validate::run(&arguments),
        // From diff, 1 means a breaking change and nothing else.
        Command::Diff(arguments) => {
            diff::run(&arguments).or_else(|error| Ok(report(&error).max(Status::NotRun)))
        }
        Command::Fmt(arguments) => fmt::run(&arguments),
        Command::Longform(arguments) => longform::run(&arguments),
        Command::Extract(arguments) => extract::run(&arguments),
        Command::Fetch(arguments) => fetch::run(&arguments),
        Command::Build(arguments) => commands::build::run(&arguments),
        Command::List(arguments) => commands::list::run(&arguments),
        Command::Convert(arguments) => commands::convert::run(&arguments),
        Command::Doc(arguments) => commands::doc::run(&arguments),
        Command::Lsp(arguments) => commands::lsp::run(&arguments),
        Command::Cache(arguments) => commands::cache::run(&arguments),
    };
    result.unwrap_or_else(|error| report(&error)).into()
}

fn report(error: &anyhow::Error) -> Status {
    match error.downcast_ref() {
        Some(Error::Invalid(checked)) => {
            print::errors(&checked.sources, &checked.diagnostics);
            Status::Errors
        }
        Some(Error::Root(RootError::Ambiguous { .. })) => {
            complain(&format!("{error}\nchoose one with --root"))
        }
        _ => complain(&format!("{error:#}")),
    }
}
