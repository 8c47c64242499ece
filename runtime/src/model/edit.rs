//! Insert, update and remove. Each checks all that it is given before it changes anything.
//!
//! Many programs never use this, so each function is `#[inline]`: it is compiled only if it is used.

use std::sync::Arc;

use express_part21::{NewValue, ShapeKind, lean};
use foldhash::HashSet;

use super::fit::{Direction, letter};
use super::{AnyId, Error, Generic, Store};
use crate::schema::tables::TypeId;
use crate::schema::{Layout, Linked, Slot, Source, combination_fault};

/// How an instance of some entities is written.
pub(super) struct Plan {
    layout: Layout,
    /// Each keyword, with the number of its values.
    parts: Vec<(&'static str, usize)>,
}

impl Store {
    /// With no `values`, every attribute is left unset.
    #[inline]
    pub(super) fn insert(
        &mut self,
        entities: &[TypeId],
        values: Option<Vec<(TypeId, Vec<Generic>)>>,
    ) -> Result<AnyId, Error> {
        let plan = match self.plans.get(entities) {
            Some(known) => Arc::clone(known),
            None => {
                let plan = Arc::new(Plan::new(self.population.linked, entities)?);
                Arc::clone(self.plans.or_insert(entities.to_vec(), plan))
            }
        };
        let is_blank = values.is_none();
        let given = self.gather(&plan.layout, values.unwrap_or_default())?;
        let mut encoded = plan.layout.slots.iter().zip(given).map(|(slot, value)| match value {
            _ if !matches!(slot.source, Source::Stored) => Ok(NewValue::Derived),
            Some(value) => self.encode(value),
            None if is_blank || slot.is_optional => Ok(NewValue::Unset),
            None => Err(self.refusal(None, slot, "is given by none of the entities")),
        });
        let mut parts = Vec::new();
        for &(keyword, count) in &plan.parts {
            parts.push((keyword, encoded.by_ref().take(count).collect::<Result<_, _>>()?));
        }
        let index = self.edit().insert(&parts)?;
        Ok(self.id(index))
    }

    /// The value for each stored position of `layout`.
    #[inline]
    fn gather(
        &self,
        layout: &Layout,
        structs: Vec<(TypeId, Vec<Generic>)>,
    ) -> Result<Vec<Option<Generic>>, Error> {
        let mut given = vec![None; layout.width];
        let keyed = |(entity, values)| self.fields(entity).iter().zip(values);
        for (&key, value) in structs.into_iter().flat_map(keyed) {
            let slot = self.slot(layout, key)?;
            if matches!(slot.source, Source::Stored) {
                let value = self.fit_slot(value, slot, Direction::Write, None)?;
                match &mut given[slot.position as usize] {
                    Some(known) if *known != value => {
                        return Err(self.refusal(None, slot, "is given two different values"));
                    }
                    place => *place = Some(value),
                }
            }
        }
        Ok(given)
    }

    /// A value that is as in `old` is left alone: a field may say less than the file, such as a
    /// select's member where the file names a type defined from it.
    #[inline]
    pub(super) fn update(
        &mut self,
        id: AnyId,
        entity: TypeId,
        old: Option<&[Generic]>,
        new: Vec<Generic>,
    ) -> Result<(), Error> {
        let (index, instance) = (self.index(id)?, self.instance(id)?);
        let mut changes = Vec::new();
        for (at, (&key, value)) in self.fields(entity).iter().zip(new).enumerate() {
            if old.is_some_and(|old| old[at] == value) {
                continue;
            }
            let slot = self.slot(instance.layout(), key)?;
            match slot.source {
                Source::Stored => {
                    let value = self.fit_slot(value, slot, Direction::Write, Some(id))?;
                    changes.push((slot.position, self.encode(value)?));
                }
                // Nothing could be read, so the caller had to make this value up.
                Source::Derived(_) if old.is_none() => {}
                Source::Derived(_) => {
                    return Err(self.refusal(Some(id), slot, "is derived, so it cannot be set"));
                }
                _ => return Err(self.refusal(Some(id), slot, "is in a part that it lacks")),
            }
        }
        Ok(self.edit().update(index, &changes)?)
    }

    #[inline]
    pub(super) fn remove(&mut self, ids: &[AnyId]) -> Result<(), Error> {
        let doomed: HashSet<u32> =
            ids.iter().map(|&id| self.index(id)).collect::<Result<_, _>>()?;
        for &instance in ids {
            let mut users = self.users(instance.index);
            users.retain(|user| !doomed.contains(&user.index));
            let pinned =
                self.pinned.get_or_init(|| self.population.file.ids_in_unread_text().collect());
            let is_pinned = pinned.contains(&instance.number)
                || self.population.kind(instance.index) == ShapeKind::Outside;
            if !users.is_empty() || is_pinned {
                return Err(Error::InUse { instance, users });
            }
        }
        doomed.into_iter().for_each(|index| self.edit().remove(index));
        Ok(())
    }

    #[inline]
    fn refusal(&self, instance: Option<AnyId>, slot: &Slot, reason: &str) -> Error {
        Error::misfit(instance, &self.place((slot.owner, slot.name)), reason)
    }

    /// `value` must have been fitted to its slot.
    #[inline]
    fn encode(&self, value: Generic) -> Result<NewValue, Error> {
        Ok(match value {
            Generic::Unset => NewValue::Unset,
            Generic::Logical(value) => NewValue::Item(letter(value).to_owned()),
            Generic::Integer(value) => NewValue::Integer(value),
            Generic::Real(value) => NewValue::Real(value),
            Generic::Text(text) => NewValue::Text(text),
            Generic::Binary(bits) => NewValue::Binary(bits.0),
            Generic::Item(name) => NewValue::Item(name.to_owned()),
            Generic::Instance(id) => NewValue::Reference(id.index),
            Generic::List(elements) => {
                let elements = elements.into_iter().map(|element| self.encode(element));
                NewValue::List(elements.collect::<Result<_, _>>()?)
            }
            Generic::Typed(name, inner) => {
                let keyword = keyword(self.population.linked, name.id)?;
                NewValue::Typed(keyword.to_owned(), Box::new(self.encode(*inner)?))
            }
        })
    }
}

impl Plan {
    #[inline]
    fn new(linked: &Linked, entities: &[TypeId]) -> Result<Plan, Error> {
        let whole = Layout::new(linked, linked.lineage(entities));
        if let Some((_, message)) = combination_fault(linked, &whole) {
            return Err(Error::InvalidEntity(message));
        }
        if let [leaf] = whole.leaves(linked)[..] {
            let layout = Layout::new(linked, linked.lineage(&[leaf]));
            return Ok(Plan { parts: vec![(keyword(linked, leaf)?, layout.width)], layout });
        }
        // Part 21 wants the parts in the order of their names.
        let mut order = whole.entities;
        lean::sort_by_key(&mut order, &|&id| linked.named(id).keyword);
        let mut parts = Vec::new();
        for &id in &order {
            parts.push((keyword(linked, id)?, linked.stored_attributes(&[id]).len()));
        }
        Ok(Plan { parts, layout: Layout::new(linked, order) })
    }
}

#[inline]
fn keyword(linked: &Linked, id: TypeId) -> Result<&'static str, Error> {
    let named = linked.named(id);
    let nameless = || Error::InvalidEntity(format!("data files have no name for {}", named.name));
    named.keyword.ok_or_else(nameless)
}
