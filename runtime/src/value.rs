//! The one value type that rules work on: sixteen bytes, cheap to clone.
//!
//! What is in the population stays there: its strings and lists are handles.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use express_part21::lean::HashIndex;

use crate::logical::Logical;
use crate::schema::Layout;
pub(crate) use crate::schema::tables::UNTAGGED;
use crate::schema::tables::{AggregateType, ItemId, Kind, TypeId};

/// The defined type of a value, or [`UNTAGGED`].
pub(crate) type Tag = TypeId;

/// Any EXPRESS value.
#[derive(Clone, Debug, Default)]
pub enum Value {
    /// `?`
    #[default]
    Indeterminate,
    /// What an unreadable or outside instance keeps from view, and whether it is surely not `?`.
    Hidden(bool),
    /// A LOGICAL or a BOOLEAN.
    Logical(Tag, Logical),
    /// An INTEGER.
    Integer(Tag, i64),
    /// A REAL. It is infinite only if a result has outgrown the largest one.
    Real(Tag, f64),
    /// An enumeration item.
    Item(Tag, ItemId),
    /// An instance of the population, by the index of its record.
    Instance(u32),
    /// A string in the schema.
    Literal(Tag, &'static &'static str),
    /// A string in the population.
    StoredText(Tag, u32),
    /// An aggregate in the population: whether its elements may carry a needless type name, its
    /// tag, its list and its declared type.
    Stored(bool, Tag, u32, &'static AggregateType),
    /// A computed string.
    Text(Tag, Rc<String>),
    /// A BINARY, as `0` and `1`.
    Binary(Tag, Rc<String>),
    /// A computed aggregate.
    Aggregate(Tag, Rc<Aggregate>),
    /// An instance made by constructors, outside the population.
    Built(Rc<Built>),
}

impl From<Logical> for Value {
    #[inline(always)]
    fn from(value: Logical) -> Self {
        Value::Logical(UNTAGGED, value)
    }
}

impl From<String> for Value {
    fn from(value: String) -> Self {
        Value::Text(UNTAGGED, Rc::new(value))
    }
}

impl Value {
    /// TRUE.
    pub const TRUE: Value = Value::Logical(UNTAGGED, Logical::True);
    /// FALSE.
    pub const FALSE: Value = Value::Logical(UNTAGGED, Logical::False);
    /// UNKNOWN.
    pub const UNKNOWN: Value = Value::Logical(UNTAGGED, Logical::Unknown);

    /// A value of which nothing can be told.
    pub(crate) const HIDDEN: Value = Value::Hidden(false);

    /// An INTEGER literal.
    #[inline(always)]
    pub const fn int(value: i64) -> Value {
        Value::Integer(UNTAGGED, value)
    }

    /// A REAL, or `?` if `value` is not finite.
    #[inline(always)]
    pub const fn real(value: f64) -> Value {
        if value.is_finite() { Value::Real(UNTAGGED, value) } else { Value::Indeterminate }
    }

    /// A STRING literal.
    #[inline(always)]
    pub const fn text(value: &'static &'static str) -> Value {
        Value::Literal(UNTAGGED, value)
    }

    /// A BINARY literal.
    pub fn binary(bits: &str) -> Value {
        Value::Binary(UNTAGGED, Rc::new(bits.to_owned()))
    }

    /// An item of an enumeration.
    #[inline(always)]
    pub const fn item(enumeration: TypeId, item: ItemId) -> Value {
        Value::Item(enumeration, item)
    }

    /// Whether it is neither `?` nor hidden.
    #[inline(always)]
    pub(crate) fn is_known(&self) -> bool {
        !matches!(self, Value::Indeterminate | Value::Hidden(_))
    }

    #[inline(always)]
    pub(crate) fn is_hidden(&self) -> bool {
        matches!(self, Value::Hidden(_))
    }

    /// The result of an operation that cannot be done on `operands`: `?`, unless one is hidden.
    #[inline]
    pub(crate) fn failing(operands: &[&Value]) -> Value {
        if operands.iter().any(|it| it.is_hidden()) { Value::HIDDEN } else { Value::Indeterminate }
    }

