//! The Part 21 text that reading makes, and the way back from each of its values to the XML.

use std::fmt::Write;

use express_part21::{push_real, push_string};

use crate::layout::{DERIVED, Layout, SECOND_EDITION};

/// A value as Part 21 spells it.
pub(super) type Spelled = String;

/// An instance that is being filled in.
pub(super) struct Record {
    layout: &'static Layout,
    pub at: u32,
    /// By position: each value, and the place of its element. `None` is for one that has a finding.
    values: Vec<Option<(Option<Spelled>, u32)>>,
}

impl Record {
    pub fn new(entity: &str, at: u32) -> Record {
        let layout = &SECOND_EDITION[entity];
        Record { layout, at, values: vec![None; layout.slots.len()] }
    }

    pub fn entity(&self) -> &'static str {
        self.layout.entity
    }

    pub fn is_a(&self, entity: &str) -> bool {
        self.layout.lineage.contains(&entity)
    }

    /// Whether the entity stores this attribute.
    pub fn takes(&self, attribute: &str) -> bool {
        self.layout.position(attribute).is_some_and(|at| self.layout.slots[at].blank != DERIVED)
    }

    /// Whether the XML has an element for this attribute, sound or not.
    pub fn has(&self, attribute: &str) -> bool {
        self.layout.position(attribute).is_some_and(|at| self.values[at].is_some())
    }

    pub fn take(&mut self, attribute: &str) -> Option<Spelled> {
        self.values[self.layout.position(attribute)?].take()?.0
    }

    pub fn get(&self, attribute: &str) -> Option<&str> {
        self.values[self.layout.position(attribute)?].as_ref()?.0.as_deref()
    }

    pub fn put(&mut self, attribute: &str, value: Option<Spelled>, at: u32) {
        let position = self.layout.position(attribute);
        debug_assert!(position.is_some() || attribute.is_empty(), "{}.{attribute}", self.entity());
        if let Some(position) = position {
            self.values[position] = Some((value, at));
        }
    }

    pub fn set(&mut self, attribute: &str, value: impl Into<Spelled>) {
        self.put(attribute, Some(value.into()), self.at);
    }

    pub fn with(mut self, attribute: &str, value: impl Into<Spelled>) -> Record {
        self.set(attribute, value);
        self
    }
}

#[derive(Default)]
pub(super) struct Output {
    pub text: String,
    pub places: Places,
    last_id: u32,
}

/// Where the Part 21 text came from.
#[derive(Default)]
pub(in crate::ontoml) struct Places {
    /// Offsets in the text, in order, each with the offset in the XML that holds from there on.
    marks: Vec<(u32, u32)>,
    /// The offsets of the blanks that stand for a value with a finding, in order.
    faults: Vec<u32>,
}

impl Output {
    /// Makes room for what so many bytes of XML usually give.
    pub fn reserve_for(&mut self, bytes: usize) {
        self.text.reserve(bytes);
        self.places.marks.reserve(bytes / 24);
    }

    /// The id for an instance that is written later.
    pub fn reserve(&mut self) -> u32 {
        self.last_id += 1;
        self.last_id
    }

    /// Writes an instance, and returns a reference to it.
    pub fn add(&mut self, record: Record) -> Spelled {
        let id = self.reserve();
        self.write(id, record);
        reference(id)
    }

    /// Writes an instance of several entities, which is given as text.
    pub fn add_complex(&mut self, text: &str, at: u32) -> Spelled {
        let id = self.reserve();
        self.mark(at);
        _ = writeln!(self.text, "#{id}={text};");
        reference(id)
    }

    pub fn write(&mut self, id: u32, record: Record) {
        self.mark(record.at);
        _ = write!(self.text, "#{id}={}(", record.layout.keyword);
        for (position, (slot, value)) in record.layout.slots.iter().zip(&record.values).enumerate()
        {
            self.text.extend((position > 0).then_some(','));
            self.mark(value.as_ref().map_or(record.at, |it| it.1));
            if let Some((None, _)) = value {
                self.places.faults.push(self.text.len() as u32);
            }
            self.text.push_str(value.as_ref().and_then(|it| it.0.as_deref()).unwrap_or(slot.blank));
        }
        self.text.push_str(");\n");
    }

    fn mark(&mut self, at: u32) {
        if self.places.marks.last().is_none_or(|last| last.1 != at) {
            self.places.marks.push((self.text.len() as u32, at));
        }
    }
}

impl Places {
    pub fn in_xml(&self, offset: usize) -> u32 {
        let after = self.marks.partition_point(|mark| mark.0 as usize <= offset);
        after.checked_sub(1).map_or(0, |at| self.marks[at].1)
    }

    pub fn is_fault(&self, offset: usize) -> bool {
        self.faults.binary_search(&(offset as u32)).is_ok()
    }
}

pub(super) fn reference(id: u32) -> Spelled {
    format!("#{id}")
}

pub(super) fn string(text: &str) -> Spelled {
    let mut spelled = String::with_capacity(text.len() + 2);
    push_string(text, &mut spelled);
    spelled
}

pub(super) fn real(number: f64) -> Spelled {
    let mut spelled = String::new();
    push_real(number, &mut spelled);
    spelled
}

pub(super) fn boolean(value: bool) -> Spelled {
    if value { ".T." } else { ".F." }.to_owned()
}

pub(super) fn typed(name: &str, value: &str) -> Spelled {
    [name, "(", value, ")"].concat()
}

pub(super) fn list(members: &[Spelled]) -> Spelled {
    typed("", &members.join(","))
}
