//! A run of instances with its own arena, so that runs can be parsed side by side.

use std::ops::Range;
use std::sync::Arc;

use memchr::{memchr_iter, memchr3_iter};

use crate::code_page::CodePage;
use crate::exchange::Texts;
use crate::forms::Forms;
use crate::scan::{Fallible, Scanner};
use crate::symbols::{Shapes, Symbols};
use crate::{Problem, Record, Shape, ShapeKind, cause};

/// The words that end a run of instances.
const SECTION_WORDS: [&str; 3] = ["ENDSEC", "DATA", "END-ISO-10303-21"];

#[derive(Default)]
pub(crate) struct Chunk {
    pub records: Vec<Record>,
    pub cells: Vec<u64>,
    pub wide: Vec<u64>,
    pub texts: Texts,
    pub symbols: Symbols,
    pub shapes: Shapes,
    pub problems: Vec<Problem>,
    pub skipped: Vec<Range<usize>>,
    pub forms: Forms,
    pub code_page: Arc<CodePage>,
    /// An anchor's value may be a `<uri>`, and may not be `*` or typed.
    pub is_in_anchor: bool,
    pub allows_utf8: bool,
    pub allows_outside: bool,
    /// The instances whose `&SCOPE` is still open, each with the text so far.
    pub scopes: Vec<(u64, Range<usize>)>,
    pub closed_scopes: Vec<[Range<usize>; 2]>,
    /// The cells of the lists that are still open.
    pub pending: Vec<u64>,
}

/// The sizes of a chunk's arenas, to undo a failed parse.
struct Mark {
    cells: usize,
    pool: usize,
    texts: usize,
    problems: usize,
}

impl Chunk {
    /// An empty chunk that reads the same edition.
    pub fn sibling(&self) -> Chunk {
        let Chunk { allows_utf8, allows_outside, .. } = *self;
        let code_page = Arc::clone(&self.code_page);
        Chunk { allows_utf8, allows_outside, code_page, ..Chunk::default() }
    }

    /// Parses instances until one starts at or after `limit`, or the section ends.
    pub fn read_instances(&mut self, scanner: &mut Scanner<'_>, limit: usize) {
        loop {
            let first = scanner.peek();
            let is_done = scanner.at >= limit && self.scopes.is_empty();
            if is_done || (first != b'#' && ends_section(scanner)) {
                break;
            }
            let start = scanner.at;
            match (first == b'#').then(|| scanner.id()) {
                Some(Ok(id)) => self.instance(scanner, start, id),
                Some(Err(problem)) => self.skip(scanner, start, *problem),
                None if scanner.sees_word("ENDSCOPE") => self.end_scope(scanner),
                None => self.skip(scanner, start, *scanner.expected("an instance or `ENDSEC;`")),
            }
        }
        for (id, head) in std::mem::take(&mut self.scopes) {
            let problem = Problem::syntax(head.clone(), "this `&SCOPE` has no `ENDSCOPE`");
            self.problems.push(Problem { instance: Some(id), ..problem });
            let (shape, first_cell) = self.damaged(b"");
            let (start, end) = (head.start as u32, head.end as u32);
            self.records.push(Record { id, shape, first_cell, start, end });
        }
    }

    #[inline]
    fn instance(&mut self, scanner: &mut Scanner<'_>, start: usize, id: u64) {
        let mark = self.mark();
        let after_id = scanner.at;
        let parsed = match self.definition(scanner) {
            Ok(parsed) => parsed,
            Err(_) if opens_scope(scanner, after_id) => {
                return self.scopes.push((id, start..scanner.at));
            }
            Err(problem) => self.recover(scanner, start..after_id, &mark, *problem),
        };
        if id == 0 {
            self.problems.push(Problem::syntax(start..after_id, "ids start at `#1`"));
        }
        self.add(id, parsed, start..scanner.at, &mark);
    }

    /// Edition 1 lets an instance hold others: `#1=&SCOPE #2=B(); ENDSCOPE /#2/ A(#2);`. They are
    /// read as ordinary instances.
    #[cold]
    fn end_scope(&mut self, scanner: &mut Scanner<'_>) {
        let (mark, word) = (self.mark(), scanner.at);
        let Some((id, head)) = self.scopes.pop() else {
            return self.skip(scanner, word, *scanner.expected("an instance or `ENDSEC;`"));
        };
        scanner.eat_word("ENDSCOPE");
        if scanner.eat(b'/') {
            while (scanner.peek() == b'#' && scanner.id().is_ok()) || scanner.eat(b',') {}
            scanner.eat(b'/');
        }
        scanner.peek();
        let start = scanner.at;
        self.closed_scopes.push([head, word..start]);
        let parsed = self.body(scanner);
        let parsed = parsed.unwrap_or_else(|it| self.recover(scanner, start..start, &mark, *it));
        self.add(id, parsed, start..scanner.at, &mark);
    }

    #[inline]
    fn add(&mut self, id: u64, (shape, first_cell): (u32, u32), text: Range<usize>, mark: &Mark) {
        for problem in &mut self.problems[mark.problems..] {
            problem.instance = Some(id);
        }
        self.forms.confirm(Some(id));
        let (start, end) = (text.start as u32, text.end as u32);
        self.records.push(Record { id, shape, first_cell, start, end });
    }

    #[inline]
    fn definition(&mut self, scanner: &mut Scanner<'_>) -> Fallible<(u32, u32)> {
        scanner.expect(b'=', "`=` after the id")?;
        self.body(scanner)
    }

