//! The outline of a file: its first line, header, sections and last line.

use std::collections::VecDeque;
use std::sync::Arc;

use memchr::memmem;

use crate::chunk::{self, Chunk};
use crate::encoding::Normalized;
use crate::exchange::Outline;
use crate::forms::Form;
use crate::scan::Scanner;
use crate::sections::{self, Sections};
use crate::{
    Encoding, Exchange, MAX_FILE_SIZE, Problem, ProblemKind, Record, ShapeKind, encoding, header,
    lean, merge, parallel,
};

/// About the bytes of data in one parallel task. A smaller file is read on one thread.
const CHUNK_SIZE: usize = 256 << 10;
/// A large file has no more tasks than this for each thread, since freeing a task's memory stops
/// every thread for a moment.
const CHUNKS_PER_JOB: usize = 16;

/// How far into a file its `HEADER;` is looked for, if the first line is garbled.
const NEAR: usize = 256;

const CUT_SHORT: &str = "the file is cut short: it ends before `END-ISO-10303-21;`";

const OTHER_SECTIONS: [&str; 3] = ["ANCHOR", "REFERENCE", "SIGNATURE"];

impl Exchange {
    /// Reads a file on up to `jobs` threads. The result is the same for any number.
    pub fn read(bytes: Vec<u8>, jobs: usize) -> Exchange {
        Self::read_as(bytes, jobs, None)
    }

    /// Like [`Self::read`], with the encoding of raw bytes in a file that is not in Unicode.
    pub fn read_as(bytes: Vec<u8>, jobs: usize, encoding: Option<Encoding>) -> Exchange {
        let Normalized { source, code_page, note } = encoding::normalize(bytes, encoding);
        let mut reader = Reader {
            scanner: Scanner::new(&source, 0).with_encoding(code_page.named),
            jobs,
            head: Chunk { code_page: Arc::new(code_page), ..Chunk::default() },
            sections: Sections::default(),
            chunks: Vec::new(),
            record_count: 0,
            ahead: None,
            outline: Outline::default(),
        };
        reader.file(note);
        let Reader { head, sections, chunks, outline, .. } = reader;
        let mut exchange = merge::merge(source, outline, head, chunks, jobs);
        exchange.follow_names(&sections);
        exchange.check_data_heads(&sections);
        exchange.blame_the_cut();
        exchange.problems.extend(header::check(&exchange));
        lean::sort_by_key(&mut exchange.problems, &|problem| problem.range.start);
        exchange
    }

