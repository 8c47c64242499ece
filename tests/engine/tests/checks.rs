//! The checks on a population, and what their findings say.

use engine_tests::checks::SCHEMA;
use engine_tests::{file, summary, validate};
use express_runtime::{Options, Population, Report};

fn report(data: &str) -> Report {
    validate(&SCHEMA, data, &Options::default())
}

#[track_caller]
fn assert_cases(cases: &[(&str, &str)]) {
    for (data, expected) in cases {
        assert_eq!(summary(&report(data)), *expected, "in {data}");
    }
}

#[test]
fn simple_values() {
    assert_cases(&[
        (r#"#1=PLAIN(1,2.,.T.,.DARK.,'ab',"0F");"#, ""),
        ("#1=PLAIN(1.,$,$,$,$,$);", "wrong-type #1"),
        ("#1=PLAIN($,$,$,$,$,$);", "missing-value #1"),
        ("#1=PLAIN(*,$,$,$,$,$);", "wrong-type #1"),
        ("#1=PLAIN(1,$,.U.,$,$,$);", "wrong-type #1"),
        ("#1=PLAIN(1,$,$,.T.,$,$);", "wrong-type #1"),
        ("#1=PLAIN(1,$,$,$,SHORT_CODE('a b'),$);", "wrong-type #1"),
        (
            "#1=PLAIN(1,$,$,$,'a b',$);",
            "where-rule short_code.short #1; where-rule code.no_space #1",
        ),
        (r#"#1=PLAIN(1,$,$,$,$,"17");"#, "width #1"),
        (r"#1=HOLDER(CODE('\X2\00E400E400E400E4\X0\'));", ""),
        ("#1=HOLDER(CODE('abcde'));", "width #1"),
        ("#1=PLAIN(1);", "attribute-count #1"),
        ("#1=CODE('a'); #2=!MINE();", "unknown-entity #1; unknown-entity #2"),
    ]);
}

#[test]
fn aggregates() {
    assert_cases(&[
        ("#1=LISTS((1,1),(COUNT(1),CODE('1')),($,$));", ""),
        ("#1=LISTS((),$,$);", "aggregate-size #1"),
        ("#1=LISTS((1,2,3),$,$);", "aggregate-size #1"),
        ("#1=LISTS((0,-1),$,$);", "where-rule count.positive #1"),
        ("#1=LISTS((1,$),$,$);", "missing-value #1"),
        ("#1=LISTS(1,$,$);", "wrong-type #1"),
        ("#1=LISTS($,(COUNT(1),COUNT(1)),$);", "duplicate-element #1"),
        ("#1=LISTS($,(#2,#2),$); #2=NODE($,$);", "duplicate-element #1"),
        ("#1=LISTS($,(#2,#3),$); #2=NODE($,$); #3=NODE($,$);", ""),
        ("#1=LISTS($,(#8,#9),$);", "dangling-reference #1"),
        ("#1=LISTS($,$,(1));", "aggregate-size #1"),
        ("#1=LISTS($,$,(1,1));", "duplicate-element #1"),
        ("#1=SIZED(2,('a','bc'));", ""),
        ("#1=SIZED(2,('a'));", "aggregate-size #1"),
        ("#1=SIZED(1,('ab'));", "width #1"),
        ("#1=SIZED(5,('','','','',''));", "where-rule count.positive #1"),
    ]);
}

#[test]
fn selects_and_redeclarations() {
    assert_cases(&[
        ("#1=HOLDER(SHADE(.DARK.)); #2=HOLDER(SHORT_CODE('a'));", ""),
        ("#1=HOLDER(1);", "wrong-type #1"),
        ("#1=HOLDER(COUNT('1'));", "wrong-type #1"),
        ("#1=HOLDER(DATUM(COUNT(1)));", "wrong-type #1"),
        ("#1=HOLDER(#1);", "wrong-type #1"),
        ("#1=HOLDER(COUNT(0));", "where-rule count.positive #1"),
        ("#1=HOLDER(SHORT_CODE('abc'));", "where-rule short_code.short #1"),
        ("#1=COUNT_HOLDER(1); #2=COUNT_HOLDER(COUNT(1)); #3=FIXED_HOLDER(*);", ""),
        ("#1=COUNT_HOLDER(COUNT(0));", "where-rule count.positive #1"),
        ("#1=COUNT_HOLDER(CODE('a'));", "wrong-type #1"),
        ("#1=COUNT_HOLDER(COUNT(COUNT(1)));", "wrong-type #1"),
        ("#1=FIXED_HOLDER($);", "wrong-type #1"),
        ("#1=CHOOSER(#2); #2=NODE($,$);", "where-rule leaf_datum.no_node #1"),
        ("#1=CHOOSER(#2); #2=HUB($,$); #3=KEEPER(#2);", ""),
        ("#1=CHOOSER(COUNT(0));", "where-rule count.positive #1"),
        ("#1=CHOOSER(LEAF_DATUM(COUNT(0)));", "where-rule count.positive #1"),
    ]);
}

#[test]
fn combinations() {
    assert_cases(&[
        ("#1=CAR(); #2=(BOAT()VEHICLE()VINTAGE()); #3=(CAR()HIRED()INSURED()VEHICLE());", ""),
        ("#1=VEHICLE(); #2=(VEHICLE());", "abstract-entity #1; abstract-entity #2"),
        ("#1=(BOAT()CAR()VEHICLE());", "invalid-combination #1"),
        ("#1=(CAR()HIRED()VEHICLE());", "invalid-combination #1"),
        ("#1=VINTAGE();", "invalid-combination #1"),
        ("#1=(CAR()VINTAGE());", "invalid-combination #1"),
        ("#1=(CAR()CAR()VEHICLE());", "invalid-combination #1"),
        ("#1=(CAR()NODE($,$)VEHICLE());", "invalid-combination #1"),
        ("#1=(COUNT_HOLDER(1)HOLDER());", "attribute-count #1"),
    ]);
}

#[test]
fn inverse_unique_and_global_rules() {
    assert_cases(&[
        ("#1=HUB($,$);", "inverse hub.keeper #1"),
        ("#1=HUB($,$); #2=KEEPER(#1); #3=KEEPER(#1);", "inverse hub.keeper #1"),
        ("#1=NODE('a',$); #2=NODE('a',#1); #3=NODE($,$); #4=NODE($,$);", ""),
        ("#1=NODE('a',$); #2=NODE('b',#1); #3=NODE('a/b',$);", "unique node.one_path #3"),
        ("#1=PLAIN(101,$,$,$,$,$);", "global-rule few_of_each.small"),
    ]);
}

#[test]
fn a_global_rule_names_its_culprits_in_each_form() {
    let report = report("#1=PLAIN(-7,$,$,$,$,$); #2=PLAIN(0,$,$,$,$,$); #3=PLAIN(-7,$,$,$,$,$);");
    let related: Vec<_> = report.findings.iter().map(|finding| &finding.related[..]).collect();
    assert_eq!(related, [[1, 3]; 3]);
}

#[test]
fn a_damaged_instance_costs_only_itself() {
    assert_cases(&[
        ("#1=HUB('a,$);\n#2=KEEPER(#1);\n#3=NODE('b',#1);", "syntax #1"),
        (
            "#1=PLAIN(); #2=PLAIN(101,$,$,$,$,$);",
            "attribute-count #1; global-rule few_of_each.small",
        ),
        ("#1=HUB($); #2=KEEPER(#1);", "attribute-count #1"),
        ("#1=HUBB($,$); #2=KEEPER(#1);", "unknown-entity #1"),
        ("#1=HUB($,$); #2=KEEPER(#1,);", "syntax #2"),
        ("#1=HUB($,$); #1=KEEPER(#1);", "duplicate-id #1"),
        ("#1=HUB(; #2=NODE($,$); #3=KEEPER(#2);", "syntax #1; where-rule keeper.keeps_a_hub #3"),
    ]);
    let whole = file(&SCHEMA, "#1=HUB($,$);\n#2=KEEPER(#4);\n#3=KEEPER(#1);");
    let cut = whole[..whole.find("#3").unwrap()].into();
    assert_eq!(summary(&Population::read(&SCHEMA, cut).validate(&Options::default())), "syntax");
}

#[test]
fn a_rule_past_a_limit_is_not_evaluated() {
    let mut options = Options::default();
    options.work_limit = Some(100_000);
    for (how, reason) in [
        (1, "work limit"),
        (2, "size limit"),
        (3, "size limit"),
        (4, "work limit"),
        (10, "recurses"),
    ] {
        let report = validate(&SCHEMA, &format!("#1=RUNAWAY({how}); #2=RUNAWAY(0);"), &options);
        assert_eq!(summary(&report), "not-evaluated runaway.ends #1");
        assert!(report.findings[0].message.contains(reason), "{}", report.findings[0].message);
        assert!(!report.is_valid());
    }
}

#[test]
fn findings_explain_themselves() {
    let report = report(
        "#1=PLAIN(101,'x',$,$,'abc',$);\n#2=PLAIN(102,$,$,$,$,$);\n#3=LISTS((1,0,0),(COUNT(2),#77),$);\n\
         #4=NODE('a',#4);\n#5=NODE('b',$);\n#6=HUB('b',$);\n#7=(FIXED_HOLDER()\n  HOLDER(5));\n#8=PLAIN();",
    );
    let lines = report.findings.iter().map(|it| {
        format!(
            "{:?}:{:?} {} {:?} {:?}: {}",
            it.line,
            it.column,
            it.code.name(),
            it.entity,
            it.related,
            it.message
        )
    });
    insta::assert_snapshot!(lines.collect::<Vec<_>>().join("\n").replace("Some", ""));
}

#[test]
fn ignored_rules_are_not_run() {
    let mut options = Options::default();
    options.ignore = vec!["RUNAWAY".into(), "code.no_space".into(), "inverse".into()];
    let data = "#1=RUNAWAY(1); #2=PLAIN(1,$,$,$,'a b',$); #3=HUB($,$);";
    assert_eq!(summary(&validate(&SCHEMA, data, &options)), "where-rule short_code.short #2");
}

#[test]
fn findings_are_the_same_on_any_number_of_threads() {
    let node = |id: usize| {
        format!(
            "#{id}=NODE('{}',#{});\n",
            id % 9001,
            if id.is_multiple_of(50) { id } else { id / 7 + 1 }
        )
    };
    let data = (2..13_000).map(node).collect::<String>() + "#1=NODE($,$);";
    let [one, four] = [1, 4].map(|jobs| {
        let mut options = Options::default();
        options.jobs = Some(jobs);
        let file = express_runtime::part21::Exchange::read(file(&SCHEMA, &data).into(), jobs);
        Population::new(&SCHEMA, file).validate(&options)
    });
    assert!(one.findings.len() > 1000);
    assert!(one.findings == four.findings && one.rules == four.rules);
}
