//! The pipeline from syntax trees to a model.

use std::cell::OnceCell;

use express_parser::{Diagnostic, Sources, Span, ast, with_deep_stack};
use foldhash::HashMap;

use crate::declared::{Declared, Symbol};
use crate::imports::{self, Imports};
use crate::model::{Facts, Model, SchemaId};
use crate::needed::Mention;
use crate::roots::{RootError, Selection};
use crate::scopes::Scopes;
use crate::{labels, lint, report, resolve, roots, type_names, vacuous};

/// Resolves and checks `schemas`, which were parsed from `sources`.
pub fn analyze(sources: &Sources, schemas: &[ast::Schema], options: &Options) -> Analysis {
    with_deep_stack(|| run(sources, schemas, options, |_| ()).0)
}

/// A model with no fault, and what tied it to the syntax trees.
pub(crate) struct Resolution<'r, 'a> {
    pub model: &'r Model,
    pub facts: &'r Facts,
    pub imports: &'r Imports,
    pub declared: &'r Declared<'a>,
    pub scopes: &'r Scopes<'a>,
    mentions: Vec<Mention>,
    by_span: OnceCell<HashMap<Span, Mention>>,
}

impl Resolution<'_, '_> {
    pub fn mention(&self, name: &ast::Name) -> Option<&Mention> {
        let index = || self.mentions.iter().map(|it| (it.span, *it)).collect();
        self.by_span.get_or_init(index).get(&name.span)
    }

    /// The declaration that `name` stands for, unless it is a variable, attribute or item.
    pub fn mentioned(&self, name: &ast::Name) -> Option<Symbol> {
        self.mention(name).filter(|it| !it.is_item).map(|it| it.symbol)
    }
}

/// Analyzes, and if there is a model, calls `then` before the ties are dropped.
pub(crate) fn run<T>(
    sources: &Sources,
    schemas: &[ast::Schema],
    options: &Options,
    then: impl FnOnce(&Resolution<'_, '_>) -> T,
) -> (Analysis, Option<T>) {
    let mut diagnostics = Vec::new();
    let Resolved { model, declared, scopes, imports, mentions, root } =
        resolve(sources, schemas, options, &mut diagnostics);

    // What stands in for a fault would set off lints of its own.
    let is_sound = !declared.has_broken() && !diagnostics.iter().any(Diagnostic::is_error);
    let mut facts = Facts::default();
    if is_sound {
        labels::record(&mut facts, &model, &declared);
    }
    if let (true, &Ok(root)) = (is_sound, &root) {
        facts.standings = imports.standings(&declared, &scopes, root);
        facts.used = imports::used_types(&declared, &scopes);
        facts.vacuous_rules = vacuous::find(&model, sources, &diagnostics);
    }
    if is_sound && options.lints {
        let all_names = type_names::qualified(&model, &scopes, &imports);
        lint::run(&model, &facts, &declared, &all_names, schemas, &mut diagnostics);
    }

    let model = (is_sound && root.is_ok()).then_some(model);
    let extra = model.as_ref().map(|model| {
        then(&Resolution {
            model,
            facts: &facts,
            imports: &imports,
            declared: &declared,
            scopes: &scopes,
            mentions,
            by_span: OnceCell::new(),
        })
    });
    let analysis = Analysis {
        model,
        facts,
        reached: declared.schemas.iter().map(|it| it.name.key.clone()).collect(),
        diagnostics: report::finish(sources, schemas, &options.allow, diagnostics),
        root_error: root.err(),
    };
    (analysis, extra)
}

/// A model that may have faults, and what ties it to the syntax trees.
pub(crate) struct Resolved<'a> {
    pub model: Model,
    pub declared: Declared<'a>,
    pub scopes: Scopes<'a>,
    pub imports: Imports,
    pub mentions: Vec<Mention>,
    pub root: Result<SchemaId, RootError>,
}

pub(crate) fn resolve<'a>(
    sources: &Sources,
    schemas: &'a [ast::Schema],
    options: &Options,
    diagnostics: &mut Vec<Diagnostic>,
) -> Resolved<'a> {
    let Selection { reached, root } =
        roots::select(sources, schemas, options.root.as_deref(), diagnostics);
    let root_id = root.as_ref().ok().copied();

    let declared = Declared::collect(sources, reached, diagnostics);
    let scopes = Scopes::build(&declared, diagnostics);
    let (mut model, mentions, imports) = resolve::resolve(&declared, &scopes, root_id, diagnostics);
    type_names::assign(&mut model, &scopes, &imports, root_id, diagnostics);
    Resolved { model, declared, scopes, imports, mentions, root }
}

/// What to analyze and what to report.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The schema to compile. Without it, the one schema that no other imports.
    pub root: Option<String>,
    /// Whether to look for every breach of the language, and for legal code that is probably wrong.
    pub lints: bool,
    /// Codes of warnings to leave out.
    pub allow: Vec<String>,
}

/// The result of [`analyze`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Analysis {
    /// Present when there is a root, no error, and no declaration lost to a syntax error.
    pub model: Option<Model>,
    /// What else is known of the model, if there is one.
    pub facts: Facts,
    /// The names of the schemas that were resolved, in lower case.
    pub reached: Vec<String>,
    /// Errors and warnings, in source order.
    pub diagnostics: Vec<Diagnostic>,
    /// Why there is no root. Every schema is checked all the same, unless the root is unknown.
    pub root_error: Option<RootError>,
}

impl Analysis {
    /// Whether any diagnostic is an error.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}