    /// The value as a whole number, which a REAL may be.
    #[inline]
    pub(crate) fn integer(&self) -> Option<i64> {
        match *self {
            Value::Integer(_, value) => Some(value),
            Value::Real(_, value) => whole(value),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn float(&self) -> Option<f64> {
        match *self {
            Value::Integer(_, value) => Some(value as f64),
            Value::Real(_, value) => Some(value),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn kind(&self) -> Option<Kind> {
        match self {
            Value::Stored(.., ty) => Some(ty.kind),
            Value::Aggregate(_, aggregate) => Some(aggregate.kind),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn tag(&self) -> Option<TypeId> {
        match *self {
            Value::Indeterminate | Value::Hidden(_) | Value::Instance(_) | Value::Built(_) => None,
            Value::Logical(tag, _)
            | Value::Integer(tag, _)
            | Value::Real(tag, _)
            | Value::Item(tag, _)
            | Value::Literal(tag, _)
            | Value::StoredText(tag, _)
            | Value::Stored(_, tag, ..)
            | Value::Text(tag, _)
            | Value::Binary(tag, _)
            | Value::Aggregate(tag, _) => (tag != UNTAGGED).then_some(tag),
        }
    }

    pub(crate) fn tagged(mut self, new: Tag) -> Value {
        match &mut self {
            Value::Indeterminate | Value::Hidden(_) | Value::Instance(_) | Value::Built(_) => {}
            Value::Logical(tag, _)
            | Value::Integer(tag, _)
            | Value::Real(tag, _)
            | Value::Item(tag, _)
            | Value::Literal(tag, _)
            | Value::StoredText(tag, _)
            | Value::Stored(_, tag, ..)
            | Value::Text(tag, _)
            | Value::Binary(tag, _)
            | Value::Aggregate(tag, _) => *tag = new,
        }
        self
    }

    /// What a container must know of this value as its member.
    #[inline]
    pub(crate) fn contents(&self) -> Contents {
        match self {
            Value::Indeterminate => Contents { has_gap: true, ..Contents::default() },
            Value::Hidden(_) => Contents { has_gap: true, ..Contents::default() },
            Value::Aggregate(_, aggregate) => {
                Contents { depth: aggregate.contents.depth.saturating_add(1), ..aggregate.contents }
            }
            Value::Built(built) => {
                Contents { depth: built.depth.saturating_add(1), has_gap: false, has_built: true }
            }
            Value::Stored(..) => Contents { has_gap: true, ..Contents::default() },
            _ => Contents::default(),
        }
    }
}

/// `value` as an integer, if it is exactly one.
pub(crate) fn whole(value: f64) -> Option<i64> {
    let limit = -(i64::MIN as f64);
    (value >= -limit && value < limit && value as i64 as f64 == value).then_some(value as i64)
}

/// What may be inside a container. It errs towards yes, since removals do not update it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Contents {
    /// Dropping a value recurses this deep, so it is limited.
    pub depth: u16,
    pub has_gap: bool,
    pub has_built: bool,
}

impl Contents {
    #[inline]
    pub fn with(self, other: Contents) -> Contents {
        Contents {
            depth: self.depth.max(other.depth),
            has_gap: self.has_gap | other.has_gap,
            has_built: self.has_built | other.has_built,
        }
    }

    #[inline]
    pub fn of(values: &[Value]) -> Contents {
        let mut all = Contents::default();
        for value in values {
            if !matches!(value, Value::Instance(_)) {
                all = all.with(value.contents());
            }
        }
        all
    }
}

/// What an aggregate's type says of its elements, which decides whether equal values of two
/// defined types are one element or two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Members {
    /// They are of one type, so one.
    Plain,
    /// They are of a SELECT, so two.
    Selected,
    /// It is GENERIC or an initializer: a SET keeps both, and a search finds either.
    Undeclared,
}

/// The positions of an aggregate's elements, by hash.
#[derive(Clone, Debug)]
pub(crate) struct Index {
    pub positions: HashIndex,
    /// A bit for each level of nesting at which the hashes ignore order.
    pub unordered_levels: u32,
}

/// A computed ARRAY, BAG, LIST or SET.
#[derive(Clone, Debug)]
pub struct Aggregate {
    pub(crate) kind: Kind,
    pub(crate) items: Vec<Value>,
    /// The declared bounds. For an ARRAY, `low` is also the first index.
    pub(crate) low: i64,
    pub(crate) high: Option<i64>,
    pub(crate) contents: Contents,
    pub(crate) members: Members,
    /// Whether it is a SET that was given for a BAG parameter, which TYPEOF still shows.
    pub(crate) was_set: bool,
    /// Positions by hash, built once searches have cost more than building it would.
    pub(crate) index: OnceCell<Box<Index>>,
    pub(crate) searches: Cell<u8>,
}

impl Aggregate {
    #[inline]
    pub(crate) fn new(kind: Kind, items: Vec<Value>) -> Self {
        Aggregate {
            kind,
            low: i64::from(kind == Kind::Array),
            high: None,
            contents: Contents::of(&items),
            members: Members::Undeclared,
            was_set: false,
            items,
            index: OnceCell::new(),
            searches: Cell::new(0),
        }
    }

    /// The elements, for a change that leaves the index stale.
    pub(crate) fn edit(&mut self) -> &mut Vec<Value> {
        self.index.take();
        self.searches.set(0);
        &mut self.items
    }
}

/// An instance made by constructors.
#[derive(Clone, Debug)]
pub struct Built {
    pub(crate) layout: Rc<Layout>,
    pub(crate) values: Vec<Value>,
    pub(crate) depth: u16,
}

/// Tells instances apart: odd for those of the population, and a real address is even.
pub(crate) fn address(instance: &Value) -> usize {
    match instance {
        Value::Built(built) => Rc::as_ptr(built).addr(),
        Value::Instance(index) => *index as usize * 2 + 1,
        _ => 0,
    }
}
