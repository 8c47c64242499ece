//! `expressc extract`

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::Result;
use express_parser::{Sources, extract, parse};
use express_validator::Status;

use crate::files::{self, TextOptions};
use crate::print::{self, count};

#[derive(clap::Args)]
#[command(after_help = "Each line keeps its line number. What does not parse is printed too, \
and reported on stderr with exit status 1.")]
pub struct Arguments {
    /// A standard as text or Markdown; `-` is standard input
    document: PathBuf,
    #[command(flatten)]
    text: TextOptions,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let document = files::read(&arguments.document)?;
    let mut sources = Sources::default();
    let file = sources.add(&document.name, extract(&arguments.text.decode(&document).text));
    print::source(sources.file_text(file))?;

    let mut errors = parse(&sources, file).diagnostics;
    errors.retain(|it| it.is_error());
    print::errors(&sources, &errors);
    let damaged: BTreeSet<_> = errors.iter().filter_map(|it| it.declaration.as_deref()).collect();
    if !damaged.is_empty() {
        let number = count(damaged.len(), "damaged declaration");
        print::aside(&format!(
            "{number}, to mend with --amend: {}",
            Vec::from_iter(damaged).join(", ")
        ));
    }
    Ok(if errors.is_empty() { Status::Clean } else { Status::Errors })
}
