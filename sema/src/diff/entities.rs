//! Changes to an entity: its supertypes, attributes and UNIQUE rules.

use std::collections::{BTreeMap, BTreeSet};

use super::Break::{Data, RustApi, Verdicts};
use super::Comparison;
use super::side::Side;
use crate::model::*;

impl Comparison<'_> {
    pub(super) fn entity(&mut self, old_id: TypeId, new_id: TypeId) {
        let (Some(old), Some(new)) = (self.old.model.entity(old_id), self.new.model.entity(new_id))
        else {
            return;
        };
        self.supertypes(old, new);
        match (old.is_abstract, new.is_abstract) {
            (false, true) => self.note("made abstract", &[Data]),
            (true, false) => self.note("no longer abstract", &[Verdicts]),
            _ => {}
        }
        self.constraints(old, new);
        self.attributes(old_id, new_id);
        self.redeclarations(old_id, new_id);
        self.rules("UNIQUE rule", unique_rules(self.old, old), unique_rules(self.new, new));
    }

    fn supertypes(&mut self, old: &Entity, new: &Entity) {
        let (from, to) = (names(self.old, &old.supertypes), names(self.new, &new.supertypes));
        if from == to {
            return;
        }
        let (old_slots, new_slots) =
            (inherited_slots(self.old, old), inherited_slots(self.new, new));
        // An ancestor that is gone from the schema is listed itself, with what that breaks.
        let mut remaining = old.lineage.iter().filter_map(|&it| self.new.counterpart(self.old, it));
        let lost_ancestor = remaining.any(|it| !new.lineage.contains(&it));
        let breaks: &[_] = if lost_ancestor || sorted(&old_slots) != sorted(&new_slots) {
            &[RustApi, Data]
        } else if old_slots != new_slots {
            &[Data]
        } else {
            &[Verdicts]
        };
        self.note(
            format!("supertypes changed from ({}) to ({})", from.join(", "), to.join(", ")),
            breaks,
        );
    }

    /// The attributes that the entity is the first to declare.
    fn attributes(&mut self, old_id: TypeId, new_id: TypeId) {
        let (mut old, mut new) =
            (first_declared(self.old, old_id), first_declared(self.new, new_id));
        let (mut old_slots, new_slots) = (slots(self.old, old_id), slots(self.new, new_id));
        if old_slots.len() == new_slots.len() {
            for (from, to) in old_slots.iter_mut().zip(&new_slots) {
                // A file holds positions, not names.
                if !new.contains_key(from)
                    && !old.contains_key(to)
                    && let (Some(was), Some(is)) = (old.remove(from), new.remove(to))
                {
                    self.attribute(was, is);
                    *from = to;
                }
            }
        }
        let stayed = old_slots.iter().filter(|it| new_slots.contains(it));
        if stayed.ne(new_slots.iter().filter(|it| old_slots.contains(it))) {
            self.note("attributes reordered", &[Data]);
        }
        for (key, was) in old {
            match (new.remove(key), &was.kind) {
                (Some(is), _) => self.attribute(was, is),
                (None, AttributeKind::Explicit { .. }) => {
                    self.note(format!("attribute {key} removed"), &[RustApi, Data])
                }
                (None, kind) => {
                    self.note(format!("{} attribute {key} removed", sort(kind)), &[RustApi])
                }
            }
        }
        for (key, is) in new {
            match &is.kind {
                AttributeKind::Explicit { .. } => {
                    self.note(format!("attribute {key} added"), &[RustApi, Data])
                }
                AttributeKind::Inverse { .. } if limits_users(self.new.model, &is.ty) => {
                    self.note(format!("inverse attribute {key} added"), &[Verdicts]);
                }
                kind => self.note(format!("{} attribute {key} added", sort(kind)), &[]),
            }
        }
    }

    /// Compares what each attribute that either side redeclares comes to in this entity.
    fn redeclarations(&mut self, old_id: TypeId, new_id: TypeId) {
        let (old, new) = (narrowest(self.old, old_id), narrowest(self.new, new_id));
        for (origin, was) in &old {
            let Some(is) = new.get(origin) else {
                continue;
            };
            let is_here = |it: &Attribute, id| it.owner == id && it.redeclares.is_some();
            if is_here(was, old_id) || is_here(is, new_id) {
                self.attribute(was, is);
            }
        }
        for (side, other, id, what) in
            [(&old, &new, old_id, "removed"), (&new, &old, new_id, "added")]
        {
            for (origin, attribute) in side {
                if attribute.owner == id
                    && attribute.redeclares.is_some()
                    && !other.contains_key(origin)
                {
                    self.note(format!("redeclaration of {origin} {what}"), &[RustApi, Data]);
                }
            }
        }
    }

    fn attribute(&mut self, old: &Attribute, new: &Attribute) {
        use AttributeKind::{Derived, Explicit, Inverse};
        let key = &new.name.key;
        if old.name.key != *key {
            self.note(format!("attribute {} renamed {key}", old.name.key), &[RustApi]);
        }
        match (&old.kind, &new.kind) {
            (Explicit { optional: true }, Explicit { optional: false }) => {
                self.note(format!("attribute {key} made mandatory"), &[RustApi, Data]);
            }
            (Explicit { optional: false }, Explicit { optional: true }) => {
                self.note(format!("attribute {key} made optional"), &[RustApi]);
            }
            (Explicit { .. }, Explicit { .. }) => {}
            (Derived(was), Derived(is)) => {
                if self.old.spell(was) != self.new.spell(is) {
                    self.note(format!("derivation of {key} changed"), &[Verdicts]);
                }
            }
            (Inverse { attribute: was, .. }, Inverse { attribute: is, .. }) => {
                if self.old.model[*was].name.key != self.new.model[*is].name.key {
                    self.note(
                        format!("inverse attribute {key} is for another attribute"),
                        &[Verdicts],
                    );
                }
            }
            (was, is) => {
                let is_stored = matches!(was, Explicit { .. }) || matches!(is, Explicit { .. });
                let note = format!("attribute {key} changed from {} to {}", sort(was), sort(is));
                self.note(note, &[RustApi, if is_stored { Data } else { Verdicts }]);
            }
        }
        self.retyped(
            &format!("attribute {key}"),
            &old.ty,
            &new.ty,
            matches!(new.kind, Explicit { .. }),
        );
    }
}

