//! Enumerations and selects, and what BASED_ON adds to them.

use std::mem::discriminant;

use express_parser::ast;
use foldhash::{HashMap, HashSet};

use super::Resolver;
use crate::declared::Symbol;
use crate::graph;
use crate::model::{Header, Name, Type, TypeId, TypeKind};

/// Every type of a BASED_ON chain holds the items of all, so a chain costs the square of its length.
const BASE_LIMIT: usize = 1_000;

/// What each enumeration and select lists itself.
#[derive(Default)]
pub(super) struct Choices<'a> {
    items: HashMap<TypeId, &'a [Name]>,
    members: HashMap<TypeId, Vec<TypeId>>,
    bases: HashMap<TypeId, TypeId>,
    extensions: HashMap<TypeId, Vec<TypeId>>,
    listed_by: HashMap<&'a str, Vec<TypeId>>,
}

impl<'a> Choices<'a> {
    /// The enumerations that list the item `key` themselves.
    pub fn enumerations_with(&self, key: &str) -> &[TypeId] {
        self.listed_by.get(key).map_or(&[], Vec::as_slice)
    }

    pub fn item_keys(&self) -> impl Iterator<Item = &'a str> {
        self.listed_by.keys().copied()
    }

    /// The types whose lists make up `id`: its bases from the first, itself, then its extensions.
    pub fn parts(&self, id: TypeId) -> Vec<TypeId> {
        let base = |id: &TypeId| self.bases.get(id).copied();
        let mut parts: Vec<TypeId> = std::iter::successors(base(&id), base).collect();
        parts.reverse();
        let mut pending = vec![id];
        while let Some(part) = pending.pop() {
            parts.push(part);
            pending.extend(self.extensions.get(&part).into_iter().flatten().rev());
        }
        parts
    }
}

impl<'a> Resolver<'a> {
    pub(super) fn declare_choices(&mut self) {
        let mut edges = vec![Vec::new(); self.model.types.len()];
        for id in self.declared.type_ids() {
            let Some(written) = written_choices(self.enter_type(id)) else {
                continue;
            };
            self.declare_list(id, &written.names);
            if let Some(base) = written.based_on.as_ref().and_then(|it| self.base(id, it)) {
                edges[id.0 as usize].push(base.0 as usize);
            }
        }
        let order = graph::order(&edges);
        for (from, _) in order.back_edges {
            edges[from].clear();
            self.cyclic_type(TypeId(from as u32));
        }
        let mut depths = vec![0; edges.len()];
        for index in order.nodes {
            depths[index] = edges[index].first().map_or(0, |&base| depths[base] + 1);
            if depths[index] == BASE_LIMIT + 1 {
                let message = format!("this type is BASED_ON more than {BASE_LIMIT} others");
                self.error("limit", self.model.types[index].header.name.span, message);
            }
            if depths[index] > BASE_LIMIT {
                edges[index].clear();
            }
        }
        for (id, bases) in self.declared.type_ids().zip(edges) {
            for base in bases.into_iter().map(|base| TypeId(base as u32)) {
                self.choices.bases.insert(id, base);
                self.choices.extensions.entry(base).or_default().push(id);
            }
        }
        self.gather_choices(|_| true);
    }

    /// Fills in every enumeration and select, with the extensions that `counts` accepts.
    pub(super) fn gather_choices(&mut self, counts: impl Fn(&Header) -> bool) {
        for id in self.declared.type_ids() {
            let choices = &self.choices;
            if !choices.items.contains_key(&id) && !choices.members.contains_key(&id) {
                continue;
            }
            let mut parts = choices.parts(id);
            if counts(&self.model[id].header) {
                parts.retain(|&part| counts(&self.model[part].header));
            }
            match &mut self.model.types[id.0 as usize].kind {
                TypeKind::Enumeration { items, based_on } => {
                    let mut seen = HashSet::default();
                    let all = parts.iter().flat_map(|part| choices.items[part]);
                    *items = all.filter(|item| seen.insert(&item.key)).cloned().collect();
                    *based_on = choices.bases.get(&id).copied();
                }
                TypeKind::Select { members, based_on } => {
                    let mut seen = HashSet::default();
                    let all = parts.iter().flat_map(|part| &choices.members[part]);
                    *members = all.copied().filter(|&member| seen.insert(member)).collect();
                    *based_on = choices.bases.get(&id).copied();
                }
                TypeKind::Entity(_) | TypeKind::Defined(_) => {}
            }
        }
    }

    fn declare_list(&mut self, id: TypeId, names: &'a [Name]) {
        let is_select = matches!(self.model[id].kind, TypeKind::Select { .. });
        let mut seen = HashSet::default();
        for name in names {
            if !seen.insert(&name.key) {
                self.repeated_item(name);
            } else if !is_select {
                self.choices.listed_by.entry(&name.key).or_default().push(id);
            }
        }
        if is_select {
            let members = names.iter().filter_map(|it| self.named_type(it)).collect();
            self.choices.members.insert(id, members);
        } else {
            self.choices.items.insert(id, names);
        }
    }

    pub(super) fn repeated_item(&mut self, name: &Name) {
        let message = format!("`{}` is listed twice", name.text);
        self.warn("repeated-item", name.span, message);
    }

    fn base(&mut self, id: TypeId, name: &Name) -> Option<TypeId> {
        let named = self.named_type(name)?;
        let base = self.model.named(&Type::Named(named)).unwrap_or(named);
        if discriminant(&self.model[base].kind) != discriminant(&self.model[id].kind) {
            let is_select = matches!(self.model[id].kind, TypeKind::Select { .. });
            let wanted = if is_select { "a select" } else { "an enumeration" };
            return self.wrong_kind(name, Symbol::Type(named), wanted);
        }
        let written = written_choices(&self.declared.types[base.0 as usize].ast.kind);
        if written.is_some_and(|base| !base.extensible) {
            let message = format!("`{}` is not EXTENSIBLE", name.text);
            self.warn("not-extensible", name.span, message);
        }
        Some(base)
    }
}

fn written_choices(kind: &ast::DeclarationKind) -> Option<&ast::Choices> {
    match kind {
        ast::DeclarationKind::Type(ast::DefinedType {
            underlying: ast::Underlying::Enumeration(choices) | ast::Underlying::Select(choices),
            ..
        }) => Some(choices),
        _ => None,
    }
}
