//! The ten obsolete features of clause 5.2.2.

use std::collections::{HashMap, HashSet};
use std::ops::RangeInclusive;

use super::kind::{self, Kind, Sort, in_brackets, items};
use super::source::Statement;
use crate::delivery::{Fault, Spot};

/// Which names are integers.
#[derive(Clone)]
pub(super) struct Types<'s> {
    declared: HashMap<&'s str, bool>,
    /// By first letter. `None` where an undeclared name must be declared out of sight.
    implicit: [Option<bool>; 26],
}

/// The statements of one procedure so far.
pub(super) struct Scope<'s> {
    pub types: Types<'s>,
    loop_ends: HashSet<u32>,
    open_ifs: Vec<Spot>,
    /// For the label of an END IF, the extent of its block.
    if_blocks: HashMap<u32, RangeInclusive<Spot>>,
    branches: Vec<(u32, Spot)>,
    assigned: HashSet<&'s str>,
    formats: Vec<(&'s str, Spot)>,
}

fn warning(feature: &str, spot: Spot) -> Fault {
    Fault::warning("obsolete-feature", format!("{feature} is obsolete, and should be avoided"))
        .at(spot)
}

impl<'s> Scope<'s> {
    pub fn new(types: Types<'s>) -> Self {
        Scope {
            types,
            loop_ends: HashSet::new(),
            open_ifs: Vec::new(),
            if_blocks: HashMap::new(),
            branches: Vec::new(),
            assigned: HashSet::new(),
            formats: Vec::new(),
        }
    }

    pub fn add(
        &mut self,
        statement: &'s Statement,
        spot: Spot,
        kind: Kind<'s>,
        faults: &mut Vec<Fault>,
    ) {
        let is_guarded = spot != statement.spot(0);
        let ends_loop = statement.label.is_some_and(|it| self.loop_ends.remove(&it));
        if ends_loop && (kind != Kind::LoopEnd || is_guarded) {
            faults.push(warning("a DO loop that does not end on CONTINUE", statement.spot(0)));
        }
        let format = format_of(statement, kind);
        self.formats.extend(format.map(|it| (it, spot)));
        let in_string =
            format == Some("'") && statement.strings.iter().any(|it| has_h_descriptor(it));
        let hollerith = statement.hollerith.or(in_string.then_some(spot));
        faults.extend(hollerith.map(|it| warning("an H edit descriptor or constant", it)));
        faults.extend(self.feature(statement, spot, kind).map(|it| warning(it, spot)));
    }

    /// Notes what later statements need, and names the feature that this one is.
    fn feature(
        &mut self,
        statement: &'s Statement,
        spot: Spot,
        kind: Kind<'s>,
    ) -> Option<&'static str> {
        let mut branch = |labels: &mut dyn Iterator<Item = &str>| {
            self.branches.extend(labels.filter_map(|it| Some((it.parse().ok()?, spot))));
        };
        let arguments = |rest: &'s str| items(in_brackets(&rest[kind::name(rest).len()..]));
        match kind {
            Kind::ArithmeticIf(labels) => {
                branch(&mut items(labels));
                return Some("an arithmetic IF");
            }
            Kind::GoTo(rest) => {
                branch(
                    &mut rest
                        .split(['(', ',', ')'])
                        .take_while(|it| !it.is_empty() || rest.starts_with('(')),
                );
                return rest
                    .starts_with(|it: char| it.is_ascii_alphabetic())
                    .then_some("an assigned GO TO");
            }
            Kind::Call(rest) | Kind::Start(Sort::Subroutine, rest) => {
                let returns: Vec<&str> =
                    arguments(rest).filter_map(|it| it.strip_prefix(['*', '&'])).collect();
                branch(&mut returns.iter().copied());
                return (!returns.is_empty()).then_some("an alternate return");
            }
            Kind::Return(rest) => return (!rest.is_empty()).then_some("an alternate return"),
            Kind::Pause => return Some("PAUSE"),
            Kind::Assign(rest) => {
                self.assigned.extend(rest.split_once("TO").map(|it| it.1));
                return Some("ASSIGN");
            }
            Kind::Do(rest) => {
                let control = rest.trim_start_matches(|it: char| it.is_ascii_digit());
                self.loop_ends.extend(rest[..rest.len() - control.len()].parse::<u32>());
                let control = control.trim_start_matches(',');
                let variable = kind::name(control);
                let is_counted = control[variable.len()..].starts_with('=');
                let is_real = is_counted && self.types.is_integer(variable) == Some(false);
                return is_real.then_some("a DO variable that is not an integer");
            }
            Kind::BlockIf => self.open_ifs.push(spot),
            Kind::EndIf => {
                self.if_blocks.extend(statement.label.zip(self.open_ifs.pop().map(|it| it..=spot)))
            }
            _ => self.types.note(kind),
        }
        None
    }

    /// Reports what could not be told before the last statement.
    pub fn finish(self, faults: &mut Vec<Fault>) {
        let mut outside = self.branches;
        outside
            .retain(|(label, spot)| self.if_blocks.get(label).is_some_and(|it| !it.contains(spot)));
        outside.dedup_by_key(|it| it.1);
        faults.extend(
            outside.iter().map(|it| warning("a branch to END IF from outside its block", it.1)),
        );
        let assigned = self.formats.iter().filter(|it| self.assigned.contains(it.0));
        faults.extend(assigned.map(|it| warning("an assigned FORMAT specifier", it.1)));
    }
}

