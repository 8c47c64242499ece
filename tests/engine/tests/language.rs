//! The meaning of EXPRESS, through generated code.

use engine_tests::{finer, language, names, store, store_lf, summary, validate};
use express_runtime::{Code, Options, Schema};

/// Checks that each rule gives the verdict that its label starts with.
fn assert_labels_hold(schema: &'static Schema, owner: &str, data: &str) {
    let mut options = Options::default();
    options.show_unknown = true;
    options.ignore =
        schema.rules().map(|it| it.name.to_owned()).filter(|it| !it.starts_with(owner)).collect();
    let report = validate(schema, data, &options);
    let expected_code = |name: &str| match name.split_once('.').and_then(|it| it.1.get(..2)) {
        Some("t_") => None,
        Some("f_") => Some(Code::WhereRule),
        Some("u_") => Some(Code::Unknown),
        _ => panic!("{name} has no verdict in its label"),
    };
    let rules = || schema.rules().filter(|it| it.name.starts_with(owner));
    let expected: Vec<_> =
        rules().filter_map(|it| Some((expected_code(it.name)?, it.name))).collect();
    let found: Vec<_> = report
        .findings
        .iter()
        .map(|it| (it.code, it.rule.as_deref().unwrap_or(&it.message)))
        .collect();
    let wrong: Vec<_> = report
        .findings
        .iter()
        .zip(&found)
        .filter(|it| !expected.contains(it.1))
        .map(|it| &it.0.message)
        .collect();
    assert_eq!(found, expected, "{wrong:#?}");
    assert_eq!(report.rules.passed as usize, rules().count() - expected.len());
}

#[test]
fn each_rule_gives_its_labelled_verdict() {
    assert_labels_hold(&language::SCHEMA, "", include_str!("../schemas/language.p21"));
}

#[test]
fn each_finer_point_gives_its_labelled_verdict() {
    let gauge =
        "GAUGE((WIDTH(2.),LOAD(2.)),((WIDTH(2.)),(LOAD(2.))),((1,1),(2,3),(1,1)),'a',#1,#2)";
    assert_labels_hold(
        &finer::SCHEMA,
        "gauge.",
        &format!("#1=CELL(1,$); #2=CELL(1,$); #3={gauge};"),
    );
}

#[test]
fn awkward_names_compile_and_stay_apart() {
    assert_labels_hold(&names::SCHEMA, "", "#1=FOO_BAR(1,2,3); #2=FOOBAR(.A__B.);");
}

#[test]
fn short_forms_and_their_long_form_agree() {
    let data = "#1=IMPLEMENT(.TOP.); #2=IMPLEMENT(.HIGH.); #3=IMPLEMENT(.LOW.); #4=TOY(.LOW.);
        #5=SHELF(#1); #6=SHELF(#2); #7=NOTE(#5); #8=NOTE(#3); #9=NOTE(#3); #10=NOTE(#7);";
    for schema in [&store::SCHEMA, &store_lf::SCHEMA] {
        assert_eq!(
            summary(&validate(schema, data, &Options::default())),
            "where-rule item.noted_once #3; unknown-entity #4; where-rule shelf.shows_the_best #6; \
             where-rule note.not_on_tools #8; where-rule note.not_on_tools #9; wrong-type #10; \
             global-rule at_most_two_tools.wr1"
        );
    }
}
