//! Sound files in each form that OntoML allows have no findings.

use plib::Target;
use plib::list::Value;

use super::*;

const NAMESPACE: &str = "urn:iso:std:iso:cd:13584:-32";

#[test]
fn every_kind_of_the_published_form_is_valid() {
    assert_finds(LAMPS, "unmapped -: the attribute `id` has no place in the model (2 times)");
}

#[test]
fn a_draft_library_is_valid_and_has_its_items() {
    assert_sound(DRAFT);
    let items = open(DRAFT).listing(None).items();
    let values = |at: usize| items[at].values.iter().map(|it| it.value.clone()).collect::<Vec<_>>();
    assert_eq!((items.len(), &*items[0].class), (3, "0060-000000017#SPACER#002"));
    assert_eq!(values(1), [4.3, 0.75, 10.0].map(Value::Real));
    assert_eq!(
        (&*items[2].values[0].name, items[2].values[0].unit.as_deref()),
        ("bore", Some("mm"))
    );
}

#[test]
fn the_three_namespaces_are_accepted_and_no_other() {
    for start in ["urn:iso:std:iso:is:13584", "urn:iso:std:iso:13584"] {
        assert_sound(changed(
            DRAFT,
            NAMESPACE,
            &format!("{start}:-32:ed-1:tech:xml-schema:ontoml"),
        ));
    }
    assert_finds(
        changed(DRAFT, NAMESPACE, "urn:other"),
        "3:1 wrong-type -: `ontoml` needs the namespace",
    );
}

#[test]
fn ontoml_may_be_inside_another_root() {
    let declaration = format!(r#"xmlns:ontoml="{NAMESPACE}""#);
    let inner = changed(DRAFT.split_once("?>").unwrap().1, &declaration, "");
    let wrapped =
        format!("<e:release xmlns:e='urn:e' {declaration}><e:note/><e:note/>{inner}</e:release>");
    let found = findings(&*wrapped);
    assert_eq!(found.len(), 2, "{found:#?}");
    assert!(found[1].ends_with("`e:note` is outside `ontoml`, and is not read (2 times)"));
    assert_eq!(listed(wrapped), listed(DRAFT));
}

#[test]
fn both_forms_of_identifier_name_the_same_thing() {
    let mixed =
        changed(DRAFT, r#"ref="0060-000000017#TUBE*BORE#"#, r#"ref="60-000000017#02-BORE#"#);
    assert_sound(changed(
        &mixed,
        r#"ref="0060-000000017#TUBE#"#,
        r#"ref="0060-000000017#01-TUBE#"#,
    ));
}

#[test]
fn two_classes_of_the_draft_may_use_one_code() {
    let xml = DRAFT.replace("SPACER*LENGTH", "SPACER*BORE");
    assert_sound(&*xml);
    assert_eq!(open(convert(&xml, Target::Part21)).listing(None).properties().len(), 3);
}

#[test]
fn identifiers_of_any_form_are_read_with_a_warning() {
    for xml in [LAMPS.replace("0060-17", "acme"), LAMPS.replace("#01-", "#01-é.")] {
        let found = findings(&*xml);
        assert!(found.iter().any(|it| it.contains("has neither of OntoML's forms")), "{found:#?}");
        assert!(
            found.iter().all(|it| it.contains(" encoding ") || it.contains(" unmapped ")),
            "{found:#?}"
        );
        let file = open(xml);
        assert_eq!((file.listing(None).classes().len(), file.listing(None).items().len()), (9, 3));
    }
}

#[test]
fn what_is_not_defined_gets_a_scope_in_which_it_is_visible() {
    let unknown = r#"<described_by><property property_ref="0060-000000017#02-OTHER#001"/>"#;
    assert_finds(changed(DRAFT, "<described_by>", unknown), "is used but not defined");
}

#[test]
fn an_empty_label_is_in_any_language() {
    let name = "<preferred_name><label>tube</label></preferred_name>";
    let label = |code: &str, text: &str| format!("<label language_code='{code}'>{text}</label>");
    let (en, fr) = (label("en", "tube"), label("fr", "tuyau"));
    let with = |preferred: &str, short: &str| {
        let names =
            format!("<preferred_name>{preferred}</preferred_name><short_name>{short}</short_name>");
        changed(DRAFT, name, &names)
    };
    assert_sound(with(&format!("{en}{fr}"), &format!("{fr}{en}")));
    assert_sound(with(&format!("{en}{fr}"), "<label/>"));
    assert_sound(with(&en, &format!("{en}{}", label("de", ""))));
    assert_sound(with(&format!("{en}{}", label("fr", "")), &en));
    assert_finds(with(&en, &fr), "item_names.short_name_is_in_the_languages");
}

#[test]
fn classes_that_refer_to_each_other_need_no_order() {
    let xml = changed(
        LAMPS,
        r#"<domain class_ref="0060-17#01-HOLDER#1"/>"#,
        r#"<domain class_ref="0060-17#01-OUTLINE#1"/>"#,
    );
    assert!(!findings(&*xml).concat().contains("classes_are_in_order"));
    let losses = open(xml).convert(Target::Part21).unwrap().losses;
    assert!(losses[0].message.starts_with("classes refer to each other"), "{losses:?}");
}

#[test]
fn a_unit_may_be_given_by_its_identifier_alone() {
    let start = DRAFT.find("<unit>").unwrap();
    let unit = &DRAFT[start..start + DRAFT[start..].find('\n').unwrap()];
    let xml = changed(DRAFT, unit, r#"<unit unit_ref="0060-17#05-MM#1"/>"#);
    assert_finds(&*xml, "a value is in `mm`, but its property has `0060-17#05-MM#1`");
    assert_eq!(open(xml).listing(None).properties()[0].unit.as_deref(), Some("0060-17#05-MM#1"));
}

#[test]
fn names_are_in_the_language_that_is_asked_for() {
    let file = open(LAMPS);
    let names = |language| {
        let class = file.listing(language).classes().swap_remove(0);
        [class.name, class.synonyms.concat()]
    };
    assert_eq!(names(None), ["bulb", "globe"]);
    assert_eq!(names(Some("de-AT")), ["Glühbirne", "Birne"]);
    assert_eq!(file.listing(None).languages(), ["de", "en"]);
}
