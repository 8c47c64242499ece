//! What commands print: results to stdout, and everything else to stderr.

use std::io::{self, ErrorKind, IsTerminal, Write};

use anyhow::{Context, Result};
use express_parser::{Diagnostic, Sources};
use express_validator::{printable, wants_colour};
use serde::Serialize;

/// The form of a command's results.
#[derive(Clone, Copy, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// For people
    #[default]
    Text,
    /// One JSON object a line
    Json,
}

/// Prints a result. A reader that has seen enough is no error.
pub fn out(text: &str) -> Result<()> {
    bytes(text.as_bytes())
}

/// As [`out`], in any encoding.
pub fn bytes(bytes: &[u8]) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write the output"),
    }
}

/// Prints one line of a result.
pub fn line(text: &str) -> Result<()> {
    out(&(printable(text) + "\n"))
}

/// Prints EXPRESS as it is, except that a terminal gets no control characters.
pub fn source(text: &str) -> Result<()> {
    if io::stdout().is_terminal() { text.lines().try_for_each(line) } else { out(text) }
}

/// Prints one JSON object a line.
pub fn json_lines(objects: impl Iterator<Item = impl Serialize>) -> Result<()> {
    let lines = objects.map(|object| Ok(serde_json::to_string(&object)? + "\n"));
    out(&lines.collect::<Result<String>>()?)
}

/// Says something that is no result.
pub fn aside(text: &str) {
    _ = writeln!(io::stderr(), "{}", printable(text));
}

/// Says what is taking time, if someone is watching.
pub fn progress(text: &str) {
    if io::stderr().is_terminal() {
        aside(text);
    }
}

/// Shows the errors among `diagnostics` on stderr.
pub fn errors(sources: &Sources, diagnostics: &[Diagnostic]) {
    let colour = wants_colour(&io::stderr());
    for error in diagnostics.iter().filter(|it| it.is_error()) {
        _ = writeln!(io::stderr(), "{}\n", error.render(sources, colour));
    }
}

/// Shows a warning on one line of stderr.
pub fn warning(sources: &Sources, warning: &Diagnostic) {
    let (at, code, message) = (sources.locate(warning.span), warning.code, &warning.message);
    aside(&format!("warning[{code}]: {}:{}:{}: {message}", at.file, at.line, at.column));
}

/// `1 error`, `2 errors`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
