//! Numbers every declaration, and lists the names that each schema and algorithm declares.

use express_parser::ast::{self, DeclarationKind};
use express_parser::{Diagnostic, Sources};
use foldhash::{HashMap, HashSet};

use crate::model::{AlgorithmId, ConstantId, SchemaId, TypeId};
use crate::report;

/// Generated code holds a type's number in 16 bits.
const TYPE_LIMIT: usize = 65_000;

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Symbol {
    Type(TypeId),
    Constant(ConstantId),
    Algorithm(AlgorithmId),
    Constraint(u32),
    /// Lost to a fault that is already reported.
    Broken,
}

/// A declaration and its place.
#[derive(Clone, Copy)]
pub(crate) struct Entry<'a> {
    pub ast: &'a ast::Declaration,
    pub schema: SchemaId,
    pub parent: Option<AlgorithmId>,
    /// The top-level declaration that it is, or is inside.
    pub top: Symbol,
}

pub(crate) type Names<'a> = HashMap<&'a str, Symbol>;

/// All declarations, indexed like the model's.
#[derive(Default)]
pub(crate) struct Declared<'a> {
    pub schemas: Vec<&'a ast::Schema>,
    pub types: Vec<Entry<'a>>,
    pub constants: Vec<Entry<'a>>,
    pub algorithms: Vec<Entry<'a>>,
    pub constraints: Vec<Entry<'a>>,
    pub in_schema: Vec<Names<'a>>,
    /// An algorithm's constants are not here: they are variables.
    pub in_algorithm: Vec<Names<'a>>,
    /// What may be the items of enumerations that were dropped for a syntax error.
    pub lost_items: HashSet<String>,
}

impl<'a> Declared<'a> {
    pub fn collect(
        sources: &Sources,
        schemas: Vec<&'a ast::Schema>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Self {
        let mut declared = Declared::default();
        for (index, schema) in schemas.iter().enumerate() {
            let id = SchemaId(index as u32);
            let mut names = declared.scope(sources, &schema.declarations, id, None, diagnostics);
            for name in &schema.broken {
                names.entry(&name.key).or_insert(Symbol::Broken);
                declared.lost_items.extend(listed_items(sources, name));
            }
            declared.in_schema.push(names);
        }
        if let Some(extra) = declared.types.get(TYPE_LIMIT - 1) {
            let message = format!("there must be fewer than {TYPE_LIMIT} entities and types");
            diagnostics.push(Diagnostic::error("limit", extra.ast.name.span, message));
        }
        declared.schemas = schemas;
        declared
    }

