//! How `expressc` hands files to a validator in its cache, and the `main` of that validator.
//!
//! The paths are its arguments. Its standard input has a line of JSON with everything else, then
//! the bytes of each file that cannot be read again. That pipe stays open, so that the validator
//! can tell when `expressc` is gone. It prints the reports itself.
//!
//! Where that is all that a run has to do, the validator takes the place of `expressc`, and finds
//! the line in its environment. A second process would add a tenth to the time of a small file.

use std::io::{self, BufRead, Write};
use std::path::{Path, PathBuf};
use std::process::{self, Command, ExitCode, Stdio};
use std::{env, thread};

use express_runtime::Schema;

use super::output::Output;
use crate::json::{Json, List, Nullable, Reader, Text, texts};
use crate::report::{Form, Layout};
use crate::{Finding, Job, Options, Profile, Status, Target, complain};

/// The first argument: validate files, or say which names cannot be ignored.
const VALIDATE: &str = "--handed";
const OBJECT: &str = "--objections";
/// Few enough for any platform's command line.
const MOST_FILES: usize = 100;
/// The first argument of a validator that has taken the place of `expressc`.
const IN_PLACE: &str = "--in-place";
/// The variable that then holds the request.
const REQUEST: &str = "EXPRESSC_REQUEST";

/// A validator in the cache, with the profile to use.
pub struct Handover<'a> {
    /// The validator.
    pub program: &'a Path,
    /// What is known about its schema.
    pub profile: &'a Profile,
    /// The user's options.
    pub options: &'a Options,
}

impl Handover<'_> {
    /// For each name to ignore, why the schema has nothing of that name, if it has not.
    pub fn objections(&self) -> io::Result<Vec<Option<String>>> {
        let mut command = Command::new(self.program);
        let request = self.request(&Output::resume(Layout::default(), 0, 0), &[]);
        let answer = converse(command.arg(OBJECT).stdout(Stdio::piped()), &request, Vec::new())?;
        let answer = Reader::new(&String::from_utf8_lossy(&answer.stdout)).value();
        Ok(answer.map_err(io::Error::other)?.items().iter().map(Json::string).collect())
    }

    /// Has the validator report on `jobs`, as the next part of `output`.
    pub fn run(&self, mut jobs: Vec<Job>, output: &mut Output) -> io::Result<()> {
        #[cfg(unix)]
        self.give_way_if_possible(&jobs, output)?;
        while !jobs.is_empty() {
            let mut batch: Vec<_> = jobs.drain(..jobs.len().min(MOST_FILES)).collect();
            let (mut command, request) = (Command::new(self.program), self.request(output, &batch));
            command.arg(VALIDATE).args(batch.iter().map(|job| &job.path));
            let held = batch.iter_mut().filter_map(|job| job.held.take()).collect();
            let ending = converse(&mut command, &request, held)?.status;
            output.status = output.status.max(match ending.code() {
                Some(0) => Status::Clean,
                Some(1) => Status::Errors,
                Some(2) => Status::NotRun,
                _ => complain(&format!(
                    "the validator was stopped ({ending}), perhaps for lack of memory; \
                     some files have no report"
                )),
            });
            (output.done, output.left) = (output.done + batch.len(), output.left - batch.len());
        }
        Ok(())
    }

    /// Becomes the validator, unless this process has more to do or to pass on than a request.
    #[cfg(unix)]
    fn give_way_if_possible(&self, jobs: &[Job], output: &Output) -> io::Result<()> {
        use std::os::unix::process::CommandExt;

        /// Half of what Linux allows one variable.
        const LONGEST_REQUEST: usize = 64 << 10;

        let is_whole_run = output.done == 0
            && output.left == jobs.len()
            && output.status == Status::Clean
            && output.layout.form != Form::Html;
        if !is_whole_run || jobs.len() > MOST_FILES || jobs.iter().any(|it| it.held.is_some()) {
            return Ok(());
        }
        let request = self.request(output, jobs);
        if request.len() > LONGEST_REQUEST {
            return Ok(());
        }
        let mut command = Command::new(self.program);
        command.arg(IN_PLACE).args(jobs.iter().map(|job| &job.path));
        Err(command.env(REQUEST, request).exec())
    }

    fn request(&self, output: &Output, jobs: &[Job]) -> String {
        let Options { checks, encoding, short_names, baseline: _ } = self.options;
        let jobs = jobs.iter().map(|job| {
            format!(
                r#"{{"forced":{},"added":{},"held":{},"compared":{},"known":{}}}"#,
                job.is_forced,
                List(job.added.iter().map(Finding::to_handed)),
                Nullable(job.held.as_ref().map(Vec::len)),
                job.known.is_some(),
                Nullable(job.known.as_ref().and_then(|it| it.as_deref()).map(texts)),
            )
        });
        let members = [
            ("profile", self.profile.to_json()),
            ("files", List(jobs).to_string()),
            ("form", Text(output.layout.form.name()).to_string()),
            ("all", output.layout.all.to_string()),
            ("done", output.done.to_string()),
            ("jobs", Nullable(checks.jobs).to_string()),
            ("show_unknown", checks.show_unknown.to_string()),
            ("time_rules", checks.time_rules.to_string()),
            ("work_limit", Nullable(checks.work_limit).to_string()),
            ("ignore", texts(&checks.ignore).to_string()),
            ("encoding", Nullable(encoding.as_deref().map(Text)).to_string()),
            ("short_names", Nullable(short_names.as_deref().map(Text)).to_string()),
        ];
        format!("{{{}}}\n", members.map(|(key, value)| format!("\"{key}\":{value}")).join(","))
    }
}

