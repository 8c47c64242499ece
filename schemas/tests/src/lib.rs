//! Sound PLIB files, and the faults that `faults.txt` plants in them.
//!
//! This crate's tests run them against `plib_core`. `cargo xtask conformance` also runs them
//! against ISO's listing.

/// The name and the text of each sound file. Each instance is on one line.
pub const SOUND: [(&str, &str); 3] = [
    ("library.p21", include_str!("../fixtures/library.p21")),
    ("translated.p21", include_str!("../fixtures/translated.p21")),
    ("catalogue.p21", include_str!("../../../examples/catalogue.p21")),
];

const PART_25_PREFIX: &str = "ISO13584_25_IEC61360_5_LIBRARY_IMPLICIT_SCHEMA.";

/// A sound file with one fault planted in it.
#[derive(Clone, Debug)]
pub struct Fault {
    /// Its line in `faults.txt`.
    pub line: usize,
    /// The rule that it breaks, as a report names it.
    pub rule: &'static str,
    /// The instance on which the rule fails; none for a global rule.
    pub instance: Option<u64>,
    /// The faulty file.
    pub text: String,
}

/// Every fault in `faults.txt`.
///
/// # Panics
///
/// If a line of that table is malformed, or an edit does not apply.
pub fn faults() -> Vec<Fault> {
    let mut faults: Vec<Fault> = Vec::new();
    let mut sound = "";
    for (line, entry) in (1..).zip(include_str!("../faults.txt").lines()) {
        let understood = if entry.is_empty() || entry.starts_with(';') {
            Some(())
        } else if let Some(name) = entry.strip_prefix("in ") {
            SOUND.iter().find(|it| it.0 == name).map(|it| sound = it.1)
        } else if let Some(edit) = entry.strip_prefix("  ") {
            faults.last_mut().and_then(|fault| apply(&expand(edit)?, &mut fault.text))
        } else {
            begin(line, entry, sound).map(|fault| faults.push(fault))
        };
        assert!(understood.is_some(), "faults.txt:{line}: cannot apply `{entry}`");
    }
    faults
}

fn begin(line: usize, heading: &'static str, sound: &str) -> Option<Fault> {
    let (rule, instance) = match heading.split_once(" #") {
        Some((rule, id)) => (rule, Some(id.parse().ok()?)),
        None => (heading, None),
    };
    Some(Fault { line, rule, instance, text: sound.to_owned() })
}

/// Spells out `@` and `{N}`.
fn expand(edit: &str) -> Option<String> {
    let edit = edit.replace('@', PART_25_PREFIX);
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
