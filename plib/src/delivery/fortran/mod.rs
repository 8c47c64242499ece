//! The FORTRAN programs of ISO 13584-101, clause 5. This is a scan of statements, not a compiler.

mod kind;
mod obsolete;
mod source;
mod units;

use std::collections::BTreeSet;
use std::path::Path;

use kind::{Kind, Sort};
use source::Statement;
use units::Unit;

use super::contents::Program;
use super::{Fault, Spot};

/// Table 3, and the `_`.
const SPECIAL_CHARACTERS: &str = "_=+-*/(),.$': !\"%&;<>?";
const LONGEST_NAME: usize = 31;

/// A supplier's code as it stands in the names of its programs (ISO 13584-101, 5.1).
///
/// `None` if it has a character beyond U+00FF, whose code does not fit in two digits.
///
/// ```
/// let encoded = plib::delivery::encode_supplier_code("0112/1///13584_101_1");
/// assert_eq!(encoded.as_deref(), Some("0112_2F1_2F_2F_2F13584__101__1"));
/// ```
pub fn encode_supplier_code(code: &str) -> Option<String> {
    let encoded = code.chars().map(|character| match character {
        '_' => Some("__".to_owned()),
        _ if character.is_ascii_alphanumeric() => Some(character.to_string()),
        _ => u8::try_from(character).ok().map(|code| format!("_{code:02X}")),
    });
    encoded.collect()
}

/// `programs` are all the uses of the file, whose lines end in `\n`.
pub(super) fn check(text: &str, path: &Path, programs: &[&Program]) -> Vec<Fault> {
    if !programs.iter().any(|it| it.is_source) {
        return vec![Fault::warning("not-checked", "a compiled program cannot be scanned")];
    }
    let mut faults = characters(text);
    let statements = source::statements(text, path, &mut faults);
    let units = units::scan(&statements, &mut faults);
    statements.iter().for_each(|it| faults.extend(excluded(it)));
    let named: Vec<_> = programs.iter().filter_map(|it| Some((it.name.as_deref()?, *it))).collect();
    if !named.is_empty() {
        let entries = named.iter().filter_map(|(name, it)| entry(name, it, &units, &mut faults));
        let entries: BTreeSet<usize> = entries.collect();
        companions(&units, &entries, &statements, &mut faults);
    }
    faults
}

/// The first on each line. Comments and strings are held to the same characters.
fn characters(text: &str) -> Vec<Fault> {
    let is_foreign =
        |(_, it): &(u32, char)| !it.is_ascii_alphanumeric() && !SPECIAL_CHARACTERS.contains(*it);
    let faults = (1..).zip(text.split('\n')).filter_map(|(number, line)| {
        let (column, character) = (1..).zip(line.chars()).find(is_foreign)?;
        let shown = match character {
            '\t' => "a tab".to_owned(),
            '\u{feff}' => "a byte order mark".to_owned(),
            _ if character.is_control() => format!("U+{:04X}", u32::from(character)),
            _ => format!("`{character}`"),
        };
        let message = format!("{shown} is not among the characters that a program may use");
        Some(Fault::error("program-character", message).at((number, column)))
    });
    faults.collect()
}

fn excluded(statement: &Statement) -> Option<Fault> {
    let (start, kind) = kind::action(&statement.text);
    let fault = match kind {
        Kind::Excluded(name) | Kind::Start(Sort::Excluded(name), _) => Fault::error(
            "program-statement",
            format!("a program may not have the statement {name}"),
        ),
        Kind::Declaration { attributes, .. } if attributes.split(',').any(|it| it == "SAVE") => {
            Fault::warning(
                "program-statement",
                "this attribute does what the excluded statement SAVE does",
            )
        }
        Kind::Include => {
            Fault::warning("not-checked", "what INCLUDE brings in is not scanned here")
        }
        _ => return None,
    };
    Some(fault.at(statement.spot(start)))
}

