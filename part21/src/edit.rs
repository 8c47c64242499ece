//! Changes to a file in memory. The source stays as it was read, and the writer patches it.
//!
//! Many programs never use this, so each function is `#[inline]`: it is compiled only if it is used.

use std::fmt;
use std::ops::Range;

use crate::cell::{self, PAYLOAD, pack, tag};
use crate::lean::{self, Map};
use crate::scan::Scanner;
use crate::{
    Exchange, MAX_NESTING, Parameter, Problem, ProblemKind, Record, Shape, ShapeKind, Symbol,
};

/// A value to put in an instance.
#[derive(Clone, Debug, PartialEq)]
pub enum NewValue {
    /// `$`
    Unset,
    /// `*`
    Derived,
    /// An integer.
    Integer(i64),
    /// A real, which must be finite.
    Real(f64),
    /// A string, with no escapes.
    Text(String),
    /// A binary.
    Binary(Vec<bool>),
    /// An enumeration item or a logical value, without its dots.
    Item(String),
    /// A reference, as an index into [`Exchange::records`].
    Reference(u32),
    /// A list.
    List(Vec<NewValue>),
    /// `NAME(value)`.
    Typed(String, Box<NewValue>),
}

/// Why an edit was refused. The file is then as it was.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct EditError(pub(crate) String);

