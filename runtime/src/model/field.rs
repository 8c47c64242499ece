//! The fields of any entity's struct as a list, so that what is done to each is written only once.

use std::any::Any;
use std::fmt;

use express_part21::lean::Listing;

use super::convert::{Convert, Entity, Fields};
use super::generic::Generic;

/// A field of a struct, whatever its type.
pub trait Field: Any + fmt::Debug {
    /// Its value.
    fn generic(&self) -> Generic;

    /// Whether `other` has the same type and is equal.
    fn equals(&self, other: &dyn Field) -> bool;
}

impl<T: Convert + PartialEq + fmt::Debug + 'static> Field for T {
    fn generic(&self) -> Generic {
        self.to_generic()
    }

    fn equals(&self, other: &dyn Field) -> bool {
        (other as &dyn Any).downcast_ref() == Some(self)
    }
}

/// The fields of one struct, in order.
pub struct Row<'e>(Vec<&'e dyn Field>);

impl<'e> Row<'e> {
    /// A row of these.
    pub fn of(fields: &[&'e dyn Field]) -> Self {
        Row(fields.to_vec())
    }

    /// What `derive(PartialEq)` does.
    pub fn equal<E: Entity>(left: &E, right: &E) -> bool {
        left.row().equals(&right.row())
    }

    /// What `derive(Debug)` does. `names` has the struct's, then those of its fields.
    pub fn debug<E: Entity>(value: &E, names: &str, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        value.row().write(names, out)
    }

    /// What `derive(Clone)` does.
    pub fn copy<E: Entity>(value: &E) -> E {
        let row = value.row();
        E::from_fields(&mut Fields::Copied(row.0.iter()))
            .expect("a struct takes the fields that it gives")
    }

    pub(super) fn values(&self) -> Vec<Generic> {
        self.0.iter().map(|field| field.generic()).to_list()
    }

    fn equals(&self, other: &Row<'_>) -> bool {
        self.0.iter().zip(&other.0).all(|(left, right)| left.equals(*right))
    }

    fn write(&self, names: &str, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut names = names.split_whitespace();
        let mut shown = out.debug_struct(names.next().unwrap_or_default());
        for (name, field) in names.zip(&self.0) {
            shown.field(name, field);
        }
        shown.finish()
    }
}
