//! The instances of one file, laid out by one schema.

mod binding;
mod edit;
mod numbers;
mod short_names;
mod uses;

use std::ops::Range;
use std::sync::OnceLock;

pub(crate) use binding::{Binding, Meaning};
use express_part21::lean::Listing;
use express_part21::{Encoding, Exchange, ShapeKind, ShortNames, lean, parallel};
pub(crate) use uses::{Use, Uses};

use crate::Schema;
use crate::schema::tables::TypeId;
use crate::schema::{Layout, Linked};
use crate::stop::Stop;

/// How to read a file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The number of threads; by default, one for each core.
    pub jobs: Option<usize>,
    /// The encoding of raw bytes in a file that is not in Unicode. With none it is guessed, with a
    /// warning.
    pub encoding: Option<Encoding>,
    /// The short names that the file may use.
    pub short_names: ShortNames,
}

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
    has_short_names: bool,
    uses: OnceLock<Uses>,
    by_shape: OnceLock<Vec<Vec<u32>>>,
}

impl Population {
    /// Reads a file's bytes. This never fails: [`Self::validate`] reports what could not be read.
    pub fn read(schema: &'static Schema, bytes: Vec<u8>) -> Population {
        Self::read_with(schema, bytes, &ReadOptions::default())
    }

    /// Like [`Self::read`], with options.
    pub fn read_with(schema: &'static Schema, bytes: Vec<u8>, options: &ReadOptions) -> Population {
        let jobs = options.jobs.unwrap_or_else(parallel::default_jobs);
        let file = Exchange::read_as(bytes, jobs, options.encoding);
        Self::with_short_names(schema, file, &options.short_names)
    }

    /// Lays out a file that is already read, and may use the short names in `table`.
    pub fn with_short_names(
        schema: &'static Schema,
        mut file: Exchange,
        table: &ShortNames,
    ) -> Population {
        let is_long = |name: &str| schema.linked().keywords.get(name).is_some();
        let has_short_names = file.expand_names(table, &is_long);
        Population { has_short_names, ..Self::new(schema, file) }
    }

    /// Lays out a file that is already read.
    pub fn new(schema: &'static Schema, mut file: Exchange) -> Population {
        let linked = schema.linked();
        let meanings = file.symbols().iter().map(|it| Meaning::of(linked, it)).to_list();
        let bind = |shape| Binding::new(linked, &file, &meanings, shape);
        let bindings = file.shapes().iter().map(bind).to_list();
        numbers::read_narrowed(linked, &bindings, &mut file);
        let (uses, by_shape) = Default::default();
        Population {
            linked,
            file,
            bindings,
            meanings,
            schema,
            has_short_names: false,
            uses,
            by_shape,
        }
    }

    /// Why the file can be found neither valid nor invalid, if it seems to use short names that no
    /// table gave.
    pub fn short_names_message(&self) -> Option<String> {
        short_names::suspicion(self.linked, &self.file, self.has_short_names)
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
        let (shapes, mut count) = (self.file.shapes(), 0);
        for record in self.file.records() {
            let kind = shapes[record.shape()].kind;
            count += usize::from(!matches!(kind, ShapeKind::Outside | ShapeKind::Removed));
        }
        count
    }

    /// All the records in runs of at least `shortest`, and in no more than `most`.
    pub(crate) fn runs(&self, shortest: usize, most: usize) -> Vec<Range<u32>> {
        let count = self.file.records().len();
        let (length, mut runs) = (shortest.max(count.div_ceil(most)), Vec::new());
        for number in 0..count.div_ceil(length) {
            runs.push((number * length) as u32..count.min((number + 1) * length) as u32);
        }
        runs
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
        self.uses.get_or_init(|| Uses::new(self, jobs, &Stop::default()))
    }

    /// Builds [`Self::uses`], unless `stop` comes first.
    pub(crate) fn index_uses(&self, jobs: usize, stop: &Stop) {
        if self.uses.get().is_none() {
            let uses = Uses::new(self, jobs, stop);
            if !stop.is_due() {
                self.uses.get_or_init(|| uses);
            }
        }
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
        self.instances_among(entity, 0..u32::MAX)
    }

    /// Those of [`Self::instances_of`] that are in `range`.
    pub(crate) fn instances_among(&self, entity: TypeId, range: Range<u32>) -> Vec<u32> {
        let mut instances = Vec::new();
        for (binding, all) in self.shapes() {
            if binding.layout.types.contains(entity) {
                let below = |end: u32| all.partition_point(|&it| it < end);
                instances.extend_from_slice(&all[below(range.start)..below(range.end)]);
            }
        }
        if self.file.has_removals() {
            instances.retain(|&instance| self.binding(instance).is_readable);
        }
        // The stable sort merges the runs that are already in order.
        lean::sort_numbers(&mut instances);
        instances
    }

    /// How many instances the shapes that pass `test` have, or have had.
    pub(crate) fn count_where(&self, test: &dyn Fn(&Binding) -> bool) -> usize {
        let mut count = 0;
        for (binding, all) in self.shapes() {
            count += if test(binding) { all.len() } else { 0 };
        }
        count
    }

    /// The binding of each shape, with what [`Self::by_shape`] has for it.
    fn shapes(&self) -> impl Iterator<Item = (&Binding, &Vec<u32>)> {
        self.bindings.iter().zip(self.by_shape())
    }

    /// Whether a rule could meet an instance that is unreadable, lost or in another file.
    pub(crate) fn may_hide(&self) -> bool {
        self.file.is_cut_short()
            || self.file.has_other_sections()
            // The header's entities have shapes too, which no instance has.
            || self.count_where(&|it| !it.is_readable) > 0
    }

    /// Whether an instance of `entity` may be among those that could not be read.
    pub(crate) fn may_lack(&self, entity: TypeId) -> bool {
        self.file.is_cut_short() || self.bindings.iter().any(|it| it.intended.contains(entity))
    }
}
