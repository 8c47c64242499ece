//! Notes each value that is written, so that all the others can be named.

use std::collections::BTreeMap;

use express_part21::Parameter;

use crate::instances::{Instances, Node};

/// The attributes that a reader of the XML works out again.
const IMPLIED: [&str; 9] = [
    "base_protocols",
    "contained_classes",
    "external_file_protocols",
    "languages",
    "main_file",
    "referenced_external_items",
    "referred_suppliers",
    "relating_class",
    "used_protocols",
];

const VISITED: u64 = 1 << 63;

pub(super) struct Losses {
    /// By record: a bit for each position, and [`VISITED`].
    carried: Vec<u64>,
    notes: BTreeMap<String, usize>,
}

impl Losses {
    pub fn new(file: &Instances<'_>) -> Losses {
        Losses { carried: vec![0; file.exchange.records().len()], notes: BTreeMap::new() }
    }

    pub fn note(&mut self, message: String) {
        *self.notes.entry(message).or_default() += 1;
    }

    /// The value of an attribute, which counts as written.
    pub fn carry<'f>(&mut self, instance: Node<'f>, attribute: &str) -> Node<'f> {
        if let Some(index) = instance.index() {
            let bit = instance.position(attribute).and_then(|it| 1u64.checked_shl(it as u32));
            self.carried[index as usize] |= VISITED | bit.unwrap_or(0);
        }
        instance.get(attribute)
    }

    /// Counts a value as written, with all that it refers to.
    pub fn carry_all(&mut self, value: Node<'_>) {
        let mut pending = value.elements();
        pending.extend(value.index().map(|_| value));
        while let Some(node) = pending.pop() {
            match node.index() {
                Some(index) if self.carried[index as usize] == u64::MAX => {}
                Some(index) => {
                    self.carried[index as usize] = u64::MAX;
                    pending.append(&mut node.values());
                }
                None => pending.append(&mut node.elements()),
            }
        }
    }

    /// Each note with its count, then what was not written.
    pub fn finish(mut self, file: &Instances<'_>) -> Vec<(String, usize)> {
        let notes = std::mem::take(&mut self.notes);
        for node in file.nodes() {
            let (Some(layout), Some(index)) = (node.layout(), node.index()) else { continue };
            let (carried, entity) = (self.carried[index as usize], layout.entity);
            if carried == 0 {
                self.note(format!("an instance of {entity} is left out"));
                continue;
            }
            for (position, slot) in layout.slots.iter().enumerate() {
                let is_carried = carried.checked_shr(position as u32).unwrap_or(0) & 1 == 1;
                if !is_carried && !IMPLIED.contains(&slot.name) && says_something(node.at(position))
                {
                    self.note(format!("{}.{} is left out", slot.owner, slot.name));
                }
            }
        }
        notes.into_iter().chain(self.notes).collect()
    }
}

pub(super) fn says_something(value: Node<'_>) -> bool {
    match value.parameter {
        Parameter::List(_) => !value.elements().is_empty(),
        _ => value.exists() && value.text() != Some(""),
    }
}
