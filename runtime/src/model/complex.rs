//! An instance of several entities, before it is inserted.

use std::marker::PhantomData;

use super::{Entity, Generic, Key};
use crate::schema::tables::TypeId;

/// The entities and values of a complex instance, for
/// [`Model::insert_complex`](super::Model::insert_complex). Its id will be an `Id<E>`.
///
/// Supertypes come along by themselves. A value that another of the entities derives is ignored.
#[derive(Clone, Debug)]
#[must_use]
pub struct Complex<E> {
    pub(super) entities: Vec<TypeId>,
    pub(super) values: Vec<(Key, Generic)>,
    first: PhantomData<fn() -> E>,
}

impl<E: Entity> Complex<E> {
    /// Starts with one entity and its values.
    pub fn new(value: E) -> Self {
        Complex { entities: Vec::new(), values: Vec::new(), first: PhantomData }.with(value)
    }

    /// Adds an entity and its values.
    pub fn with<P: Entity<Bindings = E::Bindings>>(mut self, value: P) -> Self {
        self.values.extend(P::FIELDS.iter().copied().zip(value.to_fields()));
        self.also::<P>()
    }

    /// Adds an entity whose attributes are all optional, or given or derived by the others.
    pub fn also<P: Entity<Bindings = E::Bindings>>(mut self) -> Self {
        self.entities.push(P::TYPE);
        self
    }
}
