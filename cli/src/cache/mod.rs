//! The cache of compiled validators.
//!
//! ```text
//! keys/KEY            the name of the validator for some inputs and this compiler; dated when last used
//! validators/NAME     a program, named after its code, so a compiler that writes the same shares it
//! build/              a lock, the runtime's sources, a crate for each schema, and cargo's target folder
//! listings/           what `fetch` got
//! ```
//!
//! Entries appear in one step and never change, so a hit needs no lock.

mod cargo;
mod part;
pub mod upkeep;
mod workshop;

use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
pub use cargo::command;
use express_codegen::Inputs;
pub use part::{Part, header_profile, profile};
use sha2::{Digest, Sha256};
use workshop::Code;
pub use workshop::{SchemaCrate, UNWINDING, Workshop, validator_expression};

use crate::{files, print};

const KEYS: &str = "keys";
const VALIDATORS: &str = "validators";
const BUILD: &str = "build";

/// The validator for `part`, built now if it never was.
pub fn validator(part: &Part) -> Result<PathBuf> {
    let cache = expressc::cache_folder()?;
    let program_named = |name: &str| cache.join(VALIDATORS).join(format!("{name}{EXE_SUFFIX}"));
    let entry = cache.join(KEYS).join(key(&part.inputs, &part.profile.checksums));
    if let Ok(program) = fs::read_to_string(&entry).map(|name| program_named(&name))
        && is_there(&program)
    {
        upkeep::mark_used(&entry);
        return Ok(program);
    }

    let code = Code::of(part)?;
    let program = program_named(&code.name);
    // It is kept until the key is written, since a validator with no key may be pruned.
    let workshop = if is_there(&program) { None } else { Some(Workshop::open()?) };
    // Another run may have built it while this one waited.
    if let Some(workshop) = workshop.as_ref().filter(|_| !is_there(&program)) {
        workshop.build_validator(&code, part, &program)?;
    }
    files::write(&entry, code.name.as_bytes())?;
    if workshop.is_some() {
        upkeep::prune(&cache);
    }
    Ok(program)
}

/// Builds one program that holds all of `parts`, for `triple` or else this machine, at `out`.
pub fn program(parts: &[Part], triple: Option<&str>, out: &Path) -> Result<()> {
    let workshop = Workshop::open()?;
    workshop.build_program(&workshop.schema_crates(parts)?, triple, out)?;
    upkeep::prune(&expressc::cache_folder()?);
    Ok(())
}

/// Covers all that the generated program depends on. Each of `checksums` has a file's name without
/// its folder, which is how reports give a rule's file.
fn key(inputs: &Inputs, checksums: &[String]) -> String {
    let root = inputs.root().map(str::to_ascii_lowercase);
    let shape =
        format!("{:?}", (root, inputs.schemas().len(), inputs.encoding(), inputs.left_out()));
    let files = checksums.iter().map(String::as_bytes);
    hash([env!("COMPILER_HASH").as_bytes(), shape.as_bytes()].into_iter().chain(files))
}

/// A short hash of `parts`, and of everything besides generated code that goes into a validator.
fn hash<'a>(parts: impl IntoIterator<Item = &'a [u8]>) -> String {
    let fixed =
        [ARCH, OS, crate::support::HASH, workshop::SERVER, workshop::LIBRARY, workshop::PROFILES];
    let mut hasher = Sha256::new();
    for part in fixed.map(str::as_bytes).into_iter().chain(parts) {
        hasher.update((part.len() as u64).to_le_bytes());
        hasher.update(part);
    }
    format!("{:.32x}", hasher.finalize())
}

fn is_there(program: &Path) -> bool {
    fs::metadata(program).is_ok_and(|it| it.is_file() && it.len() > 0)
}

/// Held until the file is dropped, or the process ends in any way.
fn lock(cache: &Path) -> Result<File> {
    lock_in(&cache.join(BUILD))
        .with_context(|| format!("cannot use the cache in {}; set EXPRESSC_CACHE", cache.display()))
}

fn lock_in(folder: &Path) -> std::io::Result<File> {
    fs::create_dir_all(folder)?;
    let file = File::create(folder.join("lock"))?;
    match file.try_lock() {
        Ok(()) => {}
        Err(TryLockError::WouldBlock) => {
            print::progress("waiting for another run to finish its build");
            file.lock()?;
        }
        Err(TryLockError::Error(error)) => return Err(error),
    }
    Ok(file)
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use express_codegen::{Builder, Source};

    use super::*;

    #[test]
    fn the_key_follows_contents_names_and_root_but_not_folders() {
        let one = |name, text: &str| Builder::new().schema_source(Source::new(name, text));
        let key = |builder: Builder| {
            let inputs = builder.read().unwrap();
            key(&inputs, &part::checksums(&inputs, &[]))
        };
        assert_eq!(key(one("here/a.exp", "x")), key(one("there/a.exp", "x")));
        let keys = [
            one("a.exp", "x"),
            one("a.exp", "y"),
            one("b.exp", "x"),
            one("a.ex", "px"),
            one("a.exp", "x").root("r"),
            one("a.exp", "x").schema_source(Source::new("m", "z")),
            one("a.exp", "x").amendment_source(Source::new("m", "z")),
        ]
        .map(key);
        assert_eq!(keys.iter().collect::<HashSet<_>>().len(), keys.len());
    }
}
