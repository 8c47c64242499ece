//! The short way to a program for one schema that has no profile.

use std::process::ExitCode;

use express_runtime::Schema;
use express_runtime::part21::Exchange;

use crate::command::output::Output;
use crate::report::{Form, Layout};
use crate::{Format, Job, Options, Profile, Settings, Status, Target, Verdict, complain};

/// A `main` whose arguments come from [`Settings::to_arguments`].
pub fn main(schema: &'static Schema) -> ExitCode {
    match Settings::from_arguments(std::env::args_os().skip(1)) {
        Some(settings) => run(schema, &settings, &AnyFile).into(),
        None => complain("this program is run by `expressc validate`").into(),
    }
}

/// Validates each file and prints its report. The last file's memory is left for the exit to free.
pub fn run(schema: &'static Schema, settings: &Settings, scope: &dyn Scope) -> Status {
    let profile = Profile { headers: settings.schema_aliases.clone(), ..Profile::default() };
    let target = Target::new(schema, profile);
    if let Some(message) = settings.ignore.iter().find_map(|name| target.cannot_ignore(name)) {
        return complain(&message);
    }
    let mut options = Options::default();
    options.checks.jobs = settings.jobs;
    options.checks.show_unknown = settings.show_unknown;
    options.checks.time_rules = settings.slowest;
    options.checks.work_limit = settings.work_limit;
    options.checks.ignore.clone_from(&settings.ignore);
    let form = if settings.format == Format::Json { Form::Json } else { Form::Text };
    let mut output = Output::start(Layout { form, all: settings.all }, settings.files.len());
    for path in &settings.files {
        let job = Job { is_forced: true, ..Job::new(path.clone(), &options, false) };
        output.report(job, &options, |job, options| examine(&target, job, options, scope));
    }
    output.finish()
}

fn examine(target: &Target, mut job: Job, options: &Options, scope: &dyn Scope) -> Verdict {
    let file = match target.load(&mut job, options) {
        Ok(bytes) => target.read(bytes, options),
        Err(verdict) => return *verdict,
    };
    match file.and_then(|file| Ok((scope.admit(&job.name(), file.file())?, file))) {
        Ok((note, file)) => {
            let profile = Profile { note, ..target.profile.clone() };
            Target::new(target.schema, profile).validate(job, file, options)
        }
        Err(reason) => target.refuse(&job, reason),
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
