//! The three forms of a report.

pub(crate) mod html;
pub(crate) mod json;
mod outline;
pub(crate) mod text;

/// How reports are printed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Layout {
    /// Their form.
    pub form: Form,
    /// Whether text shows every finding, and not only the first few of each rule.
    pub all: bool,
}

/// The form of a report.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Form {
    /// For a terminal.
    #[default]
    Text,
    /// One object a line.
    Json,
    /// One page for all files.
    Html,
}

impl Form {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Form::Text => "text",
            Form::Json => "json",
            Form::Html => "html",
        }
    }

    pub(crate) fn named(name: &str) -> Option<Form> {
        [Form::Text, Form::Json, Form::Html].into_iter().find(|form| form.name() == name)
    }
}
