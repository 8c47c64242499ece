//! Measures, prunes and clears the cache.

use std::collections::BTreeSet;
use std::env::consts::EXE_SUFFIX;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result};

use super::{BUILD, KEYS, VALIDATORS, lock};

/// What has not been used for this many days is pruned.
pub const DAYS_KEPT: u64 = 30;
/// So is what was used longest ago, beyond this many validators.
const MOST_KEPT: usize = 64;
const DAY: Duration = Duration::from_secs(24 * 60 * 60);

/// How the names of folders in `build/` start.
pub(super) const SUPPORT: &str = "support-";
pub(super) const SCHEMA_CRATE: &str = "schema-";
/// An empty file among the runtime's sources, which each build writes.
pub(super) const LAST_BUILD: &str = "last-build";

/// How much some folders hold.
#[derive(Clone, Copy, Default)]
pub struct Size {
    pub files: usize,
    pub bytes: u64,
}

/// The validators; the files that building them leaves; and the listings.
pub fn sizes(cache: &Path) -> [Size; 3] {
    [VALIDATORS, BUILD, "listings"].map(|name| size(&cache.join(name)))
}

fn size(path: &Path) -> Size {
    match fs::symlink_metadata(path) {
        Ok(it) if it.is_dir() => {
            entries(path).iter().map(|it| size(it)).fold(Size::default(), |sum, it| Size {
                files: sum.files + it.files,
                bytes: sum.bytes + it.bytes,
            })
        }
        Ok(it) => Size { files: 1, bytes: it.len() },
        Err(_) => Size::default(),
    }
}

/// Removes all that can be built again; with `listings`, also what was fetched.
pub fn clear(cache: &Path, listings: bool) -> Result<()> {
    let _lock = lock(cache)?;
    let built = entries(&cache.join(BUILD)).into_iter().filter(|it| is_workshops(&name_of(it)));
    let folders = [KEYS, VALIDATORS].into_iter().chain(listings.then_some("listings"));
    for path in folders.map(|it| cache.join(it)).chain(built).filter(|it| it.exists()) {
        remove(&path).with_context(|| format!("cannot remove {}", path.display()))?;
    }
    Ok(())
}

/// The cache may have been set to a folder with a `build/` of the user's own.
fn is_workshops(name: &str) -> bool {
    name == "target" || [SUPPORT, SCHEMA_CRATE, "project-"].iter().any(|it| name.starts_with(it))
}

/// Prunes now, and not only after the next build.
pub fn prune_now(cache: &Path) -> Result<()> {
    let _lock = lock(cache)?;
    prune(cache);
    Ok(())
}

/// Dates a key, so that it is not pruned. A cache that cannot be written is not pruned either.
pub(super) fn mark_used(key: &Path) {
    if age(key) > DAY / 24 {
        _ = File::options()
            .append(true)
            .open(key)
            .and_then(|it| it.set_modified(SystemTime::now()));
    }
}

/// The caller holds the lock. What cannot be removed only takes space, so that is no error.
pub(super) fn prune(cache: &Path) {
    let is_old = |path: &Path| age(path).as_secs() > DAYS_KEPT * DAY.as_secs();
    let (mut keys, mut kept) = (entries(&cache.join(KEYS)), BTreeSet::new());
    keys.sort_by_cached_key(|key| age(key));
    for key in keys {
        let name = fs::read_to_string(&key).unwrap_or_default();
        match !is_old(&key) && (kept.len() < MOST_KEPT || kept.contains(&name)) {
            true => _ = kept.insert(name),
            false => _ = remove(&key),
        }
    }
    for program in entries(&cache.join(VALIDATORS)) {
        let name = name_of(&program);
        if !kept.contains(name.strip_suffix(EXE_SUFFIX).unwrap_or(&name)) {
            _ = remove(&program);
        }
    }
    let target = cache.join(BUILD).join("target");
    for folder in entries(&cache.join(BUILD)) {
        let name = name_of(&folder);
        if let Some(name) = name.strip_prefix(SCHEMA_CRATE).filter(|it| !kept.contains(*it)) {
            _ = remove(&folder);
            let profiles =
                entries(&target).into_iter().flat_map(|it| [entries(&it), vec![it]].concat());
            profiles.for_each(|outputs| remove_outputs(&outputs, name));
        } else if name.starts_with(SUPPORT) && is_old(&folder) && is_old(&folder.join(LAST_BUILD)) {
            // Cargo's files do not tell which sources they came from.
            _ = remove(&folder).and_then(|()| remove(&target));
        }
    }
}

/// Removes what cargo made of the crate `name` in the folder of one profile.
pub(super) fn remove_outputs(outputs: &Path, name: &str) {
    let files = ["", "deps", ".fingerprint"].into_iter().flat_map(|it| entries(&outputs.join(it)));
    files.filter(|it| name_of(it).contains(name)).for_each(|it| _ = remove(&it));
}

/// What is not there is as old as can be.
fn age(path: &Path) -> Duration {
    let changed = fs::metadata(path).and_then(|it| it.modified());
    changed.map_or(Duration::MAX, |time| time.elapsed().unwrap_or_default())
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect()
}

fn name_of(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}

fn remove(path: &Path) -> io::Result<()> {
    if path.is_dir() { fs::remove_dir_all(path) } else { fs::remove_file(path) }
}
