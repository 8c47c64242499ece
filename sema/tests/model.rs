//! What the model holds, and how options shape it.

mod common;

use common::{Input, model, type_id, with_lints, with_root};
use express_sema::model::*;
use express_sema::{Options, RootError};

const SHOP: &str = include_str!("pass/shop.exp");
const FLEET: &str = include_str!("pass/fleet.exp");

fn names(model: &Model, types: &[TypeId]) -> Vec<String> {
    types.iter().map(|&it| model[it].header.name.key.clone()).collect()
}

fn codes(text: &str, options: &Options) -> Vec<&'static str> {
    let analysis = Input::new("test.exp", text).analyze(options);
    analysis.diagnostics.iter().map(|it| it.code).collect()
}

#[test]
fn a_diamond_lists_each_ancestor_once_in_file_order() {
    let model = model(SHOP);
    let lineage = model.lineage(type_id(&model, "coated_bolt"));
    assert_eq!(names(&model, lineage), ["article", "bolt", "coated", "coated_bolt"]);
}

#[test]
fn a_renamed_attribute_redeclares_the_first_and_adds_no_slot() {
    let model = model(SHOP);
    let entity = type_id(&model, "coated_bolt");
    let code = model.find_attribute(entity, "code").unwrap();
    assert_eq!(model[code].redeclares, model.find_attribute(type_id(&model, "article"), "name"));
    assert_eq!(model.own_slots(entity).count(), 0);
}

#[test]
fn the_other_operand_settles_an_item_of_two_enumerations() {
    let model = model(SHOP);
    for (entity, enumeration, count) in [("nut", "thread", 2), ("coated", "finish", 3)] {
        let mut items = Vec::new();
        for rule in &model[type_id(&model, entity)].where_rules {
            rule.condition.walk(&mut |expr| {
                if let ExprKind::Item { ty, .. } = expr.kind {
                    items.push(ty);
                }
            });
        }
        assert_eq!(items, vec![type_id(&model, enumeration); count]);
    }
}

#[test]
fn a_constructor_with_inherited_attributes_is_split_into_parts() {
    let model = model(SHOP);
    let AlgorithmKind::Rule { where_rules, .. } = &model.algorithms.last().unwrap().kind else {
        panic!("the last algorithm is the rule");
    };
    let mut parts = Vec::new();
    where_rules[1].condition.walk(&mut |expr| {
        if let ExprKind::Construct { entity, arguments } = &expr.kind {
            parts.push((model[*entity].header.name.key.as_str(), arguments.len()));
        }
    });
    assert_eq!(parts, [("article", 2), ("bolt", 1)]);
}

#[test]
fn the_root_needs_what_it_imports_and_what_that_mentions_but_no_subtype() {
    let model = model(FLEET);
    let types = model.types.iter().map(|it| &it.header);
    let headers = types.chain(model.algorithms.iter().map(|it| &it.header));
    let unneeded: Vec<&str> = headers.filter(|it| !it.needed).map(|it| &*it.name.key).collect();
    assert_eq!(unneeded, ["pastel", "seat", "brake", "seated"]);
}

#[test]
fn only_needed_extensions_count() {
    let model = model(FLEET);
    let TypeKind::Enumeration { items, .. } = &model[type_id(&model, "shade")].kind else {
        panic!("shade is an enumeration");
    };
    assert!(items.iter().map(|it| &it.key).eq(["black", "white", "gold"]));
    let load = model.alternatives(type_id(&model, "load"));
    assert_eq!(names(&model, &load), ["truck", "wheel"]);
}

#[test]
fn a_subtype_constraint_applies_to_its_entity() {
    let model = model(FLEET);
    let part = model.entity(type_id(&model, "part")).unwrap();
    assert!(part.is_abstract);
    assert!(matches!(part.constraints[..], [SubtypeExpr::OneOf(_), SubtypeExpr::TotalOver(_)]));
}

