//! `expressc longform`

use std::path::PathBuf;

use anyhow::Result;
use express_sema::Edition;
use express_validator::Status;

use crate::print;
use crate::schema::{self, SchemaOptions};

#[derive(clap::Args)]
pub struct Arguments {
    /// Files, folders of .exp files, or targets
    #[arg(required = true, value_name = "SCHEMA")]
    schemas: Vec<PathBuf>,
    /// The long form's name [default: the root's]
    #[arg(long)]
    name: Option<String>,
    /// The edition of EXPRESS to write; older tools read only that of 1994
    #[arg(long, value_enum, default_value_t)]
    edition: Year,
    #[command(flatten)]
    schema: SchemaOptions,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Year {
    #[value(name = "1994")]
    First,
    #[default]
    #[value(name = "2004")]
    Second,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let inputs = schema::read(arguments.schema.select(&arguments.schemas)?.builder)?;
    let edition = match arguments.edition {
        Year::First => Edition::Of1994,
        Year::Second => Edition::Of2004,
    };
    print::source(&inputs.longform_in(edition, arguments.name.as_deref())?)?;
    Ok(Status::Clean)
}