fn converse(
    command: &mut Command,
    request: &str,
    held: Vec<Vec<u8>>,
) -> io::Result<process::Output> {
    let mut child = command.stdin(Stdio::piped()).spawn()?;
    let mut pipe = child.stdin.take().ok_or(io::ErrorKind::BrokenPipe)?;
    // If the validator stopped reading, its exit status tells why.
    _ = pipe.write_all(request.as_bytes());
    held.into_iter().for_each(|bytes| _ = pipe.write_all(&bytes));
    child.wait_with_output()
}

/// The `main` of a validator in the cache.
pub fn serve(schema: &'static Schema) -> ExitCode {
    let mut words = env::args_os().skip(1);
    let Some(mode) = words.next().filter(|it| it == VALIDATE || it == IN_PLACE || it == OBJECT)
    else {
        return complain("this program is run by `expressc validate`").into();
    };
    let is_child = mode != IN_PLACE;
    let paths = words.map(PathBuf::from);
    let received = match is_child {
        true => receive(&mut io::stdin().lock(), paths),
        false => receive(&mut env::var(REQUEST).unwrap_or_default().as_bytes(), paths),
    };
    let (request, jobs) = match received {
        Ok(received) => received,
        Err(error) => return complain(&format!("cannot take over from expressc: {error}")).into(),
    };
    _ = thread::Builder::new().spawn(move || {
        // It has the time for this while the first file is read.
        schema.prepare();
        if is_child {
            _ = io::copy(&mut io::stdin(), &mut io::sink());
            process::exit(Status::NotRun as i32)
        }
    });

    let (target, options) =
        (Target::new(schema, Profile::from_json(request.get("profile"))), options(&request));
    if mode == OBJECT {
        let objections: Vec<_> =
            options.checks.ignore.iter().map(|it| target.cannot_ignore(it)).collect();
        let answer = List(objections.iter().map(|it| Nullable(it.as_deref().map(Text))));
        return writeln!(io::stdout(), "{answer}")
            .map_or(Status::NotRun, |()| Status::Clean)
            .into();
    }
    let form = request.get("form").text().and_then(Form::named).unwrap_or_default();
    let layout = Layout { form, all: request.get("all").is_true() };
    let mut output = Output::resume(layout, request.get("done").number().unwrap_or(0), jobs.len());
    for job in jobs {
        output.report(job, &options, |job, options| target.run(job, options));
    }
    output.status.into()
}

fn receive(
    pipe: &mut dyn BufRead,
    paths: impl Iterator<Item = PathBuf>,
) -> io::Result<(Json, Vec<Job>)> {
    let mut line = String::new();
    pipe.read_line(&mut line)?;
    let request = Reader::new(&line).value().map_err(io::Error::other)?;
    let mut jobs = Vec::new();
    for (path, job) in paths.zip(request.get("files").items()) {
        let mut read = |length: usize| -> io::Result<Vec<u8>> {
            let mut bytes = Vec::new();
            bytes.try_reserve_exact(length)?;
            bytes.resize(length, 0);
            pipe.read_exact(&mut bytes).map(|()| bytes)
        };
        let known = job.get("known");
        jobs.push(Job {
            path,
            is_forced: job.get("forced").is_true(),
            added: job.get("added").items().iter().filter_map(Finding::from_handed).collect(),
            held: job.get("held").number().map(&mut read).transpose()?,
            known: job
                .get("compared")
                .is_true()
                .then(|| (*known != Json::Null).then(|| known.strings())),
        });
    }
    Ok((request, jobs))
}

fn options(request: &Json) -> Options {
    let mut checks = express_runtime::Options::default();
    checks.jobs = request.get("jobs").number();
    checks.show_unknown = request.get("show_unknown").is_true();
    checks.time_rules = request.get("time_rules").is_true();
    checks.work_limit = request.get("work_limit").number();
    checks.ignore = request.get("ignore").strings();
    let [encoding, short_names] = ["encoding", "short_names"].map(|key| request.get(key).string());
    Options { checks, encoding, short_names, baseline: None }
}
