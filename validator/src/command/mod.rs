//! Validation as a program: the command line, folders, and standard output.

mod arguments;
pub(crate) mod folders;
pub(crate) mod handover;
pub(crate) mod output;

use std::io::{self, Write};
use std::path::Path;
use std::{env, fs};

use arguments::{Arguments, Request};
use output::Output;

use crate::{Baseline, Job, Status, Validator, complain, options};

/// The `main` of a program that users ship.
pub(crate) fn main(validator: &Validator) -> Status {
    let mut words = env::args_os();
    let path = words.next().unwrap_or_default();
    let program = Path::new(&path).file_stem().unwrap_or_default().to_string_lossy();
    let print = |text: String| match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.to_string()),
        _ => Ok(Status::Clean),
    };
    let result = match Request::parse(words) {
        Ok(Request::Help) => print(arguments::help(&program, &validator.names())),
        Ok(Request::Version) => print(version(&program, validator)),
        Ok(Request::Validate(arguments)) => validate(validator, &arguments),
        Err(mistake) => Err(format!("{mistake}\nrun `{program} --help` for the options")),
    };
    result.unwrap_or_else(|message| complain(&message))
}

fn version(program: &str, validator: &Validator) -> String {
    let mut text = format!("{program}, built by expressc {}\n", env!("CARGO_PKG_VERSION"));
    for target in &validator.targets {
        let schema = target.schema.name();
        text += &match &target.profile.target {
            Some(name) => format!("{name} ({schema})\n"),
            None => format!("{schema}\n"),
        };
        text.extend(
            target.profile.checksums.iter().map(|it| format!("  {}\n", crate::printable(it))),
        );
    }
    text
}

fn validate(validator: &Validator, arguments: &Arguments) -> Result<Status, String> {
    let Arguments { files, schema, layout, options } = arguments;
    validator.check_options(options)?;
    let named = |name: &String| {
        let found = validator.targets.iter().find(|it| it.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| format!("there is no schema `{name}`; there are {}", validator.names()))
    };
    let forced = schema.as_ref().map(named).transpose()?;
    let files = folders::data_files(files, &|_| false)?;
    let mut output = Output::start(*layout, files.len());
    for path in &files {
        let job = Job::new(path.clone(), options, files.len() == 1);
        output.report(job, options, |job, options| match forced {
            Some(target) => target.run(Job { is_forced: true, ..job }, options),
            None => validator.run(job, options),
        });
    }
    Ok(output.finish())
}

/// Reads the file given to `--baseline`.
pub fn read_baseline(path: &Path) -> Result<Baseline, String> {
    let baseline = read_text(path).and_then(|text| Baseline::parse(&text));
    baseline.map_err(|why| format!("cannot use {} as a baseline: {why}", path.display()))
}

/// Reads the file given to `--short-names`.
pub fn read_short_names(path: &Path) -> Result<String, String> {
    let text = read_text(path).and_then(|text| options::short_names(&[Some(&text)]).map(|_| text));
    text.map_err(|why| format!("cannot use {} for short names: {why}", path.display()))
}

/// PowerShell's `>` saves text as UTF-16.
fn read_text(path: &Path) -> Result<String, String> {
    let bytes = fs::read(path).map_err(|error| error.to_string())?;
    let (rest, unit): (_, fn([u8; 2]) -> u16) = match &bytes[..] {
        [0xff, 0xfe, rest @ ..] => (rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => (rest, u16::from_be_bytes),
        _ => return Ok(String::from_utf8_lossy(&bytes).into_owned()),
    };
    Ok(String::from_utf16_lossy(&rest.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>()))
}
