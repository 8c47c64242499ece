//! The ANCHOR, REFERENCE and SIGNATURE sections, and the head of a DATA section.

use std::ops::Range;

use crate::chunk::{self, Chunk};
use crate::scan::{Fallible, Scanner, fault, match_text};
use crate::{Exchange, Parameter, Problem, ProblemKind, Record, Shape, ShapeKind};

/// `<name>=value{tag:value};`
pub(crate) struct Anchor {
    pub name: String,
    /// Of the name.
    pub range: Range<usize>,
    /// Its value, and then those of its tags.
    pub cells: Range<u32>,
}

/// `#1=<uri>;` or `@1=<uri>;`
pub(crate) struct Reference {
    pub is_value: bool,
    pub id: u64,
    pub uri: String,
    pub range: Range<usize>,
}

#[derive(Default)]
pub(crate) struct Sections {
    pub anchors: Vec<Anchor>,
    pub references: Vec<Reference>,
    /// The values in each `DATA(..)`, as the cell of a list.
    data_heads: Vec<(u32, Range<usize>)>,
    opened: Vec<&'static str>,
}

impl Sections {
    /// Notes the start of a section, and says what is wrong with its place.
    pub fn open(&mut self, word: &'static str, has_data: bool, is_closed: bool) -> Option<String> {
        let is_late = |after: &str| has_data || is_closed || self.opened.contains(&after);
        let place = match word {
            "SIGNATURE" if !is_closed => Some("comes after `END-ISO-10303-21;`"),
            "ANCHOR" if is_late("ANCHOR") || is_late("REFERENCE") => {
                Some("comes once, before any REFERENCE or DATA section")
            }
            "REFERENCE" if is_late("REFERENCE") => Some("comes once, before any DATA section"),
            _ => None,
        };
        if !self.opened.contains(&word) {
            self.opened.push(word);
        }
        place.map(|place| format!("the {word} section is out of place: it {place}"))
    }

    /// Reads the entries of an ANCHOR section. Their values go to `head`.
    pub fn anchors(&mut self, head: &mut Chunk, scanner: &mut Scanner<'_>) {
        head.is_in_anchor = true;
        while !ends_entries(scanner) {
            match head.attempt(scanner, anchor) {
                Ok(anchor) => self.anchors.push(anchor),
                Err(problem) => skip_entry(head, scanner, *problem),
            }
        }
        head.is_in_anchor = false;
    }

    /// Reads the entries of a REFERENCE section, and returns a record for each `#1`.
    pub fn references(&mut self, head: &mut Chunk, scanner: &mut Scanner<'_>) -> Chunk {
        let mut chunk = Chunk::default();
        while !ends_entries(scanner) {
            // A damaged entry still defines its id, so that its users get no error of their own.
            let (mut ahead, start) = (scanner.clone(), scanner.at as u32);
            if ahead.byte() == b'#'
                && let Ok(id) = ahead.id()
            {
                let shape = chunk.shapes.intern(Shape { kind: ShapeKind::Outside, parts: vec![] });
                chunk.records.push(Record { id, shape, first_cell: 0, start, end: start });
            }
            match head.attempt(scanner, |_, scanner| reference(scanner)) {
                Ok(reference) => self.references.push(reference),
                Err(problem) => skip_entry(head, scanner, *problem),
            }
        }
        chunk
    }

    /// Reads the `(..)` after `DATA`. If that fails, it moves to the first instance.
    pub fn data_head(&mut self, head: &mut Chunk, scanner: &mut Scanner<'_>) -> bool {
        let start = scanner.at;
        let parsed = head.attempt(scanner, |head, scanner| {
            scanner.at += 1;
            if !matches!(scanner.peek(), b'\'') {
                return Err(
                    scanner.expected("the section's name, as in `DATA('name',('SCHEMA'));`")
                );
            }
            head.parameters(scanner, 0)?;
            let list = head.close_list(0);
            head.cells.push(list);
            Ok(head.cells.len() as u32 - 1)
        });
        match parsed {
            Ok(cell) => self.data_heads.push((cell, start..scanner.at)),
            Err(problem) => {
                let mut ahead = Scanner::new(scanner.bytes, problem.range.start);
                let is_instance = ahead.byte() == b'#' && ahead.id().is_ok() && ahead.eat(b'=');
                scanner.at = match is_instance {
                    true => problem.range.start,
                    false => chunk::next_start(scanner.bytes, start),
                };
                head.problems.push(*problem);
                return false;
            }
        }
        true
    }
}

fn ends_entries(scanner: &mut Scanner<'_>) -> bool {
    chunk::ends_section(scanner) || scanner.sees_word("REFERENCE")
}

