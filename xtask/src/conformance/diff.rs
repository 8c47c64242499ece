//! `diff` lists a real amendment exactly, and takes no layout for a change.

use anyhow::Result;
use serde::Deserialize;

use super::harness::json_lines;
use super::listings::{PART_25, PART_25_INITIAL, long_forms};
use super::{Harness, Tally};

const AMENDED: [&str; 2] =
    ["check_class_type_for_dic_f_view_instance", "compatible_type_and_value"];

#[derive(Deserialize)]
struct Change {
    declaration: String,
}

pub fn run(harness: &Harness, tally: &mut Tally) -> Result<()> {
    let changed = |old: &str, new: &str| -> Result<Vec<String>> {
        let changes: Vec<Change> =
            json_lines(&harness.run(["diff", "--format=json", old, new])?)?;
        Ok(changes.into_iter().map(|change| change.declaration).collect())
    };
    tally.same("Part 25", changed(PART_25_INITIAL, PART_25)?, AMENDED.map(String::from));
    for file in long_forms(harness)? {
        let copy = harness.write("formatted.exp", harness.text(&file)?)?;
        harness.run(["fmt", &copy])?;
        tally.same(&file, changed(&file, &copy)?, []);
    }
    Ok(())
}
