//! A whole file in memory: one arena of cells, and a record for each instance.

use std::borrow::Cow;
use std::ops::Range;

use crate::cell::{self, PAYLOAD, tag};
use crate::code_page::CodePage;
use crate::edit::Edits;
use crate::lean::Map;
use crate::symbols::{Shapes, Symbols};
use crate::{Parameter, Problem, Symbol};

/// The contents of an exchange file.
#[derive(Clone, Debug, Default)]
pub struct Exchange {
    pub(crate) source: Vec<u8>,
    pub(crate) code_page: CodePage,
    pub(crate) header: Vec<Record>,
    pub(crate) records: Vec<Record>,
    pub(crate) ids: Ids,
    pub(crate) cells: Vec<u64>,
    pub(crate) wide: Vec<u64>,
    pub(crate) texts: Texts,
    pub(crate) symbols: Symbols,
    pub(crate) shapes: Shapes,
    pub(crate) problems: Vec<Problem>,
    pub(crate) outline: Outline,
    pub(crate) edits: Edits,
}

/// What a file holds besides its header and instances, as ranges of the source.
#[derive(Clone, Debug, Default)]
pub(crate) struct Outline {
    /// Each `DATA(..);`, with the index of the section's first record.
    pub data_sections: Vec<(Range<usize>, usize)>,
    /// Where the instances of the last DATA section end.
    pub data_end: usize,
    /// ANCHOR, REFERENCE and SIGNATURE sections.
    pub other_sections: Vec<Range<usize>>,
    /// Each `#NAME` or `@NAME` in an anchor, as a cell, with the anchor's name in the source.
    pub anchored_constants: Vec<(u32, Range<usize>)>,
    /// Text that could not be read and belongs to no instance.
    pub skipped: Vec<Range<usize>>,
    /// Each `#1=&SCOPE` with its `ENDSCOPE /../`, by where the latter ends.
    pub scopes: Map<usize, [Range<usize>; 2]>,
    pub is_cut_short: bool,
    pub is_foreign: bool,
}

/// One instance, or one header entity.
#[derive(Clone, Copy, Debug)]
pub struct Record {
    pub(crate) id: u64,
    pub(crate) shape: u32,
    pub(crate) first_cell: u32,
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Record {
    /// The number after `#`.
    #[inline]
    pub fn id(&self) -> u64 {
        self.id
    }

    /// Its position in [`Exchange::shapes`].
    #[inline]
    pub fn shape(&self) -> usize {
        self.shape as usize
    }

    /// The cell of its first parameter. The others follow, across all parts.
    #[inline]
    pub fn first_cell(&self) -> u32 {
        self.first_cell
    }

    /// Its text in [`Exchange::source`]; empty if it was not read from there, or was edited since.
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// The entity names and parameter counts that instances share.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Shape {
    /// How the instance is written.
    pub kind: ShapeKind,
    /// Each name, with the number of its parameters.
    pub parts: Vec<(Symbol, u32)>,
}

impl Shape {
    /// The number of parameters, across all parts.
    pub fn parameter_count(&self) -> u32 {
        self.parts.iter().map(|&(_, count)| count).sum()
    }
}

/// How an instance is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ShapeKind {
    /// `A(..)`
    Simple,
    /// `(A(..)B(..))`
    Complex,
    /// Has a syntax error or a repeated id. Its one parameter lists the references in its text.
    Damaged,
    /// Defined by a REFERENCE section, in another file.
    Outside,
    /// Taken out by [`Exchange::remove`].
    Removed,
}

/// Decoded strings, end to end.
#[derive(Clone, Debug, Default)]
pub(crate) struct Texts {
    pub pool: String,
    pub ends: Vec<usize>,
}

impl Texts {
    /// The texts of each part in turn.
    pub fn joined(parts: Vec<Texts>) -> Texts {
        let (mut bytes, mut count) = (0, 0);
        for part in &parts {
            (bytes, count) = (bytes + part.pool.len(), count + part.ends.len());
        }
        let mut all = Texts { pool: String::with_capacity(bytes), ends: Vec::with_capacity(count) };
        for part in parts {
            for end in &part.ends {
                all.ends.push(all.pool.len() + end);
            }
            all.pool.push_str(&part.pool);
        }
        all
    }