fn anchor(head: &mut Chunk, scanner: &mut Scanner<'_>) -> Fallible<Anchor> {
    let start = scanner.at;
    let name = scanner.uri("an anchor, as in `<name>=#1;`, or `ENDSEC;`")?;
    let range = start..scanner.at;
    if name.bytes().all(|byte| byte.is_ascii_digit()) || name.contains('#') {
        return Err(fault(range, "an anchor's name needs more than digits, and has no `#`"));
    }
    scanner.expect(b'=', "`=` after the anchor's name")?;
    let mut values = vec![head.value(scanner, 0)?];
    while scanner.eat(b'{') {
        if !(scanner.peek().is_ascii_alphabetic() || scanner.byte() == b'_') {
            return Err(scanner.expected("a tag's name"));
        }
        scanner.name();
        scanner.expect(b':', "`:` after the tag's name")?;
        values.push(head.value(scanner, 0)?);
        scanner.expect(b'}', "`}` after the tag's value")?;
    }
    scanner.expect(b';', "`;` after the anchor")?;
    let first = head.cells.len() as u32;
    head.cells.extend(values);
    Ok(Anchor { name, range, cells: first..head.cells.len() as u32 })
}

fn reference(scanner: &mut Scanner<'_>) -> Fallible<Reference> {
    let (start, sign) = (scanner.at, scanner.byte());
    if !matches!(sign, b'#' | b'@') {
        return Err(scanner.expected("a reference, as in `#1=<file.stp#name>;`, or `ENDSEC;`"));
    }
    let id = scanner.id()?;
    if id == 0 {
        return Err(fault(start..scanner.at, "ids start at 1"));
    }
    scanner.expect(b'=', "`=` after the id")?;
    let uri = scanner.uri("a URI, as in `<file.stp#name>`")?;
    let range = start..scanner.at;
    scanner.expect(b';', "`;` after the reference")?;
    Ok(Reference { is_value: sign == b'@', id, uri, range })
}

/// Reports an entry that does not parse, and moves past its `;` or to the end of the section.
fn skip_entry(head: &mut Chunk, scanner: &mut Scanner<'_>, problem: Problem) {
    let start = scanner.at;
    scanner.at = problem.range.start.max(start);
    head.problems.push(problem);
    while !scanner.eat(b';') && (scanner.at == start || !ends_entries(scanner)) {
        if scanner.name().is_empty() {
            scanner.at += 1;
        }
    }
}

/// Moves past a signature's text, and returns what there is to say about it.
pub(crate) fn signature(scanner: &mut Scanner<'_>, word: Range<usize>) -> Problem {
    scanner.eat(b';');
    // `ENDSEC` is base64 too, but the `;` after it is not.
    let is_last = |scanner: &Scanner<'_>| {
        let end = match_text(scanner.bytes, scanner.at, b"ENDSEC");
        end.is_some_and(|end| Scanner::new(scanner.bytes, end).peek() == b';')
    };
    loop {
        let byte = scanner.peek();
        if scanner.is_at_end() || is_last(scanner) {
            let message = "the SIGNATURE section is read past: the signature is not verified";
            return Problem::new(ProblemKind::Header, word, message);
        } else if !(byte.is_ascii_alphanumeric() || b"+/=".contains(&byte)) {
            let problem = scanner.expected("a signature in base64, or `ENDSEC;`");
            scanner.at = chunk::next_start(scanner.bytes, scanner.at);
            return *problem;
        }
        scanner.at += 1;
    }
}

impl Exchange {
    /// Warns of each `DATA(..)` that is not a new name and one of the header's schemas.
    pub(crate) fn check_data_heads(&mut self, sections: &Sections) {
        let mut names = crate::lean::Map::default();
        let (schemas, mut problems) = (self.schema_names(), Vec::new());
        for (cell, range) in &sections.data_heads {
            let message = match self.name_and_schema(*cell) {
                None => "the head of a DATA section is `DATA('name',('SCHEMA'));`".to_owned(),
                Some((name, _)) if *names.or_insert(name, cell) != cell => {
                    format!("another DATA section is named '{name:.60}' already")
                }
                Some((_, schema)) if !schemas.iter().any(|it| it.eq_ignore_ascii_case(schema)) => {
                    format!("the section is for the schema {schema:.200}, which FILE_SCHEMA lacks")
                }
                Some(_) => continue,
            };
            problems.push(Problem::new(ProblemKind::Header, range.clone(), message));
        }
        self.problems.append(&mut problems);
    }

    fn name_and_schema(&self, head: u32) -> Option<(&str, &str)> {
        let list = |cell, length| match self.parameter(cell) {
            Parameter::List(list) => Some(self.elements(list)).filter(|it| it.len() == length),
            _ => None,
        };
        let text = |cell| match self.parameter(cell) {
            Parameter::Text(text) => Some(self.text(text)),
            _ => None,
        };
        let first = list(head, 2)?.start;
        let schema = text(list(first + 1, 1)?.start)?;
        Some((text(first)?, schema.split('{').next()?.trim()))
    }
}
