//! The instances of one file, laid out by one schema.

mod binding;
mod edit;
mod uses;

use std::sync::OnceLock;

pub(crate) use binding::{Binding, Meaning};
use express_part21::{Exchange, ShapeKind, parallel};
pub(crate) use uses::{Use, Uses};

use crate::Schema;
use crate::schema::tables::TypeId;
use crate::schema::{Layout, Linked};

/// The instances of one Part 21 file, laid out by one schema.
#[derive(Debug)]
pub struct Population {
    pub(crate) linked: &'static Linked,
    pub(crate) file: Exchange,
    /// By shape.
    pub(crate) bindings: Vec<Binding>,
    /// By symbol.
    pub(crate) meanings: Vec<Meaning>,
    schema: &'static Schema,
    uses: OnceLock<Uses>,
    by_shape: OnceLock<Vec<Vec<u32>>>,
}

impl Population {
    /// Reads a file's bytes. This never fails: [`Self::validate`] reports what could not be read.
    pub fn read(schema: &'static Schema, bytes: Vec<u8>) -> Population {
        Self::new(schema, Exchange::read(bytes, parallel::default_jobs()))
    }

    /// Lays out a file that is already read.
    pub fn new(schema: &'static Schema, file: Exchange) -> Population {
        let linked = schema.linked();
        let meanings: Vec<_> = file.symbols().iter().map(|it| Meaning::of(linked, it)).collect();
        let bind = |shape| Binding::new(linked, &file, &meanings, shape);
        let bindings = file.shapes().iter().map(bind).collect();
        let (uses, by_shape) = Default::default();
        Population { linked, file, bindings, meanings, schema, uses, by_shape }
    }

    /// The schema that lays it out.
    pub fn schema(&self) -> &'static Schema {
        self.schema
    }

    /// The file as it was read: its text, header and records.
    pub fn file(&self) -> &Exchange {
        &self.file
    }

    /// The number of instances in the file, readable or not.
    pub fn instance_count(&self) -> usize {
        let kinds = self.file.records().iter().map(|it| self.file.shapes()[it.shape()].kind);
        kinds.filter(|kind| !matches!(kind, ShapeKind::Outside | ShapeKind::Removed)).count()
    }

    #[inline(always)]
    pub(crate) fn binding(&self, instance: u32) -> &Binding {
        &self.bindings[self.file.records()[instance as usize].shape()]
    }

    #[inline(always)]
    pub(crate) fn layout(&self, instance: u32) -> &Layout {
        &self.binding(instance).layout
    }

    pub(crate) fn id(&self, instance: u32) -> u64 {
        self.file.records()[instance as usize].id()
    }

    /// Who refers to whom. The first call builds it, on `jobs` threads.
    #[inline]
    pub(crate) fn uses(&self, jobs: usize) -> &Uses {
        self.uses.get_or_init(|| Uses::new(self, jobs))
    }

    /// The instances of each shape. One that is removed may still be listed under its old shape.
    fn by_shape(&self) -> &[Vec<u32>] {
        self.by_shape.get_or_init(|| {
            let mut by_shape = vec![Vec::new(); self.bindings.len()];
            for (instance, record) in (0..).zip(self.file.records()) {
                by_shape[record.shape()].push(instance);
            }
            by_shape
        })
    }

    /// The instances of `entity` and its subtypes, in the file's order.
    pub(crate) fn instances_of(&self, entity: TypeId) -> Vec<u32> {
        let shapes = self.bindings.iter().zip(self.by_shape());
        let fitting = shapes.filter(|(binding, _)| binding.layout.types.contains(entity));
        let mut instances: Vec<u32> = fitting.flat_map(|(_, all)| all).copied().collect();
        if self.file.has_removals() {
            instances.retain(|&instance| self.binding(instance).is_readable);
        }
        // The stable sort merges the runs that are already in order.
        instances.sort();
        instances
    }

    /// Whether an instance of `entity` may be among those that could not be read.
    pub(crate) fn may_lack(&self, entity: TypeId) -> bool {
        self.file.is_cut_short() || self.bindings.iter().any(|it| it.intended.contains(entity))
    }
}
