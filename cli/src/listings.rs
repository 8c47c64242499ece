//! Where published listings are looked for. They are not part of this project.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::path::{self, Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result, bail};
use express_codegen::Source;
use sha2::{Digest, Sha256};

/// The folders that may hold listings, in the order in which they are searched.
#[derive(Clone, Debug)]
pub struct Listings {
    folders: Vec<PathBuf>,
    /// The one that is searched by checksum too.
    own: Option<PathBuf>,
}

impl Listings {
    /// `$EXPRESS_LISTINGS`, then `extra`, then the cache.
    pub fn new(extra: Option<PathBuf>) -> Listings {
        let own = variable("EXPRESS_LISTINGS");
        let folders = [own.clone(), extra, Self::cached().ok()];
        Listings { folders: folders.into_iter().flatten().collect(), own }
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

    /// The first copy of `file` that has this checksum, or else any `.exp` file below
    /// `$EXPRESS_LISTINGS` that has it; `None` if there is no copy at all.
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
        if let Some(source) = self.search(file, checksum) {
            return Ok(Some(source));
        }
        let Some(path) = altered else { return Ok(None) };
        bail!(
            "{path} is not the published listing: its SHA-256 should be {checksum}\n\
             run `expressc fetch` for a sound copy; to use an edited one, give its path as the schema"
        )
    }

    fn search(&self, file: &str, checksum: &str) -> Option<Source> {
        let mut found = Vec::new();
        collect_schemas(self.own.as_ref()?, &mut BTreeSet::new(), &mut found);
        // The likeliest first: a namesake, then the long forms.
        found.sort_by_key(|(path, size)| {
            (path.file_name() != Path::new(file).file_name(), Reverse(*size))
        });
        let mut sources = found.iter().filter_map(|(path, _)| Source::read(path).ok());
        sources.find(|source| sha256(&source.bytes) == checksum)
    }
}

/// Each `.exp` file with its size. Links are followed, but no folder is entered twice.
fn collect_schemas(folder: &Path, seen: &mut BTreeSet<PathBuf>, found: &mut Vec<(PathBuf, u64)>) {
    if !fs::canonicalize(folder).is_ok_and(|real| seen.insert(real)) {
        return;
    }
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    for path in entries.map(|entry| entry.path()).collect::<BTreeSet<_>>() {
        let is_schema = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("exp"));
        match fs::metadata(&path) {
            Ok(it) if it.is_dir() => collect_schemas(&path, seen, found),
            Ok(it) if it.is_file() && is_schema => found.push((path, it.len())),
            _ => {}
        }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_listing_is_found_by_its_checksum_whatever_its_name() {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests");
        let wanted = root.join("it/fixtures/shop.exp");
        let listings = Listings { folders: Vec::new(), own: Some(root) };
        let find = |checksum: &str| listings.find("published/as.exp", checksum).unwrap();
        let found = find(&sha256(&fs::read(&wanted).unwrap())).unwrap();
        assert_eq!(Path::new(&found.name), wanted);
        assert!(find(&sha256(b"")).is_none());
    }
}
