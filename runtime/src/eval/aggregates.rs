//! Making aggregates, and reading their elements, sizes and bounds.

use std::cell::OnceCell;
use std::rc::Rc;

use super::Context;
use super::limits::{self, Halt};
use crate::Logical;
use crate::schema::tables::{AggregateType, Bound, Kind, Type};
use crate::value::{Aggregate, UNTAGGED, Value};

/// One shared empty aggregate of each kind.
#[derive(Default)]
pub(super) struct Empties([OnceCell<Rc<Aggregate>>; 5]);

/// The elements of a stored or computed aggregate.
#[derive(Clone, Copy)]
pub(crate) enum Items<'v> {
    Computed(&'v [Value]),
    Stored { cx: &'v Context<'v>, first: u32, len: u32, ty: &'static AggregateType, loose: bool },
}

impl<'v> Items<'v> {
    #[inline(always)]
    pub fn len(&self) -> usize {
        match *self {
            Items::Computed(items) => items.len(),
            Items::Stored { len, .. } => len as usize,
        }
    }

    /// `at` counts from zero, and must be in range.
    #[inline(always)]
    pub fn get(&self, at: usize) -> Value {
        match *self {
            Items::Computed(items) => items[at].clone(),
            Items::Stored { cx, first, ty, loose, .. } => {
                cx.decode(first + at as u32, &ty.element, loose, &Value::Indeterminate)
            }
        }
    }

    #[inline(always)]
    pub fn iter(self) -> impl ExactSizeIterator<Item = Value> + use<'v> {
        (0..self.len()).map(move |at| self.get(at))
    }

    /// Calls `visit` with each element until it returns false, and says whether it never did.
    #[inline(always)]
    pub fn all(self, mut visit: impl FnMut(&Value) -> bool) -> bool {
        match self {
            Items::Computed(items) => items.iter().all(visit),
            Items::Stored { cx, first, len, ty, loose } => {
                for cell in first..first + len {
                    let goes_on = if let Type::Named(id) = ty.element
                        && let Some(target) = cx.reference_to(cell, id)
                    {
                        visit(&Value::Instance(target))
                    } else {
                        visit(&cx.decode_any(cell, &ty.element, loose, &Value::Indeterminate))
                    };
                    if !goes_on {
                        return false;
                    }
                }
                true
            }
        }
    }
}

impl From<Aggregate> for Value {
    #[inline]
    fn from(aggregate: Aggregate) -> Value {
        Value::Aggregate(UNTAGGED, Rc::new(aggregate))
    }
}

