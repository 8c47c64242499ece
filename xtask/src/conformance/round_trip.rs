//! A file that is read, spelled afresh and read again has the same instances and the same findings.

use std::fs;

use anyhow::Result;
use express_part21::{Exchange, Parameter, Record};

use super::ifc::IFC4;
use super::report::Report;
use super::{Harness, Tally};

const IFC2X3: &str = "listings/ifc/IFC2X3_TC1.exp";

/// How the paths of files start and end, with their schemas. The first that fits counts.
const SCHEMAS: [(&str, &str, &str); 8] = [
    ("data/plib/EX1_", "", "liim24-gm"),
    ("data/plib/EX2_", "", "liim24-gm"),
    ("data/plib/EX4_", "", "liim24-fm"),
    ("data/plib/P101_", "", "liim24-fm"),
    ("data/plib/", "", "liim25"),
    ("data/ifc/SampleHouse4", "", IFC4),
    ("data/step/", "-214.stp", "listings/step/AP214E3_2010.exp"),
    ("data/step/", "", "listings/step/ap242ed2_mim_lf_v1.101.exp"),
];

pub fn run(harness: &Harness, tally: &mut Tally) -> Result<()> {
    for path in harness.files("data", &[".p21", ".spf", ".ifc", ".stp"])? {
        let original = Exchange::read(fs::read(harness.shared.join(&path))?, 1);
        tally.check(written(&original)? == original.source(), format_args!("{path} is not copied"));

        let mut respelled = original.clone();
        respelled.respell();
        let bytes = written(&respelled)?;
        let again = Exchange::read(bytes.clone(), 1);
        tally.same(&path, differing_records(&original, &again), []);

        let fits = |it: &&(&str, &str, &str)| path.starts_with(it.0) && path.ends_with(it.1);
        let schema = SCHEMAS.iter().find(fits).map_or(IFC2X3, |it| it.2);
        let files = [path.clone(), harness.write("respelled.p21", bytes)?];
        let reports = harness.validate(&files, &["--schema", schema])?;
        tally.same(&path, findings(&reports[1]), findings(&reports[0]));
        tally.equal(&path, reports[1].rules.passed, reports[0].rules.passed);
    }
    Ok(())
}

fn written(file: &Exchange) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.write(&mut bytes)?;
    Ok(bytes)
}

/// All but the warnings about spelling, which respelling mends.
fn findings(report: &Report) -> impl Iterator<Item = (&str, &Option<String>, Option<u64>)> {
    let kept = report.findings.iter().filter(|it| it.code != "encoding");
    kept.map(|it| (it.code.as_str(), &it.rule, it.instance))
}

fn differing_records(one: &Exchange, other: &Exchange) -> Vec<String> {
    let all = |file: &Exchange| -> Vec<String> {
        file.header().iter().chain(file.records()).map(|record| show(file, record)).collect()
    };
    let (one, other) = (all(one), all(other));
    let differing = (0..one.len().max(other.len())).filter(|&at| one.get(at) != other.get(at));
    differing.map(|at| format!("{:?} became {:?}", one.get(at), other.get(at))).collect()
}

/// What was read, in a form that owes nothing to the writer.
fn show(file: &Exchange, record: &Record) -> String {
    let shape = &file.shapes()[record.shape()];
    let parts: Vec<_> = shape.parts.iter().map(|&(name, count)| (file.name(name), count)).collect();
    let values: Vec<_> = file.parameters(record).map(|cell| show_value(file, cell)).collect();
    format!("#{} {:?} {parts:?} {}", record.id(), shape.kind, values.join(" "))
}

fn show_value(file: &Exchange, cell: u32) -> String {
    match file.parameter(cell) {
        Parameter::Real(value) => format!("Real({:x})", value.to_bits()),
        Parameter::Text(text) => format!("Text({:?})", file.text(text)),
        Parameter::Binary(text) => format!("Binary({})", file.text(text)),
        Parameter::Outside(text) => format!("Outside({})", file.text(text)),
        Parameter::Item(name) => format!("Item({})", file.name(name)),
        Parameter::Typed(name, inner) => {
            format!("{}({})", file.name(name), show_value(file, inner))
        }
        Parameter::List(list) => {
            let elements: Vec<_> = file.elements(list).map(|it| show_value(file, it)).collect();
            format!("[{}]", elements.join(" "))
        }
        plain => format!("{plain:?}"),
    }
}
