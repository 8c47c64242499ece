//! Every name in the text, with what it stands for: what a site links and an editor follows.
//!
//! An [`Index`] is built whatever the faults, so its model may hold `?` and GENERIC in their place.

mod collect;
mod members;
mod strings;

use express_parser::{FileId, Sources, Span, ast, with_deep_stack};
pub use members::{Member, attributes_named, members};

use crate::analysis::{self, Options};
use crate::declared::Symbol;
use crate::model::*;

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Target {
    /// A schema.
    Schema(SchemaId),
    /// An entity or a defined type.
    Type(TypeId),
    /// A constant of a schema.
    Constant(ConstantId),
    /// A function, a procedure or a global rule.
    Algorithm(AlgorithmId),
    /// A declaration or redeclaration of an attribute.
    Attribute(AttributeId),
    /// A parameter, a local, or the variable of a QUERY, REPEAT or ALIAS.
    Variable(VariableId),
    /// An enumeration, and the position of one of its items.
    Item(TypeId, u32),
}

impl Target {
    /// Its name, where it is declared.
    pub fn name(self, model: &Model) -> &Name {
        match self {
            Target::Schema(id) => &model[id].name,
            Target::Type(id) => &model[id].header.name,
            Target::Constant(id) => &model[id].header.name,
            Target::Algorithm(id) => &model[id].header.name,
            Target::Attribute(id) => &model[id].name,
            Target::Variable(id) => &model[id].name,
            Target::Item(id, at) => {
                items(model, id).get(at as usize).unwrap_or(&model[id].header.name)
            }
        }
    }

    /// The header of a type, a constant or an algorithm.
    pub fn header(self, model: &Model) -> Option<&Header> {
        match self {
            Target::Type(id) => Some(&model[id].header),
            Target::Constant(id) => Some(&model[id].header),
            Target::Algorithm(id) => Some(&model[id].header),
            _ => None,
        }
    }

    /// What sort of thing it is, in a word or two.
    pub fn sort(self, model: &Model) -> &'static str {
        match self {
            Target::Schema(_) => "schema",
            Target::Type(id) => match model[id].kind {
                TypeKind::Entity(_) => "entity",
                TypeKind::Select { .. } => "select",
                TypeKind::Enumeration { .. } => "enumeration",
                TypeKind::Defined(_) => "type",
            },
            Target::Constant(_) => "constant",
            Target::Algorithm(id) => match model[id].kind {
                AlgorithmKind::Function { .. } => "function",
                AlgorithmKind::Procedure => "procedure",
                AlgorithmKind::Rule { .. } => "rule",
            },
            Target::Attribute(_) => "attribute",
            Target::Variable(_) => "variable",
            Target::Item(..) => "item",
        }
    }

    /// Every type, constant and algorithm of `model`, nested ones included.
    pub fn declarations(model: &Model) -> impl Iterator<Item = Target> + use<> {
        let ids = |count: usize| 0..count as u32;
        (ids(model.types.len()).map(TypeId).map(Target::Type))
            .chain(ids(model.constants.len()).map(ConstantId).map(Target::Constant))
            .chain(ids(model.algorithms.len()).map(AlgorithmId).map(Target::Algorithm))
    }

    /// The items of the enumeration `id`. None for any other type.
    pub fn items(model: &Model, id: TypeId) -> impl Iterator<Item = Target> + use<> {
        (0..items(model, id).len() as u32).map(move |at| Target::Item(id, at))
    }

    fn of(symbol: Symbol) -> Option<Target> {
        match symbol {
            Symbol::Type(id) => Some(Target::Type(id)),
            Symbol::Constant(id) => Some(Target::Constant(id)),
            Symbol::Algorithm(id) => Some(Target::Algorithm(id)),
            Symbol::Constraint(_) | Symbol::Broken => None,
        }
    }
}

fn items(model: &Model, id: TypeId) -> &[Name] {
    match &model[id].kind {
        TypeKind::Enumeration { items, .. } => items,
        _ => &[],
    }
}

/// One name in the text, or in a string such as `'SCHEMA.ENTITY.ATTRIBUTE'`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Occurrence {
    /// Where it is written.
    pub span: Span,
    /// What it stands for. An attribute read through a select has an occurrence for each meaning.
    pub target: Target,
}

/// A model, and the names in the text that it was made from.
#[derive(Debug)]
pub struct Index {
    model: Model,
    occurrences: Vec<Occurrence>,
    /// For each attribute, where its type is written.
    attribute_types: Vec<Span>,
    /// For each schema, what it can name, with the name that an AS gave.
    visible: Vec<Vec<(Target, Option<Box<str>>)>>,
}

impl Index {
    /// Resolves `schemas` as [`analyze`](crate::analyze) does, but reports nothing.
    pub fn new(sources: &Sources, schemas: &[ast::Schema], options: &Options) -> Index {
        with_deep_stack(|| {
            collect::index(sources, analysis::resolve(sources, schemas, options, &mut Vec::new()))
        })
    }

    /// The model. If no root could be chosen, its `root` means nothing.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// Every name, declared or used, in source order.
    pub fn occurrences(&self) -> &[Occurrence] {
        &self.occurrences
    }

    /// The names that start in `span`.
    pub fn within(&self, span: Span) -> &[Occurrence] {
        let first_from = |at: u32| {
            self.occurrences.partition_point(|it| (it.span.file, it.span.start) < (span.file, at))
        };
        &self.occurrences[first_from(span.start)..first_from(span.end)]
    }

    /// The meanings of the name that holds byte `offset`, or ends there.
    pub fn at(&self, file: FileId, offset: u32) -> &[Occurrence] {
        let up_to = self.within(Span { file, start: 0, end: offset.saturating_add(1) });
        match up_to.last() {
            Some(last) if offset <= last.span.end => self.within(last.span),
            _ => &[],
        }
    }

    /// Where the type of an attribute is written, after any OPTIONAL.
    pub fn written_type(&self, attribute: AttributeId) -> Span {
        self.attribute_types[attribute.0 as usize]
    }

    /// What `schema` declares or imports, under the name that it has there, in no fixed order.
    pub fn visible(&self, schema: SchemaId) -> impl Iterator<Item = (&str, Target)> {
        self.visible[schema.0 as usize].iter().map(|(target, alias)| {
            (alias.as_deref().unwrap_or(&target.name(&self.model).text), *target)
        })
    }
}

/// The names of the built-in functions and procedures, in lower case.
pub fn built_ins() -> impl Iterator<Item = &'static str> {
    crate::resolve::BUILTINS.iter().map(|it| it.0).chain(["insert", "remove"])
}
