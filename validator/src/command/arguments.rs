//! The command line of a program that users ship. It is read by hand to spare each build clap.

use std::ffi::OsString;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use super::{read_baseline, read_short_names};
use crate::Options;
use crate::report::{Form, Layout};

pub(super) enum Request {
    Help,
    Version,
    Validate(Box<Arguments>),
}

#[derive(Default)]
pub(super) struct Arguments {
    pub files: Vec<PathBuf>,
    pub schema: Option<String>,
    pub layout: Layout,
    pub options: Options,
}

pub(super) fn help(program: &str, schemas: &str) -> String {
    format!(
        "\
Checks ISO 10303-21 files against every constraint and rule of {schemas}

Usage: {program} [OPTIONS] FILE...

FILE is a Part 21 file, plain or in gzip or zip, or a folder of them; `-` is standard input.

Options:
      --schema NAME         One of the schemas above [default: the one that the header names]
      --format FORMAT       text, json or html [default: text]
      --all                 Show every finding, and not only the first few of each rule
      --ignore NAME         Leave out a rule, the rules of a declaration, a kind of finding, or a topic
      --baseline REPORT     Fail only on errors that this earlier JSON report lacks
      --encoding NAME       The encoding of files that are not Unicode, such as windows-1251
      --short-names FILE    A table of short entity names, with LONG,SHORT lines
      --show-unknown        Add a note for each rule that is UNKNOWN
      --slowest             List the rules that took longest
  -j, --jobs N              The number of threads [default: one for each core]
      --work-limit STEPS    The steps that one rule may take before it is reported as not evaluated
  -h, --help                Print help
  -V, --version             Print the version, and each schema's name and checksum

Exit status: 0 no errors; 1 errors in the input; 2 could not run.
"
    )
}

impl Request {
    pub fn parse(mut words: impl Iterator<Item = OsString>) -> Result<Request, String> {
        let mut arguments = Box::<Arguments>::default();
        while let Some(word) = words.next() {
            let text = word.to_string_lossy();
            let (name, attached) = match (text.split_once('='), text.strip_prefix("-j")) {
                _ if text == "-" || !text.starts_with('-') => {
                    arguments.files.push(word.into());
                    continue;
                }
                (Some((name, value)), _) => (name, Some(value)),
                (_, Some(jobs)) if !jobs.is_empty() => ("-j", Some(jobs)),
                _ => (&*text, None),
            };
            match (name, attached) {
                ("--", None) => arguments.files.extend(words.by_ref().map(PathBuf::from)),
                ("-h" | "--help", None) => return Ok(Request::Help),
                ("-V" | "--version", None) => return Ok(Request::Version),
                ("--all", None) => arguments.layout.all = true,
                ("--show-unknown", None) => arguments.options.checks.show_unknown = true,
                ("--slowest", None) => arguments.options.checks.time_rules = true,
                _ => arguments.set(name, attached.map(OsString::from).or_else(|| words.next()))?,
            }
        }
        match arguments.files[..] {
            [] => Err("give at least one FILE".to_owned()),
            _ => Ok(Request::Validate(arguments)),
        }
    }
}

impl Arguments {
    fn set(&mut self, name: &str, value: Option<OsString>) -> Result<(), String> {
        let path =
            || value.as_deref().map(Path::new).ok_or_else(|| format!("{name} needs a value"));
        let text = || path().map(|it| it.to_string_lossy().into_owned());
        let options = &mut self.options;
        match name {
            "--schema" => self.schema = Some(text()?),
            "--format" => {
                self.layout.form =
                    Form::named(&text()?).ok_or("--format takes text, json or html")?;
            }
            "--ignore" => options.checks.ignore.extend(text()?.split(',').map(str::to_owned)),
            "--baseline" => options.baseline = Some(read_baseline(path()?)?),
            "--encoding" => options.encoding = Some(text()?),
            "--short-names" => options.short_names = Some(read_short_names(path()?)?),
            "-j" | "--jobs" => {
                options.checks.jobs = Some(number::<NonZero<usize>>(name, &text()?)?.get())
            }
            "--work-limit" => {
                options.checks.work_limit = Some(number::<NonZero<u64>>(name, &text()?)?.get())
            }
            _ => return Err(format!("there is no option {name}, or it takes no value")),
        }
        Ok(())
    }
}

fn number<T: FromStr>(name: &str, text: &str) -> Result<T, String> {
    text.parse().map_err(|_| format!("{name} takes a number from 1, and not `{text}`"))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(line: &str) -> Result<Request, String> {
        Request::parse(line.split_whitespace().map(OsString::from))
    }

    #[test]
    fn options_take_their_values_in_each_usual_way() {
        let line = "a=b --format=html -j3 --ignore x,y - --ignore=z --all --work-limit 7 -- --all";
        let Ok(Request::Validate(arguments)) = parse(line) else { panic!("{line} is refused") };
        assert_eq!(arguments.files, ["a=b", "-", "--all"].map(PathBuf::from));
        assert_eq!(arguments.layout, Layout { form: Form::Html, all: true });
        let checks = arguments.options.checks;
        assert_eq!((checks.jobs, checks.work_limit), (Some(3), Some(7)));
        assert_eq!(checks.ignore, ["x", "y", "z"]);
    }

    #[test]
    fn a_mistake_is_refused() {
        for line in ["", "a --jobs 0", "a --jobs", "a --al", "a --all=no", "a --format xml"] {
            assert!(parse(line).is_err(), "{line}");
        }
    }
}
