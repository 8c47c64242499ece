//! Tells a file that is written with short names from one that is merely wrong.

use express_part21::lean::Map;
use express_part21::{Exchange, ShapeKind};

use crate::schema::Linked;
use crate::schema::tables::TypeId;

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
    let unknown = unknown_names(linked, file);
    let count = unknown.entries().len();
    let mut short_ones = unknown.entries().to_vec();
    short_ones
        .retain(|(name, _)| name.len() <= LONGEST && !name.contains('_') && !name.contains('!'));
    if short_ones.is_empty() || short_ones.len() * 10 < count * 9 || count > MOST_NAMES {
        return None;
    }
    let mut guesses = Vec::new();
    for &(short, (kind, values)) in &short_ones {
        let mut best: Option<&str> = None;
        for &(long, id) in linked.keywords.entries() {
            if abbreviates(short, long)
                && takes(linked, id, kind) == Some(values)
                && best.is_none_or(|best| (long.len(), long) < (best.len(), best))
            {
                best = Some(long);
            }
        }
        if let Some(long) = best {
            guesses.push((short, long));
        }
    }
    // Only a name of several words is evidence enough by itself.
    let is_lone = |&(short, long): &(&str, &str)| {
        short.len() > 3 && long.contains('_') && !long.starts_with(short)
    };
    let least =
        if has_table { LEAST_BEYOND_A_TABLE } else { 2 - usize::from(guesses.iter().any(is_lone)) };
    if guesses.len() < least || guesses.len() * 2 < count {
        return None;
    }
    let (short, long) = *guesses.iter().max_by_key(|it| (is_lone(it), it.0.len(), it.0))?;
    let lacking = if has_table { " that the table lacks" } else { "" };
    Some(format!(
        "the file seems to use short names{lacking}, such as {short} (perhaps {long}), so it is \
         neither valid nor invalid; give a table of `LONG,SHORT` lines with `--short-names FILE`"
    ))
}

/// The entity names that the schema lacks, each with how it is written and its number of values.
fn unknown_names<'f>(linked: &Linked, file: &'f Exchange) -> Map<&'f str, (ShapeKind, usize)> {
    let (mut in_header, mut unknown) = (vec![false; file.shapes().len()], Map::default());
    file.header().iter().for_each(|record| in_header[record.shape()] = true);
    for (at, shape) in file.shapes().iter().enumerate() {
        if in_header[at] || !matches!(shape.kind, ShapeKind::Simple | ShapeKind::Complex) {
            continue;
        }
        for &(name, count) in &shape.parts {
            if linked.keywords.get(file.name(name)).is_none() {
                unknown.insert(file.name(name), (shape.kind, count as usize));
            }
        }
    }
    unknown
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
    Some(linked.stored_attributes(&owners).len())
}
