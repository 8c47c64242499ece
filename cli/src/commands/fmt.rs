//! `expressc fmt`

use std::path::{Path, PathBuf};

use anyhow::Result;
use express_codegen::schema_files;
use express_parser::{Sources, decode, format};
use express_validator::{Status, complain};

use crate::{files, print};

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, or folders of .exp files; `-` formats standard input to standard output
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Change nothing; list the files that would change, and exit 1 if there are any
    #[arg(long)]
    check: bool,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let files: Result<Vec<_>, _> = arguments.files.iter().map(|it| schema_files(it)).collect();
    let mut status = Status::Clean;
    for file in files?.concat() {
        let result = format_file(&file, arguments.check);
        status = status.max(result.unwrap_or_else(|error| complain(&format!("{error:#}"))));
    }
    Ok(status)
}

fn format_file(path: &Path, check: bool) -> Result<Status> {
    let source = files::read(path)?;
    let mut sources = Sources::default();
    let file = sources.add(&source.name, decode(&source.bytes));
    let formatted = match format(&sources, file) {
        Ok(formatted) => formatted,
        Err(errors) => {
            print::errors(&sources, &errors);
            return Ok(Status::Errors);
        }
    };
    let differs = formatted != sources.file_text(file);
    if check && differs {
        print::line(&format!("{} is not formatted", source.name))?;
        return Ok(Status::Errors);
    }
    if !check && path == Path::new(files::STDIN) {
        print::source(&formatted)?;
    } else if differs {
        let line_end = if has_crlf(&source.bytes) { "\r\n" } else { "\n" };
        files::write(path, formatted.replace('\n', line_end).as_bytes())?;
    }
    Ok(Status::Clean)
}

/// By the first line. Zeros are passed over, for UTF-16.
fn has_crlf(bytes: &[u8]) -> bool {
    let first_line = bytes.iter().take_while(|&&byte| byte != b'\n');
    first_line.filter(|&&byte| byte != 0).last() == Some(&b'\r')
}