/// The position in `units` of the subroutine that a PROGRAM_REFERENCE calls.
fn entry(name: &str, program: &Program, units: &[Unit], faults: &mut Vec<Fault>) -> Option<usize> {
    let subroutines = || units.iter().enumerate().filter(|(_, it)| it.sort == Sort::Subroutine);
    let first: Spot = subroutines().map(|it| it.1).chain(units).next().map_or((1, 1), |it| it.spot);
    let codes: Vec<String> =
        program.suppliers.iter().filter_map(|it| encode_supplier_code(it)).collect();
    let Some(usual) = codes.first() else {
        let message = format!("`{name}` has no supplier whose code can be made part of its name");
        faults.push(Fault::error("program-name", message).at(first));
        return None;
    };
    // The name in the library may be the whole name already.
    let whole = |code: &str| match format!("F{code}_") {
        prefix if name.to_ascii_uppercase().starts_with(&prefix.to_ascii_uppercase()) => {
            name.to_owned()
        }
        prefix => prefix + name,
    };
    let found = codes.iter().find_map(|code| {
        let (at, unit) =
            subroutines().find(|(_, it)| it.name.eq_ignore_ascii_case(&whole(code)))?;
        Some((at, unit, code))
    });
    let fault = match (found, subroutines().next()) {
        (None, None) => {
            Fault::error("program-unit", format!("the file has no SUBROUTINE {}", whole(usual)))
        }
        (None, Some(_)) => {
            let message =
                format!("the SUBROUTINE of the program `{name}` must be named {}", whole(usual));
            Fault::error("program-name", message)
        }
        (Some((_, _, code)), _) if code.len() > LONGEST_NAME => {
            let message =
                format!("the supplier's code, {code}, has more than {LONGEST_NAME} characters");
            Fault::error("program-name", message)
        }
        (Some((_, unit, _)), _) if unit.name.len() > LONGEST_NAME => {
            let message = format!("Fortran 90 takes names of at most {LONGEST_NAME} characters");
            Fault::warning("program-name", message)
        }
        (Some((at, ..)), _) => return Some(at),
    };
    faults.push(fault.at(found.map_or(first, |it| it.1.spot)));
    found.map(|it| it.0)
}

/// Beside its one entry, a file may hold only the subroutines that it calls.
fn companions(
    units: &[Unit],
    entries: &BTreeSet<usize>,
    statements: &[Statement],
    faults: &mut Vec<Fault>,
) {
    let calls = statements.iter().filter_map(|it| match kind::action(&it.text).1 {
        Kind::Call(rest) => Some(rest),
        _ => None,
    });
    // A subroutine that is passed as an argument may be called too.
    let called: BTreeSet<&str> = calls.flat_map(|it| it.split(|it| !kind::is_word(it))).collect();
    let mut names = BTreeSet::new();
    for (at, Unit { sort, name, spot }) in units.iter().enumerate() {
        let fault = match sort {
            // Its first statement is reported.
            Sort::Excluded(_) => continue,
            Sort::Function | Sort::Module | Sort::Main => {
                let found = match sort {
                    Sort::Function => "a FUNCTION",
                    Sort::Module => "a MODULE",
                    _ => "outside any, in a main program",
                };
                Fault::error(
                    "program-unit",
                    format!("a program is made of subroutines, and this is {found}"),
                )
            }
            _ if !names.insert(name) => {
                Fault::error("program-unit", format!("there are two subroutines {name}"))
            }
            _ if entries.contains(&at) && entries.first() != Some(&at) => Fault::error(
                "program-unit",
                "the library refers to a second SUBROUTINE in this file",
            ),
            _ if entries.is_empty() || entries.contains(&at) || called.contains(name.as_str()) => {
                continue;
            }
            _ => Fault::warning("program-unit", format!("nothing in the file calls {name}")),
        };
        faults.push(fault.at(*spot));
    }
}
