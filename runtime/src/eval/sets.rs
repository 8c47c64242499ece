//! `+`, `-`, `*` and `<=` on values that may be aggregates.

use std::rc::Rc;

use super::aggregates::undecided;
use super::context::Context;
use super::limits;
use crate::doubt;
use crate::logical::Logical;
use crate::schema::tables::Kind;
use crate::value::{Aggregate, Members, UNTAGGED, Value};

impl Context<'_> {
    /// `a + b`: a sum, a concatenation or a union. `a` is reused if nothing else holds it.
    pub(crate) fn add(&self, mut a: Value, b: &Value) -> Value {
        if self.extends_list(&mut a, b) {
            return a;
        }
        match (a.kind(), b.kind()) {
            (Some(_), _) => self.union(a, b),
            (_, Some(_)) => self.prepend(a, b),
            _ if a.float().is_some() => (a.number() + b.number()).into(),
            _ => self.concatenate(a, b),
        }
    }

    /// Adds an instance to a plain LIST or BAG that is being gathered, if that is what these are.
    #[inline]
    fn extends_list(&self, list: &mut Value, added: &Value) -> bool {
        if let (Value::Aggregate(_, list), &Value::Instance(instance)) = (list, added)
            && let Some(list) = Rc::get_mut(list)
            && matches!(list.kind, Kind::List | Kind::Bag)
            && list.index.get().is_none()
            && list.items.len() < limits::MAX_ELEMENTS
        {
            list.was_set = false;
            list.items.push(Value::Instance(instance));
            return true;
        }
        false
    }

    /// `a - b`, of numbers or aggregates.
    pub(crate) fn sub(&self, a: Value, b: &Value) -> Value {
        if a.kind().is_none() {
            return (a.number() - b.number()).into();
        } else if b.kind().is_none() {
            return self.without(a, b);
        } else if self.hides(&a) || self.hides(b) {
            return Value::HIDDEN;
        }
        let a = self.kinded(a, b);
        let (kind, rest) = (a.kind().unwrap_or(Kind::Any), self.pair_off(&a, b, false));
        rest.map_or(Value::Indeterminate, |it| self.selection(&a, kind, it))
    }

    /// `a * b`: a product or an intersection.
    pub(crate) fn mul(&self, a: &Value, b: &Value) -> Value {
        let kind = match a.kind().zip(b.kind()) {
            None => return (a.number() * b.number()).into(),
            Some(_) if self.hides(a) || self.hides(b) => return Value::HIDDEN,
            Some((Kind::Set, _) | (_, Kind::Set)) => Kind::Set,
            Some((Kind::Any, kind) | (kind, _)) => kind,
        };
        let kind = if kind == Kind::Array { Kind::Bag } else { kind };
        self.pair_off(a, b, true).map_or(Value::Indeterminate, |it| self.selection(a, kind, it))
    }

    /// Changes the kind of an aggregate. A SET drops duplicates.
    pub(super) fn convert(&self, aggregate: &mut Aggregate, kind: Kind) {
        let had_repeats = aggregate.kind != Kind::Set && aggregate.items.len() > 1;
        (aggregate.kind, aggregate.was_set) = (kind, false);
        (aggregate.low, aggregate.high) = (i64::from(kind == Kind::Array), None);
        if kind == Kind::Set && had_repeats {
            let items = std::mem::take(aggregate.edit());
            aggregate.items.reserve(items.len());
            items.into_iter().for_each(|item| self.push(aggregate, item));
        }
    }

    /// `value` with the kind of `other`, if it has none of its own.
    #[inline]
    pub(super) fn kinded(&self, mut value: Value, other: &Value) -> Value {
        if value.kind() == Some(Kind::Any)
            && let Some(kind @ (Kind::Bag | Kind::List | Kind::Set)) = other.kind()
            && let Some(aggregate) = self.own(&mut value)
        {
            aggregate.members = self.members_of(other);
            self.convert(aggregate, kind);
        }
        value
    }

    /// `aggregate + element`, even if the element is an aggregate too.
    pub(crate) fn append(&self, mut aggregate: Value, element: &Value) -> Value {
        if self.extends_list(&mut aggregate, element) {
            return aggregate;
        } else if self.may_hide && self.blurs_a_set(&aggregate, element) {
            return Value::HIDDEN;
        }
        let is_there = element.is_known() || matches!(element, Value::Hidden(true));
        let (true, Some(owned)) = (is_there, self.own(&mut aggregate)) else {
            return Value::failing(&[&aggregate, element]);
        };
        self.push(owned, element.clone());
        if self.is_within_limits(owned) { aggregate } else { Value::Indeterminate }
    }

    /// Whether none can tell how many elements adding to `set` would give it.
    fn blurs_a_set(&self, set: &Value, added: &Value) -> bool {
        set.kind() == Some(Kind::Set) && (self.hides(set) || self.hides(added))
    }

    /// `element + aggregate`, even if the element is an aggregate too.
    pub(crate) fn prepend(&self, element: Value, aggregate: &Value) -> Value {
        match aggregate.kind() {
            Some(Kind::List | Kind::Any | Kind::Array) if element.is_known() => {
                self.union(self.list(vec![element]), aggregate)
            }
            _ if element.is_hidden() => Value::HIDDEN,
            _ => self.append(aggregate.clone(), &element),
        }
    }

    fn union(&self, left: Value, right: &Value) -> Value {
        let Some(added) = self.items(right) else {
            // What is hidden may be one element or many.
            return if right.is_hidden() { Value::HIDDEN } else { self.append(left, right) };
        };
        let mut left = self.kinded(left, right).tagged(UNTAGGED);
        if self.may_hide && self.blurs_a_set(&left, right) {
            return Value::HIDDEN;
        } else if added.len() == 0 {
            return left;
        } else if left.kind() == right.kind()
            && self.is_empty(&left).is_true()
            && self.members_of(&left) == self.members_of(right)
        {
            return right.clone().tagged(UNTAGGED);
        }
        let Some(owned) = self.own(&mut left) else { return Value::Indeterminate };
        if self.spend(added.len()) {
            added.iter().for_each(|item| self.push(owned, item));
        }
        if self.is_within_limits(owned) { left } else { Value::Indeterminate }
    }

    /// `aggregate - element`, even if the element is an aggregate too. Removes one occurrence.
    pub(crate) fn without(&self, mut aggregate: Value, element: &Value) -> Value {
        if self.hides(&aggregate) || self.hides(element) {
            return Value::HIDDEN;
        }
        let (true, Some(owned)) = (element.is_known(), self.own(&mut aggregate)) else {
            return Value::Indeterminate;
        };
        // Of equal values of two types, the element's own is meant.
        let any_type =
            || self.find(owned, element, false).filter(|_| owned.members != Members::Selected);
        if let Some(at) = self.find(owned, element, true).or_else(any_type) {
            self.spend((owned.items.len() - at) / 16);
            owned.edit().remove(at);
        }
        aggregate
    }

    /// `part <= whole`.
    pub(super) fn is_subset(&self, part: &Value, whole: &Value) -> Logical {
        if part.kind().is_none() || whole.kind().is_none() {
            return undecided(&[part, whole]);
        } else if self.hides(part) || self.hides(whole) {
            return doubt::any_truth();
        }
        let part = self.kinded(part.clone(), whole);
        match self.pair_off(&part, whole, false) {
            Some(left_over) if left_over.iter().any(Value::is_known) => Logical::False,
            Some(left_over) if left_over.is_empty() => Logical::True,
            _ => Logical::Unknown,
        }
    }

    /// [`Self::partition`], by type if either holds a SELECT.
    #[inline]
    fn pair_off(&self, left: &Value, right: &Value, paired: bool) -> Option<Vec<Value>> {
        let by_type = [left, right].iter().any(|it| self.members_of(it) == Members::Selected);
        self.partition(left, right, paired, by_type)
    }

    /// Pairs off the elements of `left` and `right`, and gives those of `left` that found a
    /// partner, or else those that did not.
    pub(super) fn partition(
        &self,
        left: &Value,
        right: &Value,
        paired: bool,
        by_type: bool,
    ) -> Option<Vec<Value>> {
        let items = self.items(left)?;
        let right = self.computed(right);
        let Value::Aggregate(_, others) = &right else { return None };
        let may_repeat = left.kind() != Some(Kind::Set) && items.len() > 1;
        let mut partners = may_repeat.then(|| self.occurrences(others, by_type));
        let mut result = Vec::new();
        items.all(|item| {
            let has_partner =
                self.find(others, item, by_type).is_some_and(|at| match &mut partners {
                    Some(counts) => {
                        counts[at].checked_sub(1).map(|left| counts[at] = left).is_some()
                    }
                    None => true,
                });
            if has_partner == paired {
                result.push(item.clone());
            }
            self.step()
        });
        Some(result)
    }

    /// At the position where a search finds each element, how often it occurs.
    fn occurrences(&self, aggregate: &Aggregate, by_type: bool) -> Vec<u32> {
        self.spend(aggregate.items.len() / 16);
        if aggregate.kind == Kind::Set && (by_type || aggregate.members != Members::Selected) {
            return vec![1; aggregate.items.len()];
        }
        let mut counts = vec![0; aggregate.items.len()];
        for first in aggregate.items.iter().filter_map(|item| self.find(aggregate, item, by_type)) {
            counts[first] += 1;
        }
        counts
    }
}
