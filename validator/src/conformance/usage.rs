//! What a file claims and uses, read without a schema.

use std::collections::BTreeSet;

use express_runtime::part21::{Exchange, Parameter, Record};

use super::classes::Claim;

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

    /// The id of each claim to follow the standard, with the class that it names.
    pub fn claims(&self, claim: &Claim<'_>) -> impl Iterator<Item = (u64, &'f str)> {
        let file = self.file;
        self.instances(claim.entity).filter_map(move |record| {
            let text = |at| match file.parameter(file.parameters(record).nth(at)?) {
                Parameter::Text(text) => Some(file.text(text)),
                _ => None,
            };
            let [name, class] = claim.places.map(text);
            (name? == claim.standard).then_some((record.id(), class?))
        })
    }

    /// Whether more than `depth` instances of `aggregate` are written one within the other.
    pub fn nests_deeper_than(&self, aggregate: &str, depth: usize) -> bool {
        // An aggregate refers only to its structure, and that only to the type of its members.
        let inner = |outer: &'f Record| {
            let members = self.referent(self.referent(outer)?)?;
            self.is(members.shape(), aggregate).then_some(members)
        };
        self.instances(aggregate)
            .any(|start| (0..depth).try_fold(start, |it, _| inner(it)).is_some())
    }

    fn instances(&self, entity: &str) -> impl Iterator<Item = &'f Record> {
        let records = if self.entities.contains(&*entity.to_ascii_uppercase()) {
            self.file.records()
        } else {
            &[]
        };
        let is_it: Vec<_> = (0..self.file.shapes().len()).map(|it| self.is(it, entity)).collect();
        records.iter().filter(move |record| is_it[record.shape()])
    }

    fn is(&self, shape: usize, entity: &str) -> bool {
        let parts = &self.file.shapes()[shape].parts;
        parts.iter().any(|&(name, _)| self.file.name(name).eq_ignore_ascii_case(entity))
    }

    fn referent(&self, record: &Record) -> Option<&'f Record> {
        let at = self.file.parameters(record).find_map(|cell| self.file.reference(cell))?;
        self.file.records().get(at as usize)
    }
}
