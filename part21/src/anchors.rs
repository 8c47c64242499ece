//! Follows the references that lead back into the file, and finds the names that nothing defines.

use crate::cell::{self, pack, tag};
use crate::lean::Map;
use crate::scan::Scanner;
use crate::sections::{Anchor, Reference, Sections};
use crate::{Exchange, MAX_NESTING, Parameter, Problem, ProblemKind, ShapeKind};

/// Anchors that name each other could otherwise describe a value of any size in a few lines.
const LEAST_SIZE_LIMIT: usize = 1 << 16;

/// A cell's bits, with every local name in it replaced.
#[derive(Clone, Copy)]
struct Resolved {
    bits: u64,
    depth: usize,
    size: usize,
}

/// Why a name has no value here.
#[derive(Clone)]
enum Lack {
    Outside,
    Fault(ProblemKind, String),
}

struct Resolver<'a> {
    file: &'a mut Exchange,
    anchors: Map<&'a str, &'a Anchor>,
    /// By whether it names a value, and by id.
    references: Map<(bool, u64), &'a Reference>,
    /// By the cell of an anchor's value; `None` while it is being resolved.
    known: Map<u32, Option<Result<Resolved, Lack>>>,
}

impl Exchange {
    pub(crate) fn follow_names(&mut self, sections: &Sections) {
        if sections.anchors.is_empty() && sections.references.is_empty() {
            return;
        }
        sections.anchors.iter().for_each(|anchor| self.check_anchor(anchor));
        let (anchors, references, known) = Default::default();
        let mut resolver = Resolver { file: self, anchors, references, known };
        resolver.define(sections);
        let values = resolver.resolve_all(&sections.references);
        if !values.entries().is_empty() {
            for cell in 0..self.cells.len() {
                if let Some(&bits) = self.name_in(cell as u32).and_then(|name| values.get(&name)) {
                    self.cells[cell] = bits;
                }
            }
        }
    }

    fn check_anchor(&mut self, anchor: &Anchor) {
        let (mut missing, mut constants) = (None, Vec::new());
        for cell in anchor.cells.clone() {
            self.walk(cell, &mut |cell| match self.parameter(cell) {
                Parameter::Dangling(id) => missing = missing.or(Some(id)),
                _ => constants.extend(self.constant(cell).map(|_| (cell, anchor.range.clone()))),
            });
        }
        self.outline.anchored_constants.append(&mut constants);
        if let Some(id) = missing.filter(|_| !self.is_cut_short()) {
            let message = format!("the anchor refers to #{id}, which is not in the file");
            self.problems.push(Problem::new(ProblemKind::Undefined, anchor.range.clone(), message));
        }
    }

    /// The `#1` or `@1` in a cell, if it is for a REFERENCE section to define.
    fn name_in(&self, cell: u32) -> Option<(bool, u64)> {
        match self.parameter(cell) {
            Parameter::Reference(index) => {
                let record = &self.records[index as usize];
                let is_outside = self.shapes()[record.shape()].kind == ShapeKind::Outside;
                is_outside.then_some((false, record.id))
            }
            Parameter::Outside(text) => {
                Some((true, self.text(text).strip_prefix('@')?.parse().ok()?))
            }
            _ => None,
        }
    }
}

impl<'a> Resolver<'a> {
    fn define(&mut self, sections: &'a Sections) {
        let mut problems = Vec::new();
        for anchor in &sections.anchors {
            if self.anchors.or_insert(&anchor.name, anchor).range != anchor.range {
                let message = format!("the anchor <{:.60}> is defined already", anchor.name);
                problems.push(Problem::new(
                    ProblemKind::DuplicateId,
                    anchor.range.clone(),
                    message,
                ));
            }
        }
        for reference @ Reference { is_value, id, range, .. } in &sections.references {
            // A repeated `#1` has a record, and is reported as any other repeat is.
            let first = self.references.or_insert((*is_value, *id), reference);
            if *is_value && first.range != *range {
                let message = format!("@{id} is defined already");
                problems.push(Problem::new(ProblemKind::DuplicateId, range.clone(), message));
            }
        }
        let source = &self.file.source;
        self.file.problems.retain(|problem| {
            let mut name = Scanner::new(source, problem.range.start);
            let is_use = problem.kind == ProblemKind::Undefined && name.byte() == b'@';
            !(is_use && name.id().is_ok_and(|id| self.references.get(&(true, id)).is_some()))
        });
        self.file.problems.append(&mut problems);
    }

