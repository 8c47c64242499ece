//! The traits that generated types implement, and their implementations for Rust's own types.

use std::any::Any;

use express_part21::lean::Listing;

use super::store::Instance;
use super::{AnyId, Binary, Error, Field, Generic, Number, Row, Store};
use crate::schema::tables::{AttributeName, TypeId};
use crate::value::whole;
use crate::{Logical, Schema};

/// An attribute, by the entity that first declares it and its name there.
pub(super) type Key = (TypeId, AttributeName);

/// The types generated from one schema. Only generated code implements it.
pub trait Bindings: 'static {
    /// The generated `Id<E>`, which has a method for each derived and inverse attribute of `E`.
    type Id<E>: Copy + Into<AnyId>;

    /// The schema.
    fn schema() -> &'static Schema;

    #[doc(hidden)]
    fn typed<E>(id: AnyId) -> Self::Id<E>;
}

/// The struct of an entity. Only generated code implements it.
pub trait Entity: Sized {
    /// The schema that it belongs to.
    type Bindings: Bindings;

    #[doc(hidden)]
    const TYPE: TypeId;

    #[doc(hidden)]
    fn from_fields(fields: &mut Fields<'_>) -> Option<Self>;

    #[doc(hidden)]
    fn row(&self) -> Row<'_>;
}

/// Implemented by the entity `S` and by each of its subtypes.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is neither `{S}` nor a subtype of it",
    note = "`Model::downcast` finds out at run time whether an instance is a `{S}`"
)]
pub trait Is<S>: Entity {}

#[diagnostic::do_not_recommend]
impl<E: Entity> Is<E> for E {}

/// A type that an attribute, an argument or a result can have.
pub trait Convert {
    #[doc(hidden)]
    fn to_generic(&self) -> Generic;

    #[doc(hidden)]
    fn from_generic(value: Generic, store: &Store) -> Option<Self>
    where
        Self: Sized;

    /// Whether `value` is `None` as an `Option<Self>`.
    #[doc(hidden)]
    fn is_absent(value: &Generic) -> bool {
        matches!(value, Generic::Unset)
    }
}

/// What a struct takes its fields from, one by one.
pub enum Fields<'s> {
    /// The values of an instance.
    Read(&'s mut dyn FnMut() -> Option<Generic>, &'s Store),
    /// Another such struct.
    Copied(std::slice::Iter<'s, &'s dyn Field>),
}

impl Fields<'_> {
    fn take<T: Convert + Clone + 'static>(&mut self) -> Option<T> {
        match self {
            Fields::Read(next, store) => T::from_generic(next()?, store),
            Fields::Copied(fields) => (*fields.next()? as &dyn Any).downcast_ref().cloned(),
        }
    }
}

/// The attributes of one instance.
pub(super) struct Attributes<'s> {
    store: &'s Store,
    id: AnyId,
    instance: Instance<'s>,
    keys: &'s [Key],
    taken: usize,
    error: Option<Error>,
}

impl<'s> Attributes<'s> {
    pub(super) fn new(store: &'s Store, id: AnyId, entity: TypeId) -> Result<Self, Error> {
        let keys = store.fields(entity);
        Ok(Attributes { store, id, instance: store.instance(id)?, keys, taken: 0, error: None })
    }

    pub(super) fn take(&mut self) -> Option<Generic> {
        self.taken += 1;
        let value = self.store.value(self.id, &self.instance, self.keys[self.taken - 1]);
        value.map_err(|error| self.error = Some(error)).ok()
    }

    /// Why the last field could not be taken.
    pub(super) fn into_error(self) -> Error {
        self.error.unwrap_or_else(|| self.store.misfit_of(self.id, self.keys[self.taken - 1]))
    }
}

