//! PLIB files: under ISO's listings as published, as amended, and under `plib_core`.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::Result;

use super::expected::{self, Row, rows};
use super::listings::PART_25;
use super::report::Report;
use super::{Harness, Tally};

pub const GENERAL_MODEL: &str = "data/plib/GM_Model_P25_IS.p21";
pub const DICTIONARY: &str = "data/plib/iso13399-database.p21";
pub const FUNCTIONAL_MODEL: &str = "data/plib/FM_model_P25_IS.p21";
/// Names over the length limits.
const DICTIONARY_ERRORS: usize = 424;

/// How the names of Part 24's files start, with their targets. All other files are Part 25's.
const PART_24: [(&str, &str); 4] =
    [("EX1", "liim24-gm"), ("EX2", "liim24-gm"), ("EX4", "liim24-fm"), ("P101", "liim24-fm")];

pub fn published(harness: &Harness, tally: &mut Tally) -> Result<()> {
    let mut answers = expected::errors(harness, "cases/plib")?;
    answers.extend(expected::errors(harness, "data/plib")?);
    answers.retain(|file, _| part_24_target(file).is_none());
    compare(harness, tally, &answers, &["--schema", PART_25])?;
    compare(harness, tally, &answers, &["--schema", "liim25", "--no-amendments"])
}

pub fn part24(harness: &Harness, tally: &mut Tally) -> Result<()> {
    for (file, errors) in expected::errors(harness, "data/plib")? {
        if let Some(target) = part_24_target(&file) {
            let options = ["--schema", target, "--no-amendments"];
            compare(harness, tally, &BTreeMap::from([(file, errors)]), &options)?;
        }
    }
    Ok(())
}

pub fn amended(harness: &Harness, tally: &mut Tally) -> Result<()> {
    let options = ["--schema", "liim25"];
    for (report, planted) in planted_faults(harness, tally, &options)? {
        let found = rows(&report);
        tally.same(report.name(), planted.iter().filter(|row| !found.contains(row)), []);
    }
    let reports = harness.validate(&[DICTIONARY, FUNCTIONAL_MODEL], &options)?;
    tally.equal(DICTIONARY, reports[0].errors().count(), DICTIONARY_ERRORS);
    tally.equal(FUNCTIONAL_MODEL, reports[1].valid, true);
    Ok(())
}

pub fn built_in(harness: &Harness, tally: &mut Tally) -> Result<()> {
    for (report, planted) in planted_faults(harness, tally, &[])? {
        let wanted: BTreeSet<_> = planted.iter().map(|row| row[2].parse().ok()).collect();
        // A global rule names no instance. Where one does, that is the place of the fault.
        let wanted = wanted.iter().filter(|id| id.is_some() || wanted.len() == 1);
        let found = instances(&report);
        tally.same(report.name(), wanted.filter(|id| !found.contains(id)), []);
    }
    let ours = harness.validate(&[DICTIONARY], &[])?;
    let theirs = harness.validate(&[DICTIONARY], &["--schema", "liim25"])?;
    tally.same(DICTIONARY, instances(&ours[0]), instances(&theirs[0]));

    tally.equal(DICTIONARY, ours[0].errors().count(), DICTIONARY_ERRORS);

    // It claims conformance class 3, which has no LIBRARY.
    for report in [&ours[0], &theirs[0]] {
        tally.equal(DICTIONARY, broken_claims(report), 1);
    }
    for report in harness.validate(&[GENERAL_MODEL, FUNCTIONAL_MODEL], &[])? {
        tally.equal(report.name(), (report.valid, broken_claims(&report)), (true, 0));
    }
    Ok(())
}

/// Checks that the sound files are valid, and returns the other cases with their known errors.
fn planted_faults(
    harness: &Harness,
    tally: &mut Tally,
    options: &[&str],
) -> Result<Vec<(Report, Vec<Row>)>> {
    let mut answers = expected::errors(harness, "cases/plib")?;
    answers.insert(GENERAL_MODEL.to_owned(), Vec::new());
    let reports = harness.validate(&Vec::from_iter(answers.keys()), options)?;
    let (sound, faulty): (Vec<_>, Vec<_>) = (reports.into_iter().zip(answers.into_values()))
        .partition(|(report, errors)| errors.is_empty() || report.name().starts_with("sound"));
    for (report, _) in sound {
        tally
            .check(report.valid, format_args!("{} is sound: {:?}", report.name(), report.findings));
    }
    Ok(faulty)
}

fn compare(
    harness: &Harness,
    tally: &mut Tally,
    answers: &BTreeMap<String, Vec<Row>>,
    options: &[&str],
) -> Result<()> {
    let reports = harness.validate(&Vec::from_iter(answers.keys()), options)?;
    for (report, wanted) in reports.iter().zip(answers.values()) {
        match wanted[..] {
            [] => {
                tally.check(report.valid, format_args!("{}: {:?}", report.name(), report.findings))
            }
            _ => tally.same(report.name(), &rows(report), wanted),
        }
    }
    Ok(())
}

fn broken_claims(report: &Report) -> usize {
    report.findings.iter().filter(|it| it.code == "conformance" && it.severity == "warning").count()
}

fn instances(report: &Report) -> BTreeSet<Option<u64>> {
    report.errors().map(|error| error.instance).collect()
}

fn part_24_target(file: &str) -> Option<&'static str> {
    let name = file.strip_prefix("data/plib/")?;
    PART_24.iter().find(|(start, _)| name.starts_with(start)).map(|(_, target)| *target)
}
