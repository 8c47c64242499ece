//! `expressc build`

mod wheel;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use express_validator::Status;

use crate::cache::{self, Part};
use crate::print;
use crate::schema::SchemaOptions;

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, folders of .exp files, or targets. Each is one schema; a file's header chooses
    #[arg(required = true, value_name = "SCHEMA")]
    schemas: Vec<PathBuf>,
    /// The program; with --python, the folder for the wheel
    #[arg(long, value_name = "PATH")]
    out: PathBuf,
    /// Build a Python wheel; this needs maturin
    #[arg(long, requires = "name")]
    python: bool,
    /// What Python imports
    #[arg(long, value_name = "MODULE", requires = "python", value_parser = wheel::module_name)]
    name: Option<String>,
    /// Build for another platform, as cargo's --target does
    #[arg(long, value_name = "TRIPLE")]
    target: Option<String>,
    #[command(flatten)]
    schema: SchemaOptions,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let Arguments { schemas, out, schema: options, .. } = arguments;
    ensure!(
        schemas.len() == 1 || (options.root.is_none() && options.amend.is_empty()),
        "--root and --amend go with one SCHEMA; `expressc longform` puts their effect into a file"
    );
    let parts = schemas.iter().map(|it| Part::select(it, options)).collect::<Result<Vec<_>>>()?;
    let (triple, shown) = (arguments.target.as_deref(), out.display());
    let written = match &arguments.name {
        Some(module) => {
            ensure!(!out.is_file(), "--out: {shown} is a file, and a wheel needs a folder");
            wheel::build(&parts, module, triple, out)?
        }
        None => {
            let is_folder = out.is_dir() || shown.to_string().ends_with(std::path::is_separator);
            ensure!(!is_folder, "--out: {shown} is a folder; give the program's own path");
            ensure!(!is_input(out, &parts), "--out: {shown} is one of the files to compile");
            cache::program(&parts, triple, out)?;
            out.clone()
        }
    };
    print::line(&format!("built {}", written.display()))?;
    Ok(Status::Clean)
}

fn is_input(path: &Path, parts: &[Part]) -> bool {
    let Ok(path) = fs::canonicalize(path) else { return false };
    let mut inputs = parts.iter().flat_map(|it| [it.inputs.schemas(), it.inputs.amendments()]);
    inputs.any(|files| files.iter().any(|it| fs::canonicalize(&it.name).is_ok_and(|it| it == path)))
}
