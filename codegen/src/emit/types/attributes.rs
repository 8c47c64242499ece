//! The attributes of an entity, inherited ones included, each as its narrowest declaration has it.

use express_sema::model::{AttributeId, AttributeKind, Model, TypeId};

use super::super::identifiers::{distinct, snake};

/// What `Id` has already.
const RESERVED_METHODS: [&str; 4] = ["clone", "into", "untyped", "upcast"];

/// One attribute as an entity sees it.
pub(super) struct Member {
    /// Its field, or its method.
    pub name: String,
    /// The declaration that holds.
    pub declaration: AttributeId,
    pub is_optional: bool,
}

/// The explicit attributes in the order of a file, then the derived and inverse ones.
pub(super) fn members(model: &Model, entity: TypeId) -> (Vec<Member>, Vec<Member>) {
    let mut groups: Vec<Vec<AttributeId>> = Vec::new();
    for id in model.all_attributes(entity) {
        match groups.iter_mut().find(|group| model.origin(group[0]) == model.origin(id)) {
            Some(group) => group.push(id),
            None => groups.push(vec![id]),
        }
    }
    let is_stored =
        |it: &Member| matches!(model[it.declaration].kind, AttributeKind::Explicit { .. });
    let (fields, mut methods): (Vec<_>, Vec<_>) =
        groups.iter().map(|group| narrowest(model, group)).partition(is_stored);
    for method in methods.iter_mut().filter(|it| RESERVED_METHODS.contains(&it.name.as_str())) {
        method.name.push('_');
    }
    (told_apart(model, fields), told_apart(model, methods))
}

/// `declarations` are those of one attribute, supertypes first.
fn narrowest(model: &Model, declarations: &[AttributeId]) -> Member {
    let is_derived = |&&id: &&AttributeId| matches!(model[id].kind, AttributeKind::Derived(_));
    let last = declarations[declarations.len() - 1];
    let declaration = declarations.iter().rfind(is_derived).copied().unwrap_or(last);
    let is_overridden = |id: AttributeId| {
        let overrides = |&other: &AttributeId| model.inherits(model[other].owner, model[id].owner);
        declarations.iter().filter(|&&other| other != id).any(overrides)
    };
    let allows_none = |&id: &AttributeId| {
        is_overridden(id) || matches!(model[id].kind, AttributeKind::Explicit { optional: true })
    };
    let is_optional = declarations.iter().all(allows_none);
    Member { name: snake(&model[declaration].name.text), declaration, is_optional }
}

/// Attributes of the same name are each called after the entity that declares them.
fn told_apart(model: &Model, mut members: Vec<Member>) -> Vec<Member> {
    let wanted = members.iter().map(|member| {
        let attribute = &model[member.declaration];
        let has_name = |it: &&Member| model[it.declaration].name.key == attribute.name.key;
        let owner = &model[model[model.origin(member.declaration)].owner].header.name.text;
        match members.iter().filter(has_name).count() {
            1 => member.name.clone(),
            _ => snake(&format!("{owner}_{}", attribute.name.text)),
        }
    });
    let names = distinct(wanted.collect(), "_");
    members.iter_mut().zip(names).for_each(|(member, name)| member.name = name);
    members
}
