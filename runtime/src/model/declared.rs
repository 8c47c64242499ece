//! The bodies of the conversions of enumerations, selects and newtypes.
//!
//! A schema has hundreds of those types, and rustc checks each one's bodies even if it is never
//! used. So each body is one call to here.

use std::fmt;

use super::{Bindings, Convert, Field, Generic, Store};
use crate::schema::Base;
use crate::schema::tables::TypeId;

/// `value` as an `Outer` that holds it as a `Held`.
pub fn member<Held: Convert, Outer: From<Held>>(value: Generic, store: &Store) -> Option<Outer> {
    Some(Outer::from(Held::from_generic(value, store)?))
}

/// What a newtype holds, as a value of the defined type `id`.
pub fn defined<B: Bindings>(held: &dyn Field, id: TypeId) -> Generic {
    held.generic().typed(B::schema(), id)
}

/// An item of the enumeration `id`.
pub fn item<B: Bindings>(name: &'static str, id: TypeId) -> Generic {
    Generic::Item(name).typed(B::schema(), id)
}

/// The name of the item at this place in the enumeration `id`.
pub fn item_name<B: Bindings>(id: TypeId, at: usize) -> &'static str {
    let linked = B::schema().linked();
    let Base::Enumeration(items) = linked.facts(id).base else { return "" };
    linked.tables.item_names[items[at].0 as usize]
}

/// The one of `all` that `value` names.
pub fn find_item<T: Copy>(value: Generic, all: &[T], name: fn(T) -> &'static str) -> Option<T> {
    let Generic::Item(wanted) = value.untyped() else { return None };
    all.iter().find(|&&item| name(item) == wanted).copied()
}

/// What `derive(Debug)` does for the variant at this place among `words`.
pub fn write_word(words: &str, at: usize, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    out.write_str(words.split_ascii_whitespace().nth(at).unwrap_or_default())
}
