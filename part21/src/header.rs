//! The header section: what it says, and whether it has the form that the standard gives it.

use memchr::memchr2_iter;

use crate::chunk::{self, Chunk};
use crate::lean::Listing;
use crate::scan::Scanner;
use crate::{Exchange, Parameter, Problem, ProblemKind, Record, ShapeKind};

#[derive(Clone, Copy)]
enum Field {
    /// A string of at most this many characters.
    Text(usize),
    /// One or more such strings.
    Texts(usize),
    /// A string, or `$`.
    OptionalText,
    /// Not checked.
    Any,
}

use Field::{Any, OptionalText, Text, Texts};

const UNLIMITED: usize = usize::MAX;

/// The first three must be present, in this order.
const ENTITIES: [(&str, &[(&str, Field)]); 7] = [
    ("FILE_DESCRIPTION", &[("description", Texts(256)), ("implementation_level", Text(256))]),
    (
        "FILE_NAME",
        &[
            ("name", Text(256)),
            ("time_stamp", Text(256)),
            ("author", Texts(256)),
            ("organization", Texts(256)),
            ("preprocessor_version", Text(256)),
            ("originating_system", Text(256)),
            ("authorization", Text(256)),
        ],
    ),
    ("FILE_SCHEMA", &[("schema_identifiers", Texts(1024))]),
    (
        "FILE_POPULATION",
        &[
            ("governing_schema", Text(1024)),
            ("determination_method", Text(UNLIMITED)),
            ("governed_sections", Any),
        ],
    ),
    ("SECTION_LANGUAGE", &[("section", OptionalText), ("default_language", Text(UNLIMITED))]),
    ("SECTION_CONTEXT", &[("section", OptionalText), ("context_identifiers", Texts(UNLIMITED))]),
    ("SCHEMA_POPULATION", &[("external_file_identifications", Any)]),
];

impl Exchange {
    /// The header's entity of this upper-case name.
    pub fn header_entity(&self, name: &str) -> Option<&Record> {
        self.header.iter().find(|record| self.header_name(record) == name)
    }

    /// The names in FILE_SCHEMA, without their object identifiers.
    pub fn schema_names(&self) -> Vec<&str> {
        let first = self.header_entity("FILE_SCHEMA").and_then(|it| self.parameters(it).next());
        let cells = first.map_or(0..0, |cell| match self.parameter(cell) {
            Parameter::List(list) => self.elements(list),
            _ => cell..cell + 1,
        });
        let name = |cell| match self.parameter(cell) {
            Parameter::Text(text) => self.text(text).split('{').next().map(str::trim),
            _ => None,
        };
        cells.filter_map(name).to_list()
    }

    fn header_name(&self, record: &Record) -> &str {
        let shape = &self.shapes()[record.shape()];
        if shape.kind == ShapeKind::Simple { self.name(shape.parts[0].0) } else { "(..)" }
    }
}

/// Whether FILE_DESCRIPTION, just read, gives one of edition 3's implementation levels.
pub(crate) fn is_edition_3(head: &Chunk) -> bool {
    let level_start = head.texts.ends.iter().nth_back(1).copied().unwrap_or(0);
    head.texts.pool[level_start..].starts_with("4;")
}

/// Where to go on after a header entity at `start` that does not parse.
pub(crate) fn next_entity(bytes: &[u8], start: usize) -> usize {
    let opens = |at: &usize| {
        let mut scanner = Scanner::new(&bytes[..bytes.len().min(at + 128)], *at);
        ENTITIES.iter().any(|(name, _)| scanner.sees_word(name))
            || (scanner.byte() == b'#' && chunk::next_start(scanner.bytes, at - 1) == scanner.at)
            || (chunk::ends_section(&mut scanner) && !scanner.is_at_end())
    };
    let mut places = memchr2_iter(b';', b'\n', &bytes[start..]).map(|at| start + at + 1);
    places.find(opens).unwrap_or(bytes.len())
}

/// Warnings about the header's entities.
pub(crate) fn check(file: &Exchange) -> Vec<Problem> {
    let mut problems = Vec::new();
    let mut warn =
        |range, message| problems.push(Problem::new(ProblemKind::Header, range, message));
    let mut seen = Vec::new();
    for record in &file.header {
        let name = file.header_name(record);
        let Some(rank) = ENTITIES.iter().position(|entity| entity.0 == name) else {
            let kind = if name.starts_with('!') { "a user-defined" } else { "not a standard" };
            warn(record.range(), format!("{name} is {kind} header entity, and is not checked"));
            continue;
        };
        if rank < 3 && seen.iter().any(|&earlier| earlier >= rank) {
            let order = "FILE_DESCRIPTION, FILE_NAME and FILE_SCHEMA come first, once each";
            warn(record.range(), format!("{name} is out of place: {order}"));
        }
        if !seen.contains(&rank) {
            seen.push(rank);
        }
        let (fields, cells) = (ENTITIES[rank].1, file.parameters(record));
        if cells.len() != fields.len() {
            let (wanted, found) = (fields.len(), cells.len());
            warn(record.range(), format!("{name} takes {wanted} values, but has {found}"));
            continue;
        }
        for (at, (cell, &(field, form))) in cells.zip(fields).enumerate() {
            if let Some(wanted) = mismatch(file, cell, form) {
                let range = file.locate(record, &[at as u32]);
                warn(range, format!("the {field} of {name} must be {wanted}"));
            }
        }
    }
    // A header that is absent or damaged has its syntax error.
    let end = file.outline.data_sections.first().map_or(usize::MAX, |section| section.0.start);
    let in_header = |it: &Problem| it.kind == ProblemKind::Syntax && it.range.start <= end;
    if !file.problems.iter().any(in_header) {
        for rank in (0..3).filter(|rank| !seen.contains(rank)) {
            warn(0..0, format!("the header has no {}", ENTITIES[rank].0));
        }
    }
    problems
}

/// What the value in `cell` should have been, if it is not.
fn mismatch(file: &Exchange, cell: u32, form: Field) -> Option<String> {
    match (form, file.parameter(cell)) {
        (Any, _) | (OptionalText, Parameter::Unset | Parameter::Text(_)) => None,
        (Text(limit), Parameter::Text(text)) => (file.text(text).chars().count() > limit)
            .then(|| format!("text of at most {limit} characters")),
        (Text(_) | OptionalText, _) => Some("a string".to_owned()),
        (Texts(limit), Parameter::List(list)) if !file.elements(list).is_empty() => {
            let wrong = file.elements(list).find_map(|cell| mismatch(file, cell, Text(limit)));
            wrong.map(|wanted| format!("a list in which each element is {wanted}"))
        }
        (Texts(_), _) => Some("a list of one or more strings".to_owned()),
    }
}
