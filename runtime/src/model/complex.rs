//! An instance of several entities, before it is inserted.

use std::marker::PhantomData;

use super::{Entity, Generic};
use crate::schema::tables::TypeId;

/// The entities and values of a complex instance, for
/// [`Model::insert_complex`](super::Model::insert_complex). Its id will be an `Id<E>`.
///
/// Supertypes come along by themselves. A value that another of the entities derives is ignored.
#[derive(Clone, Debug)]
#[must_use]
pub struct Complex<E> {
    pub(super) entities: Vec<TypeId>,
    /// The fields of each struct.
    pub(super) values: Vec<(TypeId, Vec<Generic>)>,
    first: PhantomData<fn() -> E>,
}

impl<E: Entity> Complex<E> {
    /// Starts with one entity and its values.
    pub fn new(value: E) -> Self {
        Complex { entities: Vec::new(), values: Vec::new(), first: PhantomData }.with(value)
    }

    /// Adds an entity and its values.
    pub fn with<P: Entity<Bindings = E::Bindings>>(mut self, value: P) -> Self {
        self.values.push((P::TYPE, value.row().values()));
        self.also::<P>()
    }

    /// Adds an entity whose attributes are all optional, or given or derived by the others.
    pub fn also<P: Entity<Bindings = E::Bindings>>(mut self) -> Self {
        self.entities.push(P::TYPE);
        self
    }
}
