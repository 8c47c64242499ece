//! Some files at one moment, and what the parser and sema make of them.

use std::cell::OnceCell;

use express_parser::{Diagnostic, FileId, Sources, Span, ast, parse_pedantic};
use express_sema::index::Index;
use express_sema::{Options, analyze};
use serde_json::{Value, json};

use crate::salvage::salvaged;
use crate::text::Lines;

pub(crate) struct Snapshot {
    /// The name of each file is its URI.
    pub sources: Sources,
    pub files: Vec<FileId>,
    pub schemas: Vec<ast::Schema>,
    syntax_faults: Vec<Diagnostic>,
    lines: Vec<OnceCell<Lines>>,
    diagnostics: OnceCell<Vec<Diagnostic>>,
    index: OnceCell<Index>,
}

impl Snapshot {
    /// From the URI and the text of each file.
    pub fn new(texts: impl Iterator<Item = (String, String)>) -> Snapshot {
        let mut sources = Sources::default();
        let files: Vec<FileId> = texts.map(|(uri, text)| sources.add(uri, text)).collect();
        let (mut schemas, mut syntax_faults) = (Vec::new(), Vec::new());
        for &file in &files {
            let parsed = parse_pedantic(&sources, file);
            schemas.extend(parsed.schemas);
            syntax_faults.extend(parsed.diagnostics);
        }
        let lines = files.iter().map(|_| OnceCell::new()).collect();
        let (diagnostics, index) = (OnceCell::new(), OnceCell::new());
        Snapshot { sources, files, schemas, syntax_faults, lines, diagnostics, index }
    }

    /// What `expressc check` reports.
    pub fn diagnostics(&self) -> impl Iterator<Item = &Diagnostic> {
        let options = Options { lints: true, ..Options::default() };
        let analyze = || analyze(&self.sources, &self.schemas, &options).diagnostics;
        self.syntax_faults.iter().chain(self.diagnostics.get_or_init(analyze))
    }

    /// It includes what can be saved of the declarations that have a syntax error.
    pub fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let schemas = salvaged(&self.sources, &self.schemas, &self.syntax_faults);
            Index::new(&self.sources, &schemas, &Options::default())
        })
    }

    pub fn offset(&self, file: FileId, position: &Value) -> Option<usize> {
        self.lines(file).offset(self.sources.file_text(file), position)
    }

    pub fn range(&self, span: Span) -> Value {
        let text = self.sources.file_text(span.file);
        self.lines(span.file).range(text, span.start as usize..span.end as usize)
    }

    pub fn location(&self, span: Span) -> Value {
        json!({ "uri": self.sources.file_name(span.file), "range": self.range(span) })
    }

    fn lines(&self, file: FileId) -> &Lines {
        let at = self.files.partition_point(|&it| it < file);
        self.lines[at].get_or_init(|| Lines::of(self.sources.file_text(file)))
    }
}