fn sort(kind: &AttributeKind) -> &'static str {
    match kind {
        AttributeKind::Explicit { .. } => "explicit",
        AttributeKind::Derived(_) => "derived",
        AttributeKind::Inverse { .. } => "inverse",
    }
}

fn names<'s>(side: &'s Side<'_>, types: &[TypeId]) -> Vec<&'s str> {
    types.iter().map(|&it| side.type_name(it)).collect()
}

fn sorted<'s>(keys: &[&'s str]) -> BTreeSet<&'s str> {
    keys.iter().copied().collect()
}

fn slots<'m>(side: &Side<'m>, entity: TypeId) -> Vec<&'m str> {
    let model = side.model;
    model.own_slots(entity).map(|it| model[it].name.key.as_str()).collect()
}

fn inherited_slots<'m>(side: &Side<'m>, entity: &Entity) -> Vec<&'m str> {
    let ancestors = entity.lineage.split_last().map_or(&[][..], |(_, rest)| rest);
    ancestors.iter().flat_map(|&it| slots(side, it)).collect()
}

fn first_declared<'m>(side: &Side<'m>, entity: TypeId) -> BTreeMap<&'m str, &'m Attribute> {
    let model = side.model;
    let own = model.own_attributes(entity).iter().map(|&it| &model[it]);
    own.filter(|it| it.redeclares.is_none()).map(|it| (it.name.key.as_str(), it)).collect()
}

/// For each `entity.attribute` that `entity` has, its last declaration.
fn narrowest<'m>(side: &Side<'m>, entity: TypeId) -> BTreeMap<String, &'m Attribute> {
    let model = side.model;
    model.all_attributes(entity).map(|it| (origin_name(side, it), &model[it])).collect()
}

fn origin_name(side: &Side<'_>, attribute: AttributeId) -> String {
    let origin = &side.model[side.model.origin(attribute)];
    format!("{}.{}", side.type_name(origin.owner), origin.name.key)
}

fn unique_rules(side: &Side<'_>, entity: &Entity) -> Vec<(String, String)> {
    let spell = |rule: &UniqueRule| {
        let keys = rule.attributes.iter().map(|&it| side.model[it].name.key.as_str());
        let mut keys: Vec<&str> = keys.collect();
        keys.sort_unstable();
        (rule.label.clone(), keys.join(", "))
    };
    entity.unique_rules.iter().map(spell).collect()
}

/// Whether an inverse attribute of this type can be violated.
fn limits_users(model: &Model, ty: &Type) -> bool {
    let Some(aggregate) = model.aggregate(ty) else {
        return true;
    };
    aggregate.bounds.as_ref().is_some_and(|(low, high)| {
        model.integer(low) != Some(0) || high.kind != ExprKind::Literal(Literal::Indeterminate)
    })
}
