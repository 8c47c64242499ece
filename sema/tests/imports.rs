//! What comes with an import, in the model and in a long form.

mod common;

use common::{Input, type_id, with_lints, with_root};
use express_sema::model::Standing::{Dependent, Independent, NotImported};
use express_sema::{Break, Edition, diff_with_facts, longform_in};

const YARD: &str = "
SCHEMA yard 'version 2';
USE FROM stock (pallet, crate, drum);
REFERENCE FROM stock (strap);
ENTITY stack; base : crate; WHERE wr1 : 'YARD.BOX' IN TYPEOF(base); wr2 : 'STOCK.WOODEN' IN TYPEOF(base); END_ENTITY;
END_SCHEMA;

SCHEMA stock;
TYPE load = SELECT (boxed, sack, weight); END_TYPE;
TYPE boxed = SELECT (box, carton); END_TYPE;
TYPE wooden = SELECT (crate); END_TYPE;
TYPE wrap = SELECT (film); END_TYPE;
TYPE weight = REAL; END_TYPE;
TYPE marked = EXTENSIBLE GENERIC_ENTITY SELECT; END_TYPE;
TYPE marked_drum = SELECT BASED_ON marked WITH (drum); END_TYPE;
TYPE grade = EXTENSIBLE ENUMERATION; END_TYPE;
ENTITY pallet; carries : load; cover : OPTIONAL wrap; mark : OPTIONAL marked; quality : OPTIONAL grade;
  INVERSE straps : SET OF strap FOR strap.around; END_ENTITY;
ENTITY box ABSTRACT; content : GENERIC_ENTITY; END_ENTITY;
ENTITY crate SUBTYPE OF (box); SELF\\box.content RENAMED packed : drum;
  WHERE wr1 : SIZEOF(USEDIN(packed, 'STOCK.CRATE.PACKED')) = 1; END_ENTITY;
ENTITY drum; END_ENTITY;
ENTITY strap; around : pallet; END_ENTITY;
ENTITY carton; END_ENTITY;
ENTITY sack; END_ENTITY;
ENTITY film; END_ENTITY;
SUBTYPE_CONSTRAINT boxes FOR box; TOTAL_OVER (crate); ONEOF (crate); END_SUBTYPE_CONSTRAINT;
RULE some_sack FOR (pallet, sack); WHERE wr1 : SIZEOF(sack) > 0; END_RULE;
END_SCHEMA;";

fn long_form(text: &str, edition: Edition) -> Result<String, String> {
    let input = Input::new("yard.exp", text);
    let long =
        longform_in(&input.sources, &input.schemas, &with_root("yard"), None, edition).unwrap();
    long.text.ok_or_else(|| input.render(&long.analysis.diagnostics))
}

#[test]
fn a_select_brings_no_members_but_their_types_are_still_generated() {
    let analysis = Input::new("yard.exp", YARD).analyze(&with_root("yard"));
    let (model, facts) = (analysis.model.unwrap(), analysis.facts);
    let id = |key| type_id(&model, key);
    for (standing, keys) in [
        (Independent, &["stack", "pallet", "crate"][..]),
        (Dependent, &["strap", "box", "load", "boxed"]),
        (NotImported, &["sack", "carton", "weight", "film"]),
    ] {
        for key in keys {
            assert_eq!(
                (facts.standing(id(key)), model[id(key)].header.needed),
                (standing, true),
                "{key}"
            );
        }
    }
    assert_eq!(facts.members(&model, id("load")), [id("boxed")]);
    assert_eq!(facts.members(&model, id("marked")), [id("drum")]);
    assert!(model.algorithms.iter().all(|rule| !rule.header.needed));
}

#[test]
fn typeof_has_implicit_imports_under_the_importing_schema() {
    let model = Input::new("yard.exp", YARD).analyze(&with_root("yard")).model.unwrap();
    for (name, key) in [("YARD.BOX", "box"), ("YARD.BOXED", "boxed"), ("STOCK.WOODEN", "wooden")] {
        assert_eq!(model.type_names.get(name), Some(&type_id(&model, key)));
    }
    assert!(!model.type_names.contains_key("YARD.SACK"));
}

#[test]
fn a_long_form_of_either_edition_keeps_the_language() {
    for edition in [Edition::Of1994, Edition::Of2004] {
        let long = long_form(YARD, edition).unwrap();
        let input = Input::new("long.exp", &long);
        assert_eq!(input.render(&input.analyze(&with_lints()).diagnostics), "");
        insta::assert_snapshot!(format!("{edition:?}"), long);
    }
}

#[test]
fn what_1994_cannot_say_is_an_error() {
    let text = "SCHEMA yard; ENTITY a ABSTRACT; x : GENERIC; END_ENTITY;
        ENTITY b SUBTYPE OF (a); SELF\\a.x : REAL; END_ENTITY; END_SCHEMA;";
    assert!(long_form(text, Edition::Of2004).is_ok());
    assert!(long_form(text, Edition::Of1994).unwrap_err().contains("error[not-in-edition]"));
}

#[test]
fn a_wrong_root_among_many_gets_a_suggestion_and_no_list() {
    let mut text: String = (0..40).map(|n| format!("SCHEMA module_{n}; END_SCHEMA;")).collect();
    text += "SCHEMA yard_of_pallets_and_crates_mim; END_SCHEMA;";
    let error = Input::new("all.exp", &text).analyze(&with_root("yard_mim")).root_error.unwrap();
    let message = error.to_string();
    assert!(message.contains("did you mean `yard_of_pallets_and_crates_mim`"), "{message}");
    assert!(message.matches("module_").count() <= 2, "{message}");
}

#[test]
fn diff_lists_an_entity_that_is_imported_in_another_way() {
    let analyze = |text: &str| Input::new("yard.exp", text).analyze(&with_root("yard"));
    let old = analyze(&YARD.replace("(pallet,", "(carton, strap, pallet,"));
    let new = analyze(YARD);
    let changes =
        diff_with_facts((&old.model.unwrap(), &old.facts), (&new.model.unwrap(), &new.facts));
    let found = Vec::from_iter(changes.iter().map(|it| (&*it.declaration, &*it.message)));
    assert_eq!(found, [("carton", "no longer imported"), ("strap", "may no longer stand alone")]);
    assert!(changes.iter().all(|it| it.breaks == [Break::Data]));
}