    /// Closes the text pushed to the pool since the last one.
    #[inline]
    pub fn finish(&mut self) -> u64 {
        self.ends.push(self.pool.len());
        self.ends.len() as u64 - 1
    }
}

/// Finds records by id: a table for the small ids, and a map so that a huge one costs nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ids {
    /// The record's index, or [`Ids::NONE`].
    dense: Vec<u32>,
    sparse: Map<u64, u32>,
}

impl Ids {
    /// Not zero, since a page that is read before it is written costs two faults.
    const NONE: u32 = u32::MAX;

    pub fn with_room_for(count: usize, highest: u64) -> Self {
        let dense = (count as u64 * 8).min(highest) as usize + 1024;
        Ids { dense: vec![Ids::NONE; dense], sparse: Map::default() }
    }

    #[inline]
    pub fn get(&self, id: u64) -> Option<u32> {
        match usize::try_from(id).ok().and_then(|id| self.dense.get(id)) {
            Some(&entry) => (entry != Ids::NONE).then_some(entry),
            None => self.sparse.get(&id).copied(),
        }
    }

    #[inline]
    pub fn set(&mut self, id: u64, index: u32) {
        match usize::try_from(id).ok().and_then(|id| self.dense.get_mut(id)) {
            Some(entry) => *entry = index,
            None => self.sparse.insert(id, index),
        }
    }

    pub fn unset(&mut self, id: u64) {
        match usize::try_from(id).ok().and_then(|id| self.dense.get_mut(id)) {
            Some(entry) => *entry = Ids::NONE,
            None => _ = self.sparse.remove(&id),
        }
    }
}

impl Exchange {
    /// The file's bytes; as UTF-8 if it was UTF-16, and with no byte-order mark.
    pub fn source(&self) -> &[u8] {
        &self.source
    }

