//! `expressc diff`

use std::path::{Path, PathBuf};

use anyhow::Result;
use express_codegen::Compiled;
use express_sema::{Change, diff_with_facts};
use express_validator::Status;
use serde::Serialize;

use crate::print::{self, Format, count};
use crate::schema::{self, SchemaOptions};

#[derive(clap::Args)]
#[command(after_help = "--amend applies to NEW only. Exit status 1 means a breaking change.")]
pub struct Arguments {
    /// The schema as it was: a file, a folder of .exp files, or a target
    old: PathBuf,
    /// The schema as it is
    new: PathBuf,
    #[command(flatten)]
    schema: SchemaOptions,
    /// The form of the output
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let unamended = SchemaOptions { amend: Vec::new(), ..arguments.schema.clone() };
    let old = compile(&unamended, &arguments.old)?;
    let new = compile(&arguments.schema, &arguments.new)?;
    let changes = diff_with_facts((old.model(), old.facts()), (new.model(), new.facts()));
    let breaking = changes.iter().filter(|change| change.is_breaking()).count();
    match arguments.format {
        Format::Json => print::json_lines(changes.iter().map(Line::new))?,
        Format::Text if changes.is_empty() => {}
        Format::Text => {
            for Line { declaration, change, breaks, message } in changes.iter().map(Line::new) {
                let breaks = if breaks.is_empty() { "nothing".into() } else { breaks.join(", ") };
                print::line(&format!("{change} {declaration} (breaks {breaks})"))?;
                print::line(&format!("    {message}"))?;
            }
            print::line(&format!("{}, {breaking} breaking", count(changes.len(), "change")))?;
        }
    }
    Ok(if breaking > 0 { Status::Errors } else { Status::Clean })
}

fn compile(options: &SchemaOptions, schema: &Path) -> Result<Compiled> {
    Ok(schema::read(options.select(&[schema.to_owned()])?.builder)?.compile()?)
}

#[derive(Serialize)]
struct Line<'a> {
    declaration: &'a str,
    change: &'a str,
    breaks: Vec<&'a str>,
    message: &'a str,
}

impl<'a> Line<'a> {
    fn new(change: &'a Change) -> Self {
        Line {
            declaration: &change.declaration,
            change: change.change.as_str(),
            breaks: change.breaks.iter().map(|it| it.as_str()).collect(),
            message: &change.message,
        }
    }
}
