//! Typed reads and writes of a population.
//!
//! Generated types convert to and from [`Generic`], and all the logic works on that, in [`Store`].
//! So little is generic, and a schema of thousands of entities stays quick to compile.

mod complex;
mod constructed;
mod convert;
pub mod declared;
mod edit;
mod error;
mod evaluate;
mod field;
mod fit;
mod generic;
mod id;
mod macros;
mod simple;
mod store;

use std::marker::PhantomData;
use std::path::Path;
use std::{fmt, fs, io};

pub use complex::Complex;
use convert::{Attributes, Key};
pub use convert::{Bindings, Convert, Entity, Fields, Group, Is};
pub use error::Error;
pub use evaluate::Outputs;
use evaluate::{Function, Procedure};
use express_part21::lean::Listing;
use express_part21::{Exchange, Header};
pub use field::{Field, Row};
pub use generic::{Generic, TypeName};
pub use id::AnyId;
pub use simple::{Binary, Number};
pub use store::Store;

use crate::schema::tables::{AttributeName, TypeId};
use crate::{Options, Population, ReadOptions, Report};

/// The instances of one file, read and edited as the types generated from a schema.
///
/// Each generated crate exports this as `Model`, with its own `Id<E>` for `B::Id<E>`. It is a view of
/// a [`Population`]: [`get`](Self::get) copies one instance out, and an edit stores one back.
pub struct Model<B> {
    store: Store,
    bindings: PhantomData<fn() -> B>,
}

/// Files.
impl<B: Bindings> Model<B> {
    /// A model with no instances, whose header names the schema.
    pub fn new() -> Self {
        Self::of(Population::new(B::schema(), Exchange::blank(&B::schema().name().to_uppercase())))
    }

    /// Reads a Part 21 file.
    ///
    /// # Errors
    ///
    /// If it cannot be read, or as for [`Self::from_bytes`].
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::open_with(path, &ReadOptions::default())
    }

    /// Reads a Part 21 file that is in a code page, or uses short names.
    ///
    /// # Errors
    ///
    /// As for [`Self::open`].
    pub fn open_with(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self, Error> {
        let bytes = fs::read(&path).map_err(|source| Error::io(path.as_ref(), source))?;
        Self::from_bytes_with(bytes, options)
    }

    /// Reads the contents of a Part 21 file. Faults in it are for [`Self::validate`] to report.
    ///
    /// # Errors
    ///
    /// If it is not Part 21 at all.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<Self, Error> {
        Self::from_bytes_with(bytes, &ReadOptions::default())
    }

    /// As [`Self::from_bytes`], for a file that is in a code page, or uses short names.
    ///
    /// # Errors
    ///
    /// As for [`Self::from_bytes`].
    pub fn from_bytes_with(
        bytes: impl Into<Vec<u8>>,
        options: &ReadOptions,
    ) -> Result<Self, Error> {
        let population = Population::read_with(B::schema(), bytes.into(), options);
        match population.file.problems().first() {
            Some(it) if population.file.is_foreign() => Err(Error::NotPart21(it.message.clone())),
            _ => Ok(Self::of(population)),
        }
    }

    fn of(population: Population) -> Self {
        Model { store: Store::new(population), bindings: PhantomData }
    }

    /// Writes the model to `path`, through a temporary file.
    ///
    /// What was not edited is copied as it was read, comments and unreadable text included.
    ///
    /// # Errors
    ///
    /// If the file cannot be written. It is then as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.population().file.save(&path).map_err(|source| Error::io(path.as_ref(), source))
    }

    /// Writes what [`Self::save`] would.
    ///
    /// # Errors
    ///
    /// Those of `out`.
    pub fn write(&self, out: impl io::Write) -> io::Result<()> {
        self.population().file.write(out)
    }

    /// Has every readable instance written in the standard's spelling, and not as it was read.
    pub fn respell(&mut self) {
        self.store.edit().file.respell();
    }

    /// What the file says about itself.
    pub fn header(&self) -> Header {
        self.population().file.header_fields()
    }

    /// Changes the header.
    ///
    /// # Errors
    ///
    /// If the header that was read lacks the entity that a changed field belongs in.
    pub fn set_header(&mut self, header: Header) -> Result<(), Error> {
        Ok(self.store.edit().file.set_header_fields(header)?)
    }

    /// The untyped instances that this is a view of.
    pub fn population(&self) -> &Population {
        &self.store.population
    }
}