impl fmt::Display for EditError {
    #[inline]
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for EditError {}

/// How the file differs from its source.
#[derive(Clone, Debug, Default)]
pub(crate) struct Edits {
    /// The text that no longer holds, by its start: its end, and what stands there now.
    pub stale: Map<u32, (u32, Owner)>,
    /// By text: where the source spells it, if an edited record is to keep that spelling.
    pub spellings: Map<u32, Range<usize>>,
    /// The cells that were reals and are read as integers. They are written as reals again.
    pub whole_reals: Map<u32, ()>,
    /// How many records, at the end, have no text in the source.
    pub inserted: usize,
    has_removals: bool,
    highest_id: Option<u64>,
}

impl Edits {
    /// The entries of [`Self::stale`], in the order of the source.
    #[inline]
    pub fn stale_in_order(&self) -> Vec<(u32, (u32, Owner))> {
        let mut stale = self.stale.entries().to_vec();
        lean::sort_by_key(&mut stale, &|it| it.0);
        stale
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Owner {
    /// Text that is dropped.
    Nothing,
    Header(usize),
    Data(u32),
}

impl Exchange {
    /// Adds an instance with a new id, and returns its index in [`Self::records`].
    ///
    /// One part gives `A(..)`, and more give `(A(..)B(..))`, in the order given.
    ///
    /// # Errors
    ///
    /// If a name or a value cannot be written in Part 21, or the file has no DATA section.
    #[inline]
    pub fn insert(&mut self, parts: &[(&str, Vec<NewValue>)]) -> Result<u32, EditError> {
        if self.outline.data_sections.is_empty() {
            return Err(EditError("the file has no DATA section to add to".to_owned()));
        }
        let id = self.highest_id().checked_add(1);
        let id = id.ok_or_else(|| EditError("the file uses the highest id there is".to_owned()))?;
        let kind = match parts.len() {
            0 => return Err(EditError("an instance needs an entity".to_owned())),
            1 => ShapeKind::Simple,
            _ => ShapeKind::Complex,
        };
        let (mut shape, mut cells) = (Shape { kind, parts: Vec::new() }, Vec::new());
        for (name, values) in parts {
            shape.parts.push((self.intern(name)?, values.len() as u32));
            for value in values {
                cells.push(self.store(value, 0)?);
            }
        }
        let (first_cell, shape) = (self.append(&cells)? as u32, self.shapes.intern(shape));
        let (index, end) = (self.records.len() as u32, self.source.len() as u32);
        self.records.push(Record { id, shape, first_cell, start: end, end });
        self.ids.set(id, index);
        self.edits.inserted += 1;
        self.edits.highest_id = Some(id);
        Ok(index)
    }

    /// Replaces some of an instance's values, each given with its position across all parts.
    ///
    /// The strings that stay are written with the bytes that they had.
    ///
    /// # Errors
    ///
    /// If a value cannot be written in Part 21, or there is no such instance or position.
    #[inline]
    pub fn update(&mut self, index: u32, values: &[(u32, NewValue)]) -> Result<(), EditError> {
        let record = self.records.get(index as usize).filter(|it| self.is_parsed(it));
        let record = record.ok_or_else(|| EditError("there is no such instance".to_owned()))?;
        let record = *record;
        self.replace(&record, values)?;
        if !values.is_empty() {
            let text = self.mark_stale(Owner::Data(index));
            let kept = self.kept_spellings(&record);
            self.forget_problems(&text, |it| {
                it.instance == Some(record.id)
                    && it.kind == ProblemKind::Encoding
                    && !kept.contains(&it.range.start)
            });
        }
        Ok(())
    }

    /// Takes an instance out. Its record stays, as [`ShapeKind::Removed`], so no index changes.
    ///
    /// The caller sees to it that nothing refers to it.
    #[inline]
    pub fn remove(&mut self, index: u32) {
        let Some(&Record { id, .. }) = self.records.get(index as usize) else { return };
        // A removed id is never given out again.
        self.highest_id();
        let text = self.mark_stale(Owner::Data(index));
        // A repeat of the id may start just where this text ends.
        let is_inside = |it: &Problem| it.range.start < text.end || it.kind == ProblemKind::Syntax;
        self.forget_problems(&text, |it| it.instance == Some(id) && is_inside(it));
        let shape = self.shapes.intern(Shape { kind: ShapeKind::Removed, parts: Vec::new() });
        self.records[index as usize].shape = shape;
        self.edits.has_removals = true;
        if self.ids.get(id) == Some(index) {
            self.ids.unset(id);
        }
    }

    /// Has each whole real in `cell`, or in its lists, read as an integer. It is written as before.
    #[doc(hidden)]
    #[inline]
    pub fn read_as_integers(&mut self, cell: u32) {
        match self.parameter(cell) {
            Parameter::Real(real) if real.fract() == 0.0 && real.abs() < i64::MAX as f64 => {
                self.cells[cell as usize] = cell::pack_integer(real as i64, &mut self.wide);
                self.edits.whole_reals.insert(cell, ());
            }
            Parameter::List(list) => self.elements(list).for_each(|it| self.read_as_integers(it)),
            _ => {}
        }
    }

    /// Whether any instance has been removed.
    #[inline]
    pub fn has_removals(&self) -> bool {
        self.edits.has_removals
    }

    /// Has the writer spell every instance and header entity afresh, and not copy its text.
    #[inline]
    pub fn respell(&mut self) {
        self.edits.spellings = Map::default();
        for at in 0..self.header.len() {
            self.mark_stale(Owner::Header(at));
        }
        for index in 0..self.records.len() {
            if self.is_parsed(&self.records[index]) {
                self.mark_stale(Owner::Data(index as u32));
            }
        }
        let stale = self.edits.stale_in_order();
        let is_stale = |at: usize| {
            let before = stale[..stale.partition_point(|it| it.0 as usize <= at)].last();
            before.is_some_and(|&(_, (end, _))| at < end as usize)
        };
        let stays = |it: &Problem| it.kind != ProblemKind::Encoding || !is_stale(it.range.start);
        self.problems.retain(stays);
    }

    /// The ids in text that an edit never changes: edition 3's sections, and what is no instance.
    #[inline]
    pub fn ids_in_unread_text(&self) -> impl Iterator<Item = u64> {
        let ranges = self.outline.other_sections.iter().chain(&self.outline.skipped);
        ranges.flat_map(|range| {
            let text = &self.source[range.clone()];
            memchr::memchr_iter(b'#', text).filter_map(|at| Scanner::new(text, at).id().ok())
        })
    }

    #[inline]
    pub(crate) fn is_parsed(&self, record: &Record) -> bool {
        matches!(self.shapes()[record.shape()].kind, ShapeKind::Simple | ShapeKind::Complex)
    }

    #[inline]
    pub(crate) fn replace(
        &mut self,
        record: &Record,
        values: &[(u32, NewValue)],
    ) -> Result<(), EditError> {
        let (cells, mut stored) = (self.parameters(record), Vec::new());
        for (position, value) in values {
            let cell = cells.clone().nth(*position as usize);
            let cell = cell.ok_or_else(|| EditError(format!("there is no value {position}")))?;
            stored.push((cell, self.store(value, 0)?));
        }
        self.keep_spellings(record);
        for (cell, bits) in stored {
            let old = self.texts_in(cell..cell + 1);
            self.cells[cell as usize] = bits;
            self.hand_on_spellings(&old, cell);
        }
        Ok(())
    }

    /// Parts a record from its text, so that the writer spells it afresh. Returns that text's place.
    #[inline]
    pub(crate) fn mark_stale(&mut self, owner: Owner) -> Range<usize> {
        let record = match owner {
            Owner::Nothing => return 0..0,
            Owner::Header(at) => &mut self.header[at],
            Owner::Data(index) => &mut self.records[index as usize],
        };
        let (start, end) = (record.start, std::mem::replace(&mut record.end, record.start));
        if start < end {
            self.edits.stale.insert(start, (end, owner));
            // An instance is written afresh with no scope, which leaves those inside it standing.
            for text in self.outline.scopes.remove(&(start as usize)).into_iter().flatten() {
                self.edits.stale.insert(text.start as u32, (text.end as u32, Owner::Nothing));
            }
        }
        start as usize..self.edits.stale.get(&start).map_or(start, |it| it.0) as usize
    }

    /// Drops the problems that start in `range`, or at its end, and that an edit has mended.
    #[inline]
    pub(crate) fn forget_problems(
        &mut self,
        range: &Range<usize>,
        is_mended: impl Fn(&Problem) -> bool,
    ) {
        let first = self.problems.partition_point(|it| it.range.start < range.start);
        let last = self.problems.partition_point(|it| it.range.start <= range.end);
        if first < last {
            self.problems.extract_if(first..last, |it| is_mended(it)).for_each(drop);
        }
    }

    /// Ids that dangle count too, or a new instance would become what they refer to.
    #[inline]
    fn highest_id(&mut self) -> u64 {
        let search = || {
            let dangling = self.cells.iter().filter_map(|&bits| match cell::tag_of(bits) {
                tag::ID => Some(bits & PAYLOAD),
                tag::WIDE_ID => Some(self.wide[bits as u32 as usize]),
                _ => None,
            });
            let defined = self.records.iter().map(Record::id);
            defined.chain(dangling).chain(self.ids_in_unread_text()).max().unwrap_or(0)
        };
        let highest = self.edits.highest_id.unwrap_or_else(search);
        *self.edits.highest_id.insert(highest)
    }

    #[inline]
    fn store(&mut self, value: &NewValue, depth: usize) -> Result<u64, EditError> {
        if depth >= MAX_NESTING && matches!(value, NewValue::List(_) | NewValue::Typed(..)) {
            return Err(EditError(format!("values nest more than {MAX_NESTING} deep")));
        }
        Ok(match value {
            NewValue::Unset => pack(tag::UNSET, 0),
            NewValue::Derived => pack(tag::DERIVED, 0),
            NewValue::Integer(value) => cell::pack_integer(*value, &mut self.wide),
            NewValue::Real(value) if value.is_finite() => value.to_bits(),
            NewValue::Real(value) => return Err(EditError(format!("Part 21 has no real {value}"))),
            NewValue::Text(text) => {
                self.texts.pool.push_str(text);
                pack(tag::TEXT, self.texts.finish())
            }
            NewValue::Binary(bits) => {
                self.texts.pool.extend(bits.iter().map(|&set| if set { '1' } else { '0' }));
                pack(tag::BINARY, self.texts.finish())
            }
            NewValue::Item(name) => pack(tag::ITEM, self.intern(name)?.0.into()),
            NewValue::Reference(index) if (*index as usize) < self.records.len() => {
                pack(tag::REFERENCE, (*index).into())
            }
            NewValue::Reference(index) => return Err(EditError(format!("no record {index}"))),
            NewValue::List(elements) => {
                let mut cells = vec![pack(tag::INTEGER, elements.len() as u64)];
                for element in elements {
                    cells.push(self.store(element, depth + 1)?);
                }
                pack(tag::LIST, self.append(&cells)?)
            }
            NewValue::Typed(name, inner) => {
                let name = pack(tag::ITEM, self.intern(name)?.0.into());
                let cells = [name, self.store(inner, depth + 1)?];
                pack(tag::TYPED, self.append(&cells)?)
            }
        })
    }

    #[inline]
    fn append(&mut self, cells: &[u64]) -> Result<u64, EditError> {
        let first = self.cells.len();
        if u32::try_from(first + cells.len()).is_err() {
            return Err(EditError("the file holds too many values: save and read it".to_owned()));
        }
        self.cells.extend_from_slice(cells);
        Ok(first as u64)
    }

    #[inline]
    fn intern(&mut self, name: &str) -> Result<Symbol, EditError> {
        let is_name = name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        if !is_name {
            return Err(EditError(format!("{name:?} is not a name in Part 21")));
        }
        Ok(self.symbols.intern(name.to_ascii_uppercase().as_bytes()))
    }
}
