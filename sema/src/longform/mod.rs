//! Merges what a root needs into one schema with no imports.

mod dependents;
mod first_edition;
mod naming;
mod prune;
mod rewrite;
mod strings;

use std::fmt;

use express_parser::visit::VisitMut;
use express_parser::{Diagnostic, Sources, Span, ast, parse, print_schema, with_deep_stack};

use crate::analysis::{self, Analysis, Options, Resolution};
use crate::declared::Symbol;
use naming::Naming;
use prune::Pruner;
use rewrite::Rewriter;

/// The long form of `schemas`, named `name` or else like the root.
///
/// # Errors
///
/// If `name` cannot be the name of a schema.
pub fn longform(
    sources: &Sources,
    schemas: &[ast::Schema],
    options: &Options,
    name: Option<&str>,
) -> Result<LongForm, InvalidName> {
    longform_in(sources, schemas, options, name, Edition::Of2004)
}

/// As [`longform`], in the language of one edition.
///
/// # Errors
///
/// If `name` cannot be the name of a schema.
pub fn longform_in(
    sources: &Sources,
    schemas: &[ast::Schema],
    options: &Options,
    name: Option<&str>,
    edition: Edition,
) -> Result<LongForm, InvalidName> {
    if let Some(name) = name.filter(|name| !is_schema_name(name)) {
        return Err(InvalidName(name.to_owned()));
    }
    let (mut analysis, text) = with_deep_stack(|| {
        analysis::run(sources, schemas, options, |resolution| {
            merge(resolution, name, edition).map(|it| print_schema(&it))
        })
    });
    let text = text.and_then(|it| it.map_err(|errors| analysis.diagnostics.extend(errors)).ok());
    Ok(LongForm { text, analysis })
}

/// An edition of ISO 10303-11.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edition {
    /// The first, which is all that many tools read.
    Of1994,
    /// The second: extensible types, subtype constraints, RENAMED and GENERIC_ENTITY.
    Of2004,
}

/// The result of [`longform`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LongForm {
    /// The EXPRESS text. Present when the analysis has a model and no error.
    pub text: Option<String>,
    /// The analysis of the short forms.
    pub analysis: Analysis,
}

/// A name that a schema cannot have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InvalidName(String);

impl fmt::Display for InvalidName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rule = "use a letter, then letters, digits and `_`, and no reserved word";
        write!(f, "`{}` cannot name a schema: {rule}", self.0.escape_debug())
    }
}

impl std::error::Error for InvalidName {}

fn merge(
    resolution: &Resolution<'_, '_>,
    name: Option<&str>,
    edition: Edition,
) -> Result<ast::Schema, Vec<Diagnostic>> {
    let Resolution { model, declared, .. } = resolution;
    let root = &model[model.root];
    let name = name.unwrap_or(&root.name.text);
    let kept = kept(resolution);
    let mut naming = Naming::new(resolution, &kept);
    let mut declarations: Vec<ast::Declaration> = kept
        .iter()
        .filter_map(|&symbol| {
            let mut declaration = declared.entry(symbol)?.ast.clone();
            declaration.name.text = naming.of(symbol)?.to_owned();
            Some(declaration)
        })
        .collect();

    let mut pruner = Pruner::new(resolution, &mut naming);
    declarations.iter_mut().for_each(|it| pruner.declaration(it));
    let stand_ins = pruner.into_stand_ins();

    let mut rewriter = Rewriter::new(resolution, &naming, name, edition);
    declarations.iter_mut().for_each(|it| rewriter.rewrite(it));
    let mut schema = ast::Schema {
        name: new_name(name),
        version: root.version.clone(),
        interfaces: Vec::new(),
        declarations,
        broken: Vec::new(),
        doc: root.doc.clone(),
        span: Span::default(),
    };
    if edition == Edition::Of1994 {
        first_edition::convert(resolution, &naming, &mut schema)?;
    }
    schema.declarations.extend(stand_ins);
    schema.declarations.extend(dependents::declarations(resolution, &naming, name));
    Ok(schema)
}

/// The top-level declarations of the long form, constants first as the syntax asks. Types keep
/// their order, which is the order of the items that extensions add to an enumeration.
fn kept(resolution: &Resolution<'_, '_>) -> Vec<Symbol> {
    let declared = resolution.declared;
    let entries = (declared.constants.iter())
        .chain(&declared.types)
        .chain(&declared.constraints)
        .chain(&declared.algorithms);
    let top_level = entries.filter(|entry| entry.parent.is_none());
    let symbols = top_level.map(|entry| entry.top);
    symbols.filter(|&it| is_kept(resolution, it)).collect()
}

fn is_kept(resolution: &Resolution<'_, '_>, symbol: Symbol) -> bool {
    let model = resolution.model;
    let is_imported = resolution.imports.has(symbol);
    match symbol {
        Symbol::Type(id) if model[id].header.parent.is_some() => model[id].header.needed,
        Symbol::Type(id) => is_imported && model[id].header.needed,
        Symbol::Constant(id) => is_imported && model[id].header.needed,
        Symbol::Algorithm(id) => is_imported && model[id].header.needed,
        Symbol::Constraint(index) => {
            match &resolution.declared.constraints[index as usize].ast.kind {
                ast::DeclarationKind::SubtypeConstraint(constraint) => resolution
                    .mentioned(&constraint.entity)
                    .is_some_and(|entity| is_kept(resolution, entity)),
                _ => false,
            }
        }
        Symbol::Broken => false,
    }
}

fn new_name(text: &str) -> ast::Name {
    ast::Name::new(text, Span::default())
}

/// The declarations in EXPRESS of our own writing.
fn declarations_in(text: &str) -> Vec<ast::Declaration> {
    let mut sources = Sources::default();
    let file = sources.add("", format!("SCHEMA s;\n{text}\nEND_SCHEMA;"));
    let parsed = parse(&sources, file);
    assert!(parsed.diagnostics.is_empty(), "it is made of names that parsed: {text}");
    parsed.schemas.into_iter().flat_map(|it| it.declarations).collect()
}

fn is_schema_name(name: &str) -> bool {
    let mut sources = Sources::default();
    let file = sources.add("", format!("SCHEMA {name}; END_SCHEMA;"));
    let parsed = parse(&sources, file);
    parsed.diagnostics.is_empty() && matches!(&parsed.schemas[..], [only] if only.name.text == name)
}
