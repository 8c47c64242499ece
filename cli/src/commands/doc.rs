//! `expressc doc`

use std::path::PathBuf;

use anyhow::Result;
use express_validator::Status;

use crate::print::{self, count};
use crate::schema::{self, SchemaOptions};

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, folders of .exp files, or targets
    #[arg(required = true, value_name = "SCHEMA")]
    schemas: Vec<PathBuf>,
    /// The folder for the site. Only files that `doc` wrote are replaced
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    schema: SchemaOptions,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let inputs = schema::read(arguments.schema.select(&arguments.schemas)?.builder)?;
    let site = express_doc::site(&inputs)?;
    site.write(&arguments.out)?;
    let pages = count(site.files().filter(|(path, _)| path.ends_with(".html")).count(), "page");
    print::line(&format!("{pages}; open {}", arguments.out.join("index.html").display()))?;
    Ok(Status::Clean)
}
