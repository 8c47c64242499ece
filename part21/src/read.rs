//! The outline of a file: its first line, header, sections and last line.

use std::collections::VecDeque;

use memchr::{memchr_iter, memmem};

use crate::chunk::{self, Chunk};
use crate::exchange::Outline;
use crate::scan::Scanner;
use crate::{
    Exchange, MAX_FILE_SIZE, Problem, ProblemKind, Record, Shape, ShapeKind, encoding, header,
    merge, parallel, strings,
};

/// Bytes of data in one parallel task.
const CHUNK_SIZE: usize = 256 << 10;

const CUT_SHORT: &str = "the file is cut short: it ends before `END-ISO-10303-21;`";

const OTHER_SECTIONS: [&str; 3] = ["ANCHOR", "REFERENCE", "SIGNATURE"];

impl Exchange {
    /// Reads a file on up to `jobs` threads. The result is the same for any number.
    pub fn read(bytes: Vec<u8>, jobs: usize) -> Exchange {
        let (source, encoding_note) = encoding::normalize(bytes);
        let mut reader = Reader {
            scanner: Scanner::new(&source, 0),
            jobs,
            head: Chunk::default(),
            chunks: Vec::new(),
            record_count: 0,
            ahead: None,
            outline: Outline::default(),
        };
        reader.file(encoding_note);
        let Reader { head, chunks, outline, .. } = reader;
        let mut exchange = merge::merge(source, outline, head, chunks, jobs);
        exchange.blame_the_cut();
        exchange.problems.extend(header::check(&exchange));
        exchange.problems.sort_by_key(|problem| problem.range.start);
        exchange
    }

    /// An instance that the end of the file cuts off needs no error besides that one.
    fn blame_the_cut(&mut self) {
        let is_cut_off = |record: &&Record| {
            self.shapes()[record.shape()].kind == ShapeKind::Damaged
                && record.range().end >= self.source.trim_ascii_end().len()
                && !self.source.trim_ascii_end().ends_with(b";")
        };
        let Some(&record) = self.records.last().filter(is_cut_off) else { return };
        let is_inside =
            |it: &Problem| it.instance.is_some() && it.range.start >= record.range().start;
        self.problems.retain(|problem| !is_inside(problem));
        for problem in self.problems.iter_mut().filter(|problem| problem.message == CUT_SHORT) {
            problem.instance = Some(record.id);
        }
    }
}

/// A chunk parsed from a guess at where an instance starts. It is used only if the reader arrives
/// at exactly that place.
struct Guess {
    start: usize,
    end: usize,
    chunk: Chunk,
}

struct Reader<'s> {
    scanner: Scanner<'s>,
    jobs: usize,
    /// The header's entities, and the problems that belong to no instance.
    head: Chunk,
    chunks: Vec<Chunk>,
    record_count: usize,
    ahead: Option<VecDeque<Guess>>,
    outline: Outline,
}

