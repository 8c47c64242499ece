//! Each rule of `plib_core` passes on sound files and fails on a fault.

use std::collections::BTreeSet;
use std::fmt::Write;

use express_runtime::{Code, Options, Population, Report};
use plib_core::SCHEMA;
use plib_core_tests::{SOUND, faults};

fn validate(text: &str) -> Report {
    Population::read(&SCHEMA, text.into()).validate(&Options::default())
}

/// The rule, or else the code, and the instance of each error.
fn errors(report: &Report) -> Vec<(&str, Option<u64>)> {
    report.errors().map(|it| (it.rule.as_deref().unwrap_or(it.code.name()), it.instance)).collect()
}

#[test]
fn sound_files_are_valid() {
    for (name, text) in SOUND {
        assert_eq!(errors(&validate(text)), [], "{name}");
    }
}

#[test]
fn each_fault_breaks_its_rule_and_leaves_no_rule_unevaluated() {
    let mut failures = String::new();
    for fault in faults() {
        let report = validate(&fault.text);
        let found = errors(&report);
        let gave_up = report.errors().any(|it| it.code == Code::NotEvaluated);
        if gave_up || !found.contains(&(fault.rule, fault.instance)) {
            writeln!(failures, "faults.txt:{}: {} gives {found:?}", fault.line, fault.rule)
                .unwrap();
        }
    }
    assert!(failures.is_empty(), "\n{failures}");
}

#[test]
fn each_rule_has_a_fault() {
    let broken: BTreeSet<&str> = faults().iter().map(|fault| fault.rule).collect();
    let untested: Vec<&str> =
        SCHEMA.rules().map(|rule| rule.name).filter(|name| !broken.contains(name)).collect();
    assert!(untested.is_empty(), "add a fault to faults.txt for {untested:?}");
}

#[test]
fn each_rule_has_a_one_line_remark() {
    for rule in SCHEMA.rules() {
        assert_eq!(rule.remark.map(|remark| remark.lines().count()), Some(1), "{}", rule.name);
    }
}

#[test]
fn the_faulty_example_has_its_three_faults() {
    let report = validate(include_str!("../../../examples/catalogue-faulty.p21"));
    let expected = [
        ("code_type.code_has_no_spaces", Some(22)),
        ("property_value.fits_its_type", Some(122)),
        ("dictionary.classes_are_in_order", Some(200)),
        ("property_values.fit_their_types", None),
    ];
    assert_eq!(BTreeSet::from_iter(errors(&report)), BTreeSet::from(expected));
}
