//! Findings that point to the cause of others.

use express_runtime::Population;
use reading_tests::SCHEMA;

use super::{assert_cases, data, summary, validate};

#[test]
fn a_rule_that_read_a_faulty_value_follows_it() {
    assert_cases(&[
        (
            "#1=CROSS_BEAM((0.,1.),#9);#2=ROOF(#1);",
            "cross_beam.is_carried #1 after #1; dangling-reference #1; roof.is_carried #2 after #1",
        ),
        (
            "#1=CROSS_BEAM((0.),$);",
            "cross_beam.has_two_ends #1 after #1; cross_beam.is_carried #1; aggregate-size #1",
        ),
        ("#1=PLANK_STACK(1,$,('x'));", "sizes.starts_known #1 after #1; wrong-type #1"),
        ("#1=PLANK_STACK(0,#9,$);", "amount.is_positive #1; dangling-reference #1"),
    ]);
}

#[test]
fn integers_for_reals_warn_once_at_the_first() {
    let more: String = (3..9000).map(|id| format!("#{id}=WOODEN_PLANK('a',{id});")).collect();
    let bytes = data(&format!("#1=WOODEN_PLANK('a',$);#2=CROSS_BEAM((0.5,77),#1);{more}"));
    let report = validate(bytes.clone());
    assert_eq!(summary(&report), "encoding #2");
    assert_eq!(&bytes[report.findings[0].range.clone().unwrap()], b"77");
}

#[test]
fn a_number_that_is_narrowed_to_an_integer_may_be_written_as_a_real() {
    assert_cases(&[
        ("#1=COUNTER(23.,(1.,2));#2=COUNTER(23,());", ""),
        ("#1=COUNTER(-23.,());", "amount.is_positive #1"),
        ("#1=COUNTER(23.5,(1.5));#2=CLOCK(2.);", "wrong-type #1; wrong-type #1; wrong-type #2"),
    ]);
    let mut file = Population::read(&SCHEMA, data("#1=COUNTER(23.,(1.));")).file().clone();
    let mut written = Vec::new();
    file.respell();
    file.write(&mut written).unwrap();
    assert!(String::from_utf8(written).unwrap().contains("#1=COUNTER(23.,(1.));"));
}

#[test]
fn a_header_that_names_another_schema_comes_first() {
    let text = String::from_utf8(data("#1=NAIL();")).unwrap().replace("YARD", "SHED");
    let report = validate(format!("\u{FEFF}{text}").into_bytes());
    assert_eq!(summary(&report), "header; encoding; unknown-entity #1");
    assert_eq!(report.other_schema.as_deref(), Some("SHED"));
}
