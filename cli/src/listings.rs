//! Where ISO's listings are looked for. They are not part of this project.

use std::env;
use std::path::{self, PathBuf};

use anyhow::{Context, Result, bail};
use express_codegen::Source;
use sha2::{Digest, Sha256};

/// The folders that may hold listings, in the order in which they are searched.
#[derive(Clone, Debug)]
pub struct Listings {
    folders: Vec<PathBuf>,
}

impl Listings {
    /// `$EXPRESS_LISTINGS`, then `extra`, then the cache.
    pub fn new(extra: Option<PathBuf>) -> Listings {
        let folders = [variable("EXPRESS_LISTINGS"), extra, Self::cached().ok()];
        Listings { folders: folders.into_iter().flatten().collect() }
    }

    /// The folder that `expressc fetch` fills.
    ///
    /// # Errors
    ///
    /// As for [`cache_folder`].
    pub fn cached() -> Result<PathBuf> {
        Ok(cache_folder()?.join("listings"))
    }

    /// Whether some folder has a file at this path, right or not.
    pub fn has(&self, file: &str) -> bool {
        self.folders.iter().any(|folder| folder.join(file).exists())
    }

    /// The first copy of `file` that has this checksum; `None` if there is no copy at all.
    ///
    /// # Errors
    ///
    /// If a copy cannot be read, or every copy has other contents.
    pub fn find(&self, file: &str, checksum: &str) -> Result<Option<Source>> {
        let mut altered = None;
        for path in self.folders.iter().map(|it| it.join(file)).filter(|it| it.exists()) {
            let source = Source::read(&path)?;
            if sha256(&source.bytes) == checksum {
                return Ok(Some(source));
            }
            altered.get_or_insert(source.name);
        }
        let Some(path) = altered else { return Ok(None) };
        bail!(
            "{path} is not the published listing: its SHA-256 should be {checksum}\n\
             run `expressc fetch` for a sound copy; to use an edited one, give its path as the schema"
        )
    }
}

/// `$EXPRESSC_CACHE`, else the platform's cache folder; as an absolute path.
///
/// # Errors
///
/// If there is neither.
pub fn cache_folder() -> Result<PathBuf> {
    let folder = variable("EXPRESSC_CACHE").or_else(|| Some(dirs::cache_dir()?.join("expressc")));
    Ok(path::absolute(folder.context("there is no folder for a cache: set EXPRESSC_CACHE")?)?)
}

/// The SHA-256 of `bytes`, in lower-case hexadecimal.
pub fn sha256(bytes: &[u8]) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}