impl<'s> Types<'s> {
    pub fn new() -> Self {
        let implicit = std::array::from_fn(|at| Some((b'I'..=b'N').contains(&(b'A' + at as u8))));
        Types { declared: HashMap::new(), implicit }
    }

    fn is_integer(&self, name: &str) -> Option<bool> {
        self.declared.get(name).copied().or_else(|| self.implicit[letter(name)?])
    }

    fn note(&mut self, kind: Kind<'s>) {
        match kind {
            Kind::Declaration { is_integer, entities, .. } => {
                self.declared.extend(items(entities).map(|it| (kind::name(it), is_integer)));
            }
            Kind::Use | Kind::Include | Kind::Implicit("NONE") => self.implicit = [None; 26],
            Kind::Implicit(rules) => {
                for rule in items(rules) {
                    let ranges = rule.rsplit('(').next().unwrap_or_default().trim_end_matches(')');
                    for range in ranges.split(',') {
                        let last = range.rsplit('-').next().and_then(letter);
                        for at in letter(range).zip(last).into_iter().flat_map(|it| it.0..=it.1) {
                            self.implicit[at] = Some(rule.starts_with("INTEGER"));
                        }
                    }
                }
            }
            _ => {}
        }
    }
}

/// The format specifier of a PRINT, READ or WRITE.
fn format_of<'s>(statement: &'s Statement, kind: Kind<'s>) -> Option<&'s str> {
    match kind {
        Kind::Print(rest) => items(rest).next(),
        Kind::Excluded(word @ ("READ" | "WRITE")) => {
            let rest = &statement.text[kind::action(&statement.text).0 + word.len()..];
            let controls = || items(in_brackets(rest));
            let named = controls().find_map(|it| it.strip_prefix("FMT="));
            named.or(controls().nth(1)).or(items(rest).next())
        }
        _ => None,
    }
}

/// The place in the alphabet of the first letter of `name`.
fn letter(name: &str) -> Option<usize> {
    name.bytes().next().filter(u8::is_ascii_uppercase).map(|it| usize::from(it - b'A'))
}

/// Whether a format that is given as a string has a count and an `H`, outside its own strings.
fn has_h_descriptor(format: &str) -> bool {
    let mut outside = format.split(['\'', '"']).step_by(2).map(|it| it.replace(' ', ""));
    format.trim_start().starts_with('(')
        && outside
            .any(|it| it.as_bytes().windows(2).any(|it| matches!(it, [b'0'..=b'9', b'H' | b'h'])))
}
