//! Why compiling or writing failed.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use express_parser::UnknownEncoding;
use express_sema::RootError;

use crate::Checked;

/// Why compiling or writing failed.
///
/// `Debug` shows the same text as `Display`, so `?` and `unwrap` in `build.rs` are readable.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A schema or an amendment has errors.
    #[error("{}", render_errors(.0))]
    Invalid(Box<Checked>),
    /// No root could be chosen.
    #[error("{0}")]
    Root(RootError),
    /// A file or folder could not be read.
    #[error("cannot read {path}: {1}", path = .0.display())]
    Read(PathBuf, io::Error),
    /// A file or folder could not be written.
    #[error("cannot write {path}: {1}", path = .0.display())]
    Write(PathBuf, io::Error),
    /// A folder that was given as a schema holds none.
    #[error("there is no .exp file in {}", .0.display())]
    NoSchemaFiles(PathBuf),
    /// Writing would replace a file that was not generated.
    #[error("{} is not a generated file; move it away, or write somewhere else", .0.display())]
    NotGenerated(PathBuf),
    /// A name is not fit for a crate or a schema.
    #[error("{0}")]
    InvalidName(String),
    /// No encoding has the label that was given.
    #[error(transparent)]
    Encoding(#[from] UnknownEncoding),
    /// [`Builder::build`](crate::Builder::build) was called outside a build script.
    #[error("OUT_DIR is not set: `build` is for build scripts")]
    NotABuildScript,
}

impl Error {
    pub(crate) fn reading(path: &Path) -> impl FnOnce(io::Error) -> Error {
        move |error| Error::Read(path.to_owned(), error)
    }

    pub(crate) fn writing(path: &Path) -> impl FnOnce(io::Error) -> Error {
        move |error| Error::Write(path.to_owned(), error)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

fn render_errors(checked: &Checked) -> String {
    let errors = checked.diagnostics.iter().filter(|it| it.is_error());
    let rendered: Vec<_> = errors.map(|it| it.render(&checked.sources, false)).collect();
    format!("the schema has errors\n\n{}", rendered.join("\n\n"))
}
