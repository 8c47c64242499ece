//! The optimiser changes no finding on real files.

use std::fs::{self, File};
use std::process::Command;
use std::thread;
use std::time::{Duration, Instant};

use anyhow::Result;
use serde_json::Value;

use super::harness::json_lines;
use super::{Harness, Tally, step};
use crate::listed::cad_files;

/// The smallest protocol. Its plain code takes seconds to build, where the others take minutes.
const QUICK: &str = "protocols/ap203.exp";
/// How long the plain code may take over one file.
const PATIENCE: Duration = Duration::from_secs(90);

pub fn run(harness: &Harness, tally: &mut Tally) -> Result<()> {
    let mut files = cad_files(&harness.shared)?;
    files.retain(|it| it.file.starts_with("cad/small/"));
    // Under another protocol's listing a file has unreadable instances too.
    compare(harness, tally, QUICK, &files.iter().map(|it| it.file.clone()).collect::<Vec<_>>())?;
    compare(
        harness,
        tally,
        "liim25",
        &[harness.files("cases/plib", &[".p21"])?, harness.files("data/plib", &[".p21"])?].concat(),
    )
}

/// Each STEP file under its own listing, and the IFC models and cases.
pub fn everywhere(harness: &Harness, tally: &mut Tally) -> Result<()> {
    for listed in cad_files(&harness.shared)? {
        compare_in_time(harness, tally, &listed.listing, &listed.file)?;
    }
    for (ending, listing) in step::PROTOCOLS {
        for file in harness.files("data/step", &[ending])? {
            compare_in_time(harness, tally, listing, &file)?;
        }
    }
    let models =
        [harness.files("data/ifc", &[".ifc"])?, harness.files("cases/ifc-rules", &[".ifc"])?];
    for schema in ["ifc2x3", "ifc4", "ifc4x3"] {
        compare(harness, tally, schema, &models.concat())?;
    }
    Ok(())
}

fn compare(harness: &Harness, tally: &mut Tally, schema: &str, files: &[String]) -> Result<()> {
    let fast: Vec<Value> = json_lines(&validation(harness, schema).args(files).output()?)?;
    let plain: Vec<Value> = json_lines(&plain_validation(harness, schema).args(files).output()?)?;
    tally.equal(schema, [fast.len(), plain.len()], [files.len(); 2]);
    for ((file, fast), plain) in files.iter().zip(&fast).zip(&plain) {
        tally.same(file, findings(fast), findings(plain));
    }
    Ok(())
}

/// A file that the plain code does not finish is named, and counts for nothing.
fn compare_in_time(harness: &Harness, tally: &mut Tally, schema: &str, file: &str) -> Result<()> {
    // This builds the validator, which must not use up the time.
    plain_validation(harness, schema).arg(harness.write("empty.stp", "")?).output()?;

    let report = harness.write("plain.json", "")?;
    let mut child =
        plain_validation(harness, schema).arg(file).stdout(File::create(&report)?).spawn()?;
    let deadline = Instant::now() + PATIENCE;
    while child.try_wait()?.is_none() {
        if Instant::now() > deadline {
            child.kill()?;
            child.wait()?;
            println!("  not compared: the plain code takes over {PATIENCE:?} on {file}");
            return Ok(());
        }
        thread::sleep(Duration::from_millis(20));
    }
    let plain = serde_json::from_slice(&fs::read(&report)?)?;
    let fast = serde_json::from_slice(&validation(harness, schema).arg(file).output()?.stdout)?;
    tally.same(file, findings(&fast), findings(&plain));
    Ok(())
}

fn validation(harness: &Harness, schema: &str) -> Command {
    let mut command = harness.command();
    command.args(["validate", "--format=json", "--schema", schema]);
    command
}

fn plain_validation(harness: &Harness, schema: &str) -> Command {
    let mut command = validation(harness, schema);
    command.env("EXPRESSC_WITHOUT", "passes");
    command
}

fn findings(report: &Value) -> impl Iterator<Item = String> {
    report["findings"].as_array().into_iter().flatten().map(Value::to_string)
}
