//! What a file claims and uses, read without a schema.

use std::collections::BTreeSet;

use express_part21::{Exchange, Parameter, Record};

/// The `name` by which a claim refers to Part 25.
const PART_25: &str = "ISO13584_25_IEC61360_5";
const CLAIM: &str = "LIBRARY_IIM_IDENTIFICATION";
/// The places of `name` and `application` in a claim. Its supertype declares both, and comes first
/// in a complex instance too.
const NAME_AND_CLASS: [usize; 2] = [2, 4];
const AGGREGATE: &str = "ENTITY_INSTANCE_TYPE_FOR_AGGREGATE";

pub(super) struct Usage<'f> {
    file: &'f Exchange,
    /// The names that instances are written with.
    pub entities: BTreeSet<&'f str>,
}

impl<'f> Usage<'f> {
    pub fn of(file: &'f Exchange) -> Self {
        let mut is_used = vec![false; file.shapes().len()];
        file.records().iter().for_each(|record| is_used[record.shape()] = true);
        let shapes = file.shapes().iter().zip(is_used).filter(|it| it.1);
        let parts = shapes.flat_map(|(shape, _)| &shape.parts);
        Usage { file, entities: parts.map(|&(name, _)| file.name(name)).collect() }
    }

    /// The id of each claim to follow Part 25, with the class that it names.
    pub fn claims(&self) -> impl Iterator<Item = (u64, &'f str)> {
        let file = self.file;
        self.instances(CLAIM).filter_map(move |record| {
            let text = |at| match file.parameter(file.parameters(record).nth(at)?) {
                Parameter::Text(text) => Some(file.text(text)),
                _ => None,
            };
            let [name, class] = NAME_AND_CLASS.map(text);
            (name? == PART_25).then_some((record.id(), class?))
        })
    }

    /// Whether more than `depth` aggregate types are written one within the other.
    pub fn nests_deeper_than(&self, depth: usize) -> bool {
        // An aggregate refers only to its structure, and that only to the type of its members.
        let inner = |outer: &'f Record| {
            let members = self.referent(self.referent(outer)?)?;
            self.is(members, AGGREGATE).then_some(members)
        };
        self.instances(AGGREGATE)
            .any(|start| (0..depth).try_fold(start, |it, _| inner(it)).is_some())
    }

    fn instances(&self, entity: &'static str) -> impl Iterator<Item = &'f Record> {
        let records = if self.entities.contains(entity) { self.file.records() } else { &[] };
        records.iter().filter(move |record| self.is(record, entity))
    }

    fn is(&self, record: &Record, entity: &str) -> bool {
        let parts = &self.file.shapes()[record.shape()].parts;
        parts.iter().any(|&(name, _)| self.file.name(name) == entity)
    }

    fn referent(&self, record: &Record) -> Option<&'f Record> {
        let at = self.file.parameters(record).find_map(|cell| self.file.reference(cell))?;
        self.file.records().get(at as usize)
    }
}
