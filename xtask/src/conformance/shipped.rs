//! A built program and a wheel agree with `validate`, with no PATH, cache or listing.

use std::env::consts::EXE_SUFFIX;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::harness::json_lines;
use super::{Harness, Tally};
use crate::{listed, workspace};

/// Other sets build all but `ap203`, which is small, so the program has little to compile.
const PROGRAM: &[&str] = &["ifc4", "ap203", "ap214e3"];
/// A wheel compiles its schemas again, so that a panic unwinds.
const WHEEL: &[&str] = &["ifc4", "ap203"];
/// The targets of all the IFC4 and CAD files.
const ALL: &[&str] =
    &["ifc4", "ap203", "ap203e2", "ap209e2", "ap214e1", "ap214e3", "ap242e1", "ap242e2"];
const MODULE: &str = "step_check";

const HOUSE: &str = "data/ifc/SampleHouse4.ifc";

pub fn run(harness: &Harness, tally: &mut Tally) -> Result<()> {
    ship(harness, tally, PROGRAM, WHEEL)
}

pub fn all(harness: &Harness, tally: &mut Tally) -> Result<()> {
    ship(harness, tally, ALL, ALL)
}

fn ship(
    harness: &Harness,
    tally: &mut Tally,
    in_program: &[&str],
    in_wheel: &[&str],
) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let program = folder.path().join(format!("check{EXE_SUFFIX}"));
    succeed(expressc(harness, "build").args(in_program).arg("--out").arg(&program))?;
    let run = || {
        let mut command = bare(harness, &program);
        command.arg("--format=json");
        command
    };
    compare(harness, tally, "the program", in_program, &run)?;

    let python = install_wheel(harness, in_wheel, folder.path())?;
    let script = |name: &str| {
        let mut command = bare(harness, &python);
        command.arg("-B").arg(workspace::root().join(name));
        command
    };
    compare(harness, tally, "the wheel", in_wheel, &|| script("cli/wheel/tests/reports.py"))?;

    let tests = script("cli/wheel/tests/test_wheel.py").arg("--verbose").output()?;
    let said = String::from_utf8_lossy(&tests.stderr);
    tally.passed += said.lines().filter(|line| line.ends_with("... ok")).count();
    tally.check(tests.status.success(), format_args!("the wheel's tests:\n{said}"));

    let example = script("examples/python/check_uploads.py").args([HOUSE, "none.ifc"]).output()?;
    let said = String::from_utf8_lossy(&example.stdout);
    let answers = [&format!("{HOUSE}: not valid\n"), " more\n", "none.ifc: not checked: "];
    let is_right = example.status.code() == Some(1) && answers.iter().all(|it| said.contains(it));
    tally.check(is_right, format_args!("the example says:\n{said}"));
    Ok(())
}

/// Checks that `shipped` gives the reports of `validate` on the files of each target.
fn compare(
    harness: &Harness,
    tally: &mut Tally,
    what: &str,
    targets: &[&str],
    shipped: &dyn Fn() -> Command,
) -> Result<()> {
    for target in targets {
        let files = files_of(harness, target)?;
        let mut validate = expressc(harness, "validate");
        let wanted: Vec<Value> = json_lines(&validate.arg("--format=json").args(&files).output()?)?;
        let found: Vec<Value> = json_lines(&shipped().args(&files).output()?)?;
        ensure!(!files.is_empty() && wanted.len() == files.len(), "`validate` fails on {target}");
        tally.equal(&format!("reports of {what} on {target}"), found.len(), wanted.len());
        for ((file, found), wanted) in files.iter().zip(found).zip(wanted) {
            let is_same = wanted["valid"].is_boolean() && found == wanted;
            tally.check(is_same, format_args!("{what} differs from `validate` on {file}"));
        }
    }
    Ok(())
}

fn files_of(harness: &Harness, target: &str) -> Result<Vec<String>> {
    if target == "ifc4" {
        let mut files = Vec::new();
        for file in harness.files("data/ifc", &[".ifc"])? {
            if harness.text(&file)?.contains("FILE_SCHEMA(('IFC4'))") {
                files.push(file);
            }
        }
        return Ok(files);
    }
    let files = listed::cad_files(&harness.shared)?.into_iter();
    Ok(files.filter(|it| it.target == target).map(|it| it.file).collect())
}

/// Builds the wheel, installs it in a new virtual environment, and returns that one's Python.
fn install_wheel(harness: &Harness, targets: &[&str], folder: &Path) -> Result<PathBuf> {
    let (dist, environment) = (folder.join("dist"), folder.join("venv"));
    let options = ["--python", "--name", MODULE, "--out"];
    succeed(expressc(harness, "build").args(targets).args(options).arg(&dist))?;
    let wheel = fs::read_dir(&dist)?.next().context("there is no wheel")??.path();
    ensure!(wheel.to_string_lossy().contains("-abi3-"), "{} is not abi3", wheel.display());
    succeed(Command::new("python3").args(["-m", "venv"]).arg(&environment))?;
    let python = environment.join(if cfg!(windows) { "Scripts/python" } else { "bin/python" });
    succeed(Command::new(&python).args(["-m", "pip", "install", "--no-index"]).arg(wheel))?;
    Ok(python)
}

fn expressc(harness: &Harness, task: &str) -> Command {
    let mut command = harness.command();
    command.arg(task);
    command
}

/// `program` with nothing in its environment.
fn bare(harness: &Harness, program: &Path) -> Command {
    let mut command = Command::new(program);
    command.env_clear().env("PATH", "").current_dir(&harness.shared);
    command
}

fn succeed(command: &mut Command) -> Result<()> {
    let output = command.output().with_context(|| format!("cannot run {command:?}"))?;
    ensure!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    Ok(())
}