    /// Moves to the next instance, and keeps what can be known of the one that failed.
    #[cold]
    fn recover(
        &mut self,
        scanner: &mut Scanner<'_>,
        id: Range<usize>,
        mark: &Mark,
        problem: Problem,
    ) -> (u32, u32) {
        self.undo(mark);
        let next = next_start(scanner.bytes, id.end);
        let text = scanner.bytes[id.end..next].trim_ascii_end();
        scanner.at = id.end + text.len();
        let mut problem = cause::explain_number(scanner.bytes, problem);
        if problem.range.start >= next && next < scanner.bytes.len() {
            // The parse ran on into the next instance, which is not at fault.
            problem = Problem::syntax(scanner.at - 1..scanner.at, "the instance is never closed");
        }
        self.problems.push(problem);
        self.damaged(text)
    }

    /// The shape and cell for the text, after the id, of an instance that is not read.
    fn damaged(&mut self, text: &[u8]) -> (u32, u32) {
        let mut scanner = Scanner::new(text, 0);
        scanner.eat(b'=');
        scanner.eat(b'(');
        scanner.peek();
        let name = self.symbols.intern(&scanner.name().to_ascii_uppercase());
        self.pending.clear();
        for at in memchr_iter(b'#', text) {
            if let Ok(id) = Scanner::new(text, at).id() {
                let cell = self.id_cell(id);
                self.pending.push(cell);
            }
        }
        let references = self.close_list(0);
        self.cells.push(references);
        let shape = self.shapes.intern(Shape { kind: ShapeKind::Damaged, parts: vec![(name, 1)] });
        (shape, self.cells.len() as u32 - 1)
    }

    /// Reports text that is no instance, and moves past it.
    pub fn skip(&mut self, scanner: &mut Scanner<'_>, start: usize, problem: Problem) {
        scanner.at = next_start(scanner.bytes, start + 1);
        self.skipped.push(start..scanner.at);
        self.problems.push(problem);
    }

    /// Parses one header entity. After a failure the cursor is where it was.
    pub fn header_entity(&mut self, scanner: &mut Scanner<'_>) -> Fallible<()> {
        let start = scanner.at;
        let (shape, first_cell) = self.attempt(scanner, Chunk::body)?;
        let (start, end) = (start as u32, scanner.at as u32);
        self.records.push(Record { id: 0, shape, first_cell, start, end });
        Ok(())
    }

    /// Parses something that is no instance. After a failure all is as it was, the cursor too.
    pub fn attempt<T>(
        &mut self,
        scanner: &mut Scanner<'_>,
        parse: fn(&mut Chunk, &mut Scanner<'_>) -> Fallible<T>,
    ) -> Fallible<T> {
        let (mark, start) = (self.mark(), scanner.at);
        self.pending.clear();
        let parsed = parse(self, scanner).inspect_err(|_| {
            self.undo(&mark);
            scanner.at = start;
        });
        self.forms.confirm(None);
        parsed
    }

    fn mark(&self) -> Mark {
        Mark {
            cells: self.cells.len(),
            pool: self.texts.pool.len(),
            texts: self.texts.ends.len(),
            problems: self.problems.len(),
        }
    }

    fn undo(&mut self, mark: &Mark) {
        self.cells.truncate(mark.cells);
        self.texts.pool.truncate(mark.pool);
        self.texts.ends.truncate(mark.texts);
        self.problems.truncate(mark.problems);
        self.forms.pending.clear();
    }
}

/// Moves past `=&SCOPE`, if that is what stands at `at`.
#[cold]
fn opens_scope(scanner: &mut Scanner<'_>, at: usize) -> bool {
    scanner.at = at;
    scanner.eat(b'=') && scanner.eat(b'&') && scanner.eat_word("SCOPE")
}

/// Whether the cursor is at the end of the file, or at a word that ends a run of instances.
pub(crate) fn ends_section(scanner: &mut Scanner<'_>) -> bool {
    SECTION_WORDS.iter().any(|word| scanner.sees_word(word)) || scanner.is_at_end()
}

/// The first place at or after `from` that looks like the start of an instance or the end of a
/// section. It trusts no quote, because an unclosed string may be what went wrong.
pub(crate) fn next_start(bytes: &[u8], from: usize) -> usize {
    let from = from.min(bytes.len());
    let breaks = memchr3_iter(b';', b'\n', b'#', &bytes[from..]).map(|at| from + at);
    for at in breaks {
        let gap = |at: usize| bytes[at..].iter().take(64).take_while(|&&byte| byte <= b' ').count();
        let start = if bytes[at] == b'#' { at } else { at + 1 + gap(at + 1) };
        let mut scanner = Scanner::new(&bytes[..bytes.len().min(start + 128)], start);
        let found = match scanner.byte() {
            b'#' => scanner.id().is_ok() && scanner.eat(b'='),
            b'A'.. if scanner.sees_word("ENDSCOPE") => true,
            b'A'.. => SECTION_WORDS.iter().any(|word| {
                let mut after = scanner.clone();
                after.eat_word(word) && matches!(after.peek(), b';' | b'(')
            }),
            _ => false,
        };
        // Mid-line, `#1=` is more likely to be part of a string, unless a comment or `)` ends there.
        let before = bytes[..start].trim_ascii_end();
        // A name such as `RAW_DATA` may be broken before its last word.
        let is_tail = bytes[start..].first() != Some(&b'#') && before.ends_with(b"_");
        if found
            && !is_tail
            && (bytes[at] != b'#' || matches!(before.last(), Some(b';' | b'/' | b')')))
        {
            return start;
        }
    }
    bytes.len()
}
