//! The optimiser changes no finding on real files.

use anyhow::Result;
use serde_json::Value;

use super::harness::json_lines;
use super::{Harness, Tally};
use crate::listed::cad_files;

/// The smallest protocol. Its plain code takes seconds to build, where the others take minutes.
const QUICK: &str = "protocols/ap203.exp";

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

/// Each CAD file under its own listing, and the IFC models.
pub fn everywhere(harness: &Harness, tally: &mut Tally) -> Result<()> {
    for listed in cad_files(&harness.shared)? {
        compare(harness, tally, &listed.listing, &[listed.file])?;
    }
    compare(harness, tally, "ifc4", &harness.files("data/ifc", &[".ifc"])?)
}

fn compare(harness: &Harness, tally: &mut Tally, schema: &str, files: &[String]) -> Result<()> {
    let reports = |left_out: Option<&str>| -> Result<Vec<Value>> {
        let mut command = harness.command();
        command.args(["validate", "--format=json", "--schema", schema]).args(files);
        json_lines(&command.envs(left_out.map(|it| ("EXPRESSC_WITHOUT", it))).output()?)
    };
    let (fast, plain) = (reports(None)?, reports(Some("passes"))?);
    tally.equal(schema, [fast.len(), plain.len()], [files.len(); 2]);
    for ((file, fast), plain) in files.iter().zip(&fast).zip(&plain) {
        let [fast, plain] = [fast, plain]
            .map(|it| it["findings"].as_array().into_iter().flatten().map(Value::to_string));
        tally.same(file, fast, plain);
    }
    Ok(())
}
