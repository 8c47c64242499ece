//! Finding an element in an aggregate, and adding one. Both go by identity.

use std::hash::BuildHasher;
use std::rc::Rc;

use express_part21::lean::HashIndex;
use foldhash::fast::FixedState;

use super::aggregates::{Items, undecided};
use super::context::Context;
use crate::logical::Logical;
use crate::schema::Base;
use crate::schema::tables::Kind;
use crate::value::{Aggregate, Index, Members, Value};

/// Up to this size, a search is linear.
const SMALL: usize = 16;
/// From this size, a stored aggregate is worth a copy to index.
const LONG: usize = 64;
/// An aggregate that is not small is indexed after this many searches.
const SEARCHES_BEFORE_INDEX: u8 = 4;

impl Context<'_> {
    /// A hash under which values of one declared type collide if they are the same.
    #[inline]
    pub(crate) fn hash(&self, value: &Value) -> u64 {
        self.hash_with(value, self.unordered_levels(value))
    }

    /// A LIST may be compared with a SET, so the caller says at which levels order is ignored.
    #[inline]
    pub(super) fn hash_with(&self, value: &Value, unordered_levels: u32) -> u64 {
        match self.items(value) {
            Some(items) => self.hash_elements(items, unordered_levels),
            None => self.hash_simple(value),
        }
    }

    #[inline]
    pub(super) fn hash_simple(&self, value: &Value) -> u64 {
        let state = FixedState::default();
        match value {
            Value::Instance(instance) => state.hash_one(instance),
            Value::Built(built) => state.hash_one(Rc::as_ptr(built)),
            Value::Logical(_, logical) => state.hash_one(logical),
            Value::Item(_, item) => state.hash_one(item),
            // Adding zero turns -0.0 into 0.0.
            Value::Integer(..) | Value::Real(..) => {
                state.hash_one(value.float().map(|number| (number + 0.0).to_bits()))
            }
            Value::Binary(_, bits) => state.hash_one(bits),
            _ => state.hash_one(self.text_of(value)),
        }
    }

    fn hash_elements(&self, items: Items<'_>, unordered_levels: u32) -> u64 {
        // The top bit stands for every level from there down.
        let below = (unordered_levels as i32 >> 1) as u32;
        let mix = |all: u64, item: Value| {
            let hash = self.hash_with(&item, below);
            match unordered_levels & 1 {
                0 => FixedState::default().hash_one((all, hash)),
                _ => all.wrapping_add(hash),
            }
        };
        FixedState::default().hash_one(self.nested(|| items.iter().fold(1, mix)))
    }

    /// A bit for each level of `value` that has a SET or a BAG.
    #[inline]
    pub(super) fn unordered_levels(&self, value: &Value) -> u32 {
        self.items(value).map_or(0, |items| {
            u32::from(value.kind().is_some_and(Kind::is_unordered)) | self.levels_below(items)
        })
    }

    fn levels_below(&self, items: Items<'_>) -> u32 {
        let gather = || items.iter().fold(0, |all, item| all | self.unordered_levels(&item));
        let below = self.nested(gather).unwrap_or(0);
        below << 1 | (below & 1 << 31)
    }

    /// `element IN aggregate`.
    pub(crate) fn is_in(&self, element: &Value, aggregate: &Value) -> Logical {
        let (true, Some(items)) = (element.is_known(), self.items(aggregate)) else {
            return undecided(&[element, aggregate]);
        };
        let by_type = || self.members_of(aggregate) == Members::Selected;
        if let Value::Aggregate(_, aggregate) = aggregate {
            if self.find(aggregate, element, by_type()).is_some() {
                return Logical::True;
            } else if !aggregate.contents.has_gap && element.kind().is_none() {
                return Logical::False;
            }
        } else if items.len() > LONG {
            return self.is_in(element, &self.computed(aggregate));
        } else if let Value::Instance(wanted) = element {
            return self.any(items, |item| match item {
                Value::Instance(other) => (other == wanted).into(),
                _ => self.same(element, item),
            });
        }
        self.any(items, |item| match self.same(element, item) {
            Logical::True if self.differ_in_type(element, item) && by_type() => Logical::False,
            verdict => verdict,
        })
    }

    /// `element IN [a, b, c]`.
    pub(crate) fn is_among(&self, element: &Value, choices: &[Value]) -> Logical {
        self.any(Items::Computed(choices), |choice| self.same(element, choice))
    }

    /// `value`, or a computed copy if it is a stored aggregate. A long one's copy is remembered,
    /// and with it the index that searches build.
    pub(super) fn computed(&self, value: &Value) -> Value {
        let copy = || {
            let mut copy = value.clone();
            self.own(&mut copy);
            copy
        };
        match self.items(value) {
            Some(stored @ Items::Stored { .. }) if stored.len() > LONG => {
                self.call(self.memo.copy_site(), &[value], copy)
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

    /// The position of an element that is the same as `wanted`. With `by_type`, one of another
    /// defined type is not.
    #[inline]
    pub(super) fn find(&self, within: &Aggregate, wanted: &Value, by_type: bool) -> Option<usize> {
        let items = &within.items;
        let is_it = |item: &Value| self.is_one_element(item, wanted, by_type);
        if let Some(index) = self.index_of(within)
            && self.unordered_levels(wanted) & !index.unordered_levels == 0
        {
            let hash = self.hash_with(wanted, index.unordered_levels);
            return index.positions.find(hash, |at| is_it(&items[at]));
        }
        self.spend(items.len() / 4);
        if let Value::Instance(wanted) = wanted {
            items.iter().position(|item| matches!(item, Value::Instance(it) if it == wanted))
        } else if let Some(text) = self.text_of(wanted) {
            items.iter().position(|item| self.text_of(item) == Some(text) && is_it(item))
        } else {
            items.iter().position(is_it)
        }
    }

    #[inline]
    fn index_of<'a>(&self, aggregate: &'a Aggregate) -> Option<&'a Index> {
        if aggregate.items.len() <= SMALL {
            return None;
        } else if aggregate.searches.get() < SEARCHES_BEFORE_INDEX {
            aggregate.searches.set(aggregate.searches.get() + 1);
            return None;
        }
        Some(aggregate.index.get_or_init(|| {
            let items = &aggregate.items;
            self.spend(items.len());
            let mut index = Index {
                positions: HashIndex::with_capacity(items.len()),
                unordered_levels: items.iter().fold(0, |all, it| all | self.unordered_levels(it)),
            };
            (0..items.len()).for_each(|at| self.index_item(&mut index, items, at));
            Box::new(index)
        }))
    }

    /// Only the first of like elements is indexed, or a BAG of many would take quadratic time.
    fn index_item(&self, index: &mut Index, items: &[Value], at: usize) {
        if items[at].is_known() {
            let hash = self.hash_with(&items[at], index.unordered_levels);
            let is_it = |other: usize| self.is_one_element(&items[other], &items[at], true);
            if index.positions.find(hash, is_it).is_none() {
                index.positions.insert(hash, at);
            }
        }
    }

    /// Whether a SET can hold only one of the two.
    #[inline]
    pub(crate) fn is_one_element(&self, a: &Value, b: &Value, by_type: bool) -> bool {
        self.same(a, b).is_true() && !(by_type && self.differ_in_type(a, b))
    }

    /// Whether two equal values are of two members of a SELECT, at any depth.
    fn differ_in_type(&self, a: &Value, b: &Value) -> bool {
        if let Some((a, b)) = a.tag().zip(b.tag()).filter(|(a, b)| a != b) {
            for id in self.linked.type_set(a).iter() {
                let is_select = matches!(self.linked.facts(id).base, Base::Select(_));
                if is_select && self.linked.type_set(b).contains(id) {
                    return true;
                }
            }
        }
        let Some((left, right)) = self.items(a).zip(self.items(b)) else { return false };
        let differ = || match [a, b].iter().any(|it| it.kind().is_some_and(Kind::is_unordered)) {
            true => self.partition(a, b, false, true).is_some_and(|it| !it.is_empty()),
            false => (0..left.len().min(right.len()))
                .any(|at| self.differ_in_type(&left.get(at), &right.get(at))),
        };
        self.nested(differ).unwrap_or(false)
    }

    /// Adds `item` at the end, unless `aggregate` is a SET that has it.
    #[inline]
    pub(super) fn push(&self, aggregate: &mut Aggregate, item: Value) {
        let by_type = aggregate.members != Members::Plain;
        if aggregate.kind == Kind::Set && self.find(aggregate, &item, by_type).is_some() {
            return;
        }
        let levels = aggregate.index.get().map(|it| it.unordered_levels);
        if levels.is_some_and(|known| self.unordered_levels(&item) & !known != 0) {
            aggregate.edit();
        }
        aggregate.contents = aggregate.contents.with(item.contents());
        aggregate.was_set = false;
        aggregate.items.push(item);
        if let Some(index) = aggregate.index.get_mut() {
            self.index_item(index, &aggregate.items, aggregate.items.len() - 1);
        }
    }
}
