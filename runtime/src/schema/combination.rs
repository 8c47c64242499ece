//! Whether the entities of one instance may stand together (ISO 10303-11, annex B).

use express_part21::lean;

use super::layout::Layout;
use super::linked::Linked;
use super::tables::{Subtypes, TypeId};
use crate::code::Code;

/// What is wrong with the combination that `layout` describes, if anything.
pub(crate) fn combination_fault(linked: &Linked, layout: &Layout) -> Option<(Code, String)> {
    let name = |id: TypeId| linked.named(id).name;
    let invalid = |message: String| Some((Code::InvalidCombination, message));
    if let Some(&missing) = layout.entities.iter().find(|id| !layout.parts.contains(id)) {
        return invalid(format!("the supertype {} is missing from the parts", name(missing)));
    }
    if let Some(stranger) = unrelated_entity(linked, &layout.entities) {
        let first = name(layout.entities[0]);
        return invalid(format!("{first} and {} are not related by subtyping", name(stranger)));
    }
    let is_abstract = |id: &TypeId| linked.entity(*id).is_some_and(|entity| entity.is_abstract);
    if let Some(leaf) = layout.leaves(linked).iter().copied().find(is_abstract) {
        let message = format!("{} is abstract: only its subtypes have instances", name(leaf));
        return Some((Code::AbstractEntity, message));
    }
    for &id in &layout.entities {
        for constraint in linked.entity(id)?.constraints {
            let present = present_in(constraint, layout);
            if let Subtypes::TotalOver(subtypes) = constraint {
                if present.is_empty() {
                    let names = linked.names(subtypes);
                    return invalid(format!("each {} must be {}", name(id), names.join(" or ")));
                }
            } else if !present.is_empty() && !allows(constraint, &present, layout) {
                let names = linked.names(&present);
                let how = if names.len() == 1 { "alone" } else { "together" };
                let (supertype, names) = (name(id), names.join(" and "));
                return invalid(format!("{supertype} does not allow its subtypes {names} {how}"));
            }
        }
    }
    None
}

/// An entity that no chain of SUBTYPE OF joins to the first.
fn unrelated_entity(linked: &Linked, entities: &[TypeId]) -> Option<TypeId> {
    let joined = |a: TypeId, b: TypeId| {
        linked.supertypes(a).contains(&b) || linked.supertypes(b).contains(&a)
    };
    let mut rest = entities.get(1..)?.to_vec();
    let mut open = vec![entities[0]];
    while let Some(reached) = open.pop() {
        while let Some(at) = rest.iter().position(|&other| joined(reached, other)) {
            open.push(rest.remove(at));
        }
    }
    rest.first().copied()
}

/// The instance's entities that `expression` mentions, sorted.
fn present_in(expression: &Subtypes, layout: &Layout) -> Vec<TypeId> {
    let mut present = Vec::new();
    add_present(expression, layout, &mut present);
    lean::sort_by(&mut present, &Ord::cmp);
    present
}

fn add_present(expression: &Subtypes, layout: &Layout, present: &mut Vec<TypeId>) {
    let mentioned = match expression {
        Subtypes::Entity(id) => std::slice::from_ref(id),
        Subtypes::TotalOver(ids) => ids,
        Subtypes::OneOf(parts) | Subtypes::And(parts) | Subtypes::AndOr(parts) => {
            return parts.iter().for_each(|part| add_present(part, layout, present));
        }
    };
    for &id in mentioned {
        if layout.types.contains(id) && !present.contains(&id) {
            present.push(id);
        }
    }
}

/// Whether `expression` allows `present`, its entities in the instance, of which there are some.
///
/// An entity may be mentioned twice. Each operand must then hold for all that it mentions, as
/// annex B has it, so `ONEOF(a, b) ANDOR ONEOF(b, c)` keeps `a` and `b` apart.
fn allows(expression: &Subtypes, present: &[TypeId], layout: &Layout) -> bool {
    let holds = |part: &Subtypes, may_be_absent: bool| {
        let own = present_in(part, layout);
        if own.is_empty() { may_be_absent } else { allows(part, &own, layout) }
    };
    match *expression {
        Subtypes::Entity(_) | Subtypes::TotalOver(_) => true,
        Subtypes::OneOf(parts) => parts
            .iter()
            .any(|part| present_in(part, layout) == present && allows(part, present, layout)),
        Subtypes::And(parts) => parts.iter().all(|part| holds(part, false)),
        Subtypes::AndOr(parts) => parts.iter().all(|part| holds(part, true)),
    }
}
