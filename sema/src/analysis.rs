//! The pipeline from syntax trees to a model.

use express_parser::{Diagnostic, Sources, ast, with_deep_stack};

use crate::declared::Declared;
use crate::model::Model;
use crate::roots::{RootError, Selection};
use crate::scopes::Scopes;
use crate::{report, resolve, roots, type_names};

/// Resolves and checks `schemas`, which were parsed from `sources`.
pub fn analyze(sources: &Sources, schemas: &[ast::Schema], options: &Options) -> Analysis {
    with_deep_stack(|| run(sources, schemas, options))
}

fn run(sources: &Sources, schemas: &[ast::Schema], options: &Options) -> Analysis {
    let mut diagnostics = Vec::new();
    let Selection { reached, root } =
        roots::select(sources, schemas, options.root.as_deref(), &mut diagnostics);
    let root_id = root.as_ref().ok().copied();

    let declared = Declared::collect(sources, reached, &mut diagnostics);
    let scopes = Scopes::build(&declared, &mut diagnostics);
    let mut model = resolve::resolve(&declared, &scopes, root_id, &mut diagnostics).model;
    type_names::assign(&mut model, &scopes, root_id, &mut diagnostics);

    let is_sound = !declared.has_broken() && !diagnostics.iter().any(Diagnostic::is_error);
    Analysis {
        model: (is_sound && root.is_ok()).then_some(model),
        diagnostics: report::finish(sources, schemas, &options.allow, diagnostics),
        root_error: root.err(),
    }
}

/// What to analyze and what to report.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The schema to compile. Without it, the one schema that no other imports.
    pub root: Option<String>,
    /// Whether to look for code that is legal but probably wrong.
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
