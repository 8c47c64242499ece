//! Says what to compile.

use std::collections::HashSet;
use std::path::PathBuf;
use std::{env, fs};

use express_parser::Encoding;

use crate::severity::Denied;
use crate::{Compiled, Error, Inputs, Output, Source, schema_files};

/// Collects schemas, amendments and options. See the [crate's docs](crate) for examples.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    schemas: Vec<Origin>,
    amendments: Vec<Origin>,
    encoding: Option<String>,
    options: Options,
}

#[derive(Clone, Debug)]
enum Origin {
    Path(PathBuf),
    Memory(Source),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Options {
    pub analysis: express_sema::Options,
    pub denied: Denied,
    pub without_types: bool,
    pub without_rules: bool,
    pub rule_lines: bool,
    pub left_out: Vec<String>,
}

impl Builder {
    /// A builder with no schema yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a schema file, or the `.exp` files directly inside a folder.
    pub fn schema(mut self, path: impl Into<PathBuf>) -> Self {
        self.schemas.push(Origin::Path(path.into()));
        self
    }

    /// Adds a schema file that is already in memory.
    pub fn schema_source(mut self, source: Source) -> Self {
        self.schemas.push(Origin::Memory(source));
        self
    }

    /// Adds an amendment file. Amendments apply in the order in which they are added.
    pub fn amendment(mut self, path: impl Into<PathBuf>) -> Self {
        self.amendments.push(Origin::Path(path.into()));
        self
    }

    /// Adds an amendment file that is already in memory.
    pub fn amendment_source(mut self, source: Source) -> Self {
        self.amendments.push(Origin::Memory(source));
        self
    }

    /// Names the schema to compile. The default is the one schema that no other imports.
    pub fn root(mut self, name: impl Into<String>) -> Self {
        self.options.analysis.root = Some(name.into());
        self
    }

    /// Whether to warn of code that is legal but probably wrong. Off by default.
    pub fn lints(mut self, on: bool) -> Self {
        self.options.analysis.lints = on;
        self
    }

    /// Silences the warnings that have this code.
    pub fn allow(mut self, code: impl Into<String>) -> Self {
        self.options.analysis.allow.push(code.into());
        self
    }

    /// Whether every breach of the language is an error. Off by default: where the meaning is
    /// plain, a breach is a warning. It turns the lints on.
    pub fn strict(mut self, on: bool) -> Self {
        self.options.denied.breaches = on;
        self
    }

    /// Makes errors of the warnings that have this code. It turns the lints on.
    pub fn deny(mut self, code: impl Into<String>) -> Self {
        self.options.denied.codes.push(code.into());
        self
    }

    /// Names the encoding of the files that are not Unicode, by a WHATWG label such as
    /// `windows-1251`. Without it they are read as Windows-1252, with a warning.
    pub fn encoding(mut self, label: impl Into<String>) -> Self {
        self.encoding = Some(label.into());
        self
    }

    /// Whether to generate the entity structs and their types. On by default.
    pub fn types(mut self, on: bool) -> Self {
        self.options.without_types = !on;
        self
    }

    /// Whether to generate the rules and functions. On by default; without them, no file is valid.
    pub fn rules(mut self, on: bool) -> Self {
        self.options.without_rules = !on;
        self
    }

    /// Whether each rule carries its line number, for reports.
    ///
    /// Off by default, since an edit to the schema would then change the code of every later rule.
    pub fn rule_lines(mut self, on: bool) -> Self {
        self.options.rule_lines = on;
        self
    }

    /// Turns off one of the optimiser's passes, all `passes`, or `remembering`. For tests.
    #[doc(hidden)]
    pub fn without(mut self, name: impl Into<String>) -> Self {
        self.options.left_out.push(name.into());
        self
    }

    /// For `build.rs`: writes `$OUT_DIR/ROOT.rs`, where ROOT is the root schema's name in lower case.
    ///
    /// It tells cargo to run again when an input changes, and passes warnings on to it.
    ///
    /// # Errors
    ///
    /// As for [`Self::compile`], or if the file cannot be written.
    pub fn build(&self) -> Result<(), Error> {
        let folder = env::var_os("OUT_DIR").ok_or(Error::NotABuildScript)?;
        for origin in self.schemas.iter().chain(&self.amendments) {
            if let Origin::Path(path) = origin {
                println!("cargo::rerun-if-changed={}", one_line(&path.to_string_lossy()));
            }
        }
        let compiled = self.compile()?;
        for warning in compiled.warnings() {
            let at = compiled.sources().locate(warning.span);
            let (code, message) = (warning.code, &warning.message);
            let text = format!("{}:{}:{}: {message} [{code}]", at.file, at.line, at.column);
            println!("cargo::warning={}", one_line(&text));
        }
        let mut output = Output::default();
        output.add(format!("{}.rs", compiled.root()), compiled.to_module());
        output.write(folder).map(drop)
    }

    /// Reads, amends, parses and resolves the schemas.
    ///
    /// # Errors
    ///
    /// As for [`Self::read`] and [`Inputs::compile`].
    pub fn compile(&self) -> Result<Compiled, Error> {
        self.read()?.compile()
    }

    /// Reads the files, for a caller that wants the stages one by one.
    ///
    /// # Errors
    ///
    /// If a file cannot be read, a folder holds no `.exp` file, or the encoding is unknown.
    pub fn read(&self) -> Result<Inputs, Error> {
        self.clone().into_inputs()
    }

    /// [`Self::read`], with no copy of the sources that are in memory.
    #[doc(hidden)]
    pub fn into_inputs(self) -> Result<Inputs, Error> {
        let mut schemas = Vec::new();
        let mut seen = HashSet::new();
        for origin in self.schemas {
            match origin {
                Origin::Memory(source) => schemas.push(source),
                Origin::Path(path) => {
                    for file in schema_files(&path)? {
                        // A file may be named both alone and by its folder.
                        if seen.insert(fs::canonicalize(&file).unwrap_or_else(|_| file.clone())) {
                            schemas.push(Source::read(&file)?);
                        }
                    }
                }
            }
        }
        let read = |origin: Origin| match origin {
            Origin::Memory(source) => Ok(source),
            Origin::Path(path) => Source::read(&path),
        };
        let amendments = self.amendments.into_iter().map(read).collect::<Result<_, _>>()?;
        let encoding = self.encoding.as_deref().map(Encoding::for_label).transpose()?;
        let mut options = self.options;
        options.analysis.lints |= options.denied.is_any();
        options.analysis.allow.retain(|code| !options.denied.codes.contains(code));
        Ok(Inputs { schemas, amendments, encoding, options })
    }
}

/// Cargo takes each line of output as an instruction.
fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}
