//! The limits that an attribute keeps from the declarations that it narrows.

use express_part21::MAX_NESTING;

use super::checker::Checker;
use super::values::Site;
use crate::schema::Base;
use crate::schema::tables::{Kind, Type, TypeId, Width};
use crate::value::Value;

impl Checker<'_> {
    /// Checks `value`, which fits the slot's narrowest type, against each wider one.
    pub fn wider_limits(&mut self, value: &Value, site: &Site<'_>) {
        let (known, mut done) = (self.pending.len(), vec![site.slot.ty]);
        done.extend(&site.slot.other_types);
        for (_, wider) in site.slot.wider.iter().rev() {
            if self.pending.len() == known {
                self.further_limits(value, &wider.ty, &done, site, 0);
                done.push(&wider.ty);
            }
        }
    }

    /// Checks what `ty` asks of `value` and none of the types in `done` has.
    fn further_limits(
        &mut self,
        value: &Value,
        ty: &'static Type,
        done: &[&'static Type],
        site: &Site<'_>,
        depth: usize,
    ) {
        let linked = self.cx.linked;
        if !value.is_known() || depth > MAX_NESTING {
            return;
        }
        if let Some(id) = name_of(ty).filter(|&id| linked.facts(id).reaches_rules) {
            let mut owners = self.rule_owners(value, id);
            for covered in done.iter().filter_map(|it| name_of(it)) {
                let covered = self.rule_owners(value, covered);
                owners.retain(|it| !covered.contains(it));
            }
            owners
                .into_iter()
                .for_each(|it| self.where_rules(&linked.facts(it).where_rules, value));
        }
        match linked.base(ty) {
            Base::Plain(Type::String(Width::Any) | Type::Binary(Width::Any)) => {}
            Base::Plain(Type::String(width) | Type::Binary(width)) => {
                let unit = if matches!(value, Value::Binary(..)) { "bits" } else { "characters" };
                if let Some(text) = self.cx.characters(value).map(str::to_owned) {
                    self.width(&text, *width, unit, site);
                }
            }
            Base::Plain(Type::Aggregate(wider)) => {
                let Some(items) = self.cx.items(value) else { return };
                let items: Vec<Value> = items.to_vec();
                let aggregate = |ty: &&'static Type| match linked.base(ty) {
                    Base::Plain(Type::Aggregate(it)) => Some(*it),
                    _ => None,
                };
                let narrower: Vec<_> = done.iter().filter_map(aggregate).collect();
                self.size(items.len(), wider, site);
                let forbids_repeats = |unique: bool, kind| unique || kind == Kind::Set;
                if forbids_repeats(wider.unique, wider.kind)
                    && !narrower.iter().any(|it| forbids_repeats(it.unique, it.kind))
                {
                    self.repeats(items.len(), &|_, at| items[at].clone(), site);
                }
                let done: Vec<_> = narrower.iter().map(|it| &it.element).collect();
                let first = self.pending.len();
                for (at, item) in (0..).zip(&items) {
                    let known = self.pending.len();
                    self.further_limits(item, &wider.element, &done, site, depth + 1);
                    self.located(known, at);
                    self.fold_repeats(first, known);
                }
            }
            _ => {}
        }
    }
}

fn name_of(ty: &Type) -> Option<TypeId> {
    if let Type::Named(id) = *ty { Some(id) } else { None }
}
