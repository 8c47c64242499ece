//! The Python wheel: its call beside IfcOpenShell's in one process, and how soon a deadline bites.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use super::{Bench, IFC4, SEED, Table, building, probes};

/// Seconds in rising order, as `wheel.py` prints them.
#[derive(Deserialize)]
struct Times {
    wheel: Vec<f64>,
    reading: Vec<f64>,
    deadline: Vec<f64>,
    peer: Vec<f64>,
}

pub fn run(bench: &Bench, table: &mut Table) -> Result<()> {
    let house = bench.shared.join("data/ifc/SampleHouse4.ifc");
    let large = bench.input("large.ifc", building::building(50_000_000, SEED))?;
    let mut python = Command::new("python3");
    python.env("PYTHONPATH", install(bench)?).args(["-c", include_str!("wheel.py")]);
    python.arg(&house).arg(large).stderr(Stdio::inherit());
    match probes::ifcopenshell(&house) {
        Ok(_) => _ = python.arg("with-peer"),
        absent => _ = table.add_peer("IfcOpenShell, with rules", absent),
    }
    let output = python.output()?;
    ensure!(output.status.success(), "the wheel could not be timed");
    let times: Times = serde_json::from_slice(&output.stdout)?;

    let median = |times: &[f64]| times.get(times.len() / 2).copied();
    let ratio = median(&times.peer).zip(median(&times.wheel)).map(|(peer, ours)| peer / ours);
    table.add_times("`validate` SampleHouse4.ifc in Python", times.wheel);
    if let Some(ratio) = ratio {
        let name = format!("IfcOpenShell with rules, in that process: {ratio:.0} times as long");
        table.add_times(&name, times.peer);
    }
    table.add_times("50 MB with a deadline that has passed: only reading", times.reading);
    table.add_times("50 MB with a deadline of 100 ms", times.deadline);
    Ok(())
}

/// Builds the wheel, and returns the folder that it is installed in.
fn install(bench: &Bench) -> Result<PathBuf> {
    let folder = bench.folder.join("wheel");
    _ = fs::remove_dir_all(&folder);
    let mut build = bench.expressc("build");
    build.arg(bench.shared.join(IFC4)).args(["--python", "--name", "ifc_check", "--out"]);
    let is_built = build.arg(folder.join("dist")).stdout(Stdio::null()).status()?.success();
    ensure!(is_built, "the wheel could not be built");
    let wheel = fs::read_dir(folder.join("dist"))?.next().context("there is no wheel")??.path();
    let mut pip = Command::new("python3");
    pip.args(["-m", "pip", "install", "--quiet", "--no-index", "--target"])
        .arg(folder.join("site"));
    ensure!(pip.arg(wheel).status()?.success(), "pip could not install the wheel");
    Ok(folder.join("site"))
}
