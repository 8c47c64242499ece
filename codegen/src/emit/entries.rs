//! What the runtime's tables list: rules, derived attributes and computed bounds, each with a name.

use express_parser::Span;
use express_sema::model::{
    AlgorithmId, AlgorithmKind, AttributeId, AttributeKind, Expr, Model, SchemaId, TypeId,
    TypeKind, UniqueRule, WhereRule,
};

use super::Emitter;
use super::identifiers::{Namespace, snake};
use super::names::{nested_name, precedence};

/// One thing that the runtime's tables list.
pub(super) enum Entry<'m> {
    Where(TypeId, &'m WhereRule),
    Unique(TypeId, &'m UniqueRule),
    Derivation(AttributeId, &'m Expr),
    Bound(String, &'m Expr),
    Global(AlgorithmId),
}

/// An entry, with its schema and the name of its function.
pub(super) struct NamedEntry<'m> {
    pub schema: SchemaId,
    pub entry: Entry<'m>,
    pub name: String,
}

/// Every global rule, by name.
pub(super) fn global_rules(model: &Model) -> Vec<(AlgorithmId, NamedEntry<'_>)> {
    let is_needed_rule = |&id: &AlgorithmId| {
        model[id].header.needed && matches!(model[id].kind, AlgorithmKind::Rule { .. })
    };
    let all = (0..model.algorithms.len() as u32).map(AlgorithmId);
    let mut rules: Vec<_> = all.filter(is_needed_rule).collect();
    rules.sort_by_cached_key(|&id| precedence(model, &model[id].header));
    let mut space = Namespace::default();
    let named = rules.into_iter().map(|id| {
        let header = &model[id].header;
        let name = space.claim(snake(&nested_name(model, header)));
        (id, NamedEntry { schema: header.schema, entry: Entry::Global(id), name })
    });
    named.collect()
}

impl<'m> Emitter<'m> {
    /// The entries of one type. Their functions have a scope of their own.
    pub(super) fn entries_of(&self, id: TypeId) -> Vec<NamedEntry<'m>> {
        let declared = &self.model[id];
        let mut entries = Vec::new();
        let mut bounds = Vec::new();
        match &declared.kind {
            TypeKind::Defined(ty) => {
                bounds = self.computed_bounds(ty, &self.bound_prefix(id, None))
            }
            TypeKind::Entity(entity) => {
                for &attribute in &entity.attributes {
                    let it = &self.model[attribute];
                    bounds.extend(
                        self.computed_bounds(&it.ty, &self.bound_prefix(id, Some(attribute))),
                    );
                    if let AttributeKind::Derived(value) = &it.kind {
                        entries.push((it.name.text.clone(), Entry::Derivation(attribute, value)));
                    }
                }
                for rule in &entity.unique_rules {
                    entries.push((self.label(&rule.label, rule.span), Entry::Unique(id, rule)));
                }
            }
            _ => {}
        }
        for (name, bound) in bounds {
            let part = name.split_once('.').map_or("", |(_, part)| part).to_owned();
            entries.push((part, Entry::Bound(name, bound)));
        }
        for rule in &declared.where_rules {
            entries.push((self.label(&rule.label, rule.span), Entry::Where(id, rule)));
        }
        let (schema, mut space) = (declared.header.schema, Namespace::default());
        let named = entries.into_iter().map(|(wanted, entry)| NamedEntry {
            schema,
            entry,
            name: space.claim(snake(&wanted)),
        });
        named.collect()
    }

    /// The label as it is written, since its capitals part its words.
    fn label(&self, label: &str, rule: Span) -> String {
        match self.sources.text(rule).get(..label.len()) {
            _ if label.starts_with(|first: char| first.is_ascii_digit()) => format!("rule_{label}"),
            Some(written) if written.eq_ignore_ascii_case(label) => written.to_owned(),
            _ => label.to_owned(),
        }
    }
}
