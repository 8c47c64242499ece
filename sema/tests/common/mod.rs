//! What the test files share.
#![allow(dead_code, reason = "each test file uses a part")]

use std::path::{Path, PathBuf};

use express_parser::{Diagnostic, Sources, ast, parse};
use express_sema::model::{Model, TypeId};
use express_sema::{Analysis, Options, analyze};

/// One parsed text.
pub struct Input {
    pub sources: Sources,
    pub schemas: Vec<ast::Schema>,
    pub syntax: Vec<Diagnostic>,
}

impl Input {
    pub fn new(name: &str, text: &str) -> Input {
        let mut sources = Sources::default();
        let file = sources.add(name, text);
        let parsed = parse(&sources, file);
        Input { sources, schemas: parsed.schemas, syntax: parsed.diagnostics }
    }

    pub fn analyze(&self, options: &Options) -> Analysis {
        analyze(&self.sources, &self.schemas, options)
    }

    pub fn render(&self, diagnostics: &[Diagnostic]) -> String {
        let rendered = diagnostics.iter().map(|it| it.render(&self.sources, false));
        rendered.collect::<Vec<_>>().join("\n")
    }
}

pub fn with_lints() -> Options {
    Options { lints: true, ..Options::default() }
}

pub fn with_root(root: &str) -> Options {
    Options { root: Some(root.to_owned()), ..Options::default() }
}

pub fn model(text: &str) -> Model {
    let input = Input::new("test.exp", text);
    assert_eq!(input.render(&input.syntax), "");
    let analysis = input.analyze(&Options::default());
    let report = input.render(&analysis.diagnostics);
    analysis.model.unwrap_or_else(|| panic!("{report}{:?}", analysis.root_error))
}

/// The first type that is declared as `key`.
pub fn type_id(model: &Model, key: &str) -> TypeId {
    let mut types = model.types_with_ids();
    types.find(|(_, it)| it.header.name.key == key).expect(key).0
}

/// The name and text of each file in a folder of `tests`.
pub fn fixtures(folder: &str) -> Vec<(String, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(folder);
    let entries = std::fs::read_dir(folder).unwrap();
    let mut paths: Vec<PathBuf> = entries.map(|it| it.unwrap().path()).collect();
    paths.sort();
    assert!(!paths.is_empty());
    let read = |path: &PathBuf| {
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        (name, std::fs::read_to_string(path).unwrap())
    };
    paths.iter().map(read).collect()
}
