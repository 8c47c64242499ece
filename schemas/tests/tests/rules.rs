//! Each rule of the built-in schemas passes on sound files and fails on a fault.

use std::collections::BTreeSet;
use std::fmt::Write;

use express_runtime::{Code, Options, Population, Report, Rule, Schema};
use plib_core_tests::{Fault, SOUND, SOUND_ED2, faults, faults_ed2};

static FIRST: &Schema = &plib_core::SCHEMA;
static SECOND: &Schema = &plib_core_ed2::SCHEMA;

fn validate(schema: &'static Schema, text: &str) -> Report {
    Population::read(schema, text.into()).validate(&Options::default())
}

/// The rule, or else the code, and the instance of each error.
fn errors(report: &Report) -> Vec<(&str, Option<u64>)> {
    report.errors().map(|it| (it.rule.as_deref().unwrap_or(it.code.name()), it.instance)).collect()
}

/// The names of those `rules` that no fault breaks.
fn untested<'r>(rules: impl Iterator<Item = &'r Rule>, faults: &[Fault]) -> Vec<&'static str> {
    let broken: BTreeSet<&str> = faults.iter().map(|fault| fault.rule).collect();
    rules.map(|rule| rule.name).filter(|name| !broken.contains(name)).collect()
}

#[test]
fn sound_files_are_valid() {
    for (schema, files) in [(FIRST, &SOUND[..]), (SECOND, &SOUND_ED2[..])] {
        for (name, text) in files {
            assert_eq!(errors(&validate(schema, text)), [], "{name}");
        }
    }
}

#[test]
fn each_fault_breaks_its_rule_and_leaves_no_rule_unevaluated() {
    let mut failures = String::new();
    for (schema, faults) in [(FIRST, faults()), (SECOND, faults_ed2())] {
        for Fault { table, line, rule, instance, text, .. } in faults {
            let report = validate(schema, &text);
            let found = errors(&report);
            let gave_up = report.errors().any(|it| it.code == Code::NotEvaluated);
            if gave_up || !found.contains(&(rule, instance)) {
                writeln!(failures, "{table}:{line}: {rule} gives {found:?}").unwrap();
            }
        }
    }
    assert!(failures.is_empty(), "\n{failures}");
}

#[test]
fn each_rule_has_a_fault() {
    let untested = untested(FIRST.rules(), &faults());
    assert!(untested.is_empty(), "add a fault to faults.txt for {untested:?}");
}

#[test]
fn each_rule_of_the_second_edition_has_a_fault_or_is_shared() {
    let own_folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../plib_core_ed2/");
    let is_own = |rule: &&Rule| {
        let file = rule.file.rsplit('/').next().unwrap();
        std::fs::exists(format!("{own_folder}{file}")).unwrap()
    };
    assert!(SECOND.rules().any(|rule| is_own(&rule)));
    let untested = untested(SECOND.rules().filter(is_own), &faults_ed2());
    assert!(untested.is_empty(), "add a fault to faults-ed2.txt for {untested:?}");
}

#[test]
fn each_rule_has_a_one_line_remark() {
    for rule in FIRST.rules().chain(SECOND.rules()) {
        assert_eq!(rule.remark.map(|remark| remark.lines().count()), Some(1), "{}", rule.name);
    }
}

#[test]
fn the_faulty_example_has_its_three_faults() {
    let report = validate(FIRST, include_str!("../../../examples/catalogue-faulty.p21"));
    let expected = [
        ("code_type.code_has_no_spaces", Some(22)),
        ("property_value.fits_its_type", Some(122)),
        ("dictionary.classes_are_in_order", Some(200)),
        ("property_values.fit_their_types", None),
    ];
    assert_eq!(BTreeSet::from_iter(errors(&report)), BTreeSet::from(expected));
}