impl Reader<'_> {
    fn file(&mut self, encoding_note: Option<&str>) {
        if let Some(message) = self.refusal() {
            self.outline.is_foreign = true;
            return self.head.problems.push(Problem::syntax(0..0, message));
        }
        let notes = encoding_note.map(|note| Problem::new(ProblemKind::Encoding, 0..0, note));
        self.head.problems.extend(notes);
        self.require("ISO-10303-21");
        self.header();
        let mut is_closed = false;
        loop {
            let other = OTHER_SECTIONS.into_iter().find(|word| self.scanner.sees_word(word));
            if self.scanner.is_at_end() {
                break;
            } else if let Some(word) = other {
                self.other_section(word);
            } else if is_closed {
                let rest = self.scanner.at..self.scanner.bytes.len();
                self.head.problems.push(*self.scanner.expected("nothing after the last line"));
                self.outline.skipped.push(rest);
                break;
            } else if self.word("END-ISO-10303-21") {
                self.scanner.peek();
                is_closed = !self.scanner.is_at_end();
                self.semicolon("END-ISO-10303-21");
            } else {
                self.data_section();
            }
        }
        if !is_closed {
            self.outline.is_cut_short |= self.outline.data_sections.is_empty();
            let end = self.scanner.bytes.trim_ascii_end().len();
            self.head.problems.push(Problem::syntax(end..end, CUT_SHORT));
        } else if self.outline.data_sections.is_empty() && !self.head.allows_outside {
            self.head.problems.push(Problem::syntax(0..0, "the file has no DATA section"));
        }
    }

    fn refusal(&mut self) -> Option<String> {
        let bytes = self.scanner.bytes;
        if bytes.len() > MAX_FILE_SIZE {
            return Some(format!("the file is over the limit of {} GiB", MAX_FILE_SIZE >> 30));
        }
        let starts = ["ISO-10303-21", "HEADER", "DATA"];
        let has_header = || memmem::find(&bytes[..bytes.len().min(256)], b"HEADER;").is_some();
        let is_part21 = starts.iter().any(|word| self.scanner.sees_word(word))
            || (self.scanner.byte() == b'#' && self.scanner.clone().id().is_ok())
            || (self.scanner.byte().is_ascii_alphabetic() && has_header());
        let kind = encoding::describe_foreign(bytes);
        (!is_part21).then(|| format!("this is not a Part 21 file: {kind}"))
    }

    /// Reads `word;` if the word is next.
    fn accept(&mut self, word: &str) -> bool {
        let found = self.word(word);
        if found {
            self.semicolon(word);
        }
        found
    }

    fn word(&mut self, word: &str) -> bool {
        let found = self.scanner.sees_word(word);
        if found {
            let range = self.scanner.at..self.scanner.at + word.len();
            self.scanner.at = range.end;
            if self.scanner.bytes[range.clone()] != *word.as_bytes() {
                self.head.lower_case.get_or_insert(range);
            }
        }
        found
    }

    fn semicolon(&mut self, word: &str) {
        if !self.scanner.eat(b';') && !self.scanner.is_at_end() {
            self.head.problems.push(*self.scanner.expected(&format!("`;` after `{word}`")));
        }
    }

    /// Reads `word;`, or says that it is missing. The end of the file is reported elsewhere.
    fn require(&mut self, word: &str) -> bool {
        let found = self.accept(word);
        if !found && !self.scanner.is_at_end() {
            self.head.problems.push(*self.scanner.expected(&format!("`{word};`")));
        }
        found
    }

    fn header(&mut self) {
        let bytes = self.scanner.bytes;
        if self.head.problems.iter().any(|problem| problem.kind == ProblemKind::Syntax) {
            // A garbled first line is reported already.
            let near = &self.scanner.rest()[..self.scanner.rest().len().min(256)];
            self.scanner.at += memmem::find(near, b"HEADER;").unwrap_or(0);
        }
        let is_opened = self.require("HEADER");
        while self.scanner.peek() != b'#' && !chunk::ends_section(&mut self.scanner) {
            let start = self.scanner.at;
            if let Err(problem) = self.head.header_entity(&mut self.scanner) {
                self.scanner.at = header::next_entity(bytes, start);
                self.head.problems.push(*problem);
                self.outline.skipped.push(start..self.scanner.at);
            } else if self.head.records.len() == 1 && header::is_edition_3(&self.head) {
                (self.head.allows_utf8, self.head.allows_outside) = (true, true);
            }
        }
        if is_opened || !self.head.records.is_empty() {
            self.require("ENDSEC");
        }
    }

    fn data_section(&mut self) {
        let start = self.scanner.at;
        if self.word("DATA") {
            if self.scanner.peek() == b'(' {
                self.skip_to_semicolon();
            }
            self.semicolon("DATA");
        } else if self.scanner.byte() == b'#' {
            self.require("DATA");
        } else {
            let problem = self.scanner.expected("`DATA;` or `END-ISO-10303-21;`");
            return self.head.skip(&mut self.scanner, start, *problem);
        }
        self.outline.data_sections.push((start..self.scanner.at, self.record_count));
        self.instances();
        self.outline.data_end = self.scanner.at;
        self.outline.is_cut_short |= self.scanner.is_at_end();
        self.require("ENDSEC");
    }

    fn instances(&mut self) {
        self.scanner.peek();
        let mut ahead = self.ahead.take().unwrap_or_else(|| self.parse_ahead());
        while !chunk::ends_section(&mut self.scanner) {
            while ahead.front().is_some_and(|guess| guess.start < self.scanner.at) {
                ahead.pop_front();
            }
            let limit = ahead.front().map_or(self.scanner.bytes.len(), |guess| guess.start);
            let chunk = match (limit == self.scanner.at).then(|| ahead.pop_front()).flatten() {
                Some(guess) => {
                    self.scanner.at = guess.end;
                    guess.chunk
                }
                None => {
                    let mut chunk = self.head.sibling();
                    chunk.read_instances(&mut self.scanner, limit);
                    chunk
                }
            };
            self.keep(chunk);
        }
        self.ahead = Some(ahead);
    }

    fn keep(&mut self, chunk: Chunk) {
        self.record_count += chunk.records.len();
        self.chunks.push(chunk);
    }

    fn parse_ahead(&self) -> VecDeque<Guess> {
        let bytes = self.scanner.bytes;
        let mut ranges = Vec::new();
        let mut start = self.scanner.at;
        while start < bytes.len() {
            let limit = chunk::next_start(bytes, start + CHUNK_SIZE);
            ranges.push(start..limit);
            start = limit;
        }
        let guesses = parallel::map(self.jobs, ranges, |range| {
            let mut chunk = self.head.sibling();
            chunk.cells.reserve(range.len() / 6);
            chunk.records.reserve(range.len() / 40);
            let mut scanner = Scanner::new(bytes, range.start);
            chunk.read_instances(&mut scanner, range.end);
            Guess { start: range.start, end: scanner.at, chunk }
        });
        guesses.into()
    }

    /// Reads past a section of edition 3, noting the ids that a REFERENCE section defines.
    fn other_section(&mut self, word: &str) {
        let (bytes, start) = (self.scanner.bytes, self.scanner.at);
        self.word(word);
        self.scanner.eat(b';');
        let message = match word {
            "SIGNATURE" => "the SIGNATURE section is read past: the signature is not verified",
            "ANCHOR" => "the ANCHOR section is read past: outside references are not followed",
            _ => "the REFERENCE section is read past: outside references are not followed",
        };
        let name = start..start + word.len();
        self.head.problems.push(Problem::new(ProblemKind::Header, name, message));
        self.head.allows_outside = true;
        if word == "SIGNATURE" {
            // Its base64 text has no `;` before the ENDSEC.
            let ends = memchr_iter(b';', self.scanner.rest()).map(|at| self.scanner.at + at);
            let word_before = |end: usize| bytes[..end].trim_ascii_end().len().checked_sub(6);
            let closes = |&at: &usize| bytes[at..at + 6].eq_ignore_ascii_case(b"ENDSEC");
            self.scanner.at = ends.filter_map(word_before).find(closes).unwrap_or(bytes.len());
        }
        let mut chunk = Chunk::default();
        while !chunk::ends_section(&mut self.scanner) {
            if word == "REFERENCE"
                && self.scanner.byte() == b'#'
                && let Ok(id) = self.scanner.id()
            {
                let shape = chunk.shapes.intern(Shape { kind: ShapeKind::Outside, parts: vec![] });
                let end = self.scanner.at as u32;
                chunk.records.push(Record { id, shape, first_cell: 0, start: end, end });
            }
            self.skip_to_semicolon();
            self.scanner.eat(b';');
        }
        self.keep(chunk);
        if !self.accept("ENDSEC") {
            self.head.problems.push(*self.scanner.expected("`ENDSEC;`"));
        }
        self.outline.other_sections.push(start..self.scanner.at);
    }

    /// Moves to the next `;` outside strings, comments and `<uri>`.
    fn skip_to_semicolon(&mut self) {
        let bytes = self.scanner.bytes;
        while self.scanner.peek() != b';' && !self.scanner.is_at_end() {
            let at = self.scanner.at;
            let last = match bytes[at] {
                b'\'' => strings::find_end(bytes, at + 1),
                b'<' => memchr::memchr(b'>', &bytes[at..]).map(|length| at + length),
                _ => Some(at),
            };
            self.scanner.at = last.map_or(bytes.len(), |last| last + 1);
        }
    }
}
