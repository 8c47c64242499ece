//! Anchors, the schema's constants, and short names.

use express_runtime::{Options, Population, ReadOptions, Report, ShortNames, Unfinished};
use reading_tests::SCHEMA;

use super::{assert_cases, data, file, summary, validate};

#[test]
fn rules_see_through_local_anchors() {
    let report = validate(file(
        "ANCHOR;<low>=-1;<it>=#1;ENDSEC;REFERENCE;@7=<#low>;#8=<#it>;ENDSEC;\
         DATA;#1=PLANK_STACK(@7,#8,@9);ENDSEC;",
    ));
    assert_eq!(summary(&report), "amount.is_positive #1; wrong-type #1; dangling-reference #1");
}

#[test]
fn what_is_outside_is_known_to_be_an_instance_or_a_value() {
    let report = validate(file(
        "REFERENCE;@7=<a.stp#v>;#8=<a.stp#i>;ENDSEC;\
         DATA;#1=PLANK_STACK(@7,#8,$);#2=PLANK_STACK(#8,@7,$);ENDSEC;",
    ));
    assert_eq!(summary(&report), "header; wrong-type #2; wrong-type #2");
}

#[test]
fn a_constant_is_checked_as_its_value() {
    assert_cases(&[
        ("#1=PLANK_STACK(@ABOVE,#UNIT_PLANK,(@BELOW));#2=WOODEN_PLANK(@SHORT_WORD,@ABOVE);", ""),
        ("#1=PLANK_STACK(@BELOW,$,$);", "amount.is_positive #1"),
        ("#1=WOODEN_PLANK('a',@BELOW);", "wooden_plank.is_long #1"),
        ("#1=WOODEN_PLANK(@LONG_WORD,$);", "width #1"),
        ("#1=PLANK_STACK(1,$,@CORNERS);", "aggregate-size #1"),
        ("#1=PLANK_STACK(1,$,@TWINS);", "duplicate-element #1"),
        ("#1=PLANK_STACK(1,$,@WORDS);", "wrong-type #1"),
        ("#1=PLANK_STACK(@SHORT_WORD,$,$);", "wrong-type #1"),
        ("#1=PLANK_STACK(#ABOVE,@UNIT_PLANK,$);", "wrong-type #1; wrong-type #1"),
        ("#1=ROOF(#UNIT_PLANK);", "roof.is_carried #1 after #1; wrong-type #1"),
        ("#1=PLANK_STACK(@NONE,#NONE,$);", "dangling-reference #1; dangling-reference #1"),
    ]);
    let anchored = validate(file("ANCHOR;<a>=@ABOVE;<b>=(#NONE);ENDSEC;"));
    assert_eq!(summary(&anchored), "dangling-reference");
}

fn with_table(instances: &str, table: &str) -> Report {
    let mut options = ReadOptions::default();
    options.short_names = ShortNames::parse(table.as_bytes()).unwrap();
    Population::read_with(&SCHEMA, data(instances), &options).validate(&Options::default())
}

const SHORT: &str = "#1=WDNPLN('a',-1.);#2=PLNSTC(1,#1,$);#3=CRSBM((0.,1.),#1);";

#[test]
fn short_names_give_the_findings_of_long_ones() {
    let report = with_table(SHORT, "WOODEN_PLANK,WDNPLN\nPLANK_STACK,PLNSTC\nCROSS_BEAM,CRSBM");
    assert_eq!(summary(&report), "wooden_plank.is_long #1");
    assert_eq!(report.findings[0].entity.as_deref(), Some("wooden_plank"));
}

#[test]
fn short_names_with_no_table_get_one_message_and_no_verdict() {
    for instances in [SHORT, "#1=WDNPLN('a',$);#2=CLOCK(0);"] {
        let report = validate(data(instances));
        assert_eq!((report.unfinished, report.findings.len()), (Some(Unfinished::ShortNames), 1));
        assert!(!report.is_valid() && report.findings[0].message.contains("--short-names"));
    }
}

#[test]
fn a_name_that_is_merely_wrong_is_an_unknown_entity() {
    for instance in ["CLCK(0)", "NAIL(0)", "WDNPLN(0)", "WOODEN('a',$)", "WOODEN_PLNK('a',$)"] {
        assert_cases(&[(&format!("#1={instance};"), "unknown-entity #1")]);
    }
    let report = with_table(SHORT, "WOODEN_PLANK,WDNPLN\nPLANK_STACK,PLNSTC");
    assert_eq!(summary(&report), "wooden_plank.is_long #1; unknown-entity #3");
}
