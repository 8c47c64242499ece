//! Making aggregates, and reading their elements, sizes and bounds.

use std::rc::Rc;

use super::context::Context;
use super::limits::{self, Halt};
use crate::logical::Logical;
use crate::number::Number;
use crate::schema::Base;
use crate::schema::tables::{AggregateType, Bound, Kind, Type};
use crate::value::{Aggregate, Members, UNTAGGED, Value};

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
                let cell = first + at as u32;
                let element = cx.decode(cell, &ty.element, loose, &Value::Indeterminate);
                cx.minding_faults(element, cell, ty.optional)
            }
        }
    }

    #[inline(always)]
    pub fn iter(self) -> impl ExactSizeIterator<Item = Value> + use<'v> {
        (0..self.len()).map(move |at| self.get(at))
    }

    pub fn to_vec(self) -> Vec<Value> {
        self.iter().collect()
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
                        let element =
                            cx.decode_any(cell, &ty.element, loose, &Value::Indeterminate);
                        visit(&cx.minding_faults(element, cell, ty.optional))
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
            let mut copy = Aggregate::new(ty.kind, self.items(value)?.to_vec());
            (copy.low, copy.high) = self.declared_bounds(value)?;
            copy.members = self.members_in(ty);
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
    #[inline]
    pub(crate) fn empty(&self, kind: Kind) -> Value {
        self.empty_of(kind, Members::Undeclared)
    }

    pub(super) fn empty_of(&self, kind: Kind, members: Members) -> Value {
        let make = || Rc::new(Aggregate { members, ..Aggregate::new(kind, Vec::new()) });
        let empty = self.caches.empties[kind as usize][members as usize].get_or_init(make);
        Value::Aggregate(UNTAGGED, Rc::clone(empty))
    }

    /// Some of the elements of `source`, as an aggregate of this kind.
    pub(super) fn selection(&self, source: &Value, kind: Kind, items: Vec<Value>) -> Value {
        let members = self.members_of(source);
        if items.is_empty() {
            return self.empty_of(kind, members);
        }
        self.finish(Aggregate { members, ..Aggregate::new(kind, items) })
    }

    #[inline]
    pub(super) fn members_of(&self, value: &Value) -> Members {
        match value {
            Value::Aggregate(_, aggregate) => aggregate.members,
            Value::Stored(.., ty) => self.members_in(ty),
            _ => Members::Undeclared,
        }
    }

    pub(super) fn members_in(&self, mut ty: &'static AggregateType) -> Members {
        // A defined type may be an aggregate of itself.
        for _ in 0..express_part21::MAX_NESTING {
            match self.linked.base(&ty.element) {
                Base::Plain(Type::Aggregate(inner)) => ty = inner,
                Base::Plain(Type::Generic) | Base::Entity => break,
                Base::Select(_) => return Members::Selected,
                Base::Plain(_) | Base::Enumeration(_) => return Members::Plain,
            }
        }
        Members::Undeclared
    }

    /// Whether `value` or anything in it is hidden, so that none can tell what it is the same as.
    #[inline]
    pub(super) fn hides(&self, value: &Value) -> bool {
        self.may_hide && self.holds_hidden(value)
    }

    #[cold]
    fn holds_hidden(&self, value: &Value) -> bool {
        match self.items(value).filter(|_| value.contents().has_gap) {
            Some(items) => self.nested(|| !items.all(|it| !self.holds_hidden(it))) == Some(true),
            None => value.is_hidden(),
        }
    }

    /// `[a, b, c]`.
    pub(crate) fn list(&self, items: Vec<Value>) -> Value {
        self.aggregate(Kind::Any, items)
    }

    /// `[a : n, b : m]`.
    pub(crate) fn repeated(&self, runs: &[(Value, Number)]) -> Value {
        let mut items = Vec::new();
        for (item, times) in runs {
            let Some(count) = times.integer().and_then(|it| usize::try_from(it).ok()) else {
                return Value::failing(&[&Value::from(*times)]);
            };
            if count > limits::MAX_ELEMENTS - items.len() {
                self.stop(Halt::Size);
                return Value::Indeterminate;
            }
            self.spend(count);
            items.extend(std::iter::repeat_n(item, count).cloned());
        }
        self.list(items)
    }

    /// `base[index]`, of an aggregate, a string or a binary.
    pub(crate) fn index(&self, base: &Value, index: Number) -> Value {
        if let (&Value::Stored(_, _, list, ty), Number::Integer(at @ 1..)) = (base, index)
            && let Type::Named(element) = ty.element
            && let cells = self.population.file.elements(list)
            && ty.kind != Kind::Array
            && at <= i64::from(cells.end - cells.start)
            && let Some(target) = self.reference_to(cells.start + (at - 1) as u32, element)
        {
            return Value::Instance(target);
        }
        self.index_any(base, index)
    }

    #[inline(never)]
    fn index_any(&self, base: &Value, index: Number) -> Value {
        let Some(items) = self.items(base) else { return self.slice(base, index, index) };
        match self.position(base, index, items.len()) {
            Some(at) => items.get(at),
            None => Value::failing(&[&index.into()]),
        }
    }

    pub(crate) fn number_at(&self, base: &Value, index: Number) -> Number {
        self.index(base, index).number()
    }

    /// Where `index` is among the `len` elements of `base`, from zero.
    #[inline(always)]
    pub(super) fn position(&self, base: &Value, index: Number, len: usize) -> Option<usize> {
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
    pub(crate) fn size_of(&self, value: &Value) -> Number {
        measure(value, self.items(value).map(|items| items.len() as i64))
    }

    /// `value = []`.
    pub(crate) fn is_empty(&self, value: &Value) -> Logical {
        match self.items(value) {
            Some(items) => Logical::from(items.len() == 0),
            None if value.is_known() => Logical::False,
            None => undecided(&[value]),
        }
    }

    /// LOINDEX.
    pub(crate) fn lo_index(&self, value: &Value) -> Number {
        measure(value, self.first_index(value))
    }

    /// HIINDEX.
    pub(crate) fn hi_index(&self, value: &Value) -> Number {
        let last = |items: Items<'_>| self.first_index(value)?.checked_add(items.len() as i64 - 1);
        measure(value, self.items(value).and_then(last))
    }

    /// LOBOUND.
    pub(crate) fn lo_bound(&self, value: &Value) -> Number {
        measure(value, self.declared_bounds(value).map(|(low, _)| low))
    }

    /// HIBOUND.
    pub(crate) fn hi_bound(&self, value: &Value) -> Number {
        match self.declared_bounds(value).and_then(|(_, high)| high) {
            None if value.kind() == Some(Kind::Array) => self.hi_index(value),
            high => measure(value, high),
        }
    }
}

/// A fact about `value` as a number, or why there is none.
#[inline]
pub(super) fn measure(value: &Value, fact: Option<i64>) -> Number {
    let missing = if value.is_hidden() { Number::Hidden } else { Number::Indeterminate };
    fact.map_or(missing, Number::Integer)
}

/// The truth of a test that cannot be done on `operands`: UNKNOWN, unless one is hidden.
#[inline]
pub(super) fn undecided(operands: &[&Value]) -> Logical {
    match operands.iter().any(|it| it.is_hidden()) {
        true => crate::doubt::any_truth(),
        false => Logical::Unknown,
    }
}

/// `value`, which leaves out what cannot be seen.
#[cold]
pub(super) fn first_way(value: Value) -> Value {
    if crate::doubt::admits_first_way() { value } else { Value::HIDDEN }
}
