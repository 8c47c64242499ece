//! Sound PLIB files, and the faults that the tables `faults*.txt` plant in them.
//!
//! This crate's tests run them against the built-in schemas. `cargo xtask conformance` also runs
//! them against ISO's listings.

/// The name and the text of each sound file for `plib_core`. Each instance is on one line.
pub const SOUND: [(&str, &str); 5] = [
    ("library.p21", include_str!("../fixtures/library.p21")),
    ("translated.p21", include_str!("../fixtures/translated.p21")),
    ("catalogue.p21", include_str!("../../../examples/catalogue.p21")),
    ("models.p21", include_str!("../fixtures/models.p21")),
    ("shapes.p21", include_str!("../fixtures/shapes.p21")),
];

/// The same for `plib_core_ed2`. Only the first keeps to the entities of ISO's listing.
pub const SOUND_ED2: [(&str, &str); 2] = [
    ("edition2.p21", include_str!("../fixtures/edition2.p21")),
    ("edition2-library.p21", include_str!("../fixtures/edition2-library.p21")),
];

const PART_25_PREFIX: &str = "ISO13584_25_IEC61360_5_LIBRARY_IMPLICIT_SCHEMA.";
const PART_42_PREFIX: &str = "ISO13584_42_2_LONG_FORM_SCHEMA.";

/// A sound file with one fault planted in it.
#[derive(Clone, Debug)]
pub struct Fault {
    /// The name of its table.
    pub table: &'static str,
    /// Its line in that table.
    pub line: usize,
    /// The name of the sound file.
    pub fixture: &'static str,
    /// The rule that it breaks, as a report names it.
    pub rule: &'static str,
    /// The instance on which the rule fails; none for a global rule.
    pub instance: Option<u64>,
    /// The faulty file.
    pub text: String,
}

/// Every fault for `plib_core`.
///
/// # Panics
///
/// If a line of a table is malformed, or an edit does not apply.
pub fn faults() -> Vec<Fault> {
    let mut faults = plant("faults.txt", include_str!("../faults.txt"), PART_25_PREFIX);
    faults.extend(plant("faults-models.txt", include_str!("../faults-models.txt"), PART_25_PREFIX));
    faults
}

/// Every fault for `plib_core_ed2`.
///
/// # Panics
///
/// As [`faults`] does.
pub fn faults_ed2() -> Vec<Fault> {
    plant("faults-ed2.txt", include_str!("../faults-ed2.txt"), PART_42_PREFIX)
}

fn plant(table: &'static str, entries: &'static str, prefix: &str) -> Vec<Fault> {
    let mut faults: Vec<Fault> = Vec::new();
    let (mut fixture, mut sound) = ("", "");
    for (line, entry) in (1..).zip(entries.lines()) {
        let understood = if entry.is_empty() || entry.starts_with(';') {
            Some(())
        } else if let Some(name) = entry.strip_prefix("in ") {
            SOUND.iter().chain(&SOUND_ED2).find(|it| it.0 == name).map(|&it| (fixture, sound) = it)
        } else if let Some(edit) = entry.strip_prefix("  ") {
            faults.last_mut().and_then(|fault| apply(&expand(edit, prefix)?, &mut fault.text))
        } else {
            heading(entry).map(|(rule, instance)| {
                faults.push(Fault { table, line, fixture, rule, instance, text: sound.to_owned() });
            })
        };
        assert!(understood.is_some(), "{table}:{line}: cannot apply `{entry}`");
    }
    faults
}

/// The rule and the instance that a heading names.
fn heading(entry: &str) -> Option<(&str, Option<u64>)> {
    match entry.split_once(" #") {
        Some((rule, id)) => Some((rule, Some(id.parse().ok()?))),
        None => Some((entry, None)),
    }
}

/// Spells out `@` and `{N}`.
fn expand(edit: &str, prefix: &str) -> Option<String> {
    let edit = edit.replace('@', prefix);
    let Some((before, rest)) = edit.split_once('{') else { return Some(edit) };
    let (count, after) = rest.split_once('}')?;
    Some(format!("{before}{}{after}", "x".repeat(count.parse().ok()?)))
}

fn apply(edit: &str, text: &mut String) -> Option<()> {
    let (id, action) = edit.split_at(edit.find([' ', '='])?);
    let Some(line_break) = text.find(&format!("\n{id}=")) else {
        let end_of_data = text.rfind("ENDSEC;").filter(|_| action.starts_with('='))?;
        text.insert_str(end_of_data, &format!("{edit}\n"));
        return Some(());
    };
    let start = line_break + 1;
    let line = start..start + text[start..].find('\n')?;
    let new_line = match action.strip_prefix(' ') {
        None => edit.to_owned(),
        Some("gone") => String::new(),
        Some(change) => {
            let (old, new) = change.split_once(" => ")?;
            let (before, after) = text[line.start + id.len()..line.end].split_once(old)?;
            format!("{id}{before}{new}{after}")
        }
    };
    text.replace_range(line, &new_line);
    Some(())
}
