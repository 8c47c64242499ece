//! Library deliveries: a Part 21 file with the external files that it names.
//!
//! [`check`] finds each file, reads it by its stated encoding, and holds programs to clause 5 of
//! ISO 13584-101. It leaves the Part 21 file itself to the schema, and passes over what is damaged.

mod contents;
mod encoding;
mod folder;
mod fortran;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};
use std::io;
use std::path::{Path, PathBuf};

use contents::{Program, Unit};
use express_part21::Exchange;
use folder::{Folder, Found};
pub use fortran::encode_supplier_code;

/// Every [`Finding::code`].
pub const CODES: &[&str] = &[
    "file-case",
    "file-encoding",
    "file-name",
    "missing-file",
    "not-checked",
    "obsolete-feature",
    "program-character",
    "program-name",
    "program-statement",
    "program-syntax",
    "program-unit",
];

/// For each code and file. A binary file taken for a program has a fault on every line.
const MOST_FINDINGS: usize = 100;
const LONGEST_QUOTE: usize = 200;

/// One fault of a delivery.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// Whether it makes the delivery invalid. If not, it is a warning.
    pub is_error: bool,
    /// One of [`CODES`].
    pub code: &'static str,
    /// What is wrong. It may quote the delivery, control characters and all.
    pub message: String,
    /// The id of the instance that names the file.
    pub instance: u64,
    /// Where the fault is, if it is inside the file.
    pub place: Option<Place>,
}

/// A place in an external file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The delivery's folder, joined with the file's name.
    pub file: PathBuf,
    /// From 1. In a program that was sent as base64 or quoted-printable, of the decoded text.
    pub line: u32,
    /// In characters, from 1.
    pub column: u32,
    /// The start of that line.
    pub text: String,
}

/// Checks the files in `folder` that `file` names. Nothing outside `folder` is read.
///
/// # Errors
///
/// If `folder` is not a folder that can be read.
pub fn check(file: &Exchange, folder: &Path) -> io::Result<Vec<Finding>> {
    let mut folder = Folder::open(folder)?;
    let units = contents::units(file);
    let mut located = Vec::new();
    let mut findings = Vec::new();
    for unit in &units {
        let Found { path, fault } = folder.find(&unit.name);
        findings.extend(fault.map(|it| it.about(unit.id, None)));
        located.extend(path.map(|path| (unit, path)));
    }
    // Several instances may name one file. Its faults are reported once.
    let mut programs: HashMap<&Path, Vec<&Program>> = HashMap::new();
    for (unit, path) in &located {
        programs.entry(path).or_default().extend(&unit.programs);
    }
    let mut seen = HashSet::new();
    for (unit, path) in &located {
        let is_program = !unit.programs.is_empty();
        if seen.insert((path, &unit.transfer, &unit.characters, unit.is_text, is_program)) {
            let programs = if is_program { programs.remove(path.as_path()) } else { None };
            findings.extend(check_file(unit, path, &programs.unwrap_or_default()));
        }
    }
    findings.sort_by_key(|it| (it.instance, it.place.as_ref().map(|it| (it.line, it.column))));
    Ok(findings)
}

fn check_file(unit: &Unit, path: &Path, programs: &[&Program]) -> Vec<Finding> {
    let needs_reading = unit.transfer.as_ref().is_some_and(|it| it != "binary")
        || unit.characters.is_some()
        || !programs.is_empty();
    let bytes = match folder::read(path, needs_reading) {
        Ok(bytes) => bytes,
        Err(why) => {
            let message = format!("`{}` cannot be read: {why}", unit.name);
            return vec![Fault::error("not-checked", message).about(unit.id, None)];
        }
    };
    let (decoded, fault) = encoding::decode(&bytes, unit.transfer.as_deref().unwrap_or("binary"));
    let mut findings = placed(Vec::from_iter(fault), unit, path, &bytes);
    if let Some(decoded) = decoded {
        let mut faults = Vec::from_iter(encoding::check_characters(&decoded, unit));
        if !programs.is_empty() {
            faults.extend(fortran::check(&text_of(&decoded), path, programs));
        }
        findings.extend(placed(faults, unit, path, &decoded));
    }
    findings
}

/// A line and a column, from 1.
type Spot = (u32, u32);

/// A finding that does not know its file yet.
struct Fault {
    is_error: bool,
    code: &'static str,
    message: String,
    spot: Option<Spot>,
}

impl Fault {
    fn error(code: &'static str, message: impl Into<String>) -> Fault {
        Fault { is_error: true, code, message: message.into(), spot: None }
    }

    fn warning(code: &'static str, message: impl Into<String>) -> Fault {
        Fault { is_error: false, ..Fault::error(code, message) }
    }

    fn at(self, spot: Spot) -> Fault {
        Fault { spot: Some(spot), ..self }
    }

    fn about(self, instance: u64, place: Option<Place>) -> Finding {
        Finding { is_error: self.is_error, code: self.code, message: self.message, instance, place }
    }
}

fn placed(mut faults: Vec<Fault>, unit: &Unit, path: &Path, bytes: &[u8]) -> Vec<Finding> {
    if faults.is_empty() {
        return Vec::new();
    }
    faults.sort_by_key(|it| (it.code, !it.is_error, it.spot));
    let text = text_of(bytes);
    let lines: Vec<&str> = text.split('\n').collect();
    let mut findings = Vec::new();
    let mut faults = faults.into_iter().peekable();
    while let Some(code) = faults.peek().map(|it| it.code) {
        let mut alike = std::iter::from_fn(|| faults.next_if(|it| it.code == code));
        findings.extend(alike.by_ref().take(MOST_FINDINGS).map(|fault| {
            let place = fault.spot.map(|(line, column)| {
                let quoted =
                    lines.get(line as usize - 1).unwrap_or(&"").chars().take(LONGEST_QUOTE);
                Place { file: path.to_owned(), line, column, text: quoted.collect() }
            });
            fault.about(unit.id, place)
        }));
        if let (rest @ 1.., Some(last)) = (alike.count(), findings.last_mut()) {
            last.message += &format!("; the file has {rest} more of this kind");
        }
    }
    findings
}

/// As UTF-8 if it is, else as ISO 8859-1; with `\n` for each kind of line end.
fn text_of(bytes: &[u8]) -> String {
    let latin = |_| bytes.iter().map(|&byte| char::from(byte)).collect();
    str::from_utf8(bytes)
        .map_or_else(latin, str::to_owned)
        .replace("\r\n", "\n")
        .replace('\r', "\n")
}
