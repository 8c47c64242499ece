//! Each fault gives a finding at its place in the XML, and the rest is still checked.

use plib::ontoml::MAX_DEPTH;

use super::*;

const TUBE: &str = "<preferred_name><label>tube</label></preferred_name>";
const DEFINITION: &str = "<definition><text>A hollow cylinder</text></definition>";

#[test]
fn a_rule_points_at_the_element_and_names_the_class() {
    let short = format!("{TUBE}\n  <short_name><label>{}</label></short_name>", "é".repeat(31));
    let wanted = "50:3 where-rule 0060-000000017#TUBE#001: short_name_type.is_short_enough";
    assert_finds(changed(DRAFT, TUBE, &short), wanted);
}

#[test]
fn messages_have_identifiers_in_place_of_instance_numbers() {
    let superclass = r#"<its_superclass class_ref="0060-000000017#TUBE#001"/>"#;
    let found = findings(changed(DRAFT, superclass, "")).concat();
    assert!(
        found.contains("0060-000000017#SPACER#002 (integrity_constraint)") && !found.contains(" #"),
        "{found}"
    );
}

#[test]
fn each_fault_has_one_finding() {
    let twice = DEFINITION.repeat(2);
    let date = "<date_of_original_definition>2025-01-01</date_of_original_definition>";
    let dates = format!("{date}<date_of_current_version>1.2.2025</date_of_current_version>{TUBE}");
    for (old, new, wanted) in [
        (
            DEFINITION,
            "",
            "47:7 missing-value 0060-000000017#TUBE#001: `class` lacks the element `definition`",
        ),
        (
            DEFINITION,
            &*twice,
            "50:64 attribute-count 0060-000000017#TUBE#001: `class` takes one `definition`",
        ),
        (
            TUBE,
            &*dates,
            "`date_of_current_version` needs a date, such as 2010-12-31, but has `1.2.2025`",
        ),
        (
            "<min_value>2",
            "<min_value>2,5",
            "wrong-type 0060-000000017#SPACER#002: `min_value` needs a number",
        ),
        (
            "like>true<",
            "like>yes<",
            "0060-000000017#SPACER#002: `table_like` needs true or false, but has `yes`",
        ),
        (">3.2<", ">INF<", "wrong-type 0060-000000017#SPACER#002: `real_value` needs a number"),
        ("MILLI", "MILI", "needs an item of si_prefix"),
        (
            "ITEM_CLASS_Type",
            "ITEM_Type",
            "28:7 unknown-entity 0060-000000017#SPACER#002: `ITEM_Type` is not a type of `class`",
        ),
        (r#" xsi:type="ontoml:RANGE_CONSTRAINT_Type""#, "", "`redefined_domain` needs an xsi:type"),
        (
            r#" supplier_ref="0060-000000017""#,
            "",
            "`responsible_supplier` lacks the attribute `supplier_ref`",
        ),
        ("<supplier ", "<supplier xsi:type='A_Type' ", "`A_Type` is not a type of `supplier`"),
        (
            "<label>tube</label>",
            "<label>a</label><label>b</label>",
            "has two wordings in one language",
        ),
    ] {
        let mut found = findings(changed(DRAFT, old, new));
        found.retain(|it| !it.contains("a value is in `mm`") && !it.contains("key_has_values"));
        assert!(found.len() == 1 && found[0].contains(wanted), "{wanted}: {found:#?}");
    }
}

#[test]
fn the_rest_is_checked_after_a_fault() {
    let xml = changed(DRAFT, "ITEM_CLASS_Type", "ITEM_Type");
    let xml = changed(&changed(&xml, DEFINITION, ""), "<min_value>2", "<min_value>9");
    let found = findings(xml);
    let codes: Vec<_> = found.iter().map(|it| it.split(' ').nth(1).unwrap()).collect();
    assert_eq!(codes, ["unknown-entity", "where-rule", "missing-value"]);
}

#[test]
fn a_second_definition_is_a_finding() {
    let start = DRAFT.find("<supplier ").unwrap();
    let supplier = &DRAFT[start..DRAFT.find("</contained_suppliers>").unwrap()];
    assert_finds(changed(DRAFT, supplier, &supplier.repeat(2)), "duplicate-id 0060-000000017: ");
}

#[test]
fn a_value_is_checked_against_its_type() {
    let wrong = changed(LAMPS, r#"value_code="1""#, r#"value_code="3""#);
    assert!(findings(wrong).concat().contains("where-rule 0060-17#01-BULB#1: property_value."));
    let dangling = changed(LAMPS, r#"local_id="deep""#, "");
    assert!(findings(dangling).concat().contains("no item has the local_id `deep`"));
}

#[test]
fn what_has_no_place_is_reported_once_for_each_name() {
    let xml = DRAFT.replace("<definition>", "<colour><shade/></colour><definition lang='x'>loose");
    let messages: Vec<_> =
        findings(xml).iter().map(|it| it.split_once(": ").unwrap().1.to_owned()).collect();
    let wanted = ["the element `colour`", "text directly in `definition`", "the attribute `lang`"];
    assert_eq!(messages, wanted.map(|it| format!("{it} has no place in the model (5 times)")));
}

#[test]
fn entities_are_not_expanded() {
    let doctype = r#"?><!DOCTYPE a [<!ENTITY own "own text"><!ENTITY file SYSTEM "Cargo.toml">]>"#;
    let xml = changed(&changed(DRAFT, "?>", doctype), ">tube<", ">&own;&file;<");
    let found = findings(&*xml);
    assert!(
        found.len() == 3 && found[1].contains("49:32 syntax 0060-000000017#TUBE#001: `&own;`"),
        "{found:#?}"
    );
    let document = Document::read(xml.into(), &ReadOptions::default());
    assert!(
        str::from_utf8(document.population().file().source()).unwrap().contains("'&own;&file;'")
    );
}

#[test]
fn nesting_has_a_limit() {
    let nested = |depth: usize| {
        let open = r#"<value_type xsi:type="o:SET_TYPE_Type">"#.repeat(depth);
        let member = r#"<value_type xsi:type="o:STRING_TYPE_Type"/>"#;
        findings(changed(
            LAMPS,
            member,
            &format!("{open}{member}{}", "</value_type>".repeat(depth)),
        ))
        .concat()
    };
    assert!(!nested(MAX_DEPTH - 6).contains("syntax"));
    assert!(nested(MAX_DEPTH - 5).contains("elements nest more than 128 deep"));
    assert!(nested(100_000).contains("elements nest more than 128 deep"));
}

#[test]
fn a_file_that_breaks_off_is_never_valid() {
    for end in (0..DRAFT.trim_end().len()).step_by(97) {
        assert!(findings(&DRAFT[..end]).concat().contains(" syntax "), "{end}");
    }
    assert_finds(&DRAFT[..DRAFT.find("  <library").unwrap()], "the file is cut short");
    assert_finds(format!("{DRAFT}<more/>"), "XML has one root element");
    assert_finds(" ", "this XML has no `ontoml` element");
}

#[test]
fn no_damage_makes_reading_or_converting_panic() {
    let mut random = fastrand::Rng::with_seed(13584);
    let lines: Vec<_> = LAMPS.lines().collect();
    for _ in 0..12 {
        let mut copy = lines.clone();
        for _ in 0..30 {
            let (one, other) = (random.usize(8..copy.len()), random.usize(8..copy.len()));
            let is_whole = |line: &str| {
                line.matches("</").count() + line.matches("/>").count()
                    == line.matches('<').count() - line.matches("</").count()
            };
            if is_whole(copy[one]) && is_whole(copy[other]) {
                copy[one] = copy[other];
            }
        }
        let xml = copy.join("\n");
        assert!(!findings(&*xml).concat().contains(" syntax "));
        assert_eq!(open(convert(&xml, Target::Ontoml)).listing(None).classes().len(), 9);
    }
}
