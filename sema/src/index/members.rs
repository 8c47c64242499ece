//! The attributes of an entity or a value, as a reader wants them listed.

use std::collections::BTreeSet;

use crate::model::{AttributeId, AttributeKind, Model, Type, TypeId};

/// One attribute of an entity, however often it is redeclared on the way down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Member {
    /// Its first declaration.
    pub origin: AttributeId,
    /// The declaration that counts in the entity. If that is derived, a file has `*`.
    pub narrowest: AttributeId,
    /// Its place among the values of a Part 21 instance, from 1, if it has one.
    pub position: Option<usize>,
}

/// The attributes that files give, in their order, then the derived and inverse ones.
pub fn members(model: &Model, entity: TypeId) -> Vec<Member> {
    let all: Vec<AttributeId> = model.all_attributes(entity).collect();
    let is_explicit = |id: AttributeId| matches!(model[id].kind, AttributeKind::Explicit { .. });
    let origins = all.iter().copied().filter(|&id| model[id].redeclares.is_none());
    let (given, computed): (Vec<_>, Vec<_>) = origins.partition(|&id| is_explicit(id));
    let member = |(at, &origin): (usize, &AttributeId)| {
        let declarations = all.iter().copied().filter(|&id| model.origin(id) == origin);
        // One supertype may derive it while a later one only narrows it.
        let narrowest = declarations.max_by_key(|&id| !is_explicit(id)).unwrap_or(origin);
        Member { origin, narrowest, position: (at < given.len()).then_some(at + 1) }
    };
    given.iter().chain(&computed).enumerate().map(member).collect()
}

/// What `.key` may mean after a value of `ty`, which may be a select or be read as a subtype.
pub fn attributes_named(model: &Model, ty: &Type, key: &str) -> Vec<AttributeId> {
    let mut entities = match model.named(ty) {
        Some(id) => model.alternatives(id),
        None => {
            let all = (0..).map(AttributeId).zip(&model.attributes);
            let named = all.filter(|(_, it)| it.redeclares.is_none() && it.name.key == key);
            return named.map(|(id, _)| id).collect();
        }
    };
    let mut seen: BTreeSet<TypeId> = entities.iter().copied().collect();
    let mut found = BTreeSet::new();
    while let Some(id) = entities.pop() {
        match (model.find_attribute(id, key), model.entity(id)) {
            (Some(attribute), _) => _ = found.insert(attribute),
            (None, Some(entity)) => {
                entities.extend(entity.subtypes.iter().filter(|&&it| seen.insert(it)));
            }
            (None, None) => {}
        }
    }
    let is_covered = |id: AttributeId| model[id].redeclares.is_some_and(|it| found.contains(&it));
    found.iter().copied().filter(|&id| !is_covered(id)).collect()
}
