//! Finds and reads schema files.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use express_parser::{Decoded, Encoding};

use crate::Error;

/// A hundred times the largest published schema.
const MAX_BYTES: u64 = 256 << 20;

/// A schema or amendment file, in any encoding that people save text in.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Source {
    /// What messages call it.
    pub name: String,
    /// Its contents.
    pub bytes: Vec<u8>,
    encoding: Option<Encoding>,
}

impl Source {
    /// A file that is in memory.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Source { name: name.into(), bytes: bytes.into(), encoding: None }
    }

    /// Names this file's own encoding, in place of [`Builder::encoding`](crate::Builder::encoding).
    ///
    /// # Errors
    ///
    /// If no encoding has that WHATWG label.
    pub fn with_encoding(self, label: &str) -> Result<Self, Error> {
        Ok(Source { encoding: Some(Encoding::for_label(label)?), ..self })
    }

    /// Its text. If it is not Unicode and has no encoding of its own, it is in `encoding`.
    pub fn decode(&self, encoding: Option<Encoding>) -> Decoded {
        Decoded::new(&self.bytes, self.encoding.or(encoding))
    }

    /// Whether it can only be UTF-8. A zero byte may mean UTF-16, and an escape ISO-2022-JP.
    pub(crate) fn is_plain_utf8(&self) -> bool {
        str::from_utf8(&self.bytes).is_ok() && memchr::memchr2(0, 0x1b, &self.bytes).is_none()
    }

    /// Whether its text depends on what [`Self::decode`] is given.
    pub(crate) fn needs_encoding(&self, encoding: Encoding) -> bool {
        self.encoding.is_none() && !self.decode(Some(encoding)).is_unicode()
    }

    /// Reads a file.
    ///
    /// # Errors
    ///
    /// If it cannot be read, or is larger than 256 MiB.
    pub fn read(path: &Path) -> Result<Self, Error> {
        let read = || {
            let file = File::open(path)?;
            let mut bytes = Vec::with_capacity(file.metadata()?.len().min(MAX_BYTES) as usize);
            if file.take(MAX_BYTES + 1).read_to_end(&mut bytes)? as u64 > MAX_BYTES {
                return Err(io::Error::other(format!("it is larger than {} MiB", MAX_BYTES >> 20)));
            }
            Ok(Source::new(path.to_string_lossy(), bytes))
        };
        read().map_err(Error::reading(path))
    }
}

/// The `.exp` files directly inside `path`, sorted; or `path` itself, if it is not a folder.
///
/// # Errors
///
/// If a folder cannot be listed, or holds no such file.
pub fn schema_files(path: &Path) -> Result<Vec<PathBuf>, Error> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut files = Vec::new();
    for entry in fs::read_dir(path).map_err(Error::reading(path))? {
        let entry = entry.map_err(Error::reading(path))?;
        let file = entry.path();
        // Editors and archivers leave hidden files such as `._shop.exp`.
        let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
        let is_schema = file.extension().is_some_and(|it| it.eq_ignore_ascii_case("exp"));
        if is_schema && !is_hidden && !file.is_dir() {
            files.push(file);
        }
    }
    files.sort();
    if files.is_empty() { Err(Error::NoSchemaFiles(path.to_owned())) } else { Ok(files) }
}
