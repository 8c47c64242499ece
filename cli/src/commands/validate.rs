//! `expressc validate`

use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use express_validator::{Settings, Status};

use crate::print::Format;
use crate::schema::{SchemaOptions, Selection};
use crate::{builtin, cache, files};

#[derive(clap::Args)]
pub struct Arguments {
    /// Part 21 files, plain or in gzip or zip; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A file, a folder of .exp files, or a target [default: the built-in plib_core]
    #[arg(long = "schema", value_name = "SCHEMA")]
    schemas: Vec<PathBuf>,
    #[command(flatten)]
    schema: SchemaOptions,
    /// The form of the report
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Show every finding, and not only the first few of each rule
    #[arg(long)]
    all: bool,
    /// Leave out a rule, the rules of a declaration, or a kind of finding
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    ignore: Vec<String>,
    /// Add a note for each rule that is UNKNOWN
    #[arg(long)]
    show_unknown: bool,
    /// List the rules that took longest
    #[arg(long)]
    slowest: bool,
    /// The number of threads [default: one for each core]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZero<usize>>,
    /// The steps that one rule may take before it is reported as not evaluated
    #[arg(long, value_name = "STEPS")]
    work_limit: Option<NonZero<u64>>,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let from_stdin = arguments.files.iter().filter(|file| *file == Path::new(files::STDIN));
    ensure!(from_stdin.count() <= 1, "standard input can be read only once");
    let (mut settings, options) = (arguments.settings(), &arguments.schema);
    if arguments.schemas.is_empty() {
        let is_plain = options.root.is_none() && options.amend.is_empty() && !options.no_amendments;
        ensure!(is_plain, "--root, --amend and --no-amendments need --schema");
        return builtin::validate(settings, builtin::Chosen::ByHeader);
    }
    let Selection { builder, target } = options.select(&arguments.schemas)?;
    match target {
        Some(target) if target.name == builtin::NAME && options.amend.is_empty() => {
            return builtin::validate(settings, builtin::Chosen::ByUser);
        }
        Some(target) => settings.schema_aliases = target.headers,
        None => {}
    }
    let program = cache::validator(&builder.types(false).rule_lines(true).read()?)?;
    hand_over(Command::new(&program).args(settings.to_arguments()))
        .with_context(|| format!("cannot run {}", program.display()))
}

impl Arguments {
    fn settings(&self) -> Settings {
        Settings {
            files: self.files.clone(),
            format: match self.format {
                Format::Text => express_validator::Format::Text,
                Format::Json => express_validator::Format::Json,
            },
            all: self.all,
            show_unknown: self.show_unknown,
            slowest: self.slowest,
            jobs: self.jobs.map(NonZero::get),
            work_limit: self.work_limit.map(NonZero::get),
            ignore: self.ignore.clone(),
            schema_aliases: Vec::new(),
        }
    }
}

/// Becomes the validator, so that signals reach it and nothing outlives the command.
#[cfg(unix)]
fn hand_over(command: &mut Command) -> Result<Status> {
    Err(std::os::unix::process::CommandExt::exec(command).into())
}

#[cfg(not(unix))]
fn hand_over(command: &mut Command) -> Result<Status> {
    Ok(match command.status()?.code() {
        Some(0) => Status::Clean,
        Some(1) => Status::Errors,
        _ => Status::NotRun,
    })
}
