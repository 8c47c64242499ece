//! `expressc validate`

mod checker;
mod delivery;
mod plan;

use std::fs;
use std::num::NonZero;
use std::path::PathBuf;

use anyhow::{Context, Error, Result, ensure};
use express_validator::program::{self, Form, Layout, Output};
use express_validator::{Job, Options, Status};
use plan::Plan;

use crate::schema::SchemaOptions;

#[derive(clap::Args)]
pub struct Arguments {
    /// Part 21 or OntoML files, plain or in gzip or zip, or folders of them; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A file, a folder of .exp files, or a target [default: the target that each header names]
    #[arg(long = "schema", value_name = "SCHEMA")]
    schemas: Vec<PathBuf>,
    #[command(flatten)]
    schema: SchemaOptions,
    /// Download any listing that is needed and missing
    #[arg(long)]
    fetch: bool,
    /// With --fetch, download from a mirror
    #[arg(long, value_name = "URL", requires = "fetch")]
    from: Option<String>,
    /// The form of the report
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Show every finding, and not only the first few of each rule
    #[arg(long)]
    all: bool,
    /// Leave out a rule, the rules of a declaration, a kind of finding, or a topic
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    ignore: Vec<String>,
    /// Fail only on errors that this earlier JSON report lacks
    #[arg(long, value_name = "REPORT")]
    baseline: Option<PathBuf>,
    /// A table of short entity names, with LONG,SHORT lines
    #[arg(long, value_name = "FILE")]
    short_names: Option<PathBuf>,
    /// Also check the files in this folder that a PLIB library names, and its programs
    #[arg(long, value_name = "DIR")]
    delivery: Option<PathBuf>,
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

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    /// For a terminal
    #[default]
    Text,
    /// One JSON object a line
    Json,
    /// One self-contained page
    Html,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let SchemaOptions { root, amend, no_amendments, .. } = &arguments.schema;
    let is_plain = root.is_none() && amend.is_empty() && !no_amendments;
    ensure!(
        is_plain || !arguments.schemas.is_empty(),
        "--root, --amend and --no-amendments need --schema"
    );
    if let Some(folder) = &arguments.delivery {
        fs::read_dir(folder).with_context(|| format!("cannot read {}", folder.display()))?;
    }
    let options = arguments.options()?;
    let files =
        program::data_files(&arguments.files, &plib::ontoml::is_ontoml).map_err(Error::msg)?;
    let jobs = files.iter().map(|path| Job::new(path.clone(), &options, files.len() == 1));
    let plan = match arguments.schemas[..] {
        [] => Plan::by_headers(jobs.collect(), arguments)?,
        _ => Plan::for_schema(jobs.collect(), arguments)?,
    };
    plan.check_ignored(&options)?;

    let form = match arguments.format {
        Format::Text => Form::Text,
        Format::Json => Form::Json,
        Format::Html => Form::Html,
    };
    let mut output = Output::start(Layout { form, all: arguments.all }, files.len());
    plan.run(&options, &mut output)?;
    Ok(output.finish())
}

impl Arguments {
    fn options(&self) -> Result<Options> {
        let mut options = Options::default();
        options.checks.show_unknown = self.show_unknown;
        options.checks.time_rules = self.slowest;
        options.checks.jobs = self.jobs.map(NonZero::get);
        options.checks.work_limit = self.work_limit.map(NonZero::get);
        options.checks.ignore.clone_from(&self.ignore);
        options.encoding.clone_from(&self.schema.encoding);
        let short_names = self.short_names.as_deref().map(program::read_short_names);
        options.short_names = short_names.transpose().map_err(Error::msg)?;
        let baseline = self.baseline.as_deref().map(program::read_baseline);
        options.baseline = baseline.transpose().map_err(Error::msg)?;
        Ok(options)
    }
}
