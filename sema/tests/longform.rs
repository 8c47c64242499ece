//! A long form means what its short forms mean.

mod common;

use common::{Input, fixtures, model, with_lints};
use express_sema::{Options, diff, longform};

fn long_form(text: &str, name: Option<&str>) -> String {
    let input = Input::new("test.exp", text);
    let result = longform(&input.sources, &input.schemas, &Options::default(), name).unwrap();
    let report = input.render(&result.analysis.diagnostics);
    result.text.expect(&report)
}

#[test]
fn renames_clashes_strings_and_pruning() {
    insta::assert_snapshot!(long_form(include_str!("pass/fleet.exp"), Some("fleet_lf")));
}

#[test]
fn every_long_form_checks_and_is_its_own_long_form() {
    for (name, text) in fixtures("pass").into_iter().chain(fixtures("warn")) {
        let long = long_form(&text, Some("merged"));
        let input = Input::new(&name, &long);
        let analysis = input.analyze(&with_lints());
        assert!(analysis.model.is_some(), "{}", input.render(&analysis.diagnostics));
        assert!(input.schemas[0].interfaces.is_empty());
        assert_eq!(diff(&model(&long), &model(&long_form(&long, None))), [], "{name}");
    }
}

#[test]
fn a_new_name_changes_no_meaning() {
    let text = include_str!("pass/shop.exp");
    let long = long_form(text, Some("store"));
    assert!(long.contains("'STORE.CRATE.CONTENT'") && !long.contains("SHOP."));
    let changes = diff(&model(text), &model(&long));
    // Only `prefix + 'BOLT'`, which is now one string.
    assert!(changes.iter().map(|it| &it.declaration).eq(["crate"]));
}

#[test]
fn a_string_that_named_nothing_still_names_nothing() {
    let text = "
        SCHEMA top; USE FROM low (sub);
        ENTITY e; x : sub; WHERE 'TOP.OTHER' IN TYPEOF(x); 'LOW.E' IN TYPEOF(SELF); END_ENTITY;
        END_SCHEMA;
        SCHEMA low; ENTITY sub; END_ENTITY; ENTITY other SUBTYPE OF (sub); END_ENTITY; END_SCHEMA;";
    for name in [None, Some("merged")] {
        let analysis = Input::new("long.exp", &long_form(text, name)).analyze(&with_lints());
        assert!(analysis.diagnostics.iter().map(|it| it.code).eq(["unknown-type-name"; 2]));
    }
}

#[test]
fn an_item_is_qualified_where_the_merge_gives_it_a_rival() {
    let text = "
        SCHEMA top; USE FROM low (e); CONSTANT open : INTEGER := 1; END_CONSTANT; END_SCHEMA;
        SCHEMA low; TYPE door = ENUMERATION OF (open, shut); END_TYPE;
        ENTITY e; x : door; WHERE x IN [open, shut]; END_ENTITY; END_SCHEMA;";
    assert!(long_form(text, None).contains("[door.open, shut]"));
}

#[test]
fn a_total_over_of_nothing_kept_still_forbids_the_entity() {
    let text = "
        SCHEMA top; USE FROM low (base); END_SCHEMA;
        SCHEMA low; ENTITY base; END_ENTITY; ENTITY sub SUBTYPE OF (base); END_ENTITY;
        SUBTYPE_CONSTRAINT c FOR base; TOTAL_OVER (sub); END_SUBTYPE_CONSTRAINT; END_SCHEMA;";
    let model = model(&long_form(text, None));
    let base = model.entity(common::type_id(&model, "base")).unwrap();
    let [only] = base.constraints[0].entities()[..] else {
        panic!("one stand-in");
    };
    assert!(model.entity(only).unwrap().is_abstract);
}

#[test]
fn a_name_that_no_schema_can_have_is_refused() {
    let input = Input::new("test.exp", "SCHEMA s; END_SCHEMA;");
    for name in ["", "1a", "a b", "entity", "a; END_SCHEMA; SCHEMA b"] {
        let result = longform(&input.sources, &input.schemas, &Options::default(), Some(name));
        assert!(result.is_err(), "{name}");
    }
}
