//! Edits, which keep the bindings and the indexes true to the file.
//!
//! Many programs never use this, so each function is `#[inline]`: it is compiled only if it is used.

use std::sync::OnceLock;

use express_part21::lean::{self, Map};
use express_part21::{EditError, NewValue, ShapeKind};

use super::{Binding, Meaning, Population, Use};
use crate::schema::tables::TypeId;

/// The uses of one target that an edit has touched. An edit costs the same however many there are.
#[derive(Debug, Default)]
pub(super) struct EditedUses {
    counts: Map<Use, usize>,
    sorted: OnceLock<Vec<Use>>,
}

impl EditedUses {
    #[inline]
    pub fn new(uses: &[Use]) -> Self {
        let mut edited = EditedUses::default();
        uses.iter().for_each(|&it| edited.add(it));
        edited
    }

    #[inline]
    pub fn sorted(&self) -> &[Use] {
        self.sorted.get_or_init(|| {
            let mut uses = Vec::new();
            for &(it, count) in self.counts.entries() {
                uses.resize(uses.len() + count, it);
            }
            lean::sort_by(&mut uses, &Ord::cmp);
            uses
        })
    }

    #[inline]
    fn add(&mut self, it: Use) {
        self.sorted.take();
        *self.counts.or_insert(it, 0) += 1;
    }

    #[inline]
    fn remove_all(&mut self, it: Use) {
        self.sorted.take();
        self.counts.remove(&it);
    }
}

impl Population {
    #[inline]
    pub(crate) fn insert(&mut self, parts: &[(&str, Vec<NewValue>)]) -> Result<u32, EditError> {
        let inserted = self.file.insert(parts);
        self.bind_new_names();
        let instance = inserted?;
        if let Some(by_shape) = self.by_shape.get_mut() {
            by_shape[self.file.records()[instance as usize].shape()].push(instance);
        }
        if let Some(uses) = self.uses.get_mut() {
            uses.make_room_for(instance);
        }
        self.reindex(instance, EditedUses::add);
        Ok(instance)
    }

    #[inline]
    pub(crate) fn update(
        &mut self,
        instance: u32,
        values: &[(u32, NewValue)],
    ) -> Result<(), EditError> {
        self.reindex(instance, EditedUses::remove_all);
        let updated = self.file.update(instance, values);
        self.bind_new_names();
        self.reindex(instance, EditedUses::add);
        updated
    }

    #[inline]
    pub(crate) fn remove(&mut self, instance: u32) {
        self.reindex(instance, EditedUses::remove_all);
        if !self.binding(instance).is_readable {
            self.forget_unreadable(instance);
        }
        self.file.remove(instance);
        self.bind_new_names();
    }

    #[inline]
    pub(crate) fn kind(&self, instance: u32) -> ShapeKind {
        self.file.shapes()[self.file.records()[instance as usize].shape()].kind
    }

    /// The instances that could not be read, and were meant to be of `entity` if one is given.
    #[inline]
    pub(crate) fn unreadable(&self, entity: Option<TypeId>) -> Vec<u32> {
        let is_wanted = |binding: &Binding| {
            !binding.is_readable && entity.is_none_or(|it| binding.intended.contains(it))
        };
        let mut instances = Vec::new();
        for (binding, all) in self.shapes() {
            instances.extend_from_slice(if is_wanted(binding) { all } else { &[] });
        }
        instances.retain(|&it| !matches!(self.kind(it), ShapeKind::Removed | ShapeKind::Outside));
        lean::sort_numbers(&mut instances);
        instances
    }

    /// Rules are lenient while an instance is unreadable, which must end with the last of them.
    #[inline]
    fn forget_unreadable(&mut self, instance: u32) {
        let shape = self.file.records()[instance as usize].shape();
        self.by_shape();
        let Some(by_shape) = self.by_shape.get_mut() else { return };
        if let Ok(at) = by_shape[shape].binary_search(&instance) {
            by_shape[shape].remove(at);
        }
        if by_shape[shape].is_empty() {
            self.bindings[shape] = Binding::default();
        }
    }

    #[inline]
    fn bind_new_names(&mut self) {
        let names = &self.file.symbols()[self.meanings.len()..];
        self.meanings.extend(names.iter().map(|name| Meaning::of(self.linked, name)));
        for shape in &self.file.shapes()[self.bindings.len()..] {
            self.bindings.push(Binding::new(self.linked, &self.file, &self.meanings, shape));
        }
        if let Some(by_shape) = self.by_shape.get_mut() {
            by_shape.resize(self.bindings.len(), Vec::new());
        }
    }

    /// Applies `change` to each use by `user`, if the index is built.
    #[inline]
    fn reindex(&mut self, user: u32, change: fn(&mut EditedUses, Use)) {
        if let Some(mut uses) = self.uses.take() {
            self.for_each_use_by(user, &mut |target, it| change(uses.edit(target), it));
            self.uses = OnceLock::from(uses);
        }
    }
}