    /// A piece of [`Self::source`] as text, in the encoding that its strings were read in.
    pub fn decode<'b>(&self, piece: &'b [u8]) -> Cow<'b, str> {
        self.code_page.decode(piece, self.code_page.reading(piece, &self.source)).0
    }

    /// What is wrong with the file, in its order.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    /// Whether the file ends inside its data, so that instances may be missing.
    pub fn is_cut_short(&self) -> bool {
        self.outline.is_cut_short
    }

    /// Whether nothing was read, because the file is not Part 21 or is too large.
    pub fn is_foreign(&self) -> bool {
        self.outline.is_foreign
    }

    /// Whether it has sections besides HEADER and DATA, through which it may refer to other files.
    pub fn has_other_sections(&self) -> bool {
        !self.outline.other_sections.is_empty()
    }

    /// The header's entities.
    pub fn header(&self) -> &[Record] {
        &self.header
    }

    /// The instances, in the file's order.
    #[inline]
    pub fn records(&self) -> &[Record] {
        &self.records
    }

    /// The index of the record with this id.
    pub fn find(&self, id: u64) -> Option<u32> {
        self.ids.get(id)
    }

    /// Every shape that a record has.
    #[inline]
    pub fn shapes(&self) -> &[Shape] {
        &self.shapes.all
    }

    /// Every name in the file, in upper case.
    pub fn symbols(&self) -> &[Box<str>] {
        &self.symbols.names
    }

    /// A name, in upper case.
    pub fn name(&self, symbol: Symbol) -> &str {
        &self.symbols.names[symbol.index()]
    }

    /// A decoded string.
    #[inline]
    pub fn text(&self, text: u32) -> &str {
        let ends = &self.texts.ends;
        let start = text.checked_sub(1).map_or(0, |before| ends[before as usize]);
        &self.texts.pool[start..ends[text as usize]]
    }

    /// The cells of a record's parameters.
    #[inline]
    pub fn parameters(&self, record: &Record) -> Range<u32> {
        record.first_cell..record.first_cell + self.shapes()[record.shape()].parameter_count()
    }

    /// The cells of a list's elements.
    #[inline]
    pub fn elements(&self, list: u32) -> Range<u32> {
        list + 1..list + 1 + self.cells[list as usize] as u32
    }

    /// The value in a cell.
    #[inline(always)]
    pub fn parameter(&self, cell: u32) -> Parameter {
        let bits = self.cells[cell as usize];
        let index = bits as u32;
        match cell::tag_of(bits) {
            tag::UNSET => Parameter::Unset,
            tag::DERIVED => Parameter::Derived,
            tag::INTEGER => Parameter::Integer(cell::integer_of(bits)),
            tag::WIDE_INTEGER => Parameter::Integer(self.wide[index as usize] as i64),
            tag::TEXT => Parameter::Text(index),
            tag::BINARY => Parameter::Binary(index),
            tag::OUTSIDE => Parameter::Outside(index),
            tag::ITEM => Parameter::Item(Symbol(index)),
            tag::REFERENCE => Parameter::Reference(index),
            tag::ID => Parameter::Dangling(bits & PAYLOAD),
            tag::WIDE_ID => Parameter::Dangling(self.wide[index as usize]),
            tag::LIST => Parameter::List(index),
            tag::TYPED => Parameter::Typed(Symbol(self.cells[index as usize] as u32), index + 1),
            _ => Parameter::Real(f64::from_bits(bits)),
        }
    }

    /// The name, in upper case, of the schema's constant that a cell gives as `#NAME` or `@NAME`.
    pub fn constant(&self, cell: u32) -> Option<&str> {
        let Parameter::Outside(text) = self.parameter(cell) else { return None };
        let name = self.text(text).strip_prefix(['#', '@'])?;
        name.starts_with(|first: char| !first.is_ascii_digit()).then_some(name)
    }

    /// The constants that anchors name: each one's cell, and the place of its anchor.
    pub fn anchored_constants(&self) -> impl Iterator<Item = (u32, Range<usize>)> {
        self.outline.anchored_constants.iter().cloned()
    }

    /// The record whose value `cell` is, or is inside.
    pub fn holder_of(&self, cell: u32) -> Option<u32> {
        // Cells are in the order of their records, but for those of edits.
        let near = self.records.partition_point(|record| record.first_cell <= cell);
        (near.saturating_sub(1)..self.records.len().min(near + 1)).map(|at| at as u32).find(|&at| {
            let mut is_held = false;
            let parameters = self.parameters(&self.records[at as usize]);
            parameters.for_each(|it| self.walk(it, &mut |inner| is_held |= inner == cell));
            is_held
        })
    }

    /// Calls `visit` with `cell`, and then with each cell inside its value.
    pub(crate) fn walk(&self, cell: u32, visit: &mut dyn FnMut(u32)) {
        visit(cell);
        match self.parameter(cell) {
            Parameter::List(list) => self.elements(list).for_each(|it| self.walk(it, visit)),
            Parameter::Typed(_, inner) => self.walk(inner, visit),
            _ => {}
        }
    }

    /// The record that a cell refers to, if it holds a reference. Quicker than [`Self::parameter`].
    #[inline(always)]
    pub fn reference(&self, cell: u32) -> Option<u32> {
        let bits = self.cells[cell as usize];
        (cell::tag_of(bits) == tag::REFERENCE).then_some(bits as u32)
    }

    /// Calls `visit` with each record that the value in `cell` refers to, however deep.
    #[inline(always)]
    pub fn for_each_reference(&self, cell: u32, visit: &mut impl FnMut(u32)) {
        let bits = self.cells[cell as usize];
        match cell::tag_of(bits) {
            tag::REFERENCE => visit(bits as u32),
            tag::LIST => self.references_in(self.elements(bits as u32), visit),
            tag::TYPED => self.references_in(bits as u32 + 1..bits as u32 + 2, visit),
            _ => {}
        }
    }

    #[inline(never)]
    fn references_in(&self, cells: Range<u32>, visit: &mut impl FnMut(u32)) {
        for cell in cells {
            self.for_each_reference(cell, visit);
        }
    }
}