    /// The bits that stand for each name that the file itself gives a value.
    fn resolve_all(&mut self, references: &[Reference]) -> Map<(bool, u64), u64> {
        let (mut values, mut outside) = (Map::default(), Vec::new());
        for reference in references {
            match self.reference(reference, 0) {
                Ok(it) => _ = values.or_insert((reference.is_value, reference.id), it.bits),
                Err(Lack::Outside) => outside.push(&reference.range),
                Err(Lack::Fault(kind, message)) => {
                    self.file.problems.push(Problem::new(kind, reference.range.clone(), message));
                }
            }
        }
        if let Some(&first) = outside.first() {
            let message = match outside.len() {
                1 => "this reference leads outside the file, and is not followed".to_owned(),
                count => format!("{count} references lead outside the file, and are not followed"),
            };
            self.file.problems.push(Problem::new(ProblemKind::Header, first.clone(), message));
        }
        values
    }

    fn reference(&mut self, reference: &Reference, level: usize) -> Result<Resolved, Lack> {
        let resolved = self.uri(&reference.uri, level)?;
        let (sign, wanted) = match (reference.is_value, cell::tag_of(resolved.bits)) {
            (true, tag::REFERENCE | tag::ID | tag::WIDE_ID) => ('@', "a value"),
            (true, _) | (false, tag::REFERENCE | tag::UNSET | tag::OUTSIDE) => return Ok(resolved),
            (false, tag::ID | tag::WIDE_ID) => return Ok(resolved),
            (false, _) => ('#', "an instance"),
        };
        let Reference { id, uri, .. } = reference;
        Err(Lack::Fault(
            ProblemKind::Syntax,
            format!("{sign}{id} must be {wanted}, but <{uri:.60}> is not"),
        ))
    }

    fn uri(&mut self, uri: &str, level: usize) -> Result<Resolved, Lack> {
        let name = uri.strip_prefix('#').ok_or(Lack::Outside)?;
        if level > 4 * MAX_NESTING {
            return Err(circular());
        } else if let Some(anchor) = self.anchors.get(name) {
            return self.anchor(anchor.cells.start, level + 1);
        }
        // A number stands for an instance, as files of the earlier editions have no anchors.
        let instance = name.parse().ok().and_then(|id| Some((id, self.file.find(id)?)));
        match instance {
            Some((id, index)) => match self.references.get(&(false, id)) {
                Some(next) => self.reference(next, level + 1),
                None => {
                    Ok(Resolved { bits: pack(tag::REFERENCE, index.into()), depth: 0, size: 1 })
                }
            },
            // A registry may know which file has it.
            None if is_uuid(name) => Err(Lack::Outside),
            None => {
                let message = format!("the file has no anchor <{name:.60}>");
                Err(Lack::Fault(ProblemKind::Undefined, message))
            }
        }
    }

    fn anchor(&mut self, cell: u32, level: usize) -> Result<Resolved, Lack> {
        if let Some(known) = self.known.get(&cell) {
            return known.clone().unwrap_or_else(|| Err(circular()));
        }
        self.known.insert(cell, None);
        let resolved = self.value(cell, level);
        self.known.insert(cell, Some(resolved.clone()));
        resolved
    }

    fn value(&mut self, cell: u32, level: usize) -> Result<Resolved, Lack> {
        let mut whole = Resolved { bits: self.file.cells[cell as usize], depth: 0, size: 1 };
        if let Some(reference) = self.file.name_in(cell).and_then(|it| self.references.get(&it)) {
            return self.reference(reference, level + 1);
        }
        match self.file.parameter(cell) {
            Parameter::Outside(text) if self.file.text(text).starts_with('<') => {
                let uri = self.file.text(text).trim_matches(['<', '>']).to_owned();
                return self.uri(&uri, level + 1);
            }
            Parameter::List(list) => {
                for element in self.file.elements(list) {
                    let inner = match self.value(element, level + 1) {
                        Err(Lack::Outside) => continue,
                        inner => inner?,
                    };
                    self.file.cells[element as usize] = inner.bits;
                    whole.depth = whole.depth.max(inner.depth + 1);
                    whole.size = whole.size.saturating_add(inner.size);
                }
            }
            _ => {}
        }
        if whole.depth > MAX_NESTING || whole.size > self.file.cells.len().max(LEAST_SIZE_LIMIT) {
            let message = "anchors within anchors make this value too large or too deep";
            return Err(Lack::Fault(ProblemKind::Syntax, message.to_owned()));
        }
        Ok(whole)
    }
}

fn circular() -> Lack {
    let message = "the reference leads in a circle, or through too many others, and has no value";
    Lack::Fault(ProblemKind::Undefined, message.to_owned())
}

fn is_uuid(name: &str) -> bool {
    name.split('-').map(str::len).eq([8, 4, 4, 4, 12])
        && name.bytes().all(|byte| byte == b'-' || byte.is_ascii_hexdigit())
}
