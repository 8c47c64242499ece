//! Finds places in the source again. Cells keep none, since few are ever asked for.

use std::ops::Range;

use crate::scan::Scanner;
use crate::{Encoding, Exchange, Parameter, Record, ShapeKind, strings};

impl Exchange {
    /// The text of one value of a record.
    ///
    /// `path` starts with the parameter's position, across all parts. Each later step is a position
    /// in a list, or 0 for the value inside `NAME(..)`. An empty path gives the entity's name.
    pub fn locate(&self, record: &Record, path: &[u32]) -> Range<usize> {
        self.follow(record, path).unwrap_or_else(|| record.range())
    }

    /// The path, as for [`Self::locate`], from a record to a cell in its values.
    pub fn path_to(&self, record: &Record, cell: u32) -> Option<Vec<u32>> {
        self.path_within(self.parameters(record), cell)
    }

    fn path_within(&self, cells: Range<u32>, wanted: u32) -> Option<Vec<u32>> {
        cells.zip(0..).find_map(|(cell, step)| {
            let mut path = match self.parameter(cell) {
                _ if cell == wanted => Vec::new(),
                Parameter::List(list) => self.path_within(self.elements(list), wanted)?,
                Parameter::Typed(_, inner) => self.path_within(inner..inner + 1, wanted)?,
                _ => return None,
            };
            path.insert(0, step);
            Some(path)
        })
    }

    /// A cursor at the start of [`Self::source`], which counts columns in the file's encoding.
    pub fn cursor(&self) -> LineCursor<'_> {
        LineCursor { encoding: self.code_page.named, ..LineCursor::new(&self.source) }
    }

    /// A scanner that sees one record's text.
    pub(crate) fn scanner(&self, record: &Record) -> Scanner<'_> {
        let Range { start, end } = record.range();
        Scanner::new(&self.source[..end], start).with_encoding(self.code_page.named)
    }

    fn follow(&self, record: &Record, path: &[u32]) -> Option<Range<usize>> {
        let mut scanner = self.scanner(record);
        if scanner.byte() == b'#' {
            scanner.id().ok()?;
            scanner.eat(b'=');
        }
        scanner.peek();
        let shape = &self.shapes()[record.shape()];
        let Some((&(mut position), steps)) = path.split_first() else {
            let start = scanner.at;
            if shape.kind == ShapeKind::Complex {
                return skip_value(&mut scanner).map(|end| start..end);
            }
            scanner.eat(b'!');
            scanner.name();
            return Some(start..scanner.at);
        };
        if shape.kind == ShapeKind::Complex {
            scanner.eat(b'(');
            for &(_, count) in &shape.parts {
                let Some(rest) = position.checked_sub(count) else { break };
                position = rest;
                skip_value(&mut scanner)?;
            }
        }
        for step in std::iter::once(position).chain(steps.iter().copied()) {
            scanner.eat(b'!');
            scanner.name();
            scanner.eat(b'(').then_some(())?;
            for _ in 0..step {
                skip_value(&mut scanner)?;
                scanner.eat(b',');
            }
        }
        scanner.peek();
        let start = scanner.at;
        skip_value(&mut scanner).map(|end| start..end)
    }
}

/// Moves past one value or part, and returns its end.
fn skip_value(scanner: &mut Scanner<'_>) -> Option<usize> {
    let mut depth = 0usize;
    let mut end = scanner.at;
    loop {
        match scanner.peek() {
            _ if scanner.is_at_end() => return None,
            b',' | b')' if depth == 0 => return Some(end),
            b')' if depth == 1 => {
                scanner.at += 1;
                return Some(scanner.at);
            }
            b')' => depth -= 1,
            b'(' => depth += 1,
            b'\'' => {
                scanner.at = strings::find_end(scanner.bytes, scanner.at + 1, scanner.encoding)?
            }
            _ => {}
        }
        scanner.at += 1;
        end = scanner.at;
    }
}

/// A place as an editor shows it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    /// Line, from 1.
    pub line: u32,
    /// Column in characters, from 1.
    pub column: u32,
}

/// Turns offsets into positions, in one pass if they are asked for in order.
#[derive(Clone, Debug)]
pub struct LineCursor<'s> {
    source: &'s [u8],
    encoding: Option<Encoding>,
    newline: u8,
    offset: usize,
    position: Position,
}

impl<'s> LineCursor<'s> {
    /// A cursor at the start of `source`.
    pub fn new(source: &'s [u8]) -> Self {
        let newline = if memchr::memchr(b'\n', source).is_some() { b'\n' } else { b'\r' };
        let position = Position { line: 1, column: 1 };
        LineCursor { source, encoding: None, newline, offset: 0, position }
    }

    /// The position of the byte at `offset`.
    pub fn position(&mut self, offset: usize) -> Position {
        let offset = offset.min(self.source.len());
        if offset < self.offset {
            (self.offset, self.position) = (0, Position { line: 1, column: 1 });
        }
        let mut passed = &self.source[self.offset..offset];
        if let Some(last) = memchr::memrchr(self.newline, passed) {
            self.position.line += memchr::memchr_iter(self.newline, passed).count() as u32;
            self.position.column = 1;
            passed = &passed[last + 1..];
        }
        // A byte that is not UTF-8 is one Latin-1 character.
        let width =
            |run: std::str::Utf8Chunk<'_>| run.valid().chars().count() + run.invalid().len();
        self.position.column += match self.encoding {
            Some(named) => named.decode(passed).0.chars().count(),
            None => passed.utf8_chunks().map(width).sum(),
        } as u32;
        self.offset = offset;
        self.position
    }
}
