//! `expressc longform`

use std::path::PathBuf;

use anyhow::Result;
use express_validator::Status;

use crate::print;
use crate::schema::SchemaOptions;

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, folders of .exp files, or targets
    #[arg(required = true, value_name = "SCHEMA")]
    schemas: Vec<PathBuf>,
    /// The long form's name [default: the root's]
    #[arg(long)]
    name: Option<String>,
    #[command(flatten)]
    schema: SchemaOptions,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let inputs = arguments.schema.select(&arguments.schemas)?.builder.read()?;
    print::source(&inputs.longform(arguments.name.as_deref())?)?;
    Ok(Status::Clean)
}
