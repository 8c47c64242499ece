//! Joins chunks into one arena, and resolves ids to records.

use crate::cell::{self, PAYLOAD, pack, tag};
use crate::chunk::Chunk;
use crate::exchange::{Ids, Outline, Texts};
use crate::forms::Forms;
use crate::lean::Listing;
use crate::scan::Scanner;
use crate::{Exchange, Problem, ProblemKind, Record, Shape, ShapeKind, Symbol, parallel};

/// Where a chunk's contents land in the whole.
struct Placement {
    cells: u64,
    wide: u64,
    texts: u64,
    symbols: Vec<Symbol>,
}

/// Copying into new memory is slow, so these run side by side.
enum Move<'a> {
    Records(&'a mut Vec<Record>, Vec<Vec<Record>>),
    Texts(&'a mut Texts, Vec<Texts>),
    Cells(&'a mut [u64], Vec<u64>, Placement),
}

pub(crate) fn merge(
    source: Vec<u8>,
    outline: Outline,
    head: Chunk,
    mut chunks: Vec<Chunk>,
    jobs: usize,
) -> Exchange {
    let (mut count, mut highest) = (0, 0);
    for chunk in &chunks {
        count += chunk.records.len();
        for record in &chunk.records {
            highest = record.id.max(highest);
        }
    }
    let (ids, code_page) = (Ids::with_room_for(count, highest), (*head.code_page).clone());
    // As the head comes first, its cells and texts keep their indices.
    chunks.insert(0, head);
    let mut whole = Exchange { source, code_page, outline, ids, ..Exchange::default() };
    let mut forms = Forms::default();
    for chunk in &mut chunks {
        forms.absorb(&mut chunk.forms);
    }
    whole.problems.extend(forms.warnings(&whole.code_page));

    let (mut cell_count, mut record_count, mut text_count) = (0, 0, 0);
    let mut texts = Vec::new();
    let (mut placed, mut runs, mut repeats) = (Vec::new(), Vec::new(), Vec::new());
    for (at, mut chunk) in chunks.into_iter().enumerate() {
        let placement = whole.take_tables(&mut chunk, cell_count, text_count);
        let shapes = whole.take_shapes(&chunk, &placement);
        for record in &mut chunk.records {
            record.shape = shapes[record.shape()];
            record.first_cell += cell_count as u32;
        }
        cell_count += chunk.cells.len();
        text_count += chunk.texts.ends.len();
        texts.push(chunk.texts);
        placed.push((chunk.cells, placement));
        if at == 0 {
            whole.header = chunk.records;
            continue;
        }
        for record in &chunk.records {
            match whole.ids.get(record.id) {
                Some(_) => repeats.push(record_count),
                None => whole.ids.set(record.id, record_count as u32),
            }
            record_count += 1;
        }
        runs.push(chunk.records);
    }

    (whole.records, whole.cells, whole.texts) = match runs.len() {
        1 => (runs.swap_remove(0), whole.join_in_place(placed), Texts::joined(texts)),
        _ => whole.join((runs, record_count), (placed, cell_count), texts, jobs),
    };
    for &index in &repeats {
        whole.set_aside_repeat(index);
    }
    whole
}

/// A chunk's cells, and where its contents land.
type Placed = (Vec<u64>, Placement);

impl Exchange {
    fn join(
        &self,
        (runs, record_count): (Vec<Vec<Record>>, usize),
        (placed, cell_count): (Vec<Placed>, usize),
        texts: Vec<Texts>,
        jobs: usize,
    ) -> (Vec<Record>, Vec<u64>, Texts) {
        let (mut records, mut cells) = (Vec::new(), vec![0; cell_count]);
        let mut rest = &mut cells[..];
        let mut all_texts = Texts::default();
        let mut moves = vec![Move::Records(&mut records, runs), Move::Texts(&mut all_texts, texts)];
        for (from, placement) in placed {
            let room;
            (room, rest) = rest.split_at_mut(from.len());
            moves.push(Move::Cells(room, from, placement));
        }
        parallel::map(jobs, moves, |task| match task {
            Move::Records(to, runs) => {
                for run in runs {
                    if to.is_empty() {
                        // A vector that grows keeps its pages, where a new one must touch each.
                        *to = run;
                        to.reserve_exact(record_count - to.len());
                    } else {
                        to.extend_from_slice(&run);
                    }
                }
            }
            Move::Texts(to, parts) => *to = Texts::joined(parts),
            Move::Cells(room, from, placement) => {
                for at in 0..from.len() {
                    room[at] = self.relocate(from[at], &placement);
                }
            }
        });
        (records, cells, all_texts)
    }

    /// With one chunk of data, its cells become the arena, so memory never holds them twice.
    fn join_in_place(&self, placed: Vec<Placed>) -> Vec<u64> {
        let mut before = Vec::new();
        for (mut cells, placement) in placed {
            cells.iter_mut().for_each(|it| *it = self.relocate(*it, &placement));
            let length = cells.len();
            cells.resize(length + before.len(), 0);
            cells.copy_within(..length, before.len());
            cells[..before.len()].copy_from_slice(&before);
            before = cells;
        }
        before
    }

    fn take_tables(
        &mut self,
        chunk: &mut Chunk,
        first_cell: usize,
        first_text: usize,
    ) -> Placement {
        let names = chunk.symbols.names.iter();
        let placement = Placement {
            cells: first_cell as u64,
            wide: self.wide.len() as u64,
            texts: first_text as u64,
            symbols: names.map(|name| self.symbols.intern(name.as_bytes())).to_list(),
        };
        self.wide.append(&mut chunk.wide);
        self.problems.append(&mut chunk.problems);
        self.outline.skipped.append(&mut chunk.skipped);
        for scope in &chunk.closed_scopes {
            self.outline.scopes.insert(scope[1].end, scope.clone());
        }
        placement
    }

    fn take_shapes(&mut self, chunk: &Chunk, placement: &Placement) -> Vec<u32> {
        let rename = |&(name, count): &(Symbol, u32)| (placement.symbols[name.index()], count);
        let take = |shape: &Shape| match (shape.kind, &shape.parts[..]) {
            (ShapeKind::Simple, [part]) => self.shapes.simple(rename(part).0, part.1),
            (kind, parts) => {
                self.shapes.intern(Shape { kind, parts: parts.iter().map(rename).to_list() })
            }
        };
        chunk.shapes.all.iter().map(take).to_list()
    }

    #[inline]
    fn relocate(&self, bits: u64, placement: &Placement) -> u64 {
        let resolved = |id| self.ids.get(id).map(|index| pack(tag::REFERENCE, index.into()));
        match cell::tag_of(bits) {
            tag::ID => resolved(bits & PAYLOAD).unwrap_or(bits),
            tag::LIST | tag::TYPED => bits + placement.cells,
            tag::TEXT | tag::BINARY | tag::OUTSIDE => bits + placement.texts,
            tag::ITEM => pack(tag::ITEM, placement.symbols[bits as u32 as usize].0.into()),
            tag::WIDE_INTEGER => bits + placement.wide,
            tag::WIDE_ID => {
                let moved = bits + placement.wide;
                resolved(self.wide[moved as u32 as usize]).unwrap_or(moved)
            }
            _ => bits,
        }
    }

    /// Reports a second instance with a known id, and turns it into a damaged one.
    fn set_aside_repeat(&mut self, index: usize) {
        let record = self.records[index];
        let mut scanner = Scanner::new(&self.source, record.range().start);
        let is_at_id = scanner.byte() == b'#' && scanner.id().is_ok();
        let range = if is_at_id { record.range().start..scanner.at } else { record.range() };
        let message = format!("#{} is defined already; this instance is left out", record.id);
        let problem = Problem::new(ProblemKind::DuplicateId, range, message);
        self.problems.push(Problem { instance: Some(record.id), ..problem });

        let Some(&(name, _)) = self.shapes()[record.shape()].parts.first() else { return };
        let mut references = Vec::new();
        for cell in self.parameters(&record) {
            self.for_each_reference(cell, &mut |to| {
                references.push(pack(tag::REFERENCE, to.into()))
            });
        }
        let first_cell = self.cells.len() as u32;
        self.cells.push(pack(tag::LIST, u64::from(first_cell) + 1));
        self.cells.push(pack(tag::INTEGER, references.len() as u64));
        self.cells.extend(references);
        let shape = self.shapes.intern(Shape { kind: ShapeKind::Damaged, parts: vec![(name, 1)] });
        self.records[index] = Record { shape, first_cell, ..record };
    }
}