    pub fn entry(&self, symbol: Symbol) -> Option<&Entry<'a>> {
        match symbol {
            Symbol::Type(id) => Some(&self.types[id.0 as usize]),
            Symbol::Constant(id) => Some(&self.constants[id.0 as usize]),
            Symbol::Algorithm(id) => Some(&self.algorithms[id.0 as usize]),
            Symbol::Constraint(index) => Some(&self.constraints[index as usize]),
            Symbol::Broken => None,
        }
    }

    pub fn type_ids(&self) -> impl Iterator<Item = TypeId> + use<> {
        (0..self.types.len() as u32).map(TypeId)
    }

    pub fn algorithm_ids(&self) -> impl Iterator<Item = AlgorithmId> + use<> {
        (0..self.algorithms.len() as u32).map(AlgorithmId)
    }

    pub fn has_broken(&self) -> bool {
        self.schemas.iter().any(|schema| !schema.broken.is_empty())
    }

    /// The sort of thing that `symbol` is, with its article.
    pub fn describe(&self, symbol: Symbol) -> &'static str {
        match self.entry(symbol).map(|entry| &entry.ast.kind) {
            Some(DeclarationKind::Constant(_)) => "a constant",
            Some(DeclarationKind::Type(_)) => "a type",
            Some(DeclarationKind::Entity(_)) => "an entity",
            Some(DeclarationKind::SubtypeConstraint(_)) => "a subtype constraint",
            Some(DeclarationKind::Function(_)) => "a function",
            Some(DeclarationKind::Procedure(_)) => "a procedure",
            Some(DeclarationKind::Rule(_)) => "a rule",
            None => "a broken declaration",
        }
    }

    /// Whether an expression or a type can name it. Rules and subtype constraints cannot be named.
    pub fn is_nameable(&self, symbol: Symbol) -> bool {
        self.entry(symbol).is_none_or(|entry| is_nameable(entry.ast))
    }

    fn scope(
        &mut self,
        sources: &Sources,
        declarations: &'a [ast::Declaration],
        schema: SchemaId,
        parent: Option<AlgorithmId>,
        diagnostics: &mut Vec<Diagnostic>,
    ) -> Names<'a> {
        let mut names = Names::default();
        for ast in declarations {
            if parent.is_some() && matches!(ast.kind, DeclarationKind::Constant(_)) {
                continue;
            }
            let earlier = names.get(ast.name.key.as_str());
            if let Some(first) = earlier.and_then(|&first| self.entry(first)) {
                diagnostics.push(repeated(sources, first.ast, ast));
                continue;
            }
            let symbol = self.add(ast, schema, parent);
            names.insert(&ast.name.key, symbol);
            if let (Symbol::Algorithm(id), Some(algorithm)) = (symbol, algorithm_of(ast)) {
                let nested = &algorithm.declarations;
                self.in_algorithm[id.0 as usize] =
                    self.scope(sources, nested, schema, Some(id), diagnostics);
            }
        }
        names
    }

    fn add(
        &mut self,
        ast: &'a ast::Declaration,
        schema: SchemaId,
        parent: Option<AlgorithmId>,
    ) -> Symbol {
        let outer = parent.map(|parent| self.algorithms[parent.0 as usize].top);
        let (list, symbol): (_, fn(u32) -> Symbol) = match ast.kind {
            DeclarationKind::Constant(_) => {
                (&mut self.constants, |n| Symbol::Constant(ConstantId(n)))
            }
            DeclarationKind::Type(_) | DeclarationKind::Entity(_) => {
                (&mut self.types, |n| Symbol::Type(TypeId(n)))
            }
            DeclarationKind::SubtypeConstraint(_) => (&mut self.constraints, Symbol::Constraint),
            DeclarationKind::Function(_)
            | DeclarationKind::Procedure(_)
            | DeclarationKind::Rule(_) => {
                self.in_algorithm.push(Names::default());
                (&mut self.algorithms, |n| Symbol::Algorithm(AlgorithmId(n)))
            }
        };
        let symbol = symbol(list.len() as u32);
        list.push(Entry { ast, schema, parent, top: outer.unwrap_or(symbol) });
        symbol
    }
}

/// The parameters, locals and statements of a function, procedure or rule.
pub(crate) fn algorithm_of(declaration: &ast::Declaration) -> Option<&ast::Algorithm> {
    match &declaration.kind {
        DeclarationKind::Function(algorithm) | DeclarationKind::Procedure(algorithm) => {
            Some(algorithm)
        }
        DeclarationKind::Rule(rule) => Some(&rule.algorithm),
        _ => None,
    }
}

pub(crate) fn duplicate(first: &ast::Name, second: &ast::Name) -> Diagnostic {
    let message = format!("`{}` is declared twice", second.text);
    Diagnostic::error("duplicate-name", second.span, message)
        .with_label(first.span, "first declared here")
}

/// The words of the broken declaration `name`, in lower case, if it starts like an enumeration.
fn listed_items(sources: &Sources, name: &ast::Name) -> Vec<String> {
    let rest = &sources.file_text(name.span.file)[name.span.end as usize..];
    let words = rest.split(|it: char| !it.is_ascii_alphanumeric() && it != '_');
    let words = words.filter(|it| !it.is_empty()).map(str::to_ascii_lowercase);
    if !words.clone().take(2).any(|it| it == "enumeration") {
        return Vec::new();
    }
    words.take_while(|it| !matches!(it.as_str(), "end_type" | "type" | "entity")).collect()
}

fn is_nameable(declaration: &ast::Declaration) -> bool {
    !matches!(declaration.kind, DeclarationKind::Rule(_) | DeclarationKind::SubtypeConstraint(_))
}

fn repeated(sources: &Sources, first: &ast::Declaration, second: &ast::Declaration) -> Diagnostic {
    if report::same_words(sources, first.span, second.span) {
        let message = format!("`{}` is declared twice, in the same words", second.name.text);
        Diagnostic::warning("repeated-declaration", second.name.span, message)
            .with_label(first.name.span, "first declared here")
    } else {
        duplicate(&first.name, &second.name)
    }
}
