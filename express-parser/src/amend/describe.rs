//! What an amendment file says, for those who show it rather than apply it.

use super::file::{self, Action};
use crate::grammar::outline::outline;
use crate::lexer::lex;
use crate::{FileId, Sources};

/// One entry of an amendment file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Amendment {
    /// The schema that it names, if it names one.
    pub schema: Option<String>,
    /// The declarations that it changes or adds, in lower case.
    pub declarations: Vec<String>,
    /// What it does.
    pub change: Change,
    /// Why.
    pub reason: String,
}

/// What an [`Amendment`] does.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Change {
    /// Replaces the first text with the second.
    Replace(String, String),
    /// Adds this text.
    Add(String),
    /// Removes the declaration of this name.
    Drop(String),
    /// Moves the declarations of this schema in.
    Merge(String),
}

/// The sound entries of an amendment file, in order. [`apply`](super::apply) reports the others.
pub fn describe(sources: &Sources, amendment: FileId) -> Vec<Amendment> {
    let entries = file::read(sources, amendment).0.into_iter();
    let described = entries.map(|entry| {
        let (declarations, change) = match entry.action {
            Action::Replace { declaration, old, new } => {
                // The new text may rename the declaration, or add others.
                let mut names = declared_in(&new.value);
                names.extend(declaration.map(|it| it.value.to_ascii_lowercase()));
                (names, Change::Replace(old.value, new.value))
            }
            Action::Add(text) => (declared_in(&text.value), Change::Add(text.value)),
            Action::Drop(name) => (Vec::new(), Change::Drop(name.value)),
            Action::Merge(name) => (Vec::new(), Change::Merge(name.value)),
        };
        let schema = entry.schema.map(|it| it.value);
        Amendment { schema, declarations, change, reason: entry.reason }
    });
    described.collect()
}

fn declared_in(text: &str) -> Vec<String> {
    let lexed = lex(FileId::default(), text);
    let names = outline(&lexed).into_iter().filter_map(|piece| piece.name);
    names.map(|token| lexed.token_text(token).to_ascii_lowercase()).collect()
}
