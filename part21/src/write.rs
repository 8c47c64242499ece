//! Writes a file: its source, with what was edited spelled afresh.
//!
//! So comments, layout, other sections and all text that could not be read come through as they were.
//!
//! Many programs never use this, so each function is `#[inline]`: it is compiled only if it is used.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use crate::edit::Owner;
use crate::{Exchange, ShapeKind};

impl Exchange {
    /// Writes the file. New instances go at the end of the last DATA section.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    #[inline]
    pub fn write(&self, mut out: impl Write) -> io::Result<()> {
        let place = self.place_for_new_instances();
        self.write_part(0, place, &mut out)?;
        let mut text = Vec::new();
        let inserted = &self.records[self.records.len() - self.edits.inserted..];
        let (newline, before) = (self.newline(), &self.source[..place]);
        let mut needs_break = !before.ends_with(b"\n");
        for record in inserted.iter().filter(|it| self.is_parsed(it)) {
            text.clear();
            if std::mem::take(&mut needs_break) {
                text.extend(newline.bytes());
            }
            self.push_instance(record, &mut text);
            text.extend(newline.bytes());
            out.write_all(&text)?;
        }
        self.write_part(place, self.source.len(), &mut out)?;
        out.flush()
    }

    /// Writes a temporary file beside `path` and renames it, so that `path` is never half written.
    ///
    /// A link is followed, and a file that is replaced keeps its permissions.
    ///
    /// # Errors
    ///
    /// If the file is read-only or cannot be written. It is then as it was.
    #[inline]
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        let path = fs::canonicalize(&path).unwrap_or_else(|_| path.as_ref().to_owned());
        let old = fs::metadata(&path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Err(io::Error::new(io::ErrorKind::InvalidInput, "it is not a regular file"));
        } else if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
        }
        let (temporary, file) = create_beside(&path)?;
        let fill = move || {
            if let Some(old) = old {
                file.set_permissions(old.permissions())?;
            }
            self.write(BufWriter::new(&file))?;
            file.sync_all()
        };
        fill().and_then(|()| fs::rename(&temporary, &path)).inspect_err(|_| {
            // The first error is the one to report.
            _ = fs::remove_file(&temporary);
        })
    }

    #[inline]
    fn place_for_new_instances(&self) -> usize {
        match self.outline.data_sections.last() {
            // The file may end inside a string or a comment.
            Some((opening, _)) if self.outline.is_cut_short => opening.end,
            Some(_) => self.outline.data_end,
            None => self.source.len(),
        }
    }

    #[inline]
    fn newline(&self) -> &'static str {
        let first = memchr::memchr(b'\n', &self.source);
        if first.is_some_and(|at| self.source[..at].ends_with(b"\r")) { "\r\n" } else { "\n" }
    }

    #[inline]
    fn write_part(&self, mut at: usize, end: usize, out: &mut impl Write) -> io::Result<()> {
        let mut text = Vec::new();
        let mut stale = self.edits.stale_in_order();
        stale.retain(|it| (at..end).contains(&(it.0 as usize)));
        for (start, (stale_end, owner)) in stale {
            let before = &self.source[..start as usize];
            out.write_all(&before[at..])?;
            at = stale_end as usize;
            text.clear();
            match owner {
                Owner::Nothing => {}
                Owner::Header(index) => self.push_body(&self.header[index], &mut text),
                Owner::Data(index) => {
                    let record = &self.records[index as usize];
                    if self.shapes()[record.shape()].kind != ShapeKind::Removed {
                        self.push_instance(record, &mut text);
                    } else if before.ends_with(b"\n") {
                        at += line_break_length(&self.source[at..end]);
                    }
                }
            }
            out.write_all(&text)?;
        }
        out.write_all(&self.source[at..end])
    }
}

#[inline]
fn line_break_length(text: &[u8]) -> usize {
    match text {
        [b'\r', b'\n', ..] => 2,
        [b'\n', ..] => 1,
        _ => 0,
    }
}

#[inline]
fn create_beside(path: &Path) -> io::Result<(PathBuf, File)> {
    static COUNT: AtomicU64 = AtomicU64::new(0);
    loop {
        let count = COUNT.fetch_add(1, Ordering::Relaxed);
        let temporary = path.with_file_name(format!(".part21-{}-{count}.tmp", std::process::id()));
        match File::create_new(&temporary) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            created => return Ok((temporary, created?)),
        }
    }
}
