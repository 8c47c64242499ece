//! `expressc fmt`

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use express_codegen::schema_files;
use express_parser::{Sources, format};
use express_validator::{Status, complain};

use crate::files::{self, TextOptions};
use crate::print;

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, or folders of .exp files; `-` formats standard input to standard output
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Change nothing; list the files that would change, and exit 1 if there are any
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    text: TextOptions,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let files: Result<Vec<_>, _> = arguments.files.iter().map(|it| schema_files(it)).collect();
    let mut status = Status::Clean;
    for file in files?.concat() {
        let result = format_file(&file, arguments);
        status = status.max(result.unwrap_or_else(|error| complain(&format!("{error:#}"))));
    }
    Ok(status)
}

fn format_file(path: &Path, arguments: &Arguments) -> Result<Status> {
    let source = files::read(path)?;
    let decoded = arguments.text.decode(&source);
    let mut sources = Sources::default();
    let file = sources.add(&source.name, &decoded.text);
    let formatted = match format(&sources, file) {
        Ok(formatted) => formatted,
        Err(errors) => {
            print::errors(&sources, &errors);
            return Ok(Status::Errors);
        }
    };
    let differs = formatted != sources.file_text(file);
    if arguments.check && differs {
        print::line(&format!("{} is not formatted", source.name))?;
        return Ok(Status::Errors);
    }
    let encoded = || {
        decoded.encode(&formatted).with_context(|| {
            format!("{} is left as it is: some characters would not keep their bytes", source.name)
        })
    };
    match !arguments.check && path == Path::new(files::STDIN) {
        true if io::stdout().is_terminal() => print::source(&formatted)?,
        true => print::bytes(&encoded()?)?,
        false if differs => files::write(path, &encoded()?)?,
        false => {}
    }
    Ok(Status::Clean)
}
