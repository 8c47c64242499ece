//! One file to validate, with all that is particular to it.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::baseline::Known;
use crate::input::{self, Fault};
use crate::{Finding, Options, load, printable};

/// Enough of a file for nearly any header.
const START: usize = 64 << 10;

/// One file to validate.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Job {
    /// Where it is; `-` is standard input.
    pub path: PathBuf,
    /// Whether the user chose its schema, and not its header.
    pub is_forced: bool,
    /// The caller's own findings, to report with the rest.
    pub added: Vec<Finding>,
    /// Its bytes, if they cannot be read again.
    pub(crate) held: Option<Vec<u8>>,
    /// What the baseline has on it: `None` with no baseline, `Some(None)` if it has no such file.
    pub(crate) known: Option<Option<Known>>,
}

impl Job {
    /// `is_alone` if it is the only file of the run.
    pub fn new(path: PathBuf, options: &Options, is_alone: bool) -> Job {
        let known = options.baseline.as_ref().map(|it| it.known(&path.to_string_lossy(), is_alone));
        Job { path, is_forced: false, added: Vec::new(), held: None, known }
    }

    /// What reports call it.
    pub fn name(&self) -> String {
        self.path.to_string_lossy().into_owned()
    }

    /// Reads standard input or a pipe into memory, so that it can be looked at and handed on.
    ///
    /// # Errors
    ///
    /// Why it cannot be read.
    pub fn hold_if_stream(&mut self) -> Result<(), String> {
        let path = &self.path;
        // These mean something else to another process.
        let is_own =
            path == Path::new("-") || ["/dev", "/proc"].iter().any(|it| path.starts_with(it));
        if self.held.is_none() && (is_own || fs::metadata(path).is_ok_and(|it| !it.is_file())) {
            self.held = Some(load::bytes(path, 1).map_err(|why| self.unreadable(why))?);
        }
        Ok(())
    }

    /// The file's first bytes, as they are stored. A stream must be held.
    pub fn start(&self) -> Option<Vec<u8>> {
        let mut start = Vec::with_capacity(START);
        match &self.held {
            Some(bytes) => start.extend(bytes.iter().take(START)),
            None => _ = File::open(&self.path).ok()?.take(START as u64).read_to_end(&mut start),
        }
        Some(start)
    }

    /// What `look` makes of the file's start, or else of all of it, unpacked. It is told which.
    pub fn peek<T>(&self, look: impl Fn(&[u8], bool) -> Option<T>) -> Option<T> {
        look(&self.start()?, false).or_else(|| look(&self.clone().load(1).ok()?, true))
    }

    pub(crate) fn load(&mut self, jobs: usize) -> Result<Vec<u8>, Fault> {
        self.held.take().map_or_else(|| input::read(&self.path, jobs), input::unpack)
    }

    pub(crate) fn unreadable(&self, why: impl std::fmt::Display) -> String {
        format!("cannot read {}: {why}", printable(&self.name()))
    }
}

/// The bytes of the file at `path`, out of gzip or zip if it is in one; `-` is standard input.
///
/// # Errors
///
/// Why it cannot be read.
pub fn read_file(path: &Path) -> Result<Vec<u8>, String> {
    let options = Options::default();
    let mut job = Job::new(path.to_owned(), &options, true);
    job.load(options.jobs())
        .map_err(|(Fault::Damaged(why) | Fault::Unreadable(why))| job.unreadable(why))
}
