//! Lists for programs.

use plib::list::{AllowedValue, Class, Item, ItemValue, Property, Value};
use serde_json::{Value as Json, json};

pub fn classes(classes: &[Class]) -> String {
    array(&mut classes.iter().map(|it| {
        json!({
            "identifier": it.identifier,
            "parent": it.parent,
            "name": it.name,
            "short_name": it.short_name,
            "synonyms": it.synonyms,
        })
    }))
}

pub fn properties(properties: &[Property]) -> String {
    let allowed = |it: &AllowedValue| json!({"code": it.code, "name": it.name});
    array(&mut properties.iter().map(|it| {
        json!({
            "identifier": it.identifier,
            "name": it.name,
            "class": it.class,
            "type": it.data_type,
            "unit": it.unit,
            "values": Json::Array(it.values.iter().map(allowed).collect()),
        })
    }))
}

pub fn items(items: &[Item]) -> String {
    let given = |it: &ItemValue| json!({"property": it.property, "name": it.name, "unit": it.unit, "value": value(&it.value)});
    array(&mut items.iter().map(|it| {
        json!({
            "class": it.class,
            "class_name": it.class_name,
            "identification": it.identification,
            "values": Json::Array(it.values.iter().map(given).collect()),
        })
    }))
}

fn value(given: &Value) -> Json {
    match given {
        Value::Boolean(boolean) => (*boolean).into(),
        Value::Integer(integer) => (*integer).into(),
        Value::Real(real) => (*real).into(),
        Value::Text(text) => text.as_str().into(),
        Value::List(members) => members.iter().map(value).collect(),
        Value::Named(parts) => {
            parts.iter().map(|(name, part)| json!({"name": name, "value": value(part)})).collect()
        }
        _ => Json::Null,
    }
}

fn array(objects: &mut dyn Iterator<Item = Json>) -> String {
    let lines: Vec<_> = objects.map(|object| format!("\n{object}")).collect();
    format!("[{}\n]\n", lines.join(","))
}
