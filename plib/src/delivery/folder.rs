//! Finds files by name in a delivery's folder, alike on every file system, and never outside it.

use std::collections::{BTreeSet, HashMap};
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use super::Fault;

const MAX_BYTES: u64 = 1 << 30;

pub(super) struct Folder {
    given: PathBuf,
    /// With no link in it.
    real: PathBuf,
    /// For each folder, the names in it by their lower case.
    listings: HashMap<PathBuf, HashMap<String, BTreeSet<OsString>>>,
}

/// A file whose name differs in case has both a path and a fault.
pub(super) struct Found {
    pub path: Option<PathBuf>,
    pub fault: Option<Fault>,
}

impl Folder {
    pub fn open(path: &Path) -> io::Result<Folder> {
        fs::read_dir(path)?;
        Ok(Folder {
            given: path.to_owned(),
            real: fs::canonicalize(path)?,
            listings: HashMap::new(),
        })
    }

    pub fn find(&mut self, name: &str) -> Found {
        match self.follow(name) {
            Ok((relative, is_exact)) => {
                let message =
                    format!("the delivery has no `{name}`, only `{}`", relative.display());
                let fault = Fault::error("file-case", message + ", which differs in case");
                Found { path: Some(self.given.join(relative)), fault: (!is_exact).then_some(fault) }
            }
            Err(fault) => Found { path: None, fault: Some(fault) },
        }
    }

    /// The path from the folder, and whether its case is that of `name`.
    fn follow(&mut self, name: &str) -> Result<(PathBuf, bool), Fault> {
        let outside =
            |how| Fault::error("file-name", format!("`{name}` leads outside the delivery{how}"));
        let missing = |why: &str| Fault::error("missing-file", format!("`{name}` {why}"));
        let (mut relative, mut real, mut is_exact) = (PathBuf::new(), self.real.clone(), true);
        for part in parts(name).ok_or_else(|| outside(""))? {
            let alike = self.listing(&real).get(&part.to_lowercase());
            let alike = alike.ok_or_else(|| missing("is not in the delivery"))?;
            let exact = alike.get(&OsString::from(part));
            is_exact &= exact.is_some();
            let entry = exact.or(alike.first()).cloned().unwrap_or_default();
            // Each step is checked, so that not even a folder's listing is read through a link.
            real =
                fs::canonicalize(real.join(&entry)).map_err(|_| missing("is a link to nothing"))?;
            if !real.starts_with(&self.real) {
                return Err(outside(", through a link"));
            }
            relative.push(entry);
        }
        if real.is_file() { Ok((relative, is_exact)) } else { Err(missing("is not a file")) }
    }

    fn listing(&mut self, folder: &Path) -> &HashMap<String, BTreeSet<OsString>> {
        self.listings.entry(folder.to_owned()).or_insert_with(|| {
            let mut names: HashMap<_, BTreeSet<_>> = HashMap::new();
            for name in
                fs::read_dir(folder).into_iter().flatten().flatten().map(|it| it.file_name())
            {
                names.entry(name.to_string_lossy().to_lowercase()).or_default().insert(name);
            }
            names
        })
    }
}

/// `None` for a name that starts at a root, a drive or a URL's scheme, or that climbs out.
/// Both kinds of slash part a name, since a delivery is made on one system and read on another.
fn parts(name: &str) -> Option<Vec<&str>> {
    let has_drive = matches!(name.as_bytes(), [letter, b':', ..] if letter.is_ascii_alphabetic());
    if name.starts_with(['/', '\\']) || has_drive || name.contains(":/") {
        return None;
    }
    let mut parts = Vec::new();
    for part in name.split(['/', '\\']) {
        match part {
            "" | "." => {}
            ".." => _ = parts.pop()?,
            _ => parts.push(part),
        }
    }
    Some(parts)
}

/// The contents of a file if they are `wanted`. It must open in any case.
pub(super) fn read(path: &Path, wanted: bool) -> io::Result<Vec<u8>> {
    let (file, mut bytes) = (File::open(path)?, Vec::new());
    if wanted && file.metadata()?.len() > MAX_BYTES {
        return Err(io::Error::other(format!("it is larger than {} GiB", MAX_BYTES >> 30)));
    }
    file.take(if wanted { MAX_BYTES } else { 0 }).read_to_end(&mut bytes)?;
    Ok(bytes)
}