#[test]
fn an_imported_type_goes_by_each_schemas_name_for_it() {
    let model = model(FLEET);
    let wheel = type_id(&model, "wheel");
    let known_as = model.type_names.iter().filter(|(_, id)| **id == wheel);
    assert!(known_as.map(|(name, _)| name).eq(["FLEET.TYRE", "PARTS.WHEEL"]));
    assert_eq!(model[wheel].keyword.as_deref(), Some("TYRE"));
    assert!(!model.type_names.contains_key("PARTS.SEAT"));
    let labels = model.types.iter().filter(|it| it.header.name.key == "label");
    assert!(labels.map(|it| it.keyword.as_deref()).eq([None, Some("LABEL")]));
}

#[test]
fn without_a_clear_root_everything_is_checked_and_the_candidates_are_named() {
    let text = "SCHEMA b; ENTITY e; x : nothing; END_ENTITY; END_SCHEMA; SCHEMA A; END_SCHEMA;";
    let input = Input::new("test.exp", text);
    let analysis = input.analyze(&Options::default());
    let candidates = vec!["A".to_owned(), "b".to_owned()];
    assert_eq!(analysis.root_error, Some(RootError::Ambiguous { candidates }));
    assert_eq!(analysis.diagnostics[0].declaration.as_deref(), Some("e"));

    let analysis = input.analyze(&with_root("a"));
    assert!(analysis.model.is_some() && analysis.diagnostics.is_empty());
}

#[test]
fn an_unknown_root_is_told_apart() {
    let analysis = Input::new("test.exp", FLEET).analyze(&with_root("flete"));
    assert!(analysis.model.is_none() && !analysis.has_errors());
    let message = analysis.root_error.unwrap().to_string();
    assert_eq!(message, "no schema is named `flete`; did you mean `fleet`?");
}

#[test]
fn warnings_are_silenced_by_option_or_by_remark_and_errors_never() {
    let schema = |before: &str, inside: &str| {
        let function = "FUNCTION f : INTEGER;";
        format!("SCHEMA s;\n\n{before}\n{function} {inside}\n; END_FUNCTION; END_SCHEMA;")
    };
    let remark = "-- expressc: allow(countdown-loop, missing-return)";
    assert_eq!(codes(&schema("", ""), &with_lints()), ["missing-return"]);
    assert_eq!(codes(&schema("", "-- expressc: allow(other)"), &with_lints()), ["missing-return"]);
    assert!(codes(&schema("", ""), &Options::default()).is_empty());
    assert!(codes(&schema("", remark), &with_lints()).is_empty());
    assert!(codes(&schema(remark, ""), &with_lints()).is_empty());

    let options = Options {
        allow: vec!["missing-return".to_owned(), "misplaced".to_owned()],
        ..with_lints()
    };
    assert!(codes(&schema("", ""), &options).is_empty());
    assert_eq!(codes(&schema("", "SKIP"), &options), ["misplaced"]);
}

#[test]
fn long_chains_end_in_one_error_or_none() {
    let chain = |first: &str, link: &dyn Fn(usize, usize) -> String| {
        let links: String = (1..1_500).rev().map(|n| link(n, n - 1)).collect();
        codes(&format!("SCHEMA s; {links} {first} END_SCHEMA;"), &with_lints())
    };
    let entity = |n, m| format!("ENTITY e{n} SUBTYPE OF (e{m}); END_ENTITY;");
    assert_eq!(chain("ENTITY e0; END_ENTITY;", &entity), ["limit"]);
    let select = |n, m| format!("TYPE t{n} = EXTENSIBLE SELECT BASED_ON t{m}; END_TYPE;");
    assert_eq!(chain("TYPE t0 = EXTENSIBLE SELECT; END_TYPE;", &select), ["limit"]);
    let constant = |n, m| format!("CONSTANT c{n} : STRING := c{m} + c{m}; END_CONSTANT;");
    assert!(chain("CONSTANT c0 : STRING := 'a'; END_CONSTANT;", &constant).is_empty());
}
