//! Edits, which keep the bindings and the indexes true to the file.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use express_part21::{EditError, NewValue, ShapeKind};

use super::{Binding, Meaning, Population, Use};
use crate::schema::tables::TypeId;

/// The uses of one target that an edit has touched. An edit costs the same however many there are.
#[derive(Debug, Default)]
pub(super) struct EditedUses {
    counts: BTreeMap<Use, usize>,
    sorted: OnceLock<Vec<Use>>,
}

impl EditedUses {
    pub fn new(uses: &[Use]) -> Self {
        let counts = uses.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect();
        EditedUses { counts, sorted: OnceLock::new() }
    }

    pub fn sorted(&self) -> &[Use] {
        let repeat = |(&it, &count)| std::iter::repeat_n(it, count);
        self.sorted.get_or_init(|| self.counts.iter().flat_map(repeat).collect())
    }

    fn add(&mut self, it: Use) {
        self.sorted.take();
        *self.counts.entry(it).or_default() += 1;
    }

    fn remove_all(&mut self, it: Use) {
        self.sorted.take();
        self.counts.remove(&it);
    }
}

impl Population {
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

    pub(crate) fn remove(&mut self, instance: u32) {
        self.reindex(instance, EditedUses::remove_all);
        if !self.binding(instance).is_readable {
            self.forget_unreadable(instance);
        }
        self.file.remove(instance);
        self.bind_new_names();
    }

    pub(crate) fn kind(&self, instance: u32) -> ShapeKind {
        self.file.shapes()[self.file.records()[instance as usize].shape()].kind
    }

    /// The instances that could not be read, and were meant to be of `entity` if one is given.
    pub(crate) fn unreadable(&self, entity: Option<TypeId>) -> Vec<u32> {
        let is_wanted = |binding: &Binding| {
            !binding.is_readable && entity.is_none_or(|it| binding.intended.contains(it))
        };
        let shapes = self.bindings.iter().zip(self.by_shape()).filter(|it| is_wanted(it.0));
        let mut instances: Vec<u32> = shapes.flat_map(|(_, all)| all).copied().collect();
        instances.retain(|&it| !matches!(self.kind(it), ShapeKind::Removed | ShapeKind::Outside));
        instances.sort_unstable();
        instances
    }

    /// Rules are lenient while an instance is unreadable, which must end with the last of them.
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
    fn reindex(&mut self, user: u32, change: fn(&mut EditedUses, Use)) {
        if let Some(mut uses) = self.uses.take() {
            self.for_each_use_by(user, &mut |target, it| change(uses.edit(target), it));
            self.uses = OnceLock::from(uses);
        }
    }
}
