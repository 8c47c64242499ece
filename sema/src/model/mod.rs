//! The resolved model: every name is an index, and every expression has a type.
//!
//! Code generation reads only this, so whatever a model holds can be turned into Rust.
#![allow(missing_docs, reason = "a field is documented where its name does not say it all")]

mod code;
mod facts;
mod fold;
mod query;
mod walk;

use std::collections::BTreeMap;
use std::ops::Index;

pub use code::*;
use express_parser::Span;
pub use express_parser::ast::{AggregateKind, BinaryOp, Literal, Name, UnaryOp};
pub use facts::{Facts, Standing};

macro_rules! ids {
    ($($id:ident => $field:ident: $item:ty,)*) => {$(
        #[doc = concat!("An index into [`Model::", stringify!($field), "`].")]
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(pub u32);

        impl Index<$id> for Model {
            type Output = $item;
            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0 as usize]
            }
        }
    )*};
}

ids! {
    SchemaId => schemas: Schema,
    TypeId => types: NamedType,
    AttributeId => attributes: Attribute,
    ConstantId => constants: Constant,
    AlgorithmId => algorithms: Algorithm,
    VariableId => variables: Variable,
}

/// A set of schemas, resolved from one root.
#[derive(Clone, Debug)]
pub struct Model {
    pub root: SchemaId,
    pub schemas: Vec<Schema>,
    /// Entities and defined types. Fewer than 65,000.
    pub types: Vec<NamedType>,
    pub attributes: Vec<Attribute>,
    pub constants: Vec<Constant>,
    /// Functions, procedures and global rules, nested ones included.
    pub algorithms: Vec<Algorithm>,
    pub variables: Vec<Variable>,
    /// Each upper-case `SCHEMA.NAME` that TYPEOF can give, and the needed type that it names.
    pub type_names: BTreeMap<String, TypeId>,
}

/// One SCHEMA.
#[derive(Clone, Debug)]
pub struct Schema {
    pub name: Name,
    pub version: Option<String>,
    pub doc: Option<String>,
}

/// What every declaration has.
#[derive(Clone, Debug)]
pub struct Header {
    pub name: Name,
    pub schema: SchemaId,
    /// The algorithm that it is declared inside, if any.
    pub parent: Option<AlgorithmId>,
    /// Whether the root needs it. Needed declarations refer only to needed ones, except in
    /// [`Entity::subtypes`] and [`Entity::constraints`].
    pub needed: bool,
    pub doc: Option<String>,
    pub span: Span,
}

/// An ENTITY or a TYPE.
#[derive(Clone, Debug)]
pub struct NamedType {
    pub header: Header,
    /// The upper-case keyword for it in data files: its name in the root (after any AS), else its
    /// own. `None` if it is local to an algorithm, or another needed type has more right to it.
    pub keyword: Option<String>,
    pub kind: TypeKind,
    pub where_rules: Vec<WhereRule>,
}

/// What a named type is. No chain of `Defined` names, and no chain of supertypes, is a cycle.
#[derive(Clone, Debug)]
pub enum TypeKind {
    Entity(Entity),
    Defined(Type),
    /// All its items in order: its base's, its own, then those of its needed extensions.
    Enumeration {
        items: Vec<Name>,
        based_on: Option<TypeId>,
    },
    /// All its direct members, gathered like an enumeration's items. Selects may nest in a cycle.
    Select {
        members: Vec<TypeId>,
        based_on: Option<TypeId>,
    },
}

/// An ENTITY.
#[derive(Clone, Debug)]
pub struct Entity {
    /// By its own head or by a SUBTYPE_CONSTRAINT that applies.
    pub is_abstract: bool,
    /// Direct supertypes, in SUBTYPE OF order.
    pub supertypes: Vec<TypeId>,
    /// Direct subtypes.
    pub subtypes: Vec<TypeId>,
    /// Ancestors in Part 21 order (depth first, each once), ending with the entity itself.
    pub lineage: Vec<TypeId>,
    /// What it declares or redeclares itself: explicit, then derived, then inverse.
    pub attributes: Vec<AttributeId>,
    /// From SUPERTYPE OF and from each SUBTYPE_CONSTRAINT that applies.
    pub constraints: Vec<SubtypeExpr>,
    pub unique_rules: Vec<UniqueRule>,
}

