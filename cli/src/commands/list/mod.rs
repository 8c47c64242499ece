//! `expressc list`

mod csv;
mod json;
mod text;

use anyhow::Result;
use express_validator::Status;
use plib::list::{AllowedValue, ItemValue};

use super::convert::Input;
use crate::print;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    input: Input,
    /// What to list
    what: What,
    /// The form of the list
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// The language of names, such as fr or en-GB [default: English, or else any]
    #[arg(long, value_name = "CODE")]
    language: Option<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum What {
    /// With their identifier, parent and names
    Classes,
    /// With their class, type, unit and allowed values
    Properties,
    /// With their values
    Items,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    /// For people; classes are drawn as a tree
    #[default]
    Text,
    /// For spreadsheets: a header row, then one row each
    Csv,
    /// An array, with one object a line
    Json,
}

pub fn run(arguments: &Arguments) -> Result<Status> {
    let Some((file, status)) = arguments.input.read()? else { return Ok(Status::Errors) };
    let listing = file.listing(arguments.language.as_deref());
    if let Some(language) = &arguments.language {
        warn_if_absent(language, &listing.languages());
    }
    print::out(&match (arguments.what, arguments.format) {
        (What::Classes, Format::Text) => text::classes(&listing.classes()),
        (What::Classes, Format::Csv) => csv::classes(&listing.classes()),
        (What::Classes, Format::Json) => json::classes(&listing.classes()),
        (What::Properties, Format::Text) => text::properties(&listing.properties()),
        (What::Properties, Format::Csv) => csv::properties(&listing.properties()),
        (What::Properties, Format::Json) => json::properties(&listing.properties()),
        (What::Items, Format::Text) => text::items(&listing.items()),
        (What::Items, Format::Csv) => csv::items(&listing.items()),
        (What::Items, Format::Json) => json::items(&listing.items()),
    })?;
    Ok(status)
}

fn warn_if_absent(language: &str, present: &[&str]) {
    let code = language.split(['-', '_']).next().unwrap_or(language);
    if !present.iter().any(|it| it.eq_ignore_ascii_case(code)) {
        let named = if present.is_empty() { "no language".to_owned() } else { present.join(", ") };
        print::aside(&format!("warning: the file has no names in `{language}`; it names {named}"));
    }
}

/// Such as `ZINC = zinc plated`.
fn allowed_value(value: &AllowedValue) -> String {
    match value.name.is_empty() || value.name == value.code {
        true => value.code.clone(),
        false => format!("{} = {}", value.code, value.name),
    }
}

/// A property that the file does not define has only its identifier.
fn heading(value: &ItemValue) -> &str {
    if value.name.is_empty() { &value.property } else { &value.name }
}
