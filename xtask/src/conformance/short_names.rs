//! A file with short names has the findings of the same file with long ones.

use std::collections::HashMap;
use std::fs;

use anyhow::Result;

use super::report::Report;
use super::{Harness, Tally};
use crate::workspace;

const PART_25: &str = "schemas/short_names/part25.csv";
const PLIB_FILES: [&str; 2] =
    ["cases/plib/sound-list-valued-property.p21", "cases/plib/list-bounds-reversed.p21"];

const AP214: &str = "listings/step/AP214E3_2010.exp";
const AP214_TABLE: &str = "protocols/short-names/AUTOMOTIVE_DESIGN.SN";

pub fn run(harness: &Harness, tally: &mut Tally) -> Result<()> {
    let part_25 = fs::read_to_string(workspace::root().join(PART_25))?;
    for file in PLIB_FILES {
        for schema in ["plib_core", "liim25"] {
            compare(harness, tally, file, &part_25, &["--schema", schema])?;
        }
    }
    let table = harness.text(AP214_TABLE)?;
    for file in harness.files("data/step", &["-214.stp"])? {
        let options = ["--schema", AP214, "--short-names", AP214_TABLE];
        let short = compare(harness, tally, &file, &table, &options)?;
        let output = harness.command().args(["validate", &short, "--schema", AP214]).output()?;
        let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        let is_refused =
            output.status.code() == Some(2) && said.matches("--short-names").count() == 1;
        tally.check(is_refused, format_args!("{file} with no table: {said:.400}"));
    }
    Ok(())
}

/// Returns the path of the copy with short names.
fn compare(
    harness: &Harness,
    tally: &mut Tally,
    file: &str,
    table: &str,
    options: &[&str],
) -> Result<String> {
    let (case, long) = (format!("{file} under {}", options[1]), harness.text(file)?);
    let short = shortened(&long, table);
    tally.check(short.len() < long.len(), format_args!("{case}: no name has a short form"));
    let files = [harness.write("long.p21", long)?, harness.write("short.p21", short)?];
    let reports = harness.validate(&files, options)?;
    tally.same(&case, findings(&reports[1]), findings(&reports[0]));
    tally.equal(&case, reports[1].rules.passed, reports[0].rules.passed);
    Ok(files[1].clone())
}

fn findings(report: &Report) -> impl Iterator<Item = (&str, &Option<String>, Option<u64>)> {
    report.findings.iter().map(|it| (it.code.as_str(), &it.rule, it.instance))
}

/// Replaces each name that stands before a `(`, by means that owe nothing to the reader.
fn shortened(text: &str, table: &str) -> String {
    let short_names: HashMap<_, _> = table.lines().filter_map(|it| it.split_once(',')).collect();
    let shorten = |piece: &str| {
        let Some(before) = piece.strip_suffix('(').map(str::trim_end) else { return piece.into() };
        let start = before.trim_end_matches(|it: char| it.is_ascii_alphanumeric() || it == '_');
        let short = short_names.get(&before[start.len()..]);
        short.map_or(piece.to_owned(), |short| format!("{start}{short}("))
    };
    text.split_inclusive('(').map(shorten).collect()
}
