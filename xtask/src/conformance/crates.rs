//! The crate of each long form, and of Part 25's short forms, passes clippy with warnings denied.
//! Its files are short, and all its code is laid out.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use super::ifc::IFC4;
use super::listings::{PART_24, PART_25_ROOT, long_forms, short_forms};
use super::{Harness, Tally};
use crate::workspace;

const LINES_SHOWN: usize = 30;
const MOST_IN_A_FILE: usize = 3_000;
const MOST_IN_IFC4: usize = 90_000;
/// What tokens look like when prettyplease has passed them on as they are.
const RAW_TOKENS: [&str; 4] = [" :: ", "(& ", ", & ", " . "];

pub fn run(harness: &Harness, tally: &mut Tally) -> Result<()> {
    let long_forms = long_forms(harness)?;
    let mut schemas: Vec<Vec<&str>> = long_forms.iter().map(|it| vec![it.as_str()]).collect();
    schemas.push(short_forms(PART_24, PART_25_ROOT).to_vec());

    // A workspace that lasts between runs, so that only what changed is checked again.
    let folder = workspace::target().join("crates");
    let names: Vec<_> = (0..schemas.len()).map(|number| format!("schema-{number}")).collect();
    fs::create_dir_all(&folder)?;
    fs::write(
        folder.join("Cargo.toml"),
        format!("[workspace]\nresolver = \"3\"\nmembers = {names:?}\n"),
    )?;
    fs::write(folder.join("Cargo.lock"), fs::read(workspace::root().join("Cargo.lock"))?)?;
    for (name, schema) in names.iter().zip(&schemas) {
        generate(harness, name, schema, &folder)?;
        let lines = check_layout(tally, &folder.join(name).join("src"))?;
        if schema[0] == IFC4 {
            tally.check(lines <= MOST_IN_IFC4, format_args!("IFC4's crate has {lines} lines"));
        }
    }
    for (name, schema) in names.iter().zip(&schemas) {
        let mut clippy = workspace::cargo();
        clippy.current_dir(&folder).env("CARGO_INCREMENTAL", "0");
        clippy.args(["clippy", "--quiet", "--target-dir=target", "-p", name, "--", "-Dwarnings"]);
        let output = clippy.output()?;
        let stderr = String::from_utf8_lossy(&output.stderr);
        let start = stderr.lines().take(LINES_SHOWN).collect::<Vec<_>>().join("\n");
        tally.check(output.status.success(), format_args!("{name}, from {}:\n{start}", schema[0]));
    }
    Ok(())
}

/// Checks each file below `folder`, and returns how many lines they have.
fn check_layout(tally: &mut Tally, folder: &Path) -> Result<usize> {
    let mut total = 0;
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            total += check_layout(tally, &path)?;
            continue;
        }
        let text = fs::read_to_string(&path)?;
        let (lines, raw) = (text.lines().count(), text.lines().find(|line| has_raw_tokens(line)));
        let fault = format_args!("{} has {lines} lines; not laid out: {raw:?}", path.display());
        // One function cannot be split, and AP242 has one of 1,400 lines of EXPRESS.
        let is_one_function = text.lines().filter(|line| line.starts_with("pub")).count() == 1
            && text.contains("\npub(crate) fn ");
        tally.check((lines <= MOST_IN_A_FILE || is_one_function) && raw.is_none(), fault);
        total += lines;
    }
    Ok(total)
}

fn has_raw_tokens(line: &str) -> bool {
    let plain = line.replace(r"\\", "").replace(r#"\""#, "");
    let mut outside_strings = plain.split('"').step_by(2);
    !line.trim_start().starts_with("//")
        && outside_strings.any(|code| RAW_TOKENS.iter().any(|raw| code.contains(raw)))
}

fn generate(harness: &Harness, name: &str, schema: &[&str], folder: &Path) -> Result<()> {
    let mut command = harness.command();
    command.args(["gen", "--name", name]).args(schema).arg("--out").arg(folder.join(name));
    let output = command.arg("--runtime").arg(workspace::root().join("runtime")).output()?;
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    output.status.success().then_some(()).context(stderr)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn raw_tokens_count_only_in_code() {
        assert!(has_raw_tokens("vec![cx.mul(& v1, & Value::int(2))]"));
        assert!(!has_raw_tokens(r#"Rule::new("a \" . b", &v1)"#) && !has_raw_tokens("  /// a . b"));
    }
}
