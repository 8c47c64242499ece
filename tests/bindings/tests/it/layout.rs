//! Where code goes in a crate.

use std::collections::BTreeMap;

use bindings_tests::large;
use express_codegen::{Builder, Package, Source};

fn files(declarations: &str) -> BTreeMap<String, String> {
    let source = Source::new("many.exp", format!("SCHEMA many;\n{declarations}END_SCHEMA;"));
    let compiled = Builder::new().schema_source(source).compile().unwrap();
    let output = compiled.to_crate(&Package::new("many", "runtime").unwrap());
    output.files().map(|(path, text)| (path.to_owned(), text.to_owned())).collect()
}

fn entity(name: &str) -> String {
    format!("ENTITY {name}; NetWeight : REAL; WHERE IsHeavy : NetWeight > 1; END_ENTITY;\n")
}

#[test]
fn a_long_schema_is_split_and_a_new_entity_goes_into_one_part() {
    let names = ('a'..='z').flat_map(|letter| (0..9).map(move |it| format!("{letter}_part{it}")));
    let schema: String = names.map(|name| entity(&name)).collect();
    let (old, new) = (files(&schema), files(&(entity("m_new") + &schema)));
    assert!(old.values().all(|text| text.lines().count() <= 3_000));
    assert!(old.keys().eq(new.keys()));

    let parts: Vec<_> = new.iter().filter(|it| it.0.starts_with("src/many/types/from_")).collect();
    let changed: Vec<_> = parts.iter().filter(|(path, text)| old[*path] != **text).collect();
    assert!(parts.len() > 2 && changed.len() == 1, "{:?}", new.keys());
    let below_the_struct = changed[0].1.split("pub struct ").find(|it| it.starts_with("MNew"));
    assert!(below_the_struct.is_some_and(|it| it.contains("fn is_heavy(")));
    assert!(below_the_struct.is_some_and(|it| it.contains("attr::NET_WEIGHT")));
}

#[test]
fn ids_from_several_parts_name_the_right_things() -> Result<(), large::Error> {
    let mut model = large::Model::new();
    model.insert(large::AThing { kind: large::AKind::A7 })?;
    model.insert(large::ZThing { kind: large::ZKind::Z119 })?;
    model.insert(large::ZThing { kind: large::ZKind::Z7 })?;
    assert_eq!(super::data(&model), "#1=A_THING(.A7.);\n#2=Z_THING(.Z119.);\n#3=Z_THING(.Z7.);\n");
    assert_eq!(super::errors(&model.validate()), ["a_thing.wr1", "z_thing.wr1"]);
    Ok(())
}
