//! IFC files, each under the listing that its header names.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use anyhow::{Result, bail};
use express_part21::Exchange;

use super::report::{Finding, Report};
use super::{Harness, Tally, expected};

pub const IFC4: &str = "listings/ifc/IFC4_ADD2_TC1.exp";

/// Labelled as a fault by a reader that refuses a byte-order mark. We read it, as people save it.
const WITH_BOM: &str = "fail_utf8_with_bom.ifc";

pub fn rules(harness: &Harness, tally: &mut Tally) -> Result<()> {
    let rows = expected::table(harness, "cases/ifc-rules")?.into_iter();
    let answers: BTreeMap<_, _> =
        rows.map(|[file, _, violated]| (format!("cases/ifc-rules/{file}"), violated)).collect();
    let violation = |finding: &Finding| match (finding.rule.as_deref()?, finding.code.as_str()) {
        (rule, "where-rule") => Some(format!("{rule}@#{}", finding.instance?)),
        (rule, "global-rule") => Some(rule.split('.').next()?.to_owned()),
        (rule, "not-evaluated") => Some(format!("{rule} is not evaluated")),
        _ => None,
    };
    for report in validate(harness, answers.keys().cloned())? {
        let found: BTreeSet<_> = report.findings.iter().filter_map(violation).collect();
        tally.same(
            report.name(),
            found,
            answers[&report.file].split_whitespace().map(String::from),
        );
    }
    Ok(())
}

pub fn data(harness: &Harness, tally: &mut Tally) -> Result<()> {
    let answers = expected::errors(harness, "data/ifc")?;
    for report in validate(harness, answers.keys().cloned())? {
        tally.same(report.name(), &expected::rows(&report), &answers[&report.file]);
    }
    Ok(())
}

pub fn structure(harness: &Harness, tally: &mut Tally) -> Result<()> {
    let is_structural = |it: &&Finding| !matches!(it.code.as_str(), "where-rule" | "global-rule");
    for report in validate(harness, harness.files("cases/ifc-structure", &[".ifc"])?)? {
        let mut found = report.findings.iter().filter(is_structural);
        let is_right = match report.name().starts_with("fail") {
            true => found.next().is_some(),
            false => found.all(|finding| finding.severity != "error"),
        };
        tally.check(is_right, format_args!("{}: {:?}", report.name(), report.findings));
    }
    Ok(())
}

pub fn syntax(harness: &Harness, tally: &mut Tally) -> Result<()> {
    for report in validate(harness, harness.files("cases/part21-syntax", &[".ifc"])?)? {
        let has =
            |codes: &[&str]| report.findings.iter().any(|it| codes.contains(&it.code.as_str()));
        let is_right = match report.name().starts_with("fail") && report.name() != WITH_BOM {
            true => has(&["syntax", "encoding", "duplicate-id", "header"]),
            false => !has(&["syntax"]),
        };
        tally.check(is_right, format_args!("{}: {:?}", report.name(), report.findings));
    }
    Ok(())
}

fn validate(harness: &Harness, files: impl IntoIterator<Item = String>) -> Result<Vec<Report>> {
    let mut by_listing = BTreeMap::<_, Vec<_>>::new();
    for file in files {
        let exchange = Exchange::read(fs::read(harness.shared.join(&file))?, 1);
        let listing = match exchange.schema_names()[..] {
            ["IFC2X3"] => "listings/ifc/IFC2X3_TC1.exp",
            ["IFC4X3_ADD2"] => "listings/ifc/IFC4X3_ADD2.exp",
            // Some cases have lost their header.
            ["IFC4"] | [] => IFC4,
            ref other => bail!("{file}: there is no listing for {other:?}"),
        };
        by_listing.entry(listing).or_default().push(file);
    }
    let mut reports = Vec::new();
    for (listing, files) in by_listing {
        reports.extend(harness.validate(&files, &["--schema", listing])?);
    }
    Ok(reports)
}
