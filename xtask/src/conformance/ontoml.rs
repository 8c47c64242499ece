//! Dictionaries in XML are read and converted. `xmllint` judges the XML that is written.

use std::collections::BTreeSet;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::{Harness, Tally};
use crate::workspace;

const BEARINGS: &str = "ontoml/ISO23768.xml";
const TOOLS: &str = "data/plib/iso13399-database.p21";
const COMPONENTS: &str = "data/plib/Annex_D_5.spf";
/// These two have codes in lower case, which are kept, and which ISO's XML schema refuses.
const WASHERS: &str = "data/plib/GM_Model_P25_IS.p21";
/// Its items also have programs as values, for which XML has no form.
const MODELS: &str = "data/plib/FM_model_P25_IS.p21";
const FIXTURES: &str = "plib/tests/it/fixtures";
/// The short names in ISO 13399 that have over 30 characters.
const TOO_LONG: usize = 369;

/// Faults to plant in ISO 23768, which is valid as it is: a text, and what replaces its first use.
const FAULTS: [(&str, &str); 7] = [
    ("<revision>001</revision>", "<revision>A</revision>"),
    (r#"<label language_code="fr"></label>"#, r#"<label language_code="de">Lager</label>"#),
    ("<val:string_value>1<", "<val:string_value>99<"),
    ("<value_code>2<", "<value_code>1<"),
    ("AAA007#001\"/>", "AAA040#001\"/>"),
    ("BAA018#001\"/>", "BAA036#001\"/>"),
    ("BAA018#001\"/>", "BAA002#001\"/>"),
];

pub fn run(harness: &Harness, tally: &mut Tally) -> Result<()> {
    tally.equal("classes of ISO 23768", count(harness, BEARINGS, "classes")?, 48);
    tally.equal("properties of ISO 23768", count(harness, BEARINGS, "properties")?, 123);
    tally.equal("classes of ISO 13399", count(harness, TOOLS, "classes")?, 603);
    let fixtures =
        ["lamps.xml", "draft-library.xml"].map(|it| workspace::root().join(FIXTURES).join(it));
    let [lamps, draft] = fixtures.map(|it| it.to_string_lossy().into_owned());
    tally.same("xmllint on lamps.xml", xmllint(harness, &lamps)?, []);

    for file in [TOOLS, BEARINGS, COMPONENTS, WASHERS, MODELS, &lamps] {
        round_trip(harness, tally, file)?;
    }
    tally.same(
        "xmllint on the draft",
        xmllint(harness, &convert(harness, &draft, "draft.xml", "ontoml")?)?,
        [],
    );
    against_listing(harness, tally, &lamps)
}

/// A file goes to XML that ISO's schema accepts, and back, with the same lists at each step.
fn round_trip(harness: &Harness, tally: &mut Tally, file: &str) -> Result<()> {
    let xml = convert(harness, file, "there.xml", "ontoml")?;
    let back = convert(harness, &xml, "back.p21", "plib_core_ed2")?;
    for what in ["classes", "properties"].into_iter().chain((file != MODELS).then_some("items")) {
        let first = list(harness, file, what)?;
        for (step, other) in [("in XML", &xml), ("back from XML", &back)] {
            tally.check(
                list(harness, other, what)? == first,
                format_args!("{file}: the {what} differ {step}"),
            );
        }
    }
    let (long, mut others): (Vec<_>, Vec<_>) =
        xmllint(harness, &xml)?.into_iter().partition(|it| it.contains("'maxLength'"));
    if [WASHERS, MODELS].contains(&file) {
        others.retain(|it| !it.contains("_ref': ") && !it.contains("attribute 'id': "));
    }
    tally.same(&format!("xmllint on {file}"), others, []);
    tally.equal(
        &format!("long values in {file}"),
        long.len(),
        if file == TOOLS { TOO_LONG } else { 0 },
    );
    Ok(())
}

/// ISO's listing and the built-in schema blame the same instances of each converted file.
fn against_listing(harness: &Harness, tally: &mut Tally, lamps: &str) -> Result<()> {
    let mut sources = vec![BEARINGS.to_owned(), lamps.to_owned(), TOOLS.to_owned()];
    let text = harness.text(BEARINGS)?;
    for (at, (old, new)) in FAULTS.iter().enumerate() {
        ensure!(text.contains(old), "ISO 23768 has no {old}");
        sources.push(harness.write(&format!("fault-{at}.xml"), text.replacen(old, new, 1))?);
    }
    let mut converted = Vec::new();
    for (at, source) in sources.iter().enumerate() {
        converted.push(convert(harness, source, &format!("ed2-{at}.p21"), "dictionary-ed2")?);
    }
    let given = harness.validate(&sources, &[])?;
    let (built_in, listed) = (
        harness.validate(&converted, &[])?,
        harness.validate(&converted, &["--schema", "dictionary-ed2"])?,
    );
    for (at, ((given, built_in), listed)) in given.iter().zip(&built_in).zip(&listed).enumerate() {
        tally.equal(&format!("{} is valid", given.name()), given.valid, at < 2);
        tally.equal(&format!("the verdict on {}", given.name()), built_in.valid, listed.valid);
        let [ours, theirs] = [built_in, listed]
            .map(|it| it.errors().filter_map(|it| it.instance).collect::<BTreeSet<_>>());
        tally.same(&format!("the errors in {}", given.name()), ours, theirs);
    }
    Ok(())
}

fn convert(harness: &Harness, file: &str, name: &str, target: &str) -> Result<String> {
    let out = harness.write(name, "")?;
    harness.run(["convert", file, &out, "--to", target])?;
    Ok(out)
}

fn list(harness: &Harness, file: &str, what: &str) -> Result<Vec<Value>> {
    let output = harness.run(["list", file, what, "--format=json"])?;
    serde_json::from_slice(&output.stdout).with_context(|| format!("the {what} of {file}"))
}

fn count(harness: &Harness, file: &str, what: &str) -> Result<usize> {
    Ok(list(harness, file, what)?.len())
}

/// What `xmllint` finds wrong with a file, by ISO's XML schema.
fn xmllint(harness: &Harness, file: &str) -> Result<Vec<String>> {
    let mut command = Command::new("xmllint");
    command.args(["--nonet", "--noout", "--schema", "ontoml/xsd/ontoml.xsd", file]);
    let output =
        command.current_dir(&harness.shared).output().context("xmllint, of libxml2-utils")?;
    let said = String::from_utf8_lossy(&output.stderr);
    let faults: Vec<_> =
        said.lines().filter(|it| it.contains(" error ")).map(str::to_owned).collect();
    ensure!(output.status.success() == faults.is_empty(), "xmllint failed: {said}");
    Ok(faults)
}