/// How subtypes may combine.
#[derive(Clone, Debug, PartialEq)]
pub enum SubtypeExpr {
    Entity(TypeId),
    OneOf(Vec<SubtypeExpr>),
    And(Vec<SubtypeExpr>),
    AndOr(Vec<SubtypeExpr>),
    /// Only at the top of a constraint.
    TotalOver(Vec<TypeId>),
}

/// One declaration or redeclaration of an attribute.
#[derive(Clone, Debug)]
pub struct Attribute {
    /// Its name in `owner`: the new one if RENAMED.
    pub name: Name,
    pub owner: TypeId,
    /// The first declaration, if this is a redeclaration.
    pub redeclares: Option<AttributeId>,
    pub ty: Type,
    pub kind: AttributeKind,
    pub doc: Option<String>,
    pub span: Span,
}

/// Where an attribute's value comes from.
#[derive(Clone, Debug)]
pub enum AttributeKind {
    Explicit {
        optional: bool,
    },
    Derived(Expr),
    /// The instances of `entity` that use this one in `attribute`, a first declaration.
    Inverse {
        entity: TypeId,
        attribute: AttributeId,
    },
}

/// A rule under WHERE.
#[derive(Clone, Debug)]
pub struct WhereRule {
    /// The label in lower case, or the position from 1. Published listings repeat labels.
    pub label: String,
    pub condition: Expr,
    pub doc: Option<String>,
    pub span: Span,
}

/// A rule under UNIQUE.
#[derive(Clone, Debug)]
pub struct UniqueRule {
    /// The label in lower case, or the position from 1.
    pub label: String,
    pub attributes: Vec<AttributeId>,
    pub doc: Option<String>,
    pub span: Span,
}

/// A CONSTANT of a schema. No constant is defined directly in terms of itself.
#[derive(Clone, Debug)]
pub struct Constant {
    pub header: Header,
    pub ty: Type,
    pub value: Expr,
}

/// A declared type, or what is known of an expression's.
#[derive(Clone, Debug, PartialEq)]
pub enum Type {
    /// GENERIC, and the type of an expression of which nothing is known.
    Generic,
    GenericEntity,
    Number,
    Integer,
    Real,
    Boolean,
    Logical,
    String(Option<Width>),
    Binary(Option<Width>),
    Named(TypeId),
    Aggregate(std::sync::Arc<AggregateType>),
}

/// `(width) [FIXED]`.
#[derive(Clone, Debug, PartialEq)]
pub struct Width {
    pub width: std::sync::Arc<Expr>,
    pub fixed: bool,
}

/// An aggregate type. An initializer's kind is `Aggregate`.
#[derive(Clone, Debug, PartialEq)]
pub struct AggregateType {
    pub kind: AggregateKind,
    pub bounds: Option<(Expr, Expr)>,
    pub optional: bool,
    pub unique: bool,
    pub element: Type,
}

impl Model {
    /// The entity `id`, unless it is a defined type.
    pub fn entity(&self, id: TypeId) -> Option<&Entity> {
        match &self[id].kind {
            TypeKind::Entity(entity) => Some(entity),
            _ => None,
        }
    }

    /// The first declaration of `id`.
    pub fn origin(&self, id: AttributeId) -> AttributeId {
        self[id].redeclares.unwrap_or(id)
    }

    /// `ty` with defined types looked through, down to an entity, enumeration, select or plain type.
    pub fn underlying<'m>(&'m self, mut ty: &'m Type) -> &'m Type {
        while let Type::Named(id) = ty
            && let TypeKind::Defined(inner) = &self[*id].kind
        {
            ty = inner;
        }
        ty
    }

    /// The narrowest declaration of the attribute that `entity` knows as `key`, in lower case.
    pub fn find_attribute(&self, entity: TypeId, key: &str) -> Option<AttributeId> {
        let lineage = self.entity(entity)?.lineage.iter().rev();
        lineage
            .filter_map(|&ancestor| self.entity(ancestor))
            .flat_map(|ancestor| ancestor.attributes.iter().copied())
            .find(|&attribute| self[attribute].name.key == key)
    }

    /// The entity and attribute that a USEDIN role, `SCHEMA.ENTITY.ATTRIBUTE`, names.
    pub fn find_role(&self, role: &str) -> Option<(TypeId, AttributeId)> {
        let (entity, attribute) = role.rsplit_once('.')?;
        let entity = *self.type_names.get(&entity.to_ascii_uppercase())?;
        Some((entity, self.find_attribute(entity, &attribute.to_ascii_lowercase())?))
    }
}
