//! The `ontoml` group: a generated dictionary in XML, against `xmllint` with ISO's XML schema.

use std::fmt::Write;
use std::fs;
use std::process::{Command, Stdio};

use anyhow::{Context, Result};
use fastrand::Rng;

use super::measure::Figure;
use super::{Bench, SEED, Table};

const CLASSES: usize = 50_000;
/// Each class has up to this many subclasses, and every fifth has a property of its own.
const BRANCHES: usize = 8;
const SPARSENESS: usize = 5;
const SUPPLIER: &str = "0060-17";

pub fn run(bench: &Bench, table: &mut Table) -> Result<()> {
    let large = bench.input("large.xml", dictionary(CLASSES))?;
    let small = bench.input("small.xml", dictionary(CLASSES / 10))?;
    let size = fs::metadata(&large)?.len();
    let [whole, tenth] = [&large, &small].map(|file| {
        let mut command = bench.expressc("validate");
        command.arg(file);
        command
    });
    let name = format!("Validate {CLASSES} classes in {:.0} MB of OntoML", size as f64 / 1e6);
    let whole = table.add(&name, whole, 0);
    let tenth = table.add("Validate a tenth of them", tenth, 0);
    let mut xmllint = Command::new("xmllint");
    xmllint
        .args(["--nonet", "--noout", "--schema"])
        .arg(bench.shared.join("ontoml/xsd/ontoml.xsd"));
    xmllint.arg(&large).stderr(Stdio::null());
    let is_there =
        Command::new("xmllint").arg("--version").output().context("install libxml2-utils");
    if let Some(peer) = table.add_peer("xmllint --noout --schema", is_there.map(|_| xmllint)) {
        table.ratio("expressc / xmllint", Figure::Time, whole, peer);
    }
    table.memory_over_size("Peak memory / file size", whole, size);
    table.ratio("Time, whole / tenth", Figure::Time, whole, tenth);
    table.ratio("Memory, whole / tenth", Figure::Memory, whole, tenth);
    table.measure(5)
}

/// A sound dictionary in two languages, with its classes in no order.
fn dictionary(classes: usize) -> String {
    let mut xml = format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<o:ontoml xmlns:o="urn:iso:std:iso:is:13584:-32:ed-1:tech:xml-schema:ontoml"
  xmlns:val="urn:iso:std:iso:ts:29002:-10:ed-1:tech:xml-schema:value"
  xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
<header>
  <description>benchmark input</description><version/><name/>
  <date_time_stamp>2026-01-01T00:00:00</date_time_stamp>
  <author/><organisation/><pre_processor_version/><originating_system/><authorisation/>
  <ontoml_information>{}</ontoml_information>
  <ontoml_structure><status>IS</status><name>ONTOML</name><date>2010</date></ontoml_structure>
</header>
<dictionary>
<contained_classes>
"#,
        named("parts")
    );
    let mut numbers: Vec<_> = (0..classes).collect();
    Rng::with_seed(SEED).shuffle(&mut numbers);
    numbers.iter().for_each(|&number| class(&mut xml, number));
    _ = writeln!(
        xml,
        r#"</contained_classes>
<contained_suppliers>
  <o:supplier id="{SUPPLIER}"><revision>1</revision><org><name>Example</name></org></o:supplier>
</contained_suppliers>
<contained_properties>"#
    );
    (0..classes).step_by(SPARSENESS).for_each(|number| property(&mut xml, number));
    xml + "</contained_properties>\n</dictionary>\n</o:ontoml>\n"
}

fn named(name: &str) -> String {
    format!(
        r#"<revision>1</revision>
    <preferred_name><label language_code="en">{name}</label><label language_code="fr">{name} en français</label></preferred_name>"#
    )
}

fn defined(name: &str) -> String {
    format!(
        r#"<date_of_original_definition>2025-01-01</date_of_original_definition>
    <date_of_current_version>2026-01-01</date_of_current_version>
    {}
    <definition><text language_code="en">What {name} is</text><text language_code="fr">Ce qu'est {name}</text></definition>"#,
        named(name)
    )
}

fn class(xml: &mut String, number: usize) {
    _ = writeln!(xml, r#"  <o:class xsi:type="o:ITEM_CLASS_Type" id="{SUPPLIER}#01-C{number}#1">"#);
    _ = writeln!(xml, "    {}", defined(&format!("class {number}")));
    if let Some(parent) = number.checked_sub(1).map(|it| it / BRANCHES) {
        _ = writeln!(xml, r#"    <its_superclass class_ref="{SUPPLIER}#01-C{parent}#1"/>"#);
    }
    if number.is_multiple_of(SPARSENESS) {
        _ = writeln!(
            xml,
            r#"    <described_by><property property_ref="{SUPPLIER}#02-P{number}#1"/></described_by>"#
        );
    }
    if number % SPARSENESS == 1 {
        _ = writeln!(
            xml,
            r#"    <constraints><constraint><constraint_definition xsi:type="o:INTEGRITY_CONSTRAINT_Type">
      <constrained_property property_ref="{SUPPLIER}#02-P0#1"/>
      <redefined_domain xsi:type="o:ENUMERATION_CONSTRAINT_Type"><subset><val:string_value>A</val:string_value></subset></redefined_domain>
    </constraint_definition></constraint></constraints>"#
        );
    }
    xml.push_str("  </o:class>\n");
}

fn property(xml: &mut String, number: usize) {
    let value = |code: &str| {
        format!(
            r#"<dic_value xsi:type="o:STRING_DIC_VALUE_Type"><preferred_name><label>kind {code}</label></preferred_name><value_code>{code}</value_code></dic_value>"#
        )
    };
    let (kind, domain) = match number.is_multiple_of(2) {
        true => (
            "NON_QUANTITATIVE_CODE",
            format!("<its_values>{}{}</its_values>", value("A"), value("B")),
        ),
        false => {
            let metre = r#"<structured_representation xsi:type="o:SI_UNIT_Type"><name>METRE</name></structured_representation>"#;
            ("REAL_MEASURE", format!("<unit>{metre}</unit>"))
        }
    };
    _ = writeln!(
        xml,
        r#"  <o:property xsi:type="o:NON_DEPENDENT_P_DET_Type" id="{SUPPLIER}#02-P{number}#1">
    <name_scope class_ref="{SUPPLIER}#01-C{number}#1"/>
    {}
    <domain xsi:type="o:{kind}_TYPE_Type">{domain}</domain>
  </o:property>"#,
        defined(&format!("property {number}"))
    );
}
