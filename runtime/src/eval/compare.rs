//! The comparison operators.

use std::cell::Cell;
use std::cmp::Ordering;
use std::rc::Rc;

use express_part21::lean::{self, Listing};

use super::aggregates::undecided;
use super::context::Context;
use crate::doubt;
use crate::logical::Logical;
use crate::schema::tables::Kind;
use crate::schema::{Base, Layout, Source};
use crate::value::{Value, address};

/// Entries in the cache of unequal instances.
const CACHED_PAIRS: usize = 1 << 14;

#[derive(Clone, Copy, PartialEq)]
enum By {
    Value,
    Identity,
}

impl Context<'_> {
    /// `a = b`.
    pub(crate) fn eq(&self, a: &Value, b: &Value) -> Logical {
        self.equal(a, b, By::Value)
    }

    /// `a :=: b`.
    pub(crate) fn same(&self, a: &Value, b: &Value) -> Logical {
        self.equal(a, b, By::Identity)
    }

    /// `a < b`.
    pub(crate) fn lt(&self, a: &Value, b: &Value) -> Logical {
        self.order(a, b).map_or_else(|| undecided(&[a, b]), |order| order.is_lt().into())
    }

    /// `a <= b`, which for aggregates is subset.
    pub(crate) fn le(&self, a: &Value, b: &Value) -> Logical {
        match self.order(a, b) {
            Some(order) => order.is_le().into(),
            None => self.is_subset(a, b),
        }
    }

    /// `{low < item < high}`; each flag says whether that end is included.
    pub(crate) fn within(
        &self,
        low: (&Value, bool),
        item: &Value,
        high: (&Value, bool),
    ) -> Logical {
        let holds = |order: Ordering, included: bool| order.is_lt() || (included && order.is_eq());
        match (self.order(low.0, item), self.order(item, high.0)) {
            (Some(below), Some(above)) => (holds(below, low.1) && holds(above, high.1)).into(),
            // A hidden end cannot make up for the other.
            (Some(below), None) if high.0.is_hidden() && !holds(below, low.1) => Logical::False,
            (None, Some(above)) if low.0.is_hidden() && !holds(above, high.1) => Logical::False,
            _ => undecided(&[low.0, item, high.0]),
        }
    }

    /// VALUE_IN.
    pub(crate) fn value_in(&self, aggregate: &Value, wanted: &Value) -> Logical {
        match self.items(aggregate) {
            Some(items) if wanted.is_known() => self.any(items, |item| self.eq(item, wanted)),
            _ => undecided(&[aggregate, wanted]),
        }
    }

    /// VALUE_UNIQUE.
    pub(crate) fn value_unique(&self, aggregate: &Value) -> Logical {
        let Some(items) = self.items(aggregate) else { return undecided(&[aggregate]) };
        // Values with no instance or gap in them can be equal only if they hash alike. All the
        // others share one group.
        let levels = items.iter().fold(0, |all, it| all | self.unordered_levels(&it));
        let group = |it: Value| (self.is_plain(&it).then(|| self.hash_with(&it, levels)), it);
        let mut grouped = items.iter().filter(Value::is_known).map(group).to_list();
        if grouped.iter().any(|(hash, it)| hash.is_none() && it.kind().is_some()) {
            grouped.iter_mut().filter(|it| it.1.kind().is_some()).for_each(|it| it.0 = None);
        }
        lean::sort_by_key(&mut grouped, &|it| it.0);
        let mut verdict = match grouped.len() < items.len() {
            true if self.hides(aggregate) => doubt::any_truth(),
            true => Logical::Unknown,
            false => Logical::True,
        };
        for group in grouped.chunk_by(|a, b| a.0 == b.0) {
            for (at, (_, item)) in group.iter().enumerate() {
                for (_, earlier) in &group[..at] {
                    verdict = verdict.min(!self.eq(item, earlier));
                    if verdict.is_false() || !self.step() {
                        return verdict;
                    }
                }
            }
        }
        verdict
    }

    fn is_plain(&self, value: &Value) -> bool {
        match self.items(value) {
            Some(items) => self.nested(|| items.all(|it| self.is_plain(it))) == Some(true),
            None => value.is_known() && self.layout_of(value).is_none(),
        }
    }

    #[inline(always)]
    fn order(&self, a: &Value, b: &Value) -> Option<Ordering> {
        match (a, b) {
            (Value::Integer(_, a), Value::Integer(_, b)) => Some(a.cmp(b)),
            (Value::Real(_, a), Value::Real(_, b)) if a.is_finite() => a.partial_cmp(b),
            _ => self.order_others(a, b),
        }
    }

    #[inline(never)]
    fn order_others(&self, a: &Value, b: &Value) -> Option<Ordering> {
        match (a, b) {
            (Value::Integer(..) | Value::Real(..), _) => a.number().order(b.number()),
            (Value::Logical(_, a), Value::Logical(_, b)) => Some(a.cmp(b)),
            (Value::Binary(_, a), Value::Binary(_, b)) => Some(a.cmp(b)),
            (Value::Item(a_type, a), Value::Item(b_type, b)) => {
                [a_type, b_type].into_iter().find_map(|&ty| {
                    let Base::Enumeration(items) = self.linked.facts(ty).base else { return None };
                    let place = |item| items.iter().position(|it| it == item);
                    Some(place(a)?.cmp(&place(b)?))
                })
            }
            _ => Some(self.text_of(a)?.cmp(self.text_of(b)?)),
        }
    }

    #[inline(always)]
    fn equal(&self, a: &Value, b: &Value, by: By) -> Logical {
        match (a, b) {
            (Value::Integer(_, a), Value::Integer(_, b)) => (a == b).into(),
            (Value::Instance(x), Value::Instance(y)) if x == y => Logical::True,
            (Value::Instance(_), Value::Instance(_)) if by == By::Identity => Logical::False,
            (&Value::Instance(x), &Value::Instance(y)) => self.equal_stored_instances(x, y),
            (Value::Item(_, a), Value::Item(_, b)) => (a == b).into(),
            _ => self.equal_others(a, b, by),
        }
    }

    #[inline(never)]
    fn equal_others(&self, a: &Value, b: &Value, by: By) -> Logical {
        if let (Some(a), Some(b)) = (self.text_of(a), self.text_of(b)) {
            return (a == b).into();
        }
        match (a, b) {
            (Value::Indeterminate, _) | (_, Value::Indeterminate) => Logical::Unknown,
            (Value::Hidden(_), _) | (_, Value::Hidden(_)) => doubt::any_truth(),
            (Value::Real(..), Value::Real(..)) => a.number().equals(b.number()),
            (Value::Built(a), Value::Built(b)) if Rc::ptr_eq(a, b) => Logical::True,
            (Value::Aggregate(_, a), Value::Aggregate(_, b))
                if Rc::ptr_eq(a, b) && !a.contents.has_gap =>
            {
                Logical::True
            }
            (Value::Instance(_) | Value::Built(_), _) if by == By::Value => {
                self.equal_instances(a, b)
            }
            (Value::Stored(..) | Value::Aggregate(..), _) => {
                self.nested(|| self.equal_aggregates(a, b, by)).unwrap_or(Logical::Unknown)
            }
            _ => self.order(a, b).is_some_and(Ordering::is_eq).into(),
        }
    }

    fn equal_aggregates(&self, a: &Value, b: &Value, by: By) -> Logical {
        let is_unordered = [a, b].iter().any(|it| it.kind().is_some_and(Kind::is_unordered));
        if is_unordered && (self.hides(a) || self.hides(b)) {
            return doubt::any_truth();
        }
        let kinded;
        let (a, b) = if is_unordered {
            kinded = (self.kinded(a.clone(), b), self.kinded(b.clone(), a));
            (&kinded.0, &kinded.1)
        } else {
            (a, b)
        };
        let (Some(left), Some(right)) = (self.items(a), self.items(b)) else {
            return Logical::False;
        };
        let are_arrays = a.kind() == Some(Kind::Array) && b.kind() == Some(Kind::Array);
        if left.len() != right.len() || (are_arrays && self.first_index(a) != self.first_index(b)) {
            return Logical::False;
        } else if is_unordered {
            return self.equal_in_any_order(a, b, by);
        }
        let mut verdict = Logical::True;
        for at in 0..left.len() {
            verdict = verdict.min(self.equal(&left.get(at), &right.get(at), by));
            if verdict.is_false() || !self.step() {
                break;
            }
        }
        verdict
    }

    /// Pairs elements by identity, which is hashed, and only what is left by search.
    fn equal_in_any_order(&self, a: &Value, b: &Value, by: By) -> Logical {
        let mut left = self.partition(a, b, false, false).unwrap_or_default();
        if left.is_empty() {
            return Logical::True;
        }
        let mut right = self.partition(b, a, false, false).unwrap_or_default();
        // A `?` could pair with anything, so it chooses last.
        lean::sort_by_key(&mut left, &|item| !item.is_known());
        let mut verdict = Logical::True;
        for item in &left {
            let mut best = (Logical::False, 0);
            for (at, other) in right.iter().enumerate() {
                let fit = self.equal(item, other, by);
                if fit > best.0 {
                    best = (fit, at);
                }
                if fit.is_true() || !self.step() {
                    break;
                }
            }
            verdict = verdict.min(best.0);
            if verdict.is_false() {
                break;
            }
            right.swap_remove(best.1);
        }
        verdict
    }

    #[inline(always)]
    fn equal_stored_instances(&self, a: u32, b: u32) -> Logical {
        let (a, b) = (a.min(b), a.max(b));
        let mixed = (u64::from(a) << 32 | u64::from(b)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let slot = (mixed >> (u64::BITS - CACHED_PAIRS.ilog2())) as usize;
        match self.caches.unequal.get() {
            Some(cache) if cache[slot].get() == (a, b) => Logical::False,
            _ => self.compare_and_cache(a, b, slot),
        }
    }

    #[inline(never)]
    fn compare_and_cache(&self, a: u32, b: u32, slot: usize) -> Logical {
        let cache = self.caches.unequal.get_or_init(|| vec![Cell::new((0, 0)); CACHED_PAIRS]);
        let before = (self.now(), self.choices());
        let verdict = self.equal_instances(&Value::Instance(a), &Value::Instance(b));
        if verdict.is_false() && self.halted().is_none() && (self.now(), self.choices()) == before {
            cache[slot].set((a, b));
        }
        verdict
    }

    fn equal_instances(&self, a: &Value, b: &Value) -> Logical {
        let (Some(left), Some(right)) = (self.layout_of(a), self.layout_of(b)) else {
            return Logical::False;
        };
        let same_entities = std::ptr::eq(left, right)
            || (left.entities.len() == right.entities.len()
                && left.entities.iter().all(|&entity| right.types.contains(entity)));
        if !same_entities {
            return Logical::False;
        }
        let (compared, in_order) = (&self.caches.compared, &self.caches.compared_in_order);
        let pair = (address(a), address(b));
        if let Some(&verdict) = compared.borrow().get(&pair) {
            return verdict;
        }
        compared.borrow_mut().insert(pair, Logical::True);
        let mark = in_order.borrow().len();
        in_order.borrow_mut().push(pair);
        let verdict = self.nested(|| self.equal_attributes((a, left), (b, right)));
        let verdict = verdict.unwrap_or(Logical::Unknown);
        if mark == 0 || !verdict.is_true() {
            let (mut compared, mut in_order) = (compared.borrow_mut(), in_order.borrow_mut());
            // What was found equal may have rested on this pair. What is UNKNOWN stays so, which
            // keeps shared parts from being compared over and over.
            let is_kept = mark > 0 && !verdict.is_false();
            compared.insert(pair, verdict);
            for pair in in_order.split_off(mark) {
                if is_kept && compared.get(&pair) == Some(&Logical::Unknown) {
                    in_order.push(pair);
                } else {
                    compared.remove(&pair);
                }
            }
        }
        verdict
    }

    fn equal_attributes(&self, a: (&Value, &Layout), b: (&Value, &Layout)) -> Logical {
        let mut verdict = Logical::True;
        for slot in &a.1.slots {
            if !matches!(slot.source, Source::Stored | Source::Absent) {
                continue;
            }
            let left = self.read(a.0, slot);
            let right = b.1.slot_of(slot.origin).map(|it| self.read(b.0, it)).unwrap_or_default();
            // A part that both lack does not count. An attribute that both leave unset does.
            if matches!(slot.source, Source::Stored) || right.is_known() {
                verdict = verdict.min(self.equal(&left, &right, By::Value));
            }
            if verdict.is_false() {
                break;
            }
        }
        verdict
    }
}
