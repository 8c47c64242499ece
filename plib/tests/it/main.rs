//! Reads, lists and converts the two fixtures, and copies of them with one thing changed.

mod converting;
mod encodings;
mod findings;
mod reading;

use express_runtime::{Options, Population, ReadOptions};
use plib::ontoml::Document;
use plib::{File, Target};

const LAMPS: &str = include_str!("fixtures/lamps.xml");
const DRAFT: &str = include_str!("fixtures/draft-library.xml");
const CATALOGUE: &str = include_str!("../../../examples/catalogue.p21");

/// `text` with the first `old` replaced.
#[track_caller]
fn changed(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "{old}");
    text.replacen(old, new, 1)
}

/// Each finding as `line:column code identifier: message`.
fn findings(xml: impl Into<Vec<u8>>) -> Vec<String> {
    let document = Document::read(xml.into(), &ReadOptions::default());
    let report = document.validate(&Options::default());
    let shown = report.findings.iter().map(|it| {
        let (line, column) = (it.line.unwrap_or(0), it.column.unwrap_or(0));
        let identifier = document.identifier(it).unwrap_or("-");
        format!("{line}:{column} {} {identifier}: {}", it.code.name(), it.message)
    });
    shown.collect()
}

#[track_caller]
fn assert_sound(xml: impl Into<Vec<u8>>) {
    assert_eq!(findings(xml), [""; 0]);
}

/// There is one finding, and it has this text in it.
#[track_caller]
fn assert_finds(xml: impl Into<Vec<u8>>, text: &str) {
    let found = findings(xml);
    assert!(found.len() == 1 && found[0].contains(text), "{found:#?}");
}

#[track_caller]
fn open(bytes: impl Into<Vec<u8>>) -> File {
    File::read(bytes.into(), &ReadOptions::default()).unwrap()
}

#[track_caller]
fn convert(text: &str, target: Target) -> String {
    String::from_utf8(open(text).convert(target).unwrap().bytes).unwrap()
}

/// The errors in a Part 21 file of the second edition.
fn errors(part_21: &str) -> Vec<String> {
    let population = Population::read(&plib_core_ed2::SCHEMA, part_21.into());
    population.validate(&Options::default()).errors().map(|it| it.message.clone()).collect()
}

/// All that `list` can show.
fn listed(bytes: impl Into<Vec<u8>>) -> String {
    let file = open(bytes);
    let listing = file.listing(None);
    format!("{:#?}", (listing.classes(), listing.properties(), listing.items()))
}
