//! A population as a model reads it: ids that are checked, and values that fit their types.

use std::sync::atomic::{AtomicU32, Ordering};
use std::sync::{Arc, OnceLock};

use express_part21::lean::{self, Listing, Map};
use express_part21::{Parameter, ShapeKind};

use super::constructed::{Constructed, Constructions};
use super::edit::Plan;
use super::fit::Direction;
use super::id::CONSTRUCTED;
use super::{AnyId, Binary, Error, Generic, Key, TypeName};
use crate::Population;
use crate::check::single::SharedFindings;
use crate::schema::tables::{Type, TypeId};
use crate::schema::{Base, Layout, Slot, Source, TypeSet};

/// The part of a model that is the same for every schema.
pub struct Store {
    /// Changed only through [`Self::edit`].
    pub(super) population: Population,
    pub(super) findings: SharedFindings,
    /// By entity: the attribute that each field of its struct holds.
    fields: Vec<OnceLock<Vec<Key>>>,
    pub(super) constructions: Constructions,
    /// How to write an instance of each combination of entities met so far.
    pub(super) plans: Map<Vec<TypeId>, Arc<Plan>>,
    /// The ids in text that is kept but not read.
    pub(super) pinned: OnceLock<foldhash::HashSet<u64>>,
    /// Tells this model's ids from those of others.
    key: u32,
}

/// A readable instance.
pub(super) enum Instance<'s> {
    Stored(u32, &'s Layout),
    Constructed(Arc<Constructed>),
}

impl Instance<'_> {
    pub fn layout(&self) -> &Layout {
        match self {
            Instance::Stored(_, layout) => layout,
            Instance::Constructed(it) => &it.layout,
        }
    }
}

impl Store {
    pub(super) fn new(population: Population) -> Self {
        static MODELS: AtomicU32 = AtomicU32::new(0);
        Store {
            pinned: OnceLock::new(),
            findings: SharedFindings::default(),
            fields: vec![OnceLock::new(); population.linked.tables.types.len()],
            population,
            constructions: Constructions::default(),
            plans: Map::default(),
            key: MODELS.fetch_add(1, Ordering::Relaxed),
        }
    }

    pub(super) fn edit(&mut self) -> &mut Population {
        self.findings = SharedFindings::default();
        &mut self.population
    }

    /// A struct has the values that a file gives for its entity, in that order.
    pub(super) fn fields(&self, entity: TypeId) -> &[Key] {
        self.fields[usize::from(entity.0)].get_or_init(|| {
            let linked = self.population.linked;
            let layout = Layout::new(linked, linked.lineage(&[entity]));
            let stored = layout.slots.iter().filter(|it| matches!(it.source, Source::Stored));
            let origins = stored.map(|slot| linked.attributes[slot.origin as usize]);
            origins.map(|(owner, attribute)| (owner, attribute.name)).to_list()
        })
    }

    pub(super) fn id(&self, index: u32) -> AnyId {
        let number = if index & CONSTRUCTED == 0 { self.population.id(index) } else { 0 };
        AnyId { model: self.key, index, number }
    }

    /// The record that `id` names, readable or not.
    pub(super) fn index(&self, id: AnyId) -> Result<u32, Error> {
        if id.model != self.key {
            Err(Error::ForeignId(id))
        } else if id.number().is_none() {
            Err(Error::Constructed(id))
        } else if self.population.kind(id.index) == ShapeKind::Removed {
            Err(Error::Removed(id))
        } else {
            Ok(id.index)
        }
    }

