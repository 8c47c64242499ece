//! Reads an argument that may be `-`, and writes files whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use anyhow::{Context, Result};
use express_codegen::Source;
use express_parser::{Decoded, Encoding, Sources};

use crate::print;

pub const STDIN: &str = "-";

/// Reads a file, or standard input.
pub fn read(path: &Path) -> Result<Source> {
    if path != Path::new(STDIN) {
        return Ok(Source::read(path)?);
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes).context("cannot read standard input")?;
    Ok(Source::new("<stdin>", bytes))
}

// The option of the commands that take files one by one, and no SCHEMA.
#[derive(clap::Args)]
pub struct TextOptions {
    /// The code page of any input that is not Unicode, such as windows-1251, gbk or shift_jis
    #[arg(long, value_name = "NAME", value_parser = Encoding::for_label)]
    encoding: Option<Encoding>,
}

impl TextOptions {
    /// The text of `source`, with a warning if its encoding is a guess.
    pub fn decode(&self, source: &Source) -> Decoded {
        let (decoded, mut sources) = (source.decode(self.encoding), Sources::default());
        let file = sources.add(&source.name, &decoded.text);
        decoded.warning(file).inspect(|it| print::warning(&sources, it));
        decoded
    }
}

/// Makes or replaces a file in one step. A replaced file keeps its permissions and its links.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    let write = || -> io::Result<()> {
        let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let folder = path.parent().unwrap_or(&path);
        let permissions = fs::metadata(&path).map(|it| it.permissions()).ok();
        if permissions.as_ref().is_some_and(|it| it.readonly()) {
            return Err(io::Error::other("it is read-only"));
        }
        fs::create_dir_all(folder)?;
        let mut file = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
        permissions.map_or(Ok(()), |it| file.as_file().set_permissions(it))?;
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        file.persist(&path).map(drop).map_err(|failure| failure.error)
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}