/// Reading.
impl<B: Bindings> Model<B> {
    /// The values of an instance, as far as `E` declares them.
    ///
    /// # Errors
    ///
    /// If the id is stale or from another model, the instance could not be read, or one of these
    /// values does not fit its type.
    pub fn get<E: Entity<Bindings = B>>(&self, id: B::Id<E>) -> Result<E, Error> {
        let mut attributes = Attributes::new(&self.store, id.into(), E::TYPE)?;
        let value = E::from_fields(&mut Fields::Read(&mut || attributes.take(), &self.store));
        value.ok_or_else(|| attributes.into_error())
    }

    /// The instances of `E` and its subtypes, in the file's order. The model may be edited meanwhile.
    ///
    /// Those that name such an entity but could not be read are among them.
    pub fn ids<E: Entity<Bindings = B>>(
        &self,
    ) -> impl DoubleEndedIterator<Item = B::Id<E>> + ExactSizeIterator + use<B, E> {
        self.store.instances_of(E::TYPE).into_iter().map(B::typed::<E>)
    }

    /// Each of [`Self::ids`], with what [`Self::get`] gives for it.
    pub fn iter<E: Entity<Bindings = B>>(
        &self,
    ) -> impl DoubleEndedIterator<Item = Result<(B::Id<E>, E), Error>> + ExactSizeIterator {
        self.ids::<E>().map(|id| Ok((id, self.get::<E>(id)?)))
    }

    /// `id` as an `E`, if the instance is one. `E` may be any entity of a complex instance.
    pub fn downcast<E: Entity<Bindings = B>>(&self, id: impl Into<AnyId>) -> Option<B::Id<E>> {
        let id = id.into();
        self.store.is(id, E::TYPE).then(|| B::typed(id))
    }

    /// The instance written `#number`, if there is one and it is an `E`.
    pub fn find<E: Entity<Bindings = B>>(&self, number: u64) -> Option<B::Id<E>> {
        self.downcast::<E>(self.store.id(self.population().file.find(number)?))
    }

    /// The instance's own entity, in lower case; for a complex one, its leaves joined by `+`.
    ///
    /// # Errors
    ///
    /// If the id is stale or from another model.
    pub fn entity_name(&self, id: impl Into<AnyId>) -> Result<String, Error> {
        self.store.entity_name(id.into())
    }

    /// The instances that refer to this one, in the file's order.
    ///
    /// # Errors
    ///
    /// If the id is stale, constructed or from another model.
    pub fn users(&self, id: impl Into<AnyId>) -> Result<Vec<AnyId>, Error> {
        Ok(self.store.users(self.store.index(id.into())?))
    }

    /// The instances with a syntax error, an unknown entity or the wrong number of values.
    pub fn unreadable(&self) -> Vec<AnyId> {
        self.population().unreadable(None).into_iter().map(|it| self.store.id(it)).to_list()
    }

    /// A GENERIC value as a `T`, if it is one.
    pub fn convert<T: Convert>(&self, value: Generic) -> Option<T> {
        T::from_generic(value, &self.store)
    }

    #[doc(hidden)]
    pub fn attribute<T: Convert>(
        &self,
        id: impl Into<AnyId>,
        entity: TypeId,
        name: AttributeName,
    ) -> Result<T, Error> {
        let (id, key) = (id.into(), (entity, name));
        let value = self.store.attribute(id, key)?;
        self.convert(value).ok_or_else(|| self.store.misfit_of(id, key))
    }

    #[doc(hidden)]
    pub fn call<T: Convert>(
        &self,
        name: &str,
        arguments: &[Generic],
        function: Function,
    ) -> Result<T, Error> {
        self.store.call(name, arguments, &|cx, values| vec![function(cx, values)])?.take()
    }

    #[doc(hidden)]
    pub fn call_procedure<'m>(
        &'m self,
        name: &'m str,
        arguments: &[Generic],
        procedure: Procedure,
    ) -> Result<Outputs<'m>, Error> {
        self.store.call(name, arguments, &procedure)
    }
}

