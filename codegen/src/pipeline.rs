//! The whole compiler, stage by stage: decode, amend, parse, resolve, lower, optimise, emit.
//! It does no I/O.

use express_parser::{Diagnostic, Encoding, FileId, Sources, amend, ast, parse, parse_pedantic};
use express_sema::model::{Facts, Model};
use express_sema::{Analysis, Edition, RootError};

use crate::builder::Options;
use crate::emit::{Module, Settings, emit};
use crate::ir::Program;
use crate::lower::lower;
use crate::optimise::optimise;
use crate::{Error, Output, Package, Source, severity};

/// Expressions nest as deep as the parser allows, and each stage recurses over them.
const STACK: usize = 256 << 20;

/// The files and options of one compilation, from [`Builder::read`](crate::Builder::read).
#[derive(Clone, Debug)]
pub struct Inputs {
    pub(crate) schemas: Vec<Source>,
    pub(crate) amendments: Vec<Source>,
    pub(crate) encoding: Option<Encoding>,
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
        let read = self.parse();
        let analysis = express_sema::analyze(&read.sources, &read.schemas, &self.options.analysis);
        self.judge(read, Some(analysis))
    }

    /// Finds only what amending and parsing can.
    pub fn check_syntax(&self) -> Checked {
        self.judge(self.parse(), None)
    }

    /// Finds only the files whose encoding is a guess. It is quick, as nothing is parsed.
    pub fn check_encodings(&self) -> Checked {
        let is_plain = self.schemas.iter().chain(&self.amendments).all(Source::is_plain_utf8);
        self.judge(if is_plain { Read::default() } else { self.decode().0 }, None)
    }

    /// One self-contained schema that holds all that the root needs, named `name` or like the root.
    ///
    /// # Errors
    ///
    /// As for [`Self::compile`], or if `name` cannot name a schema.
    pub fn longform(&self, name: Option<&str>) -> Result<String, Error> {
        self.longform_in(Edition::Of2004, name)
    }

    /// As [`Self::longform`], in the language of one edition.
    ///
    /// # Errors
    ///
    /// As for [`Self::longform`], or if the edition cannot say what a schema says.
    pub fn longform_in(&self, edition: Edition, name: Option<&str>) -> Result<String, Error> {
        let (read, options) = (self.parse(), &self.options.analysis);
        let long = express_sema::longform_in(&read.sources, &read.schemas, options, name, edition)
            .map_err(|error| Error::InvalidName(error.to_string()))?;
        self.judge(read, Some(long.analysis)).into_compiled(&self.options)?;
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

    /// What [`Builder::without`](crate::Builder::without) has named.
    #[doc(hidden)]
    pub fn left_out(&self) -> &[String] {
        &self.options.left_out
    }

    /// The root that was asked for.
    pub fn root(&self) -> Option<&str> {
        self.options.analysis.root.as_deref()
    }

    /// The encoding that was named, if any file is read in it.
    pub fn encoding(&self) -> Option<&'static str> {
        let mut files = self.schemas.iter().chain(&self.amendments);
        self.encoding.filter(|&it| files.any(|file| file.needs_encoding(it))).map(Encoding::name)
    }

    /// The texts, and their ids: those of the schemas, then those of the amendments.
    fn decode(&self) -> (Read, Vec<FileId>) {
        let (mut read, mut files) = (Read::default(), Vec::new());
        for source in self.schemas.iter().chain(&self.amendments) {
            let decoded = source.decode(self.encoding);
            let file = read.sources.add(&source.name, &decoded.text);
            read.diagnostics.extend(decoded.warning(file));
            files.push(file);
        }
        (read, files)
    }

    fn parse(&self) -> Read {
        let (mut read, mut files) = self.decode();
        for amendment in files.split_off(self.schemas.len()) {
            read.diagnostics.extend(amend::apply(&mut read.sources, &mut files, amendment));
        }
        let parse = if self.options.analysis.lints { parse_pedantic } else { parse };
        for file in files {
            let parsed = parse(&read.sources, file);
            read.schemas.extend(parsed.schemas);
            read.syntax.extend(parsed.diagnostics);
        }
        read
    }

    /// Gives each diagnostic its final severity.
    fn judge(&self, read: Read, analysis: Option<Analysis>) -> Checked {
        let Read { sources, schemas, mut diagnostics, mut syntax } = read;
        let (mut resolved, mut root_error) = (None, None);
        if let Some(analysis) = analysis {
            if let Some(root) = self.root() {
                severity::excuse_unreached(&mut syntax, &sources, &schemas, &analysis, root);
            }
            diagnostics.extend(analysis.diagnostics);
            resolved = analysis.model.map(|model| (model, analysis.facts));
            root_error = analysis.root_error;
        }
        diagnostics.splice(..0, syntax);
        let allowed = &self.options.analysis.allow;
        diagnostics.retain(|it| it.is_error() || !allowed.iter().any(|code| code == it.code));
        diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        self.options.denied.apply(&mut diagnostics);
        Checked { sources, diagnostics, root_error, resolved }
    }
}

/// What the stages before sema give.
#[derive(Default)]
struct Read {
    sources: Sources,
    schemas: Vec<ast::Schema>,
    /// From decoding and amending.
    diagnostics: Vec<Diagnostic>,
    /// From parsing.
    syntax: Vec<Diagnostic>,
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
    resolved: Option<(Model, Facts)>,
}

impl Checked {
    /// Whether any diagnostic is an error.
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    fn into_compiled(mut self, options: &Options) -> Result<Compiled, Error> {
        if self.has_errors() {
            self.resolved = None;
            return Err(Error::Invalid(Box::new(self)));
        }
        let Checked { sources, diagnostics: warnings, root_error, resolved } = self;
        let (model, facts) =
            resolved.ok_or(Error::Root(root_error.unwrap_or(RootError::NoSchema)))?;
        Ok(Compiled { sources, model, facts, warnings, options: options.clone() })
    }
}

/// Schemas with no error, ready to become Rust.
#[derive(Clone, Debug)]
pub struct Compiled {
    sources: Sources,
    model: Model,
    facts: Facts,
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
        for (path, text) in self.generate(&settings).files(&docs) {
            output.add(format!("src/{path}"), text);
        }
        output
    }

    /// The contents of one module, for `include!`.
    pub fn to_module(&self) -> String {
        self.generate(&self.settings(false)).inline()
    }

    /// The root schema's name, in lower case.
    pub fn root(&self) -> &str {
        &self.model[self.model.root].name.key
    }

    /// The resolved schemas.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// What else is known of the model.
    pub fn facts(&self) -> &Facts {
        &self.facts
    }

    /// The texts that the model and the warnings point into.
    pub fn sources(&self) -> &Sources {
        &self.sources
    }

    /// The warnings, in source order.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    fn generate(&self, settings: &Settings) -> Module {
        let Compiled { model, facts, sources, .. } = self;
        let run = || {
            let mut program =
                if settings.rules { lower(model, facts, sources) } else { Program::default() };
            optimise(&mut program, model, &self.options.left_out);
            emit(model, facts, &program, sources, settings)
        };
        match rayon::ThreadPoolBuilder::new().stack_size(STACK).build() {
            Ok(pool) => pool.install(run),
            Err(_) => run(),
        }
    }

    fn settings(&self, features: bool) -> Settings {
        let Options { without_types, without_rules, rule_lines, .. } = self.options;
        let remembers = !self.options.left_out.iter().any(|it| it == "remembering");
        Settings { features, types: !without_types, rules: !without_rules, rule_lines, remembers }
    }
}
