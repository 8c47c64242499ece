//! Items with their values.

use std::fmt;

use express_part21::Parameter;
use foldhash::HashMap;

use super::Lister;
use crate::instances::Node;

/// Values within one value are followed this deep and this often, since one may contain itself.
const MAX_DEPTH: usize = 16;
const MOST_NESTED: usize = 100_000;

/// A member of a class.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Item {
    /// The identifier of its class.
    pub class: String,
    /// That class's name; empty if the file does not define it.
    pub class_name: String,
    /// What its supplier calls it, such as an order number.
    pub identification: Option<String>,
    /// Its values, in its own order.
    pub values: Vec<ItemValue>,
}

/// The value of one property.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ItemValue {
    /// The property's identifier.
    pub property: String,
    /// Its name; empty if the file does not define it.
    pub name: String,
    /// Its unit or its currency.
    pub unit: Option<String>,
    /// The value.
    pub value: Value,
}

/// A value of any type.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// None is given.
    Unset,
    /// A boolean.
    Boolean(bool),
    /// An integer.
    Integer(i64),
    /// A real.
    Real(f64),
    /// A string or a code. It is `...` where values nest too deep to follow.
    Text(String),
    /// The members of an aggregate.
    List(Vec<Value>),
    /// Levels, the values of an item, or the attributes of another entity, each with its name.
    Named(Vec<(String, Value)>),
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Unset => Ok(()),
            Value::Boolean(boolean) => boolean.fmt(out),
            Value::Integer(integer) => integer.fmt(out),
            Value::Real(real) => write!(out, "{real:?}"),
            Value::Text(text) => out.write_str(text),
            Value::List(members) => {
                write!(
                    out,
                    "[{}]",
                    members.iter().map(Value::to_string).collect::<Vec<_>>().join(", ")
                )
            }
            Value::Named(parts) => {
                let parts: Vec<_> =
                    parts.iter().map(|(name, value)| format!("{name} = {value}")).collect();
                write!(out, "{{{}}}", parts.join(", "))
            }
        }
    }
}

impl<'f> Lister<'f> {
    pub(super) fn items(&self) -> Vec<Item> {
        let file = self.dictionary.file;
        let mut nodes = Vec::new();
        for catalogue in file.all("explicit_model_class_extension") {
            nodes.append(&mut catalogue.get("population").elements());
        }
        let mut placed = self.dictionary.nested_items();
        placed.extend(nodes.iter().filter_map(|it| it.index()));
        nodes.extend(
            file.all("dic_class_instance")
                .into_iter()
                .filter(|it| it.index().is_some_and(|it| !placed.contains(&it))),
        );
        let mut headings = HashMap::default();
        nodes
            .into_iter()
            .filter(|it| it.is_a("dic_class_instance"))
            .map(|it| self.item(it, &mut headings))
            .collect()
    }

    /// `headings` remembers what is the same for all the values of a property.
    fn item(&self, item: Node<'f>, headings: &mut HashMap<Option<u32>, ItemValue>) -> Item {
        let mut values = Vec::new();
        for holder in item.get("properties").elements() {
            let property = holder.get("prop_def");
            let heading = headings.entry(property.index()).or_insert_with(|| ItemValue {
                property: self.identifier(property).unwrap_or_default(),
                name: self.name(property),
                unit: self.dictionary.units_of(property).into_iter().next(),
                value: Value::Unset,
            });
            let value = self.value(holder.get("its_value"), 0, &mut { MOST_NESTED });
            values.push(ItemValue { value, ..heading.clone() });
        }
        let class = item.get("class_def");
        let designation =
            Some(self.text(item.get("supplier_designation"))).filter(|it| !it.is_empty());
        Item {
            class: self.identifier(class).unwrap_or_default(),
            class_name: self.name(class),
            identification: item
                .get("supplier_identification")
                .scalar()
                .filter(|it| !it.is_empty())
                .or(designation),
            values,
        }
    }

    fn value(&self, node: Node<'f>, depth: usize, budget: &mut usize) -> Value {
        match node.parameter {
            Parameter::Integer(integer) => Value::Integer(integer),
            Parameter::Real(real) => Value::Real(real),
            Parameter::Text(_) => Value::Text(node.scalar().unwrap_or_default()),
            Parameter::Item(_) => node.boolean().map_or_else(
                || Value::Text(node.item().unwrap_or_default().to_lowercase()),
                Value::Boolean,
            ),
            Parameter::List(_) | Parameter::Reference(_) if depth == MAX_DEPTH || *budget == 0 => {
                Value::Text("...".to_owned())
            }
            Parameter::List(_) | Parameter::Reference(_) => {
                *budget -= 1;
                self.compound(node, &mut |inner| self.value(inner, depth + 1, budget))
            }
            _ => Value::Unset,
        }
    }

    fn compound(&self, node: Node<'f>, value: &mut dyn FnMut(Node<'f>) -> Value) -> Value {
        let mut parts = Vec::new();
        if node.index().is_none() {
            return Value::List(node.elements().into_iter().map(value).collect());
        } else if node.is_a("aggregate_entity_instance_value") {
            return value(node.get("the_value").get("values"));
        } else if node.is_a("translated_string_value") {
            return Value::Text(self.text(node));
        } else if node.is_a("level_spec_value") {
            let levels = ["min", "nom", "typ", "max"].map(str::to_owned);
            parts.extend(levels.into_iter().zip(node.get("values").elements()));
        } else if node.is_a("dic_class_instance") {
            for holder in node.get("properties").elements() {
                let property = holder.get("prop_def");
                let name = Some(self.name(property))
                    .filter(|it| !it.is_empty())
                    .or_else(|| self.identifier(property));
                parts.push((name.unwrap_or_default(), holder.get("its_value")));
            }
        } else if let Some(layout) = node.layout() {
            parts.extend(layout.slots.iter().map(|slot| slot.name.to_owned()).zip(node.values()));
        }
        parts.retain(|part| part.1.exists());
        match parts.is_empty() {
            true => Value::Unset,
            false => {
                Value::Named(parts.into_iter().map(|(name, part)| (name, value(part))).collect())
            }
        }
    }
}