/// Fields that follow each other, as a tuple.
pub trait Group: Sized {
    /// Takes each in turn, unless one does not fit.
    fn take(fields: &mut Fields<'_>) -> Option<Self>;
}

macro_rules! groups {
    () => {};
    ($first:ident $($rest:ident)*) => {
        impl<$first: Convert + Clone + 'static, $($rest: Convert + Clone + 'static),*> Group for ($first, $($rest,)*) {
            fn take(fields: &mut Fields<'_>) -> Option<Self> {
                Some((fields.take()?, $(fields.take::<$rest>()?,)*))
            }
        }

        groups!($($rest)*);
    };
}

groups!(A B C D E F G H I J K L);

macro_rules! simple {
    ($($ty:ty: |$this:ident| $to:expr, { $($from:pat => $value:expr),* })*) => {$(
        impl Convert for $ty {
            fn to_generic(&self) -> Generic {
                let $this = self;
                $to
            }

            fn from_generic(value: Generic, _: &Store) -> Option<Self> {
                match value.untyped() {
                    $($from => $value,)*
                    _ => None,
                }
            }
        }
    )*};
}

simple! {
    i64: |it| Generic::Integer(*it), {
        Generic::Integer(it) => Some(it),
        Generic::Real(it) => whole(it)
    }
    f64: |it| Generic::Real(*it), {
        Generic::Real(it) => Some(it),
        Generic::Integer(it) => Some(it as f64)
    }
    Number: |it| match *it {
        Number::Integer(it) => Generic::Integer(it),
        Number::Real(it) => Generic::Real(it),
    }, {
        Generic::Integer(it) => Some(Number::Integer(it)),
        Generic::Real(it) => Some(Number::Real(it))
    }
    Logical: |it| Generic::Logical(*it), {
        Generic::Logical(it) => Some(it),
        Generic::Unset => Some(Logical::Unknown)
    }
    String: |it| Generic::Text(it.clone()), { Generic::Text(it) => Some(it) }
    Binary: |it| Generic::Binary(it.clone()), { Generic::Binary(it) => Some(it) }
    AnyId: |it| Generic::Instance(*it), { Generic::Instance(it) => Some(it) }
}

impl Convert for bool {
    fn to_generic(&self) -> Generic {
        Generic::Logical((*self).into())
    }

    fn from_generic(value: Generic, _: &Store) -> Option<Self> {
        match value.untyped() {
            Generic::Logical(Logical::True) => Some(true),
            Generic::Logical(Logical::False) => Some(false),
            _ => None,
        }
    }

    /// A BOOLEAN that is computed from `?` comes out UNKNOWN.
    fn is_absent(value: &Generic) -> bool {
        match value {
            Generic::Typed(_, inner) => Self::is_absent(inner),
            _ => matches!(value, Generic::Unset | Generic::Logical(Logical::Unknown)),
        }
    }
}

impl Convert for Generic {
    fn to_generic(&self) -> Generic {
        self.clone()
    }

    fn from_generic(value: Generic, _: &Store) -> Option<Self> {
        Some(value)
    }
}

impl Convert for str {
    fn to_generic(&self) -> Generic {
        Generic::Text(self.to_owned())
    }
}

impl<T: Convert> Convert for [T] {
    fn to_generic(&self) -> Generic {
        Generic::List(self.iter().map(T::to_generic).to_list())
    }
}

impl<T: Convert> Convert for Vec<T> {
    fn to_generic(&self) -> Generic {
        self.as_slice().to_generic()
    }

    fn from_generic(value: Generic, store: &Store) -> Option<Self> {
        let Generic::List(elements) = value.untyped() else { return None };
        let mut converted = Vec::with_capacity(elements.len());
        for element in elements {
            converted.push(T::from_generic(element, store)?);
        }
        Some(converted)
    }
}

impl<T: Convert> Convert for Option<T> {
    fn to_generic(&self) -> Generic {
        self.as_ref().map_or(Generic::Unset, T::to_generic)
    }

    fn from_generic(value: Generic, store: &Store) -> Option<Self> {
        if T::is_absent(&value) { Some(None) } else { T::from_generic(value, store).map(Some) }
    }
}