    /// What a file that starts with `start` seems to be, if that is enough to rule out Part 21.
    pub fn rule_out(start: &[u8]) -> Option<String> {
        let source = encoding::normalize(start.to_vec(), None).source;
        let mut scanner = Scanner::new(&source, 0);
        let is_in_comment = scanner.peek() == b'/' && scanner.rest().starts_with(b"/*");
        let is_too_short = scanner.at > 0 && scanner.rest().len() < NEAR;
        let is_open = is_in_comment || is_too_short || starts_as_part21(&mut scanner);
        (!is_open)
            .then(|| encoding::describe_foreign(if source.is_empty() { start } else { &source }))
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

fn starts_as_part21(scanner: &mut Scanner<'_>) -> bool {
    let near = &scanner.bytes[..scanner.bytes.len().min(NEAR)];
    ["ISO-10303-21", "HEADER", "DATA"].iter().any(|word| scanner.sees_word(word))
        || (scanner.byte() == b'#' && scanner.clone().id().is_ok())
        || ((scanner.byte().is_ascii_alphabetic() || !scanner.byte().is_ascii())
            && !near.contains(&0)
            && memmem::find(near, b"HEADER;").is_some())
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
    sections: Sections,
    chunks: Vec<Chunk>,
    record_count: usize,
    ahead: Option<VecDeque<Guess>>,
    outline: Outline,
}

impl Reader<'_> {
    fn file(&mut self, encoding_note: Option<String>) {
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
                self.other_section(word, is_closed);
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
        let kind =
            (!starts_as_part21(&mut self.scanner)).then(|| encoding::describe_foreign(bytes));
        kind.map(|kind| format!("this is not a Part 21 file: {kind}"))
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
        self.scanner.peek();
        let start = self.scanner.at;
        let found = self.scanner.eat_word(word);
        if self.scanner.bytes[start..self.scanner.at].iter().any(u8::is_ascii_lowercase) {
            self.head.forms.note(Form::LowerCase, start..self.scanner.at);
            self.head.forms.confirm(None);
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
            let near = &self.scanner.rest()[..self.scanner.rest().len().min(NEAR)];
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
            if self.scanner.peek() != b'('
                || self.sections.data_head(&mut self.head, &mut self.scanner)
            {
                self.semicolon("DATA");
            }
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
                    let mut chunk = self.chunk_for(limit.saturating_sub(self.scanner.at));
                    chunk.read_instances(&mut self.scanner, limit);
                    chunk
                }
            };
            self.keep(chunk);
        }
        self.ahead = Some(ahead);
    }

    /// A chunk with room for so many bytes of instances. Those after the first section get none,
    /// since each would ask for the rest of the file.
    fn chunk_for(&self, bytes: usize) -> Chunk {
        let mut chunk = self.head.sibling();
        if self.chunks.is_empty() {
            _ = chunk.cells.try_reserve(bytes / 6);
            _ = chunk.records.try_reserve(bytes / 40);
        }
        chunk
    }

    fn keep(&mut self, chunk: Chunk) {
        self.record_count += chunk.records.len();
        self.chunks.push(chunk);
    }

    /// One thread needs no guesses, and makes one chunk of each section.
    fn parse_ahead(&self) -> VecDeque<Guess> {
        if self.jobs == 1 {
            return VecDeque::new();
        }
        let bytes = self.scanner.bytes;
        // Each thread gets as many chunks as the next, so that they end together.
        let threads = self.jobs.min(bytes.len().div_ceil(CHUNK_SIZE)).max(1);
        let each = (bytes.len() / threads / CHUNK_SIZE).clamp(1, CHUNKS_PER_JOB);
        let size = bytes.len().div_ceil(threads * each);
        let mut ranges = Vec::new();
        let mut start = self.scanner.at;
        while start < bytes.len() {
            let limit = chunk::next_start(bytes, start + size);
            ranges.push(start..limit);
            start = limit;
        }
        let guesses = parallel::map(self.jobs, ranges, |range| {
            let mut chunk = self.chunk_for(range.len());
            let mut scanner = Scanner::new(bytes, range.start).with_encoding(self.scanner.encoding);
            chunk.read_instances(&mut scanner, range.end);
            Guess { start: range.start, end: scanner.at, chunk }
        });
        guesses.into()
    }

    fn other_section(&mut self, word: &'static str, is_closed: bool) {
        let start = self.scanner.at;
        self.word(word);
        let name = start..self.scanner.at;
        let has_data = !self.outline.data_sections.is_empty();
        let misplaced = self.sections.open(word, has_data, is_closed);
        self.head.problems.extend(misplaced.map(|why| Problem::syntax(name.clone(), why)));
        self.head.allows_outside = true;
        if word == "SIGNATURE" {
            self.head.problems.push(sections::signature(&mut self.scanner, name));
        } else {
            self.semicolon(word);
            if word == "ANCHOR" {
                self.sections.anchors(&mut self.head, &mut self.scanner);
            } else {
                let chunk = self.sections.references(&mut self.head, &mut self.scanner);
                self.keep(chunk);
            }
        }
        if !self.accept("ENDSEC") && (is_closed || !self.scanner.is_at_end()) {
            self.head.problems.push(*self.scanner.expected("`ENDSEC;`"));
        }
        self.outline.other_sections.push(start..self.scanner.at);
    }
}
