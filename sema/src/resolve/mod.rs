//! Builds the model from the syntax trees.
//!
//! A name that does not resolve is reported and read as GENERIC or `?`, so the passes go on and
//! one fault gives one error.

mod access;
mod algorithms;
mod attributes;
mod calls;
mod choices;
mod expressions;
mod inheritance;
mod items;
mod lookup;
mod rules;
mod statements;
mod types;
mod typing;
mod values;

use express_parser::{Diagnostic, Span, ast};
use foldhash::{HashMap, HashSet};

use crate::declared::{Declared, Entry, Symbol};
use crate::imports::Imports;
use crate::model::*;
use crate::needed::{self, Mention};
use crate::scopes::Scopes;
pub(crate) use calls::{BUILTINS, is_built_in};

/// The model, every place where one declaration names another, and what comes with the imports.
pub(crate) fn resolve<'a>(
    declared: &'a Declared<'a>,
    scopes: &'a Scopes<'a>,
    root: Option<SchemaId>,
    diagnostics: &'a mut Vec<Diagnostic>,
) -> (Model, Vec<Mention>, Imports) {
    let mut resolver = Resolver::new(declared, scopes, root, diagnostics);

    // Shapes come first, without bounds and widths: those are expressions, which need the shapes.
    resolver.declare_defined_types();
    resolver.declare_choices();
    resolver.declare_inheritance();
    resolver.declare_attributes();
    resolver.declare_constants();
    resolver.declare_algorithms();
    resolver.mark_needed(root, &[]);

    resolver.resolve_bounds();
    resolver.resolve_constants();
    resolver.resolve_type_bodies();
    resolver.resolve_algorithm_bodies();
    resolver.mark_needed(root, &[]);
    let imports = resolver.settle_imports(root);
    resolver.gather_choices(|header| header.needed);

    (resolver.model, resolver.mentions, imports)
}

struct Resolver<'a> {
    declared: &'a Declared<'a>,
    scopes: &'a Scopes<'a>,
    diagnostics: &'a mut Vec<Diagnostic>,
    model: Model,
    mentions: Vec<Mention>,
    /// The words between the dots of every string, in lower case.
    quoted: HashSet<String>,
    site: Site<'a>,
    /// For each algorithm, its parameters, constants and locals.
    variables: Vec<HashMap<&'a str, VariableId>>,
    /// The syntax of each attribute in the model.
    attribute_syntax: Vec<attributes::Syntax<'a>>,
    /// Entities with an ancestor that did not resolve, so that any attribute might be theirs.
    incomplete: HashSet<TypeId>,
    choices: choices::Choices<'a>,
    downcasts: access::Downcasts<'a>,
    /// How many more errors get a "did you mean". Each searches a whole scope.
    suggestions_left: u32,
}

/// Where the text being resolved stands.
struct Site<'a> {
    schema: SchemaId,
    top: Symbol,
    /// The innermost algorithm around it.
    algorithm: Option<AlgorithmId>,
    /// The type of SELF.
    this: Option<TypeId>,
    /// The variables of the enclosing QUERY, REPEAT and ALIAS, innermost last.
    inner: Vec<(&'a str, VariableId)>,
    is_in_repeat: bool,
}

impl<'a> Resolver<'a> {
    fn new(
        declared: &'a Declared<'a>,
        scopes: &'a Scopes<'a>,
        root: Option<SchemaId>,
        diagnostics: &'a mut Vec<Diagnostic>,
    ) -> Self {
        Resolver {
            declared,
            scopes,
            diagnostics,
            model: skeleton(declared, root.unwrap_or(SchemaId(0))),
            mentions: Vec::new(),
            quoted: HashSet::default(),
            site: Site {
                schema: SchemaId(0),
                top: Symbol::Broken,
                algorithm: None,
                this: None,
                inner: Vec::new(),
                is_in_repeat: false,
            },
            variables: vec![HashMap::default(); declared.algorithms.len()],
            attribute_syntax: Vec::new(),
            incomplete: HashSet::default(),
            choices: choices::Choices::default(),
            downcasts: access::Downcasts::default(),
            suggestions_left: 200,
        }
    }

    fn enter(&mut self, entry: &Entry<'a>) -> &'a ast::DeclarationKind {
        self.site.schema = entry.schema;
        self.site.top = entry.top;
        self.site.algorithm = entry.parent;
        self.site.this = None;
        &entry.ast.kind
    }

    fn enter_type(&mut self, id: TypeId) -> &'a ast::DeclarationKind {
        let kind = self.enter(&self.declared.types[id.0 as usize]);
        self.site.this = Some(id);
        kind
    }