    pub(super) fn instance(&self, id: AnyId) -> Result<Instance<'_>, Error> {
        match self.index(id) {
            Ok(index) if self.population.binding(index).is_readable => {
                Ok(Instance::Stored(index, self.population.layout(index)))
            }
            Ok(index) => Err(Error::Unreadable { instance: id, reason: self.damage(index) }),
            Err(Error::Constructed(_)) => {
                Ok(Instance::Constructed(self.constructions.get(id.index & !CONSTRUCTED)))
            }
            Err(error) => Err(error),
        }
    }

    fn damage(&self, index: u32) -> String {
        let file = &self.population.file;
        let record = &file.records()[index as usize];
        let first = file.problems().partition_point(|it| it.range.start < record.range().start);
        let problem = file.problems()[first..].iter().find(|it| it.instance == Some(record.id()));
        match (&self.population.binding(index).fault, problem) {
            (Some((_, message)), _) => message.clone(),
            (None, Some(problem)) => problem.message.clone(),
            (None, None) => "it is defined outside the file".to_owned(),
        }
    }

    /// Asks about the types of an instance; for an unreadable one, those it was meant to have.
    fn with_types<T>(&self, id: AnyId, ask: impl FnOnce(&TypeSet) -> T) -> Option<T> {
        match self.index(id).map(|index| self.population.binding(index)) {
            Ok(binding) if !binding.is_readable => Some(ask(&binding.intended)),
            _ => self.instance(id).ok().map(|instance| ask(&instance.layout().types)),
        }
    }

    /// Whether `id` names an instance of `ty` in this model.
    pub fn is(&self, id: AnyId, ty: TypeId) -> bool {
        self.with_types(id, |types| types.contains(ty)) == Some(true)
    }

    /// `value` as a select, which has a way to convert for each of its `members`.
    pub fn select<T>(
        &self,
        value: Generic,
        members: &[TypeId],
        ways: &[fn(Generic, &Store) -> Option<T>],
    ) -> Option<T> {
        let chosen = self.choose(&value, members)?;
        ways[members.iter().position(|&it| it == chosen)?](value, self)
    }

    /// The most specific of a select's `members` that `value` is of.
    fn choose(&self, value: &Generic, members: &[TypeId]) -> Option<TypeId> {
        let linked = self.population.linked;
        let narrowest = |types: &TypeSet| {
            let fitting = members.iter().copied().filter(|&it| types.contains(it));
            fitting.reduce(|best, it| if linked.type_set(it).contains(best) { it } else { best })
        };
        let named = match value {
            Generic::Instance(id) => return self.with_types(*id, narrowest)?,
            Generic::Typed(name, _) => narrowest(linked.type_set(self.own_type(*name)?)),
            _ => None,
        };
        // A computed value may lack its type's name. That is no doubt if one member alone takes it.
        named.or_else(|| {
            let takes = |&&id: &&TypeId| self.takes(id, value.clone().untyped());
            let mut fitting = members.iter().filter(takes);
            fitting.next().copied().filter(|_| fitting.next().is_none())
        })
    }

    pub(super) fn own_type(&self, name: TypeName) -> Option<TypeId> {
        std::ptr::eq(name.schema, self.population.schema()).then_some(name.id)
    }

    pub(super) fn instances_of(&self, entity: TypeId) -> Vec<AnyId> {
        let mut instances = self.population.instances_of(entity);
        instances.extend_from_slice(&self.population.unreadable(Some(entity)));
        lean::sort_numbers(&mut instances);
        self.ids(&instances)
    }

    pub(super) fn users(&self, index: u32) -> Vec<AnyId> {
        let uses = self.population.uses(1).of(index);
        let mut users = uses.iter().map(|it| it.user).to_list();
        lean::sort_numbers(&mut users);
        users.dedup();
        self.ids(&users)
    }

    fn ids(&self, indexes: &[u32]) -> Vec<AnyId> {
        indexes.iter().map(|&index| self.id(index)).to_list()
    }

    pub(super) fn entity_name(&self, id: AnyId) -> Result<String, Error> {
        if let Ok(index) = self.index(id) {
            return Ok(self.population.binding(index).entity.clone());
        }
        Ok(self.instance(id)?.layout().name(self.population.linked))
    }

    pub(super) fn attribute(&self, id: AnyId, key: Key) -> Result<Generic, Error> {
        self.value(id, &self.instance(id)?, key)
    }

    /// The value of any attribute: stored, derived or inverse.
    pub(super) fn value(
        &self,
        id: AnyId,
        instance: &Instance<'_>,
        key: Key,
    ) -> Result<Generic, Error> {
        let slot = self.slot(instance.layout(), key)?;
        match (slot.source, instance) {
            (Source::Stored, Instance::Stored(index, _)) => {
                let first = self.population.file.records()[*index as usize].first_cell();
                let value = self.cell(first + slot.position);
                let value = value.map_err(|why| Error::misfit(Some(id), &self.place(key), why))?;
                self.fit_slot(value, slot, Direction::Read, Some(id))
            }
            (Source::Inverse(user, _), _) if !matches!(slot.ty, Type::Aggregate(_)) => {
                let value = self.compute(id, key, slot)?;
                let user = self.population.linked.named(user).name;
                let reason = || format!("needs exactly one {user} to refer here");
                let misfit = || Error::misfit(Some(id), &self.place(key), reason());
                Some(value).filter(|it| *it != Generic::Unset).ok_or_else(misfit)
            }
            _ => self.compute(id, key, slot),
        }
    }

    pub(super) fn slot<'l>(&self, layout: &'l Layout, key: Key) -> Result<&'l Slot, Error> {
        let lacking = || Error::InvalidEntity(format!("the instance has no {}", self.place(key)));
        layout.slot(self.population.linked, Some(key.0), key.1).ok_or_else(lacking)
    }

    /// `entity.attribute`
    pub(super) fn place(&self, (entity, name): Key) -> String {
        let linked = self.population.linked;
        format!("{}.{}", linked.named(entity).name, linked.attribute_name(name))
    }

    /// The error for a value that the field or method it was asked for cannot hold.
    pub(super) fn misfit_of(&self, id: AnyId, key: Key) -> Error {
        let found = self.attribute(id, key).map_or("?".to_owned(), |it| self.describe(&it));
        Error::misfit(
            Some(id),
            &self.place(key),
            format!("is {found}, which does not fit its type"),
        )
    }

    /// What is written in a cell, whatever its declared type.
    fn cell(&self, cell: u32) -> Result<Generic, String> {
        let Population { file, meanings, linked, .. } = &self.population;
        Ok(match file.parameter(cell) {
            Parameter::Unset => Generic::Unset,
            Parameter::Integer(value) => Generic::Integer(value),
            Parameter::Real(value) => Generic::Real(value),
            Parameter::Text(text) => Generic::Text(file.text(text).to_owned()),
            Parameter::Binary(bits) => Generic::Binary(Binary::from_digits(file.text(bits))),
            Parameter::Reference(target) => Generic::Instance(self.id(target)),
            Parameter::List(list) => {
                Generic::List(file.elements(list).map(|it| self.cell(it)).try_list()?)
            }
            Parameter::Item(name) => {
                let meaning = meanings[name.index()];
                let item = meaning.item.map(|it| linked.tables.item_names[it.0 as usize]);
                let value = meaning.logical.map(Generic::Logical).or(item.map(Generic::Item));
                value.ok_or_else(|| format!("has `.{}.`, which is no item", file.name(name)))?
            }
            Parameter::Typed(name, inner) => {
                let is_defined = |&id: &TypeId| !matches!(linked.facts(id).base, Base::Entity);
                let unknown = || format!("has `{}(..)`, which is no defined type", file.name(name));
                let id = meanings[name.index()].ty.filter(is_defined).ok_or_else(unknown)?;
                let name = TypeName { schema: self.population.schema(), id };
                Generic::Typed(name, Box::new(self.cell(inner)?))
            }
            Parameter::Derived => return Err("is not derived, but has `*`".to_owned()),
            Parameter::Dangling(id) => {
                return Err(format!("refers to #{id}, which is not in the file"));
            }
            Parameter::Outside(name) => {
                return Err(format!("has {}, which is outside the file", file.text(name)));
            }
        })
    }
}
