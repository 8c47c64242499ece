//! A value of any type, owned. All typed values pass through this form.

use std::hash::{Hash, Hasher};
use std::{fmt, mem, ptr};

use super::{AnyId, Binary, Convert};
use crate::schema::Base;
use crate::schema::tables::TypeId;
use crate::{Logical, Schema};

/// A GENERIC value. [`Generic::of`] makes one, and [`Model::convert`](super::Model::convert) gives
/// it a type again.
///
/// Two are equal if they would be written alike, so reals are compared bit for bit.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub enum Generic {
    /// No value: `?` in EXPRESS, and `$` in a file.
    #[default]
    Unset,
    /// A LOGICAL or a BOOLEAN.
    Logical(Logical),
    /// An INTEGER.
    Integer(i64),
    /// A REAL.
    Real(f64),
    /// A STRING.
    Text(String),
    /// A BINARY.
    Binary(Binary),
    /// An enumeration item, in lower case.
    Item(&'static str),
    /// An entity instance.
    Instance(AnyId),
    /// An aggregate of any kind.
    List(Vec<Generic>),
    /// A value of a defined type.
    Typed(TypeName, Box<Generic>),
}

impl Generic {
    /// `value`, with its defined type if it has one.
    pub fn of<T: Convert + ?Sized>(value: &T) -> Generic {
        value.to_generic()
    }

    /// The value without the name of its defined type.
    pub fn untyped(mut self) -> Generic {
        while let Generic::Typed(_, inner) = self {
            self = *inner;
        }
        self
    }

    /// The value as one of the defined type `id`. A select or an entity adds no name of its own.
    #[doc(hidden)]
    pub fn typed(self, schema: &'static Schema, id: TypeId) -> Generic {
        match schema.linked().facts(id).base {
            Base::Entity | Base::Select(_) => self,
            _ => Generic::Typed(TypeName { schema, id }, Box::new(self.untyped())),
        }
    }
}

/// The value alone: text with no quotes, `?` for none, and an aggregate as `(1, 2)`.
impl fmt::Display for Generic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Generic::Unset => out.pad("?"),
            Generic::Logical(value) => value.fmt(out),
            Generic::Integer(value) => value.fmt(out),
            Generic::Real(value) => value.fmt(out),
            Generic::Text(text) => text.fmt(out),
            Generic::Binary(bits) => bits.fmt(out),
            Generic::Item(name) => name.fmt(out),
            Generic::Instance(id) => id.fmt(out),
            Generic::Typed(_, value) => value.fmt(out),
            Generic::List(elements) => {
                out.write_str("(")?;
                for (at, element) in elements.iter().enumerate() {
                    out.write_str(if at == 0 { "" } else { ", " })?;
                    element.fmt(out)?;
                }
                out.write_str(")")
            }
        }
    }
}

impl PartialEq for Generic {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Generic::Unset, Generic::Unset) => true,
            (Generic::Logical(a), Generic::Logical(b)) => a == b,
            (Generic::Integer(a), Generic::Integer(b)) => a == b,
            (Generic::Real(a), Generic::Real(b)) => a.to_bits() == b.to_bits(),
            (Generic::Text(a), Generic::Text(b)) => a == b,
            (Generic::Binary(a), Generic::Binary(b)) => a == b,
            (Generic::Item(a), Generic::Item(b)) => a == b,
            (Generic::Instance(a), Generic::Instance(b)) => a == b,
            (Generic::List(a), Generic::List(b)) => a == b,
            (Generic::Typed(a_name, a), Generic::Typed(b_name, b)) => a_name == b_name && a == b,
            _ => false,
        }
    }
}

impl Eq for Generic {}

impl Hash for Generic {
    fn hash<H: Hasher>(&self, state: &mut H) {
        mem::discriminant(self).hash(state);
        match self {
            Generic::Unset => {}
            Generic::Logical(value) => value.hash(state),
            Generic::Integer(value) => value.hash(state),
            Generic::Real(value) => value.to_bits().hash(state),
            Generic::Text(value) => value.hash(state),
            Generic::Binary(value) => value.hash(state),
            Generic::Item(value) => value.hash(state),
            Generic::Instance(value) => value.hash(state),
            Generic::List(value) => value.hash(state),
            Generic::Typed(_, value) => value.hash(state),
        }
    }
}

/// One defined type of a schema.
#[derive(Clone, Copy)]
pub struct TypeName {
    pub(super) schema: &'static Schema,
    pub(super) id: TypeId,
}

impl TypeName {
    /// Its name, in lower case.
    pub fn as_str(self) -> &'static str {
        self.schema.linked().named(self.id).name
    }
}

impl PartialEq for TypeName {
    fn eq(&self, other: &Self) -> bool {
        ptr::eq(self.schema, other.schema) && self.id == other.id
    }
}

impl Eq for TypeName {}

impl fmt::Debug for TypeName {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.as_str())
    }
}
