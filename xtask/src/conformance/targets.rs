//! A file's header chooses its schema, and the report says what matters.

use std::collections::BTreeMap;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::harness::json_lines;
use super::{Harness, Tally};
use crate::listed;

/// The one STEP target that a run with no names builds.
pub const BUILT: &str = "ap214e3";
pub const CUBE: &str = "cad/small/cube.stp";

/// Rules that fail on files in `cad/small` only through a fault of the listing.
const AMENDED: [&str; 6] = [
    "advanced_brep_shape_representation.wr3",
    "compound_features_of_equal_type.wr1",
    "consistent_uncertainty.wr1",
    "draughting_annotation_occurrence.wr7",
    "subtype_mandatory_founded_item.wr1",
    "surface_style_rendering_with_properties.wr1",
];

pub fn run(harness: &Harness, tally: &mut Tally) -> Result<()> {
    let files = cad_files(harness)?;
    // With no listings nothing is built, and each report still names its target.
    let nowhere = harness.write("nowhere", "")?;
    let mut command = harness.command();
    command.env("EXPRESS_LISTINGS", &nowhere).env("EXPRESSC_CACHE", &nowhere);
    let reports: Vec<Value> =
        json_lines(&command.args(["validate", "--format=json", "cad"]).output()?)?;
    let chosen = reports.iter().map(|it| (it["file"].as_str(), it["target"].as_str()));
    tally.same("cad", chosen, files.iter().map(|(file, target)| (Some(&**file), Some(&**target))));

    for (file, _) in files.iter().filter(|it| it.1 == BUILT) {
        check_report(harness, tally, file)?;
    }
    geometry_comes_first(harness, tally, CUBE)?;
    as_it_stands(harness, tally)
}

/// Every real file, under whichever validator it needs.
pub fn all(harness: &Harness, tally: &mut Tally) -> Result<()> {
    let data = harness.files("data", &[".stp", ".ifc", ".p21"])?;
    cad_files(harness)?
        .keys()
        .chain(&data)
        .try_for_each(|file| check_report(harness, tally, file))?;
    geometry_comes_first(harness, tally, "cad/small/LED_PTH_5mm_Blue.step")
}

/// Each file's target.
fn cad_files(harness: &Harness) -> Result<BTreeMap<String, String>> {
    Ok(listed::cad_files(&harness.shared)?.into_iter().map(|it| (it.file, it.target)).collect())
}

/// It has a verdict, no error is the listing's, and each rule that fails has a sentence.
fn check_report(harness: &Harness, tally: &mut Tally, file: &str) -> Result<()> {
    let report = harness.validate(&[file], &[])?.remove(0);
    let wrong = report.findings.iter().filter(|it| {
        it.code == "not-evaluated" || it.rule.as_deref().is_some_and(|rule| AMENDED.contains(&rule))
    });
    tally.same(file, wrong.map(|it| &it.rule), []);
    let text = text_report(harness, &[file])?;
    let errors = text.split("\n\n").filter(|it| it.starts_with("error"));
    let bare = errors.filter(|it| it.contains("= rule:") && !it.contains("= requires:"));
    tally.same(file, bare.map(|it| it.lines().next()), []);
    Ok(())
}

fn geometry_comes_first(harness: &Harness, tally: &mut Tally, file: &str) -> Result<()> {
    let sound = text_report(harness, &[file])?;
    tally.check(sound.contains("\n  geometry: no errors\n"), format_args!("{file}: {sound}"));

    let text = harness.text(file)?.replace(['\r', '\n'], "");
    let instances: Vec<_> = text.split(';').map(str::trim).collect();
    let first =
        |start: &str| instances.iter().find(|it| it.contains(start)).context(start.to_owned());
    let vertex = first("=VERTEX_POINT(")?;
    let point =
        first(&format!("{}=", vertex[vertex.rfind('#').unwrap_or(0)..].trim_end_matches(')')))?;
    let edges =
        instances.iter().find(|it| it.contains("=EDGE_LOOP(") && it.matches('#').count() > 3);
    // Each loses its last coordinate or edge.
    for instance in [point, edges.context("no loop has three edges")?] {
        let (id, _) = instance.split_once('=').context("an instance has no id")?;
        let (start, _) = instance.rsplit_once(',').context("an instance has no list")?;
        let faulty =
            text.replace(&format!("{instance};"), &format!("{start}));")).replace(';', ";\n");
        ensure!(faulty.len() != text.len(), "{instance} was not changed");
        let report = text_report(harness, &[&harness.write("faulty.stp", faulty)?])?;
        // The edge that was dropped is now in no representation, and its line may come first.
        let errors = if instance == point { 1 } else { 2 };
        let lead: String = report.split("\n\n").take(errors).collect();
        let holds = lead.contains(&format!(" {id}=")) && !report.contains("geometry: no errors");
        tally.check(holds, format_args!("{file}, {id}: {report}"));
    }
    Ok(())
}

/// A listing that is given as a file keeps its faults, and still knows its edition.
fn as_it_stands(harness: &Harness, tally: &mut Tally) -> Result<()> {
    let listing = ["--schema", "listings/step/AP214E3_2010.exp"];
    let reports = harness.validate(&[CUBE, "cad/small/cube3.step"], &listing)?;
    let errors = [&reports[0], &harness.validate(&[CUBE], &[])?[0]].map(|it| it.errors().count());
    tally.equal(CUBE, errors, [4, 2]);
    let warnings =
        reports.iter().map(|it| it.findings.iter().filter(|it| it.code == "header").count());
    tally.equal("another edition", warnings.collect(), vec![0, 1]);
    Ok(())
}

fn text_report(harness: &Harness, arguments: &[&str]) -> Result<String> {
    Ok(String::from_utf8(harness.run(["validate"].iter().chain(arguments))?.stdout)?)
}
