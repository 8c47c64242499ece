//! Rules on what cannot be seen, redeclarations, imports, and what a finding says of its cause.

use engine_tests::{file, finer, garage, summary, validate};
use express_runtime::{Code, Options, Population, Schema};

#[track_caller]
fn assert_cases(schema: &'static Schema, cases: &[(&str, &str)]) {
    for (data, expected) in cases {
        assert_eq!(summary(&validate(schema, data, &Options::default())), *expected, "in {data}");
    }
}

#[test]
fn only_a_rule_that_is_false_whatever_is_hidden_is_violated() {
    let data = "#2=CELL(-1,$); #3=PROBE(#1,#2,(#1,#2),-1);";
    let outside =
        file(&finer::SCHEMA, data).replace("DATA;", "REFERENCE;#1=<other.stp#cell>;ENDSEC;DATA;");
    let unreadable = file(&finer::SCHEMA, &format!("#1=CELL(); {data}"));
    let sure: Vec<_> =
        finer::SCHEMA.rules().map(|it| it.name).filter(|it| it.contains(".sure")).collect();
    for text in [outside, unreadable] {
        let report =
            Population::read(&finer::SCHEMA, text.into_bytes()).validate(&Options::default());
        let failed = report.findings.iter().filter(|it| it.code == Code::WhereRule);
        assert_eq!(failed.filter_map(|it| it.rule.as_deref()).collect::<Vec<_>>(), sure);
    }
}

#[test]
fn a_redeclaration_only_adds_limits() {
    assert_cases(
        &finer::SCHEMA,
        &[
            ("#1=CRATE(1); #2=STRONG_HOOK(#1); #3=BOX_RACK(#1,(#1));", ""),
            ("#1=CRATE(1); #2=STRONG_HOOK(#1); #3=HOOK(#1);", "inverse box.hooks #1"),
            ("#1=CRATE(1); #2=HOOK(#1);", "inverse crate.hooks #1"),
            ("#1=BOX(0); #2=BOX_RACK(#1,());", "where-rule sized.is_positive #2"),
            ("#1=BOX(1); #2=BOX(0); #3=BOX_RACK(#1,(#2));", "where-rule sized.is_positive #3"),
            ("#1=BOX(1); #2=BOX(1); #3=BOX(1); #4=BOX_RACK(#1,(#1,#2,#3));", "aggregate-size #4"),
            ("#1=BOX(1); #2=BOX_RACK(#1,(#1,#1));", "duplicate-element #2"),
        ],
    );
}

#[test]
fn what_is_not_used_may_only_serve() {
    assert_cases(
        &garage::SCHEMA,
        &[
            ("#1=BATTERY(); #2=ENGINE(#1,#3); #3=BOLT(#4); #4=BOLT($); #5=STICKER(#2);", ""),
            ("#1=ENGINE(VOLTS(12.),$);", ""),
            ("#1=ENGINE(LITRES(2.),$);", "wrong-type #1"),
            ("#1=TANK(); #2=ENGINE(#1,$);", "unknown-entity #1"),
            ("#1=BOLT($); #2=BOLT(#1);", "dependent-entity #2"),
            ("#1=BOLT(#2); #2=BOLT(#1);", "dependent-entity #1"),
        ],
    );
}

#[test]
fn a_rule_that_read_a_faulty_value_follows_from_it() {
    let data = "#1=CELL(1,$); #2=PAIR(#1,#9); #3=PAIR(#1,$);";
    let report = validate(&finer::SCHEMA, data, &Options::default());
    let rules = report.findings.iter().filter(|it| it.code == Code::WhereRule);
    assert_eq!(
        rules.map(|it| (it.instance, it.follows)).collect::<Vec<_>>(),
        [(Some(2), Some(2)), (Some(3), None)]
    );
}

#[test]
fn a_rule_that_ran_and_can_never_fail_gets_one_warning() {
    assert_cases(
        &finer::SCHEMA,
        &[("#1=SLIP(-1); #2=SLIP(-2);", "vacuous-rule slip.misspelt"), ("#1=PEG(1);", "")],
    );
}

#[test]
fn a_global_rule_names_the_instance_on_which_its_function_gave_false() {
    let report = validate(&finer::SCHEMA, "#1=PEG(1); #2=PEG(10); #3=PEG(2);", &Options::default());
    assert_eq!(report.findings[0].related, [2]);
}