    fn enter_algorithm(&mut self, id: AlgorithmId) -> &'a ast::Declaration {
        let entry = &self.declared.algorithms[id.0 as usize];
        self.enter(entry);
        self.site.algorithm = Some(id);
        entry.ast
    }

    fn mark_needed(&mut self, root: Option<SchemaId>, also: &[Symbol]) {
        let model = &mut self.model;
        needed::mark(model, self.declared, self.scopes, root, &self.mentions, also);
    }

    fn settle_imports(&mut self, root: Option<SchemaId>) -> Imports {
        let Resolver { model, declared, scopes, mentions, quoted, .. } = &*self;
        let imports = Imports::new(model, declared, scopes, root, mentions, quoted);
        let selects = imports.telling_selects(model, quoted);
        if !selects.is_empty() {
            self.mark_needed(root, &selects);
        }
        needed::drop_foreign_rules(&mut self.model, self.declared, &imports);
        imports
    }

    /// Notes the words of a string that may name a schema or a type.
    fn quote(&mut self, value: &Literal) {
        if let Literal::String(text) = value
            && self.declared.schemas.len() > 1
        {
            self.quoted.extend(text.split('.').map(str::to_ascii_lowercase));
        }
    }

    fn mention(&mut self, symbol: Symbol, span: Span) {
        self.note(symbol, span, false);
    }

    fn mention_item(&mut self, enumeration: TypeId, span: Span) {
        self.note(Symbol::Type(enumeration), span, true);
    }

    fn note(&mut self, symbol: Symbol, span: Span, is_item: bool) {
        let by = Some(self.site.top);
        self.mentions.push(Mention { by, symbol, span, is_item });
    }

    fn type_name(&self, id: TypeId) -> &'a str {
        &self.declared.types[id.0 as usize].ast.name.text
    }

    fn update_entity(&mut self, id: TypeId, update: impl FnOnce(&mut Entity)) {
        if let TypeKind::Entity(entity) = &mut self.model.types[id.0 as usize].kind {
            update(entity);
        }
    }

    /// Whether it is already certain that there will be no model.
    fn has_failed(&self) -> bool {
        self.declared.has_broken() || self.diagnostics.iter().rev().any(Diagnostic::is_error)
    }

    fn error(&mut self, code: &'static str, span: Span, message: impl Into<String>) {
        self.diagnostics.push(Diagnostic::error(code, span, message));
    }

    fn warn(&mut self, code: &'static str, span: Span, message: impl Into<String>) {
        self.diagnostics.push(Diagnostic::warning(code, span, message));
    }
}

/// `?`, which also stands in for an expression that is at fault.
fn indeterminate(span: Span) -> Expr {
    Expr { kind: ExprKind::Literal(Literal::Indeterminate), ty: Type::Generic, span }
}

/// A model with every declaration's header, for the passes to fill in.
fn skeleton(declared: &Declared<'_>, root: SchemaId) -> Model {
    let schemas = declared.schemas.iter().map(|schema| Schema {
        name: schema.name.clone(),
        version: schema.version.clone(),
        doc: schema.doc.clone(),
    });
    let types = declared.types.iter().map(|entry| NamedType {
        header: header(entry),
        keyword: None,
        kind: empty_type(entry.ast),
        where_rules: Vec::new(),
    });
    let constants = declared.constants.iter().map(|entry| Constant {
        header: header(entry),
        ty: Type::Generic,
        value: indeterminate(entry.ast.span),
    });
    let algorithms = declared.algorithms.iter().map(|entry| Algorithm {
        header: header(entry),
        kind: AlgorithmKind::Procedure,
        parameters: Vec::new(),
        locals: Vec::new(),
        body: Vec::new(),
    });
    Model {
        root,
        schemas: schemas.collect(),
        types: types.collect(),
        attributes: Vec::new(),
        constants: constants.collect(),
        algorithms: algorithms.collect(),
        variables: Vec::new(),
        type_names: Default::default(),
    }
}

fn header(entry: &Entry<'_>) -> Header {
    Header {
        name: entry.ast.name.clone(),
        schema: entry.schema,
        parent: entry.parent,
        needed: false,
        doc: entry.ast.doc.clone(),
        span: entry.ast.span,
    }
}

fn empty_type(declaration: &ast::Declaration) -> TypeKind {
    match &declaration.kind {
        ast::DeclarationKind::Entity(entity) => TypeKind::Entity(Entity {
            is_abstract: entity.is_abstract,
            supertypes: Vec::new(),
            subtypes: Vec::new(),
            lineage: Vec::new(),
            attributes: Vec::new(),
            constraints: Vec::new(),
            unique_rules: Vec::new(),
        }),
        ast::DeclarationKind::Type(defined) => match defined.underlying {
            ast::Underlying::Enumeration(_) => {
                TypeKind::Enumeration { items: Vec::new(), based_on: None }
            }
            ast::Underlying::Select(_) => TypeKind::Select { members: Vec::new(), based_on: None },
            ast::Underlying::Type(_) => TypeKind::Defined(Type::Generic),
        },
        _ => TypeKind::Defined(Type::Generic),
    }
}
