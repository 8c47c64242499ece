//! The whole compiler, stage by stage: decode, amend, parse, resolve, emit. It does no I/O.

use express_parser::{Diagnostic, Sources, amend, ast, decode, parse};
use express_sema::model::Model;
use express_sema::{Analysis, RootError};

use crate::builder::Options;
use crate::emit::{Settings, emit};
use crate::{Error, Output, Package, Source};

/// The files and options of one compilation, from [`Builder::read`](crate::Builder::read).
#[derive(Clone, Debug)]
pub struct Inputs {
    pub(crate) schemas: Vec<Source>,
    pub(crate) amendments: Vec<Source>,
    pub(crate) options: Options,
}

impl Inputs {
    /// Runs every stage but the last, which cannot fail.
    ///
    /// # Errors
    ///
    /// If a schema or an amendment has an error, or no root can be chosen.
    pub fn compile(&self) -> Result<Compiled, Error> {
        self.check().into_compiled(&self.options)
    }

    /// Finds every error and warning.
    pub fn check(&self) -> Checked {
        let (checked, schemas) = self.parse();
        let analysis = express_sema::analyze(&checked.sources, &schemas, &self.options.analysis);
        checked.with(analysis)
    }

    /// Finds only what amending and parsing can.
    pub fn check_syntax(&self) -> Checked {
        self.parse().0
    }

    /// One self-contained schema that holds all that the root needs, named `name` or like the root.
    ///
    /// # Errors
    ///
    /// As for [`Self::compile`], or if `name` cannot name a schema.
    pub fn longform(&self, name: Option<&str>) -> Result<String, Error> {
        let (checked, schemas) = self.parse();
        let long = express_sema::longform(&checked.sources, &schemas, &self.options.analysis, name)
            .map_err(|error| Error::InvalidName(error.to_string()))?;
        checked.with(long.analysis).into_compiled(&self.options)?;
        long.text.ok_or(Error::Root(RootError::NoSchema))
    }

    /// The schema files.
    pub fn schemas(&self) -> &[Source] {
        &self.schemas
    }

    /// The amendment files, in order.
    pub fn amendments(&self) -> &[Source] {
        &self.amendments
    }

    /// The root that was asked for.
    pub fn root(&self) -> Option<&str> {
        self.options.analysis.root.as_deref()
    }

    fn parse(&self) -> (Checked, Vec<ast::Schema>) {
        let mut sources = Sources::default();
        let mut add = |source: &Source| sources.add(&source.name, decode(&source.bytes));
        let mut files: Vec<_> = self.schemas.iter().map(&mut add).collect();
        let amendments: Vec<_> = self.amendments.iter().map(&mut add).collect();

        let (mut schemas, mut diagnostics) = (Vec::new(), Vec::new());
        for amendment in amendments {
            diagnostics.extend(amend::apply(&mut sources, &mut files, amendment));
        }
        for file in files {
            let parsed = parse(&sources, file);
            schemas.extend(parsed.schemas);
            diagnostics.extend(parsed.diagnostics);
        }
        let allowed = &self.options.analysis.allow;
        diagnostics.retain(|it| it.is_error() || !allowed.iter().any(|code| code == it.code));
        (Checked { sources, diagnostics, root_error: None, model: None }, schemas)
    }
}

/// What checking found.
#[derive(Clone, Debug)]
pub struct Checked {
    /// The texts that the diagnostics point into.
    pub sources: Sources,
    /// Errors and warnings, in source order.
    pub diagnostics: Vec<Diagnostic>,
    /// Why no root could be chosen.
    pub root_error: Option<RootError>,
    model: Option<Model>,
}

impl Checked {
    /// Whether any diagnostic is an error.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    fn with(mut self, analysis: Analysis) -> Checked {
        self.diagnostics.extend(analysis.diagnostics);
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        Checked { model: analysis.model, root_error: analysis.root_error, ..self }
    }

    fn into_compiled(mut self, options: &Options) -> Result<Compiled, Error> {
        if self.has_errors() {
            self.model = None;
            return Err(Error::Invalid(Box::new(self)));
        }
        let Checked { sources, diagnostics: warnings, root_error, model } = self;
        let model = model.ok_or(Error::Root(root_error.unwrap_or(RootError::NoSchema)))?;
        Ok(Compiled { sources, model, warnings, options: options.clone() })
    }
}

/// Schemas with no error, ready to become Rust.
#[derive(Clone, Debug)]
pub struct Compiled {
    sources: Sources,
    model: Model,
    warnings: Vec<Diagnostic>,
    options: Options,
}

impl Compiled {
    /// A whole crate. Its cargo features `types` and `rules` guard those parts.
    pub fn to_crate(&self, package: &Package) -> Output {
        let settings = self.settings(true);
        let docs = format!("//! The EXPRESS schema `{}`, compiled to Rust.\n", self.root());
        let mut output = Output::default();
        output.add("Cargo.toml", package.manifest(self.root(), &settings));
        for (path, text) in emit(&self.model, &self.sources, &settings).files(&docs) {
            output.add(format!("src/{path}"), text);
        }
        output
    }

    /// The contents of one module, for `include!`.
    pub fn to_module(&self) -> String {
        emit(&self.model, &self.sources, &self.settings(false)).inline()
    }

    /// The root schema's name, in lower case.
    pub fn root(&self) -> &str {
        &self.model[self.model.root].name.key
    }

    /// The resolved schemas.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The texts that the model and the warnings point into.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// The warnings, in source order.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    fn settings(&self, features: bool) -> Settings {
        let Options { without_types, without_rules, rule_lines, .. } = self.options;
        Settings { features, types: !without_types, rules: !without_rules, rule_lines }
    }
}
