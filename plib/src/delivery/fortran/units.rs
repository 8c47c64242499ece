//! Groups statements into program units, and the procedures inside those.

use super::kind::{self, Kind, Sort};
use super::obsolete::{Scope, Types};
use super::source::Statement;
use crate::delivery::{Fault, Spot};

/// A program unit that is inside no other.
pub(super) struct Unit {
    pub sort: Sort,
    pub name: String,
    pub spot: Spot,
}

struct Open<'s> {
    scope: Scope<'s>,
    spot: Spot,
    /// Whether a heading may come next: after CONTAINS, or in an INTERFACE block.
    takes_procedures: bool,
}

/// Also reports the obsolete features of each unit.
pub(super) fn scan(statements: &[Statement], faults: &mut Vec<Fault>) -> Vec<Unit> {
    let mut units = Vec::new();
    let mut open: Vec<Open<'_>> = Vec::new();
    let unclosed = |it: Open<'_>, faults: &mut Vec<Fault>| {
        faults.push(Fault::error("program-syntax", "this has no END").at(it.spot));
        it.scope.finish(faults);
    };
    for statement in statements {
        let (start, kind) = kind::action(&statement.text);
        let (spot, takes_procedures) =
            (statement.spot(0), open.last().is_none_or(|it| it.takes_procedures));
        let heading = match kind {
            Kind::Start(sort, rest) => Some((sort, rest)),
            Kind::Declaration { entities, .. } if takes_procedures => {
                kind::without_prefixes(entities)
                    .strip_prefix("FUNCTION")
                    .map(|it| (Sort::Function, it))
            }
            _ => None,
        };
        match heading {
            // A stray PROGRAM statement is reported as that, and starts nothing.
            Some((Sort::Excluded(_), _)) if !open.is_empty() => continue,
            None if open.is_empty() && kind == Kind::Include => continue,
            Some(_) if !takes_procedures => open.drain(..).for_each(|it| unclosed(it, faults)),
            _ => {}
        }
        if heading.is_some() || open.is_empty() {
            let (sort, rest) = heading.unwrap_or((Sort::Main, ""));
            if open.is_empty() {
                units.push(Unit { sort, name: kind::name(rest).to_owned(), spot });
            }
            let types = open.last().map_or_else(Types::new, |host| host.scope.types.clone());
            open.push(Open { scope: Scope::new(types), spot, takes_procedures: false });
        }
        let Some(innermost) = open.last_mut() else { continue };
        innermost.scope.add(statement, statement.spot(start), kind, faults);
        match kind {
            Kind::Contains | Kind::Interface => innermost.takes_procedures = true,
            Kind::EndInterface => innermost.takes_procedures = false,
            Kind::End => open.pop().into_iter().for_each(|it| it.scope.finish(faults)),
            _ => {}
        }
    }
    open.into_iter().for_each(|it| unclosed(it, faults));
    units
}
