//! The static tables that a generated crate fills in.
#![allow(missing_docs, reason = "only generated code sees these")]

use super::rule::Rule;
// The types of the function pointers: all that points back from here to a higher layer.
use crate::eval::Context;
use crate::logical::Logical;
use crate::value::Value;

/// An entity or a defined type, as an index into [`Tables::types`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeId(pub u16);

/// Stands for no type.
pub(crate) const UNTAGGED: TypeId = TypeId(u16::MAX);

/// The name of one or more attributes, as an index into [`Tables::attribute_names`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct AttributeName(pub u32);

/// The name of one or more enumeration items, as an index into [`Tables::item_names`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ItemId(pub u32);

/// A function or a constant, to remember its results by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site(pub u32);

#[derive(Debug)]
pub struct Tables {
    /// The root schema's name, in lower case.
    pub name: &'static str,
    pub types: &'static [&'static NamedType],
    pub attribute_names: &'static [&'static str],
    pub item_names: &'static [&'static str],
    /// Absent when the crate is built without its rules.
    pub rules: Option<&'static Rules>,
}

#[derive(Debug)]
pub struct NamedType {
    /// In lower case.
    pub name: &'static str,
    /// Its name in data files.
    pub keyword: Option<&'static str>,
    /// What TYPEOF calls it.
    pub type_names: &'static [&'static str],
    pub definition: Definition,
}

#[derive(Debug)]
pub enum Definition {
    Entity(Entity),
    Defined(Type),
    Enumeration(&'static [ItemId]),
    Select(&'static [TypeId]),
}

#[derive(Debug)]
pub struct Entity {
    pub is_abstract: bool,
    pub supertypes: &'static [TypeId],
    pub constraints: &'static [Subtypes],
    pub attributes: &'static [Attribute],
}

/// A supertype expression.
#[derive(Debug)]
pub enum Subtypes {
    Entity(TypeId),
    OneOf(&'static [Subtypes]),
    And(&'static [Subtypes]),
    AndOr(&'static [Subtypes]),
    TotalOver(&'static [TypeId]),
}

#[derive(Debug)]
pub struct Attribute {
    pub name: AttributeName,
    pub ty: Type,
    pub role: Role,
    /// The first declaration, if this is a redeclaration.
    pub redeclares: Option<(TypeId, AttributeName)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Required,
    Optional,
    Derived,
    /// The using entity, then the first declaration of the attribute that it uses.
    Inverse(TypeId, (TypeId, AttributeName)),
}

impl Attribute {
    pub const fn new(name: AttributeName, role: Role, ty: Type) -> Self {
        Attribute { name, ty, role, redeclares: None }
    }

    pub const fn redeclaring(self, entity: TypeId, name: AttributeName) -> Self {
        Attribute { redeclares: Some((entity, name)), ..self }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Type {
    Generic,
    Number,
    Integer,
    Real,
    Boolean,
    Logical,
    String(Width),
    Binary(Width),
    Named(TypeId),
    Aggregate(&'static AggregateType),
}

#[derive(Clone, Copy, Debug)]
pub enum Width {
    Any,
    AtMost(Bound),
    Exactly(Bound),
}

#[derive(Clone, Copy, Debug)]
pub enum Bound {
    Open,
    At(i64),
    /// The name of an entry in [`Rules::bounds`].
    Computed(&'static &'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Array,
    Bag,
    List,
    Set,
    /// `[..]`, which takes its kind from where it is used; also AGGREGATE.
    Any,
}

#[derive(Clone, Copy, Debug)]
pub struct AggregateType {
    pub kind: Kind,
    pub low: Bound,
    pub high: Bound,
    pub optional: bool,
    pub unique: bool,
    pub element: Type,
}

impl Kind {
    pub const fn of(self, element: Type) -> AggregateType {
        let (low, high) = (Bound::At(0), Bound::Open);
        AggregateType { kind: self, low, high, optional: false, unique: false, element }
    }

    pub(crate) fn is_unordered(self) -> bool {
        matches!(self, Kind::Bag | Kind::Set)
    }

    pub(crate) fn simple_type(self) -> Option<Simple> {
        match self {
            Kind::Array => Some(Simple::Array),
            Kind::Bag => Some(Simple::Bag),
            Kind::List => Some(Simple::List),
            Kind::Set => Some(Simple::Set),
            Kind::Any => None,
        }
    }
}

impl AggregateType {
    pub const fn bounded(self, low: Bound, high: Bound) -> Self {
        AggregateType { low, high, ..self }
    }

    pub const fn with_gaps(self) -> Self {
        AggregateType { optional: true, ..self }
    }

    pub const fn with_no_repeats(self) -> Self {
        AggregateType { unique: true, ..self }
    }

    /// Whether reading a value needs its owner, to compute a bound at some level.
    #[inline]
    pub(crate) fn has_computed_bounds(&self) -> bool {
        matches!(self.low, Bound::Computed(_))
            || matches!(self.high, Bound::Computed(_))
            || matches!(self.element, Type::Aggregate(inner) if inner.has_computed_bounds())
    }
}

/// The types that TYPEOF names with no schema.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Simple {
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    String,
    Binary,
    Array,
    Bag,
    List,
    Set,
}

impl Simple {
    pub(crate) const ALL: [(Simple, &'static &'static str); 11] = [
        (Simple::Integer, &"INTEGER"),
        (Simple::Real, &"REAL"),
        (Simple::Number, &"NUMBER"),
        (Simple::Boolean, &"BOOLEAN"),
        (Simple::Logical, &"LOGICAL"),
        (Simple::String, &"STRING"),
        (Simple::Binary, &"BINARY"),
        (Simple::Array, &"ARRAY"),
        (Simple::Bag, &"BAG"),
        (Simple::List, &"LIST"),
        (Simple::Set, &"SET"),
    ];

    pub(crate) fn name(self) -> &'static str {
        Self::ALL[self as usize].1
    }
}

/// Computes a constant.
pub type Constant = fn(&Context<'_>) -> Value;

/// Computes a derived attribute or a bound from SELF.
pub type Compute = fn(&Context<'_>, &Value) -> Value;

#[derive(Debug)]
pub struct Rules {
    pub where_rules: &'static [WhereRule],
    pub unique_rules: &'static [UniqueRule],
    pub global_rules: &'static [GlobalRule],
    pub derivations: &'static [(TypeId, AttributeName, Compute)],
    pub bounds: &'static [(&'static str, Compute)],
    /// The name of each function, procedure and constant, by [`Site`].
    pub sites: &'static [&'static str],
    /// The constants that a data file may name.
    pub constants: &'static [(&'static str, Constant)],
    /// The entities whose instances may exist only to serve another.
    pub dependent: &'static [TypeId],
    /// The types that data may not have, since only a SELECT's list brings them in.
    pub not_imported: &'static [TypeId],
    /// Whether results may be remembered. Only tests turn it off.
    pub remembers: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct WhereRule {
    pub owner: TypeId,
    pub rule: Rule,
    pub check: fn(&Context<'_>, &Value) -> Logical,
}

#[derive(Clone, Copy, Debug)]
pub struct UniqueRule {
    pub owner: TypeId,
    pub rule: Rule,
    pub attributes: &'static [(TypeId, AttributeName)],
}

#[derive(Clone, Copy, Debug)]
pub struct GlobalRule {
    pub name: &'static str,
    pub clauses: &'static [Rule],
    /// Calls [`Context::clause`] once for each clause, in order.
    pub run: fn(&Context<'_>),
    /// The entities whose instances its clauses can share out among tasks.
    pub shares: &'static [TypeId],
}
