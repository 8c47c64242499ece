//! `expressc check`

use std::io;
use std::path::PathBuf;

use anyhow::Result;
use clap::builder::PossibleValuesParser;
use express_codegen::{Builder, Checked, Error, warning_codes};
use express_parser::{Diagnostic, Sources};
use express_sema::RootError;
use express_validator::{Status, wants_colour};
use serde::Serialize;

use crate::print::{self, Format, count};
use crate::schema::SchemaOptions;

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, folders of .exp files, or targets
    #[arg(required = true, value_name = "SCHEMA")]
    schemas: Vec<PathBuf>,
    #[command(flatten)]
    schema: SchemaOptions,
    /// Parse, but do not resolve names
    #[arg(long)]
    syntax_only: bool,
    /// Silence the warnings that have this code
    #[arg(long, value_name = "LINT", value_delimiter = ',', hide_possible_values = true)]
    #[arg(value_parser = PossibleValuesParser::new(warning_codes()))]
    allow: Vec<String>,
    /// Make errors of the warnings that have this code
    #[arg(long, value_name = "CODE", value_delimiter = ',', hide_possible_values = true)]
    #[arg(value_parser = PossibleValuesParser::new(warning_codes()))]
    deny: Vec<String>,
    /// Make an error of every breach of the language, even where its meaning is plain
    #[arg(long)]
    strict: bool,
    /// The form of the output
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let builder = arguments.schema.select(&arguments.schemas)?.builder.lints(true);
    let builder = arguments.deny.iter().fold(builder.strict(arguments.strict), Builder::deny);
    let inputs = arguments.allow.iter().fold(builder, Builder::allow).read()?;
    let checked = if arguments.syntax_only { inputs.check_syntax() } else { inputs.check() };
    // With several possible roots every schema is checked, but with an unknown one none is.
    let unknown_root =
        checked.root_error.clone().filter(|it| matches!(it, RootError::Unknown { .. }));
    let is_damaged =
        |it: &Diagnostic| it.is_error() && !warning_codes().any(|code| code == it.code);
    if let Some(error) = unknown_root.filter(|_| !checked.diagnostics.iter().any(is_damaged)) {
        return Err(Error::Root(error).into());
    }
    match arguments.format {
        Format::Text => print::out(&text(&checked))?,
        Format::Json => {
            print::json_lines(checked.diagnostics.iter().map(|it| Line::new(&checked.sources, it)))?
        }
    }
    Ok(if checked.has_errors() { Status::Errors } else { Status::Clean })
}

/// Errors come last, where a long run leaves them on the screen.
fn text(checked: &Checked) -> String {
    let colour = wants_colour(&io::stdout());
    let (errors, warnings): (Vec<_>, Vec<_>) =
        checked.diagnostics.iter().partition(|it| it.is_error());
    let rendered =
        warnings.iter().chain(&errors).map(|it| it.render(&checked.sources, colour) + "\n\n");
    let (errors, warnings) = (count(errors.len(), "error"), count(warnings.len(), "warning"));
    rendered.chain([format!("{errors}, {warnings}\n")]).collect()
}

#[derive(Serialize)]
struct Line<'a> {
    severity: &'a str,
    code: &'a str,
    file: &'a str,
    line: u32,
    column: u32,
    declaration: Option<&'a str>,
    message: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    help: Option<&'a str>,
}

impl<'a> Line<'a> {
    fn new(sources: &'a Sources, diagnostic: &'a Diagnostic) -> Self {
        let place = sources.locate(diagnostic.span);
        Line {
            severity: if diagnostic.is_error() { "error" } else { "warning" },
            code: diagnostic.code,
            file: place.file,
            line: place.line,
            column: place.column,
            declaration: diagnostic.declaration.as_deref(),
            message: &diagnostic.message,
            help: diagnostic.help.as_deref(),
        }
    }
}
