//! `expressc gen`

use std::path::{self, Path, PathBuf};

use anyhow::{Result, ensure};
use express_codegen::{Change, Package};
use express_validator::Status;

use crate::print::{self, count};
use crate::schema::{self, SchemaOptions, Selection};
use crate::support::{self, RUNTIME};

/// The folder inside the crate that holds the copy of the runtime.
const VENDOR: &str = "vendor";

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, folders of .exp files, or targets
    #[arg(required = true, value_name = "SCHEMA")]
    schemas: Vec<PathBuf>,
    /// The crate's folder
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The crate's name [default: the target's or the root schema's]
    #[arg(long, value_name = "CRATE")]
    name: Option<String>,
    /// Depend on the express-runtime in this folder, and not on a copy in DIR/vendor
    #[arg(long, value_name = "PATH")]
    runtime: Option<PathBuf>,
    /// Write nothing, and exit 1 if DIR is out of date
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    schema: SchemaOptions,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let Selection { builder, target } = arguments.schema.select(&arguments.schemas)?;
    let compiled = schema::read(builder)?.compile()?;
    let usual = Package::name_for(target.as_ref().map_or(compiled.root(), |target| &target.name));
    let name = arguments.name.as_ref().unwrap_or(&usual);
    let output = match &arguments.runtime {
        Some(runtime) => {
            compiled.to_crate(&Package::new(name, seen_from(&arguments.out, runtime)?)?)
        }
        None => {
            let mut output = compiled.to_crate(&Package::new(name, format!("{VENDOR}/{RUNTIME}"))?);
            support::add_runtime(&mut output, VENDOR);
            output
        }
    };

    let out = &arguments.out;
    let changes = if arguments.check { output.compare(out)? } else { output.write(out)? };
    if !changes.contains(&Change::Added("Cargo.toml".to_owned())) {
        changes.iter().try_for_each(|change| print::line(&change.to_string()))?;
    }
    let (files, is_stale) = (count(changes.len(), "file"), arguments.check && !changes.is_empty());
    let state = match changes.len() {
        0 => "up to date".to_owned(),
        _ if is_stale => format!("{files} out of date"),
        _ => format!("{files} updated"),
    };
    print::line(&format!("{name} in {}: {state}", out.display()))?;
    if let warnings @ 1.. = compiled.warnings().len() {
        print::aside(&format!(
            "the schema has {}; see `expressc check`",
            count(warnings, "warning")
        ));
    }
    Ok(if is_stale { Status::Errors } else { Status::Clean })
}

/// The path for the manifest in `out`. A relative one stays relative, so that both can be moved.
fn seen_from(out: &Path, runtime: &Path) -> Result<PathBuf> {
    let shown = runtime.display();
    ensure!(runtime.join("Cargo.toml").is_file(), "--runtime: there is no crate in {shown}");
    if runtime.is_absolute() {
        return Ok(runtime.to_owned());
    }
    let (from, to) = (plain(out)?, plain(runtime)?);
    let shared = from.iter().zip(&to).take_while(|(from, to)| from == to).count();
    let up = from.iter().skip(shared).map(|_| "..".as_ref());
    Ok(up.chain(to.iter().skip(shared)).collect())
}

/// Absolute and with no `..`, worked out by its text as cargo does.
fn plain(path: &Path) -> Result<PathBuf> {
    let mut plain = PathBuf::new();
    for part in path::absolute(path)?.components() {
        match part {
            path::Component::ParentDir => _ = plain.pop(),
            _ => plain.push(part),
        }
    }
    Ok(plain)
}
