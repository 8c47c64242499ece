//! Which declarations the root needs.

use express_parser::Span;
use express_parser::ast::DeclarationKind;
use foldhash::{HashMap, HashSet};

use crate::declared::{Declared, Symbol};
use crate::imports::Imports;
use crate::model::{AlgorithmKind, Model, SchemaId};
use crate::scopes::Scopes;

/// One place where a declaration names another.
#[derive(Clone, Copy)]
pub(crate) struct Mention {
    /// The top-level declaration that holds the name, or `None` if naming does not make it needed.
    pub by: Option<Symbol>,
    pub symbol: Symbol,
    pub span: Span,
    /// Whether the name is an item of the enumeration `symbol`.
    pub is_item: bool,
}

/// Sets `needed` on all that the root can see, on `also`, on all that those mention, and on the
/// global rules for those entities. With no root, everything is needed.
pub(crate) fn mark(
    model: &mut Model,
    declared: &Declared<'_>,
    scopes: &Scopes<'_>,
    root: Option<SchemaId>,
    mentions: &[Mention],
    also: &[Symbol],
) {
    let needed = root
        .filter(|_| declared.schemas.len() > 1)
        .map(|root| closure(model, declared, scopes, root, mentions, also));
    let types = model.types.iter_mut().map(|it| &mut it.header);
    let constants = model.constants.iter_mut().map(|it| &mut it.header);
    let algorithms = model.algorithms.iter_mut().map(|it| &mut it.header);
    let all = (types.zip(&declared.types))
        .chain(constants.zip(&declared.constants))
        .chain(algorithms.zip(&declared.algorithms));
    for (header, entry) in all {
        header.needed = needed.as_ref().is_none_or(|it| it.contains(&entry.top));
    }
}

/// A global rule does not apply if the root has one of its entities only in the list of a select.
pub(crate) fn drop_foreign_rules(model: &mut Model, declared: &Declared<'_>, imports: &Imports) {
    let is_foreign = |top: Symbol| {
        let kind = declared.entry(top).map(|it| &it.ast.kind);
        matches!(kind, Some(DeclarationKind::Rule(_))) && !imports.has(top)
    };
    let types = model.types.iter_mut().map(|it| &mut it.header).zip(&declared.types);
    let algorithms = model.algorithms.iter_mut().map(|it| &mut it.header);
    for (header, entry) in types.chain(algorithms.zip(&declared.algorithms)) {
        header.needed &= !is_foreign(entry.top);
    }
}

fn closure(
    model: &Model,
    declared: &Declared<'_>,
    scopes: &Scopes<'_>,
    root: SchemaId,
    mentions: &[Mention],
    also: &[Symbol],
) -> HashSet<Symbol> {
    let mut mentioned_by: HashMap<Symbol, Vec<Symbol>> = HashMap::default();
    for mention in mentions {
        if let Some(by) = mention.by {
            mentioned_by.entry(by).or_default().push(mention.symbol);
        }
    }
    let mut needed = HashSet::default();
    let mut pending: Vec<Symbol> = scopes.of(root).iter().map(|(_, it)| it.symbol).collect();
    pending.extend(also);
    while !pending.is_empty() {
        while let Some(symbol) = pending.pop() {
            if needed.insert(symbol) {
                pending.extend(mentioned_by.get(&symbol).into_iter().flatten());
            }
        }
        for id in declared.algorithm_ids() {
            if let AlgorithmKind::Rule { entities, .. } = &model[id].kind
                && !needed.contains(&Symbol::Algorithm(id))
                && entities.iter().all(|&it| needed.contains(&Symbol::Type(it)))
            {
                pending.push(Symbol::Algorithm(id));
            }
        }
    }
    needed
}
