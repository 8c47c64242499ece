//! The program behind `expressc validate`: it opens files, validates them and prints reports.
//!
//! Both the validator that is built into `expressc` and those that it generates are this library
//! and a [`Schema`]. Every first `validate --schema` builds it, so it has few dependencies.

mod ignore;
mod input;
mod json;
mod load;
mod progress;
mod settings;
mod terminal;
mod text;

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::ExitCode;

use express_runtime::part21::{Exchange, parallel};
use express_runtime::{Options, Population, Report, Schema};
use progress::Progress;
pub use settings::{Format, Settings};
pub use terminal::{printable, wants_colour};

/// The `main` of a generated validator. Its arguments come from [`Settings::to_arguments`].
pub fn main(schema: &'static Schema) -> ExitCode {
    match Settings::from_arguments(std::env::args_os().skip(1)) {
        Some(settings) => run(schema, &settings, &AnyFile).into(),
        None => complain("this program is run by `expressc validate`").into(),
    }
}

/// Validates each file and prints its report. The last file's memory is left for the exit to free.
pub fn run(schema: &'static Schema, settings: &Settings, scope: &dyn Scope) -> Status {
    if let Err(message) = ignore::check(schema, &settings.ignore) {
        return complain(&message);
    }
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let mut status = Status::Clean;
    for (at, path) in settings.files.iter().enumerate() {
        let is_last = at + 1 == settings.files.len();
        let name = path.to_string_lossy();
        let outcome = examine(schema, path, settings, scope);
        status = status.max(outcome.status());
        let printed = match settings.format {
            Format::Json => json::write(&mut out, &name, schema, &outcome, settings),
            Format::Text => text::write(&mut out, &name, &outcome, settings)
                .and_then(|()| if is_last { Ok(()) } else { writeln!(out) }),
        };
        match (printed.and_then(|()| out.flush()), &outcome) {
            (Ok(()), Outcome::Refused(reason)) => _ = complain(reason),
            (Ok(()), _) => {}
            // The reader has seen enough, but files that were never checked are no success.
            (Err(error), _) if error.kind() == io::ErrorKind::BrokenPipe => {
                return if is_last || status != Status::Clean { status } else { Status::NotRun };
            }
            (Err(error), _) => return complain(&format!("cannot write the report: {error}")),
        }
        if is_last {
            std::mem::forget(outcome);
        }
    }
    status
}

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

/// Which files a schema can judge.
pub trait Scope {
    /// A note for the file's report, if any.
    ///
    /// # Errors
    ///
    /// Why the file called `name` can be found neither valid nor invalid.
    fn admit(&self, name: &str, file: &Exchange) -> Result<Option<String>, String>;
}

/// The scope of a schema that the user chose.
struct AnyFile;

impl Scope for AnyFile {
    fn admit(&self, _: &str, _: &Exchange) -> Result<Option<String>, String> {
        Ok(None)
    }
}

/// Prints why a command could not run.
pub fn complain(message: &str) -> Status {
    let palette = terminal::Palette::new(wants_colour(&io::stderr()));
    let lines: Vec<_> = message.lines().map(printable).collect();
    // With stderr closed too, the exit status is all that can be said.
    _ = writeln!(io::stderr(), "{}: {}", palette.red("error"), lines.join("\n"));
    Status::NotRun
}

/// What became of one file.
enum Outcome {
    Checked(Box<Checked>),
    /// An archive that cannot be unpacked.
    Damaged(String),
    /// Neither valid nor invalid.
    Refused(String),
}

struct Checked {
    population: Population,
    report: Report,
    note: Option<String>,
}

impl Outcome {
    fn status(&self) -> Status {
        match self {
            Outcome::Checked(checked) if checked.report.is_valid() => Status::Clean,
            Outcome::Checked(_) | Outcome::Damaged(_) => Status::Errors,
            Outcome::Refused(_) => Status::NotRun,
        }
    }
}

fn examine(schema: &'static Schema, path: &Path, with: &Settings, scope: &dyn Scope) -> Outcome {
    let name = path.to_string_lossy();
    let jobs = with.jobs.unwrap_or_else(parallel::default_jobs);
    let bytes = match input::read(path, jobs) {
        Ok(bytes) => bytes,
        Err(input::Fault::Damaged(message)) => return Outcome::Damaged(message),
        Err(input::Fault::Unreadable(why)) => {
            return Outcome::Refused(format!("cannot read {}: {why}", printable(&name)));
        }
    };
    let progress = Progress::start(&name);
    let file = Exchange::read(bytes, jobs);
    let note = match scope.admit(&name, &file) {
        Ok(note) => note,
        Err(reason) => return Outcome::Refused(reason),
    };
    let mut options = Options::default();
    options.jobs = with.jobs;
    options.show_unknown = with.show_unknown;
    options.time_rules = with.slowest;
    options.work_limit = with.work_limit;
    options.ignore.clone_from(&with.ignore);
    options.schema_aliases.clone_from(&with.schema_aliases);
    options.progress = progress.as_ref().map(Progress::callback);
    let population = Population::new(schema, file);
    let report = population.validate(&options);
    Outcome::Checked(Box::new(Checked { population, report, note }))
}
