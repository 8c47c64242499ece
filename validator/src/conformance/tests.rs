use express_runtime::part21::Exchange;

use super::{BrokenClaim, Classes};

const TABLE: &str = include_str!("../../../schemas/conformance_classes.txt");
const CATALOGUE: &str = include_str!("../../../examples/catalogue.p21");

fn check_text(text: &str) -> Option<BrokenClaim> {
    Classes::parse(TABLE).unwrap().check(&Exchange::read(text.into(), 1))
}

/// Checks a file that claims `class` and has these other instances.
fn check(class: &str, instances: &str) -> Option<BrokenClaim> {
    check_text(&format!(
        "ISO-10303-21;HEADER;ENDSEC;DATA;\
         #1=LIBRARY_IIM_IDENTIFICATION($,'IS','ISO13584_25_IEC61360_5',2003,'{class}',$,());\
         {instances}ENDSEC;END-ISO-10303-21;"
    ))
}

/// Aggregate types, `depth` deep.
fn nested(depth: usize) -> String {
    let level = |at: usize| {
        let (outer, list, inner) = (2 * at + 10, 2 * at + 11, 2 * at + 12);
        format!(
            "#{outer}=ENTITY_INSTANCE_TYPE_FOR_AGGREGATE((),#{list});\
             #{list}=LIST_TYPE($,$,#{inner},.F.);"
        )
    };
    (0..depth).map(level).collect::<String>() + &format!("#{}=REAL_TYPE('');", 2 * depth + 10)
}

#[test]
fn the_example_keeps_its_claim() {
    assert_eq!(check_text(CATALOGUE), None);
    assert!(check_text(&CATALOGUE.replace("2003,'6'", "2003,'5'")).is_some());
}

#[test]
fn a_broken_claim_names_the_entities_and_the_classes_that_fit() {
    let broken = check("3", "#2=LIBRARY();#3=ITEM_CLASS();#4=PERSON();#5=PERSON();").unwrap();
    assert_eq!(broken.instance, 1);
    assert_eq!(
        broken.to_string(),
        "the file claims conformance class 3 but uses LIBRARY and PERSON; \
         it fits classes 5, 6, 7 and 11"
    );
}

#[test]
fn a_file_may_fit_no_class() {
    let table = "claim library_iim_identification 2 ISO13584_25_IEC61360_5 4\n\
                 class 2\n library_iim_identification a\nclass 3\n library_iim_identification b";
    let file =
        CATALOGUE.replace("2003,'6'", "2003,'2'").replace("DATA;", "DATA;#998=A();#999=B();");
    let broken = Classes::parse(table).unwrap().check(&Exchange::read(file.into(), 1)).unwrap();
    assert!(broken.to_string().ends_with("uses B; it fits no class"), "{broken}");
}

#[test]
fn unlisted_entities_go_with_what_needs_them() {
    assert_eq!(check("2", "#2=DICTIONARY_IDENTIFICATION();#3=TABLE_BSU();"), None);
    assert_eq!(check("5", "#2=CARTESIAN_POINT();#3=LIB_ITEM_INSTANCE();"), None);
    assert_eq!(check("2", "#2=CARTESIAN_POINT();").unwrap().fits, ["5", "6", "7", "11"]);
}

#[test]
fn each_part_of_a_complex_instance_counts_but_abstract_ones() {
    let broken = check("10", "#2=(LENGTH_UNIT()NAMED_UNIT(*));#3=(DATA_TYPE()PERSON());");
    assert_eq!(broken.unwrap().outside, ["LENGTH_UNIT", "NAMED_UNIT"]);
}

#[test]
fn deep_nesting_rules_out_classes_4_and_7() {
    assert_eq!(check("2", &nested(2)).unwrap().fits, ["3", "4", "6", "7", "11"]);
    assert_eq!(check("2", &nested(3)).unwrap().fits, ["3", "6", "11"]);
    let looped = "#2=ENTITY_INSTANCE_TYPE_FOR_AGGREGATE((),#3);#3=LIST_TYPE($,$,#2,.F.);";
    assert_eq!(check("2", looped).unwrap().fits, ["3", "6", "11"]);
}

#[test]
fn what_validation_reports_is_passed_over() {
    assert_eq!(check("8", "#2=LIBRARY();"), None);
    assert_eq!(check("2", "#2=NO_SUCH_ENTITY();#3=LIBRARY_IIM_IDENTIFICATION();"), None);
    assert_eq!(check_text(&CATALOGUE.replace("_5',2003,'6'", "_6',2003,'2'")), None);
}

#[test]
fn a_bad_line_of_the_table_is_named() {
    for table in
        ["; x\n  person", "class 2\nclass 3 extends 1", "class 2\nwith person", "\nclaim a b c d"]
    {
        assert!(Classes::parse(table).unwrap_err().starts_with("line 2 "), "{table}");
    }
}
