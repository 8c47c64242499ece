//! What a model refuses, and why.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use express_part21::EditError;
use express_part21::lean::Listing;

use super::AnyId;

/// The most users that a message lists.
const MAX_SHOWN: usize = 10;

/// Why a [`Model`](super::Model) could not do what was asked.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read or written.
    Io {
        /// The file.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// The input is not Part 21; the text says what it seems to be.
    NotPart21(String),
    /// The id belongs to another model.
    ForeignId(AnyId),
    /// The instance has been removed.
    Removed(AnyId),
    /// A function or a derivation constructed the instance, so it is not in the file.
    Constructed(AnyId),
    /// The instance's text could not be read.
    Unreadable {
        /// The instance.
        instance: AnyId,
        /// What is wrong with it.
        reason: String,
    },
    /// A value does not fit its type.
    Misfit {
        /// The instance that holds it, unless that is new or the value is a function's.
        instance: Option<AnyId>,
        /// `entity.attribute`, or the function.
        place: String,
        /// What is wrong with it.
        reason: String,
    },
    /// The entities cannot make an instance.
    InvalidEntity(String),
    /// An instance to remove is in use.
    InUse {
        /// The instance.
        instance: AnyId,
        /// Those that refer to it. Empty if only text that is not read does, such as an anchor.
        users: Vec<AnyId>,
    },
    /// A function or a derived or inverse attribute was given up.
    NotEvaluated {
        /// `entity.attribute`, or the function.
        place: String,
        /// Why.
        reason: String,
    },
    /// Part 21 cannot hold the edit.
    Edit(EditError),
}

impl Error {
    pub(super) fn io(path: &Path, source: io::Error) -> Self {
        Error::Io { path: path.to_owned(), source }
    }

    pub(super) fn misfit(instance: Option<AnyId>, place: &str, reason: impl Into<String>) -> Self {
        Error::Misfit { instance, place: place.to_owned(), reason: reason.into() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Io { path, source } => write!(out, "{path:?}: {source}"),
            Error::NotPart21(message) | Error::InvalidEntity(message) => out.write_str(message),
            Error::ForeignId(id) => write!(out, "{id} belongs to another model"),
            Error::Removed(id) => write!(out, "{id} has been removed"),
            Error::Constructed(id) => write!(out, "{id} is not in the file; insert a copy of it"),
            Error::Unreadable { instance, reason } => {
                write!(out, "{instance} could not be read: {reason}")
            }
            Error::Misfit { instance: Some(instance), place, reason } => {
                write!(out, "{place} of {instance} {reason}")
            }
            Error::Misfit { instance: None, place, reason } => write!(out, "{place} {reason}"),
            Error::InUse { instance, users } if users.is_empty() => {
                write!(out, "{instance} is named by an anchor, or by text that could not be read")
            }
            Error::InUse { instance, users } => {
                let shown = users.iter().take(MAX_SHOWN).map(AnyId::to_string).to_list();
                write!(out, "{instance} is used by {}", shown.join(", "))?;
                match users.len() - shown.len() {
                    0 => Ok(()),
                    more => write!(out, " and {more} more"),
                }
            }
            Error::NotEvaluated { place, reason } => {
                write!(out, "{place} was not evaluated: {reason}")
            }
            Error::Edit(error) => error.fmt(out),
        }
    }
}

impl std::error::Error for Error {}

impl From<EditError> for Error {
    fn from(error: EditError) -> Self {
        Error::Edit(error)
    }
}
