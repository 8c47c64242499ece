//! The crate of each long form, and of Part 25's short forms, passes clippy with warnings denied.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use super::listings::{PART_24, PART_25_ROOT, long_forms, short_forms};
use super::{Harness, Tally};
use crate::workspace;

const LINES_SHOWN: usize = 30;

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

fn generate(harness: &Harness, name: &str, schema: &[&str], folder: &Path) -> Result<()> {
    let mut command = harness.command();
    command.args(["gen", "--name", name]).args(schema).arg("--out").arg(folder.join(name));
    let output = command.arg("--runtime").arg(workspace::root().join("runtime")).output()?;
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    output.status.success().then_some(()).context(stderr)
}