/// Editing. An edit that fails changes nothing. Edits check types; bounds and rules are for
/// [`Model::validate`], so a model may pass through states that break them.
impl<B: Bindings> Model<B> {
    /// Adds an instance, with a number above all others.
    ///
    /// # Errors
    ///
    /// If `E` is abstract, an id in `value` is not of an instance in this model, or a real is not finite.
    pub fn insert<E: Entity<Bindings = B>>(&mut self, value: E) -> Result<B::Id<E>, Error> {
        self.insert_complex(Complex::new(value))
    }

    /// Adds an instance of several entities at once.
    ///
    /// # Errors
    ///
    /// As for [`Self::insert`], or if the entities may not combine, disagree on an attribute that they
    /// share, or leave one without a value.
    pub fn insert_complex<E: Entity<Bindings = B>>(
        &mut self,
        complex: Complex<E>,
    ) -> Result<B::Id<E>, Error> {
        self.store.insert(&complex.entities, Some(complex.values)).map(B::typed)
    }

    /// Adds an instance with no values yet, for [`Self::update`] to fill. Instances that must refer
    /// to each other are built this way.
    ///
    /// # Errors
    ///
    /// If `E` is abstract.
    pub fn reserve<E: Entity<Bindings = B>>(&mut self) -> Result<B::Id<E>, Error> {
        self.store.insert(&[E::TYPE], None).map(B::typed)
    }

    /// Replaces the values that `E` declares. The instance keeps its entities and its other values.
    ///
    /// # Errors
    ///
    /// As for [`Self::insert`], or if a changed value is one that the instance's own entity derives
    /// or narrows to another type.
    pub fn update<E: Entity<Bindings = B>>(&mut self, id: B::Id<E>, value: E) -> Result<(), Error> {
        let old = self.get::<E>(id).ok().map(|old| old.row().values());
        self.store.update(id.into(), E::TYPE, old.as_deref(), value.row().values())
    }

    /// [`Self::get`], then `change`, then [`Self::update`].
    ///
    /// # Errors
    ///
    /// As for those two.
    pub fn modify<E: Entity<Bindings = B>>(
        &mut self,
        id: B::Id<E>,
        change: impl FnOnce(&mut E),
    ) -> Result<(), Error> {
        let mut value = self.get::<E>(id)?;
        let old = value.row().values();
        change(&mut value);
        self.store.update(id.into(), E::TYPE, Some(&old), value.row().values())
    }

    /// Takes an instance out. Its id is stale from then on.
    ///
    /// # Errors
    ///
    /// [`Error::InUse`] if another instance refers to it.
    pub fn remove(&mut self, id: impl Into<AnyId>) -> Result<(), Error> {
        self.store.remove(&[id.into()])
    }

    /// Takes out instances that may refer to each other.
    ///
    /// # Errors
    ///
    /// [`Error::InUse`] if an instance that stays refers to one of them.
    pub fn remove_all(
        &mut self,
        ids: impl IntoIterator<Item = impl Into<AnyId>>,
    ) -> Result<(), Error> {
        self.store.remove(&ids.into_iter().map(Into::into).to_list())
    }
}

/// Validation.
impl<B: Bindings> Model<B> {
    /// Runs every check and every rule. [`Population::validate`] does so with options.
    pub fn validate(&self) -> Report {
        self.population().validate(&Options::default())
    }

    /// Runs the checks and rules of one instance, but no global rule.
    ///
    /// A UNIQUE rule is left out of the counts. It reads all the instances that it covers, once
    /// after each edit.
    ///
    /// # Errors
    ///
    /// If the id is stale, constructed or from another model.
    pub fn validate_instance(&self, id: impl Into<AnyId>) -> Result<Report, Error> {
        let instance = self.store.index(id.into())?;
        Ok(self.population().validate_instance(instance, &self.store.findings))
    }
}

impl<B: Bindings> Default for Model<B> {
    fn default() -> Self {
        Self::new()
    }
}

impl<B: Bindings> fmt::Debug for Model<B> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (schema, instances) = (B::schema().name(), self.population().instance_count());
        out.debug_struct("Model").field("schema", &schema).field("instances", &instances).finish()
    }
}
