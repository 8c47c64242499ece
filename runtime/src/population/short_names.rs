//! Tells a file that is written with short names from one that is merely wrong.

use express_part21::{Exchange, Record, ShapeKind};
use foldhash::{HashMap, HashSet};

use crate::schema::Linked;
use crate::schema::tables::{Role, TypeId};

/// ISO's short names have at most this many characters.
const LONGEST: usize = 6;
/// A name that lacks fewer characters than this is more likely misspelt.
const LEAST_DROPPED: usize = 3;
/// When a table has served for some names, a name or two that it lacks is an error in the file.
const LEAST_BEYOND_A_TABLE: usize = 3;
/// No schema has more entities, so a file with more unknown names is not looked into.
const MOST_NAMES: usize = 10_000;

/// Why the file can get no verdict, if most of the entity names that the schema lacks are
/// abbreviations of names that it has.
pub(super) fn suspicion(linked: &Linked, file: &Exchange, has_table: bool) -> Option<String> {
    let mut unknown = HashMap::default();
    let is_parsed = |kind| matches!(kind, ShapeKind::Simple | ShapeKind::Complex);
    let in_header: HashSet<_> = file.header().iter().map(Record::shape).collect();
    let shapes = file.shapes().iter().enumerate();
    for (_, shape) in shapes.filter(|(at, it)| is_parsed(it.kind) && !in_header.contains(at)) {
        let parts = shape.parts.iter().map(|&(name, count)| (file.name(name), count));
        let parts = parts.filter(|it| !linked.keywords.contains_key(it.0));
        unknown.extend(parts.map(|(name, count)| (name, (shape.kind, count as usize))));
    }
    let count = unknown.len();
    unknown.retain(|name, _| name.len() <= LONGEST && !name.contains(['_', '!']));
    if unknown.is_empty() || unknown.len() * 10 < count * 9 || count > MOST_NAMES {
        return None;
    }
    let guesses = unknown.iter().filter_map(|(&short, &(kind, values))| {
        let names = linked.keywords.iter().filter(|it| abbreviates(short, it.0));
        let fitting = names.filter(|it| takes(linked, *it.1, kind) == Some(values));
        Some((short, fitting.map(|it| *it.0).min_by_key(|long| (long.len(), *long))?))
    });
    let guesses: Vec<_> = guesses.collect();
    // Only a name of several words is evidence enough by itself.
    let is_lone = |&(short, long): &(&str, &str)| {
        short.len() > 3 && long.contains('_') && !long.starts_with(short)
    };
    let least =
        if has_table { LEAST_BEYOND_A_TABLE } else { 2 - usize::from(guesses.iter().any(is_lone)) };
    if guesses.len() < least || guesses.len() * 2 < count {
        return None;
    }
    let (short, long) = guesses.into_iter().max_by_key(|it| (is_lone(it), it.0.len(), it.0))?;
    let lacking = if has_table { " that the table lacks" } else { "" };
    Some(format!(
        "the file seems to use short names{lacking}, such as {short} (perhaps {long}), so it is \
         neither valid nor invalid; give a table of `LONG,SHORT` lines with `--short-names FILE`"
    ))
}

/// Whether `short` is `long` with letters left out. A last digit only sets like names apart.
fn abbreviates(short: &str, long: &str) -> bool {
    let stem = short.strip_suffix(|last: char| last.is_ascii_digit()).unwrap_or(short);
    let mut letters = long.bytes();
    stem.len() > 1
        && stem.len() + LEAST_DROPPED <= long.len()
        && stem.as_bytes()[0] == long.as_bytes()[0]
        && stem.bytes().all(|wanted| letters.any(|letter| letter == wanted))
}

/// The number of values that an entity is written with, alone or as a part.
fn takes(linked: &Linked, entity: TypeId, kind: ShapeKind) -> Option<usize> {
    linked.entity(entity)?;
    let owners = if kind == ShapeKind::Simple { linked.lineage(&[entity]) } else { vec![entity] };
    let attributes = owners.into_iter().flat_map(|owner| linked.own_attributes(owner));
    let stored = attributes.filter(|(_, it)| matches!(it.role, Role::Required | Role::Optional));
    Some(stored.filter(|(_, it)| it.redeclares.is_none()).count())
}