impl Context<'_> {
    #[inline(always)]
    pub(crate) fn items<'v>(&'v self, value: &'v Value) -> Option<Items<'v>> {
        match *value {
            Value::Aggregate(_, ref aggregate) => Some(Items::Computed(&aggregate.items)),
            Value::Stored(loose, _, list, ty) => {
                let cells = self.population.file.elements(list);
                let (first, len) = (cells.start, cells.end - cells.start);
                Some(Items::Stored { cx: self, first, len, ty, loose })
            }
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn aggregate(&self, kind: Kind, items: Vec<Value>) -> Value {
        if items.is_empty() {
            return self.empty(kind);
        }
        self.finish(Aggregate::new(kind, items))
    }

    #[inline]
    pub(crate) fn finish(&self, aggregate: Aggregate) -> Value {
        if self.is_within_limits(&aggregate) { aggregate.into() } else { Value::Indeterminate }
    }

    #[inline]
    pub(super) fn is_within_limits(&self, aggregate: &Aggregate) -> bool {
        let fits = aggregate.items.len() <= limits::MAX_ELEMENTS
            && aggregate.contents.depth <= limits::MAX_VALUE_DEPTH;
        if !fits {
            self.stop(Halt::Size);
        }
        fits
    }

    /// `value` as a computed aggregate that nothing else holds, if it is an aggregate.
    #[inline]
    pub(super) fn own<'v>(&self, value: &'v mut Value) -> Option<&'v mut Aggregate> {
        if let Value::Stored(_, tag, _, ty) = *value {
            let mut copy = Aggregate::new(ty.kind, self.items(value)?.iter().collect());
            (copy.low, copy.high) = self.declared_bounds(value)?;
            self.spend(copy.items.len());
            *value = Value::Aggregate(tag, Rc::new(copy));
        }
        let Value::Aggregate(_, aggregate) = value else { return None };
        if Rc::strong_count(aggregate) > 1 {
            self.spend(aggregate.items.len());
        }
        Some(Rc::make_mut(aggregate))
    }

    /// `[]`, as an aggregate of this kind with no bounds.
    pub fn empty(&self, kind: Kind) -> Value {
        let empty =
            self.empties.0[kind as usize].get_or_init(|| Rc::new(Aggregate::new(kind, Vec::new())));
        Value::Aggregate(UNTAGGED, Rc::clone(empty))
    }

    /// `[a, b, c]`.
    pub fn list(&self, items: Vec<Value>) -> Value {
        self.aggregate(Kind::Any, items)
    }

    /// `[a : n, b : m]`.
    pub fn repeated(&self, runs: &[(&Value, &Value)]) -> Value {
        let mut items = Vec::new();
        for (item, count) in runs {
            let Some(count) = count.integer().and_then(|it| usize::try_from(it).ok()) else {
                return Value::Indeterminate;
            };
            if count > limits::MAX_ELEMENTS - items.len() {
                self.stop(Halt::Size);
                return Value::Indeterminate;
            }
            self.spend(count);
            items.extend(std::iter::repeat_n(*item, count).cloned());
        }
        self.list(items)
    }

    /// `base[index]`, of an aggregate, a string or a binary.
    pub fn index(&self, base: &Value, index: &Value) -> Value {
        let Some(items) = self.items(base) else { return self.slice(base, index, index) };
        self.position(base, index, items.len()).map_or(Value::Indeterminate, |at| items.get(at))
    }

    /// Where `index` is among the `len` elements of `base`, from zero.
    #[inline(always)]
    pub(super) fn position(&self, base: &Value, index: &Value, len: usize) -> Option<usize> {
        let offset = index.integer()?.checked_sub(self.first_index(base)?)?;
        usize::try_from(offset).ok().filter(|&at| at < len)
    }

    #[inline(always)]
    pub(super) fn first_index(&self, value: &Value) -> Option<i64> {
        match value.kind()? {
            Kind::Array => self.declared_bounds(value).map(|(low, _)| low),
            _ => Some(1),
        }
    }

    pub(super) fn declared_bounds(&self, value: &Value) -> Option<(i64, Option<i64>)> {
        let fixed = |bound| if let Bound::At(at) = bound { Some(at) } else { None };
        match value {
            Value::Aggregate(_, aggregate) => Some((aggregate.low, aggregate.high)),
            Value::Stored(.., ty) => Some((fixed(ty.low).unwrap_or(1), fixed(ty.high))),
            _ => None,
        }
    }

    /// SIZEOF.
    pub fn size_of(&self, value: &Value) -> Value {
        self.items(value).map_or(Value::Indeterminate, |items| Value::int(items.len() as i64))
    }

    /// `value = []`.
    #[inline]
    pub fn is_empty(&self, value: &Value) -> Logical {
        match self.items(value) {
            Some(items) => Logical::from(items.len() == 0),
            None if value.exists() => Logical::False,
            None => Logical::Unknown,
        }
    }

    /// LOINDEX.
    pub fn lo_index(&self, value: &Value) -> Value {
        self.first_index(value).map_or(Value::Indeterminate, Value::int)
    }

    /// HIINDEX.
    pub fn hi_index(&self, value: &Value) -> Value {
        let last = |items: Items<'_>| self.first_index(value)?.checked_add(items.len() as i64 - 1);
        self.items(value).and_then(last).map_or(Value::Indeterminate, Value::int)
    }

    /// LOBOUND.
    pub fn lo_bound(&self, value: &Value) -> Value {
        self.declared_bounds(value).map_or(Value::Indeterminate, |(low, _)| Value::int(low))
    }

    /// HIBOUND.
    pub fn hi_bound(&self, value: &Value) -> Value {
        match self.declared_bounds(value) {
            Some((_, Some(high))) => Value::int(high),
            _ if value.kind() == Some(Kind::Array) => self.hi_index(value),
            _ => Value::Indeterminate,
        }
    }

    /// QUERY. An ARRAY keeps its shape, with `?` in the rejected places.
    pub fn query(&self, source: &Value, keeps: &dyn Fn(&Value) -> bool) -> Value {
        let (Some(items), Some(kind)) = (self.items(source), source.kind()) else {
            return Value::Indeterminate;
        };
        let mut kept = Vec::new();
        items.all(|item| {
            if self.holds_for(kind, item, keeps) {
                if kept.is_empty() {
                    kept.reserve(items.len().min(32));
                }
                kept.push(item.clone());
            } else if kind == Kind::Array {
                kept.push(Value::Indeterminate);
            }
            self.step()
        });
        let result = self.aggregate(kind, kept);
        match self.declared_bounds(source) {
            Some((low, high)) if kind == Kind::Array => self.with_bounds(result, Some(low), high),
            _ => result,
        }
    }

    #[inline(always)]
    fn holds_for(&self, kind: Kind, item: &Value, test: &dyn Fn(&Value) -> bool) -> bool {
        (kind != Kind::Array || item.exists()) && test(item)
    }

    /// One attribute of each element, for a QUERY that runs often and compares only that.
    pub fn column(&self, source: &Value, attribute: &dyn Fn(&Value) -> Value) -> Value {
        let Some(items) = self.items(source) else { return Value::Indeterminate };
        let kind = if source.kind() == Some(Kind::Array) { Kind::Array } else { Kind::List };
        self.spend(items.len());
        self.aggregate(kind, items.iter().map(|item| attribute(&item)).collect())
    }

    /// `SIZEOF(QUERY(..))`.
    pub fn count(&self, source: &Value, keeps: &dyn Fn(&Value) -> bool) -> Value {
        let Some(items) = self.items(source).filter(|_| source.kind() != Some(Kind::Array)) else {
            return self.size_of(source);
        };
        let mut count = 0;
        items.all(|item| {
            count += i64::from(keeps(item));
            self.step()
        });
        Value::int(count)
    }

    /// `SIZEOF(QUERY(..)) = 0`, which stops at the first match.
    pub fn none(&self, source: &Value, keeps: &dyn Fn(&Value) -> bool) -> Logical {
        match self.items(source) {
            None => Logical::Unknown,
            Some(_) if source.kind() == Some(Kind::Array) => self.is_empty(source),
            Some(items) => Logical::from(items.all(|item| !keeps(item) && self.step())),
        }
    }
}
