//! Membership and the aggregate operators. All of them go by identity.

use std::hash::BuildHasher;
use std::rc::Rc;

use foldhash::fast::FixedState;
use hashbrown::HashTable;

use super::Context;
use super::aggregates::Items;
use crate::Logical;
use crate::schema::tables::Kind;
use crate::value::{Aggregate, UNTAGGED, Value};

/// Up to this size, a search is linear.
const SMALL: usize = 16;
/// From this size, a stored aggregate is worth a copy to index.
const LONG: usize = 64;
/// An aggregate that is not small is indexed after this many searches.
const SEARCHES_BEFORE_INDEX: u8 = 4;

/// Spreads a 32-bit hash over the 64 bits that the table reads.
#[inline]
fn widen(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

impl Context<'_> {
    /// A hash under which values that are the same collide.
    #[inline]
    pub(crate) fn hash(&self, value: &Value) -> u64 {
        let state = FixedState::default();
        match value {
            Value::Instance(instance) => state.hash_one(instance),
            Value::Built(built) => state.hash_one(Rc::as_ptr(built)),
            Value::Indeterminate => 0,
            Value::Logical(_, logical) => state.hash_one(logical),
            Value::Item(_, item) => state.hash_one(item),
            // Adding zero turns -0.0 into 0.0.
            Value::Integer(..) | Value::Real(..) => {
                state.hash_one(value.number().map(|number| (number + 0.0).to_bits()))
            }
            Value::Binary(_, bits) => state.hash_one(bits),
            Value::Stored(..) | Value::Aggregate(..) => self.hash_elements(value),
            _ => state.hash_one(self.text_of(value)),
        }
    }

    /// In any order, since a LIST may be compared with a SET.
    fn hash_elements(&self, value: &Value) -> u64 {
        let sum =
            |items: Items<'_>| items.iter().fold(1, |all, it| self.hash(&it).wrapping_add(all));
        let sum = self.nested(|| self.items(value).map(sum));
        FixedState::default().hash_one(sum)
    }

    /// `element IN aggregate`.
    pub fn is_in(&self, element: &Value, aggregate: &Value) -> Logical {
        let (true, Some(items)) = (element.exists(), self.items(aggregate)) else {
            return Logical::Unknown;
        };
        if let Value::Aggregate(_, aggregate) = aggregate {
            if self.find(aggregate, element).is_some() {
                return Logical::True;
            } else if !aggregate.contents.has_gap && element.kind().is_none() {
                return Logical::False;
            }
        } else if items.len() > LONG {
            return self.is_in(element, &self.computed(aggregate));
        }
        self.any(items, |item| self.same(element, item))
    }

    /// `element IN [a, b, c]`.
    pub fn is_among(&self, element: &Value, choices: &[Value]) -> Logical {
        self.any(Items::Computed(choices), |choice| self.same(element, choice))
    }

    /// `value`, or a computed copy if it is a stored aggregate. A long one's copy is remembered,
    /// and with it the index that searches build.
    fn computed(&self, value: &Value) -> Value {
        let copy = || {
            let mut copy = value.clone();
            self.own(&mut copy);
            copy
        };
        match self.items(value) {
            Some(stored @ Items::Stored { .. }) if stored.len() > LONG => {
                self.call(self.memo.copy_site(), &[value], &copy)
            }
            Some(Items::Stored { .. }) => copy(),
            _ => value.clone(),
        }
    }

    /// The OR of `test` over `items`.
    #[inline]
    pub(super) fn any(&self, items: Items<'_>, test: impl Fn(&Value) -> Logical) -> Logical {
        let mut found = Logical::False;
        items.all(|item| {
            found = found.max(test(item));
            !found.is_true() && self.step()
        });
        found
    }

    /// The position of an element that is the same as `wanted`.
    #[inline]
    fn find(&self, aggregate: &Aggregate, wanted: &Value) -> Option<usize> {
        let items = &aggregate.items;
        if let Some(index) = self.index_of(aggregate) {
            let hash = self.hash(wanted) as u32;
            let is_it =
                |it: &(u32, u32)| it.0 == hash && self.is_same(&items[it.1 as usize], wanted);
            return index.find(widen(hash), is_it).map(|&(_, at)| at as usize);
        }
        self.spend(items.len() / 4);
        if let Value::Instance(wanted) = wanted {
            items.iter().position(|item| matches!(item, Value::Instance(it) if it == wanted))
        } else if let Some(wanted) = self.text_of(wanted) {
            items.iter().position(|item| self.text_of(item) == Some(wanted))
        } else {
            items.iter().position(|item| self.is_same(item, wanted))
        }
    }

    #[inline]
    fn index_of<'a>(&self, aggregate: &'a Aggregate) -> Option<&'a HashTable<(u32, u32)>> {
        if aggregate.items.len() <= SMALL {
            return None;
        } else if aggregate.searches.get() < SEARCHES_BEFORE_INDEX {
            aggregate.searches.set(aggregate.searches.get() + 1);
            return None;
        }
        Some(aggregate.index.get_or_init(|| {
            self.spend(aggregate.items.len());
            let mut index = HashTable::with_capacity(aggregate.items.len());
            for at in 0..aggregate.items.len() {
                self.index_item(&mut index, &aggregate.items, at);
            }
            Box::new(index)
        }))
    }

    /// Only the first of equal elements is indexed, or a BAG of many would take quadratic time.
    fn index_item(&self, index: &mut HashTable<(u32, u32)>, items: &[Value], at: usize) {
        if items[at].exists() {
            let hash = self.hash(&items[at]) as u32;
            let is_it =
                |it: &(u32, u32)| it.0 == hash && self.is_same(&items[it.1 as usize], &items[at]);
            index.entry(widen(hash), is_it, |it| widen(it.0)).or_insert((hash, at as u32));
        }
    }

    #[inline]
    fn is_same(&self, a: &Value, b: &Value) -> bool {
        self.same(a, b).is_true()
    }

    /// Adds `item` at the end, unless `aggregate` is a SET that has it.
    #[inline]
    pub(super) fn push(&self, aggregate: &mut Aggregate, item: Value) {
        if aggregate.kind == Kind::Set && self.find(aggregate, &item).is_some() {
            return;
        }
        aggregate.contents = aggregate.contents.with(item.contents());
        aggregate.items.push(item);
        if let Some(index) = aggregate.index.get_mut() {
            self.index_item(index, &aggregate.items, aggregate.items.len() - 1);
        }
    }

    /// Changes the kind of an aggregate. A SET drops duplicates.
    pub(super) fn convert(&self, aggregate: &mut Aggregate, kind: Kind) {
        let had_repeats = aggregate.kind != Kind::Set && aggregate.items.len() > 1;
        aggregate.kind = kind;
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
            self.convert(aggregate, kind);
        }
        value
    }

    /// `aggregate + element`, even if the element is an aggregate too.
    pub fn append(&self, mut aggregate: Value, element: &Value) -> Value {
        let (true, Some(owned)) = (element.exists(), self.own(&mut aggregate)) else {
            return Value::Indeterminate;
        };
        self.push(owned, element.clone());
        if self.is_within_limits(owned) { aggregate } else { Value::Indeterminate }
    }

    /// `element + aggregate`, even if the element is an aggregate too.
    pub fn prepend(&self, element: Value, aggregate: &Value) -> Value {
        match aggregate.kind() {
            Some(Kind::List | Kind::Any | Kind::Array) if element.exists() => {
                self.union(self.list(vec![element]), aggregate)
            }
            _ => self.append(aggregate.clone(), &element),
        }
    }

    pub(super) fn union(&self, left: Value, right: &Value) -> Value {
        let Some(added) = self.items(right) else { return self.append(left, right) };
        let mut left = self.kinded(left, right).tagged(UNTAGGED);
        if added.len() == 0 {
            return left;
        } else if left.kind() == right.kind() && self.is_empty(&left).is_true() {
            return right.clone().tagged(UNTAGGED);
        }
        let Some(owned) = self.own(&mut left) else { return Value::Indeterminate };
        if self.spend(added.len()) {
            added.iter().for_each(|item| self.push(owned, item));
        }
        if self.is_within_limits(owned) { left } else { Value::Indeterminate }
    }

    /// `aggregate - element`, even if the element is an aggregate too. Removes one occurrence.
    pub fn without(&self, mut aggregate: Value, element: &Value) -> Value {
        let (true, Some(owned)) = (element.exists(), self.own(&mut aggregate)) else {
            return Value::Indeterminate;
        };
        if let Some(first) = self.find(owned, element) {
            // A SELECT may hold equal values of two types, and then the element's own is meant.
            let is_own = |it: &Value| it.tag() == element.tag() && self.is_same(it, element);
            let at = first + owned.items[first..].iter().position(is_own).unwrap_or(0);
            self.spend((owned.items.len() - at) / 16);
            owned.edit().remove(at);
        }
        aggregate
    }

    pub(super) fn difference(&self, left: Value, right: &Value) -> Value {
        if right.kind().is_none() {
            return self.without(left, right);
        }
        let left = self.kinded(left, right);
        let kind = left.kind().unwrap_or(Kind::Any);
        self.partition(&left, right, false)
            .map_or(Value::Indeterminate, |it| self.aggregate(kind, it))
    }

    pub(super) fn intersection(&self, left: &Value, right: &Value) -> Value {
        let (Some(left_kind), Some(right_kind)) = (left.kind(), right.kind()) else {
            return Value::Indeterminate;
        };
        let kind = match (left_kind, right_kind) {
            (Kind::Set, _) | (_, Kind::Set) => Kind::Set,
            (Kind::Any, kind) | (kind, _) => kind,
        };
        let kind = if kind == Kind::Array { Kind::Bag } else { kind };
        self.partition(left, right, true)
            .map_or(Value::Indeterminate, |it| self.aggregate(kind, it))
    }

    /// `part <= whole`.
    pub(super) fn is_subset(&self, part: &Value, whole: &Value) -> Logical {
        let part = self.kinded(part.clone(), whole);
        match self.partition(&part, whole, false) {
            Some(left_over) if left_over.iter().any(Value::exists) => Logical::False,
            Some(left_over) if left_over.is_empty() => Logical::True,
            _ => Logical::Unknown,
        }
    }

    /// Pairs off the elements of `left` and `right`, and gives those of `left` that found a
    /// partner, or else those that did not.
    pub(super) fn partition(
        &self,
        left: &Value,
        right: &Value,
        paired: bool,
    ) -> Option<Vec<Value>> {
        let items = self.items(left)?;
        let right = self.computed(right);
        let Value::Aggregate(_, others) = &right else { return None };
        let may_repeat = left.kind() != Some(Kind::Set) && items.len() > 1;
        let mut partners = may_repeat.then(|| self.occurrences(others));
        let mut result = Vec::new();
        items.all(|item| {
            let has_partner = self.find(others, item).is_some_and(|at| match &mut partners {
                Some(counts) => counts[at].checked_sub(1).map(|left| counts[at] = left).is_some(),
                None => true,
            });
            if has_partner == paired {
                result.push(item.clone());
            }
            self.step()
        });
        Some(result)
    }

    /// At the first position of each element, how often it occurs.
    fn occurrences(&self, aggregate: &Aggregate) -> Vec<u32> {
        self.spend(aggregate.items.len() / 16);
        if aggregate.kind == Kind::Set {
            return vec![1; aggregate.items.len()];
        }
        let mut counts = vec![0; aggregate.items.len()];
        for first in aggregate.items.iter().filter_map(|item| self.find(aggregate, item)) {
            counts[first] += 1;
        }
        counts
    }
}
