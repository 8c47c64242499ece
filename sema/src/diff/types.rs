//! Changes to defined types, enumerations and selects, and to the type of an attribute.

use std::collections::BTreeMap;

use super::side::Side;
use super::{Break, Comparison, only_in};
use crate::model::*;

/// Types may be aggregates of themselves. Below this depth a changed type is taken to break data.
const DEPTH_LIMIT: u32 = 16;

impl Comparison<'_> {
    pub(super) fn named_type(&mut self, old_id: TypeId, new_id: TypeId) {
        let (old, new) = (&self.old.model[old_id], &self.new.model[new_id]);
        match (&old.kind, &new.kind) {
            (TypeKind::Defined(old), TypeKind::Defined(new)) => {
                self.retyped("underlying type", old, new, true)
            }
            (
                TypeKind::Enumeration { items: old, .. },
                TypeKind::Enumeration { items: new, .. },
            ) => {
                self.items(old, new);
            }
            (TypeKind::Select { members: old, .. }, TypeKind::Select { members: new, .. }) => {
                self.members(old, new, new_id);
            }
            _ => self.entity(old_id, new_id),
        }
        self.where_rules(&old.where_rules, &new.where_rules);
    }

    /// Notes that `what` went from `old` to `new`, if it did. Files hold it if it `is_stored`.
    pub(super) fn retyped(&mut self, what: &str, old: &Type, new: &Type, is_stored: bool) {
        let (from, to) = (self.old.spell_type(old), self.new.spell_type(new));
        if from == to {
            return;
        }
        let mut breaks = Vec::new();
        if rust_shape(self.old, old) != rust_shape(self.new, new) {
            breaks.push(Break::RustApi);
        }
        breaks.push(match is_stored && !self.accepts(old, new, 0) {
            true => Break::Data,
            false => Break::Verdicts,
        });
        self.note(format!("{what} changed from {from} to {to}"), &breaks);
    }

    fn items(&mut self, old: &[Name], new: &[Name]) {
        let by_key = |items: &[Name]| -> BTreeMap<String, ()> {
            items.iter().map(|it| (it.key.clone(), ())).collect()
        };
        let (old_keys, new_keys) = (by_key(old), by_key(new));
        for key in only_in(&old_keys, &new_keys) {
            self.note(format!("item {key} removed"), &[Break::RustApi, Break::Data]);
        }
        for key in only_in(&new_keys, &old_keys) {
            self.note(format!("item {key} added"), &[Break::RustApi]);
        }
        let stayed = old.iter().map(|it| &it.key).filter(|it| new_keys.contains_key(*it));
        if stayed.ne(new.iter().map(|it| &it.key).filter(|it| old_keys.contains_key(*it))) {
            self.note("items reordered", &[Break::Verdicts]);
        }
    }

    fn members(&mut self, old: &[TypeId], new: &[TypeId], select: TypeId) {
        let by_name = |side: &Side, members: &[TypeId]| -> BTreeMap<String, TypeId> {
            members.iter().map(|&it| (side.type_name(it).to_owned(), it)).collect()
        };
        let (old, new) = (by_name(self.old, old), by_name(self.new, new));
        for name in only_in(&old, &new) {
            let breaks: &[Break] = match self.selects_all(old[name], select) {
                true => &[Break::RustApi],
                false => &[Break::RustApi, Break::Data],
            };
            self.note(format!("member {name} removed"), breaks);
        }
        for name in only_in(&new, &old) {
            self.note(format!("member {name} added"), &[Break::RustApi]);
        }
    }

    /// Whether every value that a file could give for `old` is also one for `new`. A named type
    /// is taken to accept its own values, since a change to it is listed on it.
    fn accepts(&self, old: &Type, new: &Type, depth: u32) -> bool {
        use Type::*;
        if self.old.spell_type(old) == self.new.spell_type(new) {
            return true;
        }
        match (self.old.model.underlying(old), self.new.model.underlying(new)) {
            _ if depth > DEPTH_LIMIT => false,
            (_, Generic)
            | (Integer, Integer)
            | (Boolean, Boolean)
            | (Boolean | Logical, Logical) => true,
            (Integer | Real | Number, Real | Number) => true,
            (String(old), String(new)) | (Binary(old), Binary(new)) => self.accepts_width(old, new),
            (Aggregate(old), Aggregate(new)) => {
                self.accepts_aggregate(old, new)
                    && self.accepts(&old.element, &new.element, depth + 1)
            }
            (Named(old), GenericEntity) => self.old.model.entity(*old).is_some(),
            (Named(old), Named(new)) => self.accepts_named(*old, *new),
            _ => false,
        }
    }

    fn accepts_named(&self, old: TypeId, new: TypeId) -> bool {
        match (&self.old.model[old].kind, &self.new.model[new].kind) {
            (
                TypeKind::Enumeration { items: old, .. },
                TypeKind::Enumeration { items: new, .. },
            ) => old.iter().all(|item| new.iter().any(|it| it.key == item.key)),
            // A select's values carry their type's name in files, and an enumeration's do not.
            (TypeKind::Enumeration { .. }, _) | (_, TypeKind::Enumeration { .. }) => false,
            _ => self.selects_all(old, new),
        }
    }

    /// Whether each alternative of `old` is an alternative of `new`, or a subtype of one.
    fn selects_all(&self, old: TypeId, new: TypeId) -> bool {
        let model = self.new.model;
        let accepted = model.alternatives(new);
        self.old.model.alternatives(old).into_iter().all(|old| {
            let same = self.new.counterpart(self.old, old);
            same.is_some_and(|same| {
                accepted.iter().any(|&it| it == same || model.inherits(same, it))
            })
        })
    }

    fn accepts_width(&self, old: &Option<Width>, new: &Option<Width>) -> bool {
        match (old, new) {
            (_, None) => true,
            (None, Some(_)) => false,
            (Some(old), Some(new)) if new.fixed => {
                old.fixed && self.order(&old.width, &new.width) == Some(0)
            }
            (Some(old), Some(new)) => self.order(&old.width, &new.width).is_some_and(|it| it >= 0),
        }
    }

    fn accepts_aggregate(&self, old: &AggregateType, new: &AggregateType) -> bool {
        let is_unique = |it: &AggregateType| it.unique || it.kind == AggregateKind::Set;
        if is_unique(new) && !is_unique(old) || old.optional && !new.optional {
            return false;
        }
        if let (Some(was), Some(is)) = (&old.bounds, &new.bounds)
            && (old.kind == AggregateKind::Array) == (new.kind == AggregateKind::Array)
            && self.order(&was.0, &is.0) == Some(0)
            && self.order(&was.1, &is.1) == Some(0)
        {
            return true;
        }
        match (sizes(self.old.model, old), sizes(self.new.model, new)) {
            (_, Some((0, i64::MAX))) => true,
            (Some(old), Some(new)) => new.0 <= old.0 && old.1 <= new.1,
            _ => false,
        }
    }

    /// The sign of `new - old`, if it can be told.
    fn order(&self, old: &Expr, new: &Expr) -> Option<i8> {
        if self.old.spell(old) == self.new.spell(new) {
            return Some(0);
        }
        Some(self.new.model.integer(new)?.cmp(&self.old.model.integer(old)?) as i8)
    }
}

/// The least and greatest number of elements, if they are constant.
fn sizes(model: &Model, aggregate: &AggregateType) -> Option<(i64, i64)> {
    let Some((low, high)) = &aggregate.bounds else {
        return Some((0, i64::MAX));
    };
    let low = model.integer(low)?;
    if high.kind == ExprKind::Literal(Literal::Indeterminate) {
        return Some((low, i64::MAX));
    }
    let high = model.integer(high)?;
    match aggregate.kind {
        AggregateKind::Array => {
            let size = high.checked_sub(low)?.checked_add(1)?;
            Some((size, size))
        }
        _ => Some((low, high)),
    }
}

/// The part of a type that shows in Rust: no bounds, no widths, and one kind of aggregate.
pub(super) fn rust_shape(side: &Side<'_>, ty: &Type) -> String {
    match ty {
        Type::Named(id) => side.type_name(*id).to_owned(),
        Type::Aggregate(it) => {
            let optional = if it.optional { "?" } else { "" };
            format!("[{}{optional}]", rust_shape(side, &it.element))
        }
        plain => side.model.describe(plain),
    }
}
