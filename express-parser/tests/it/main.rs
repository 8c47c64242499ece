//! Tests of the public API.

mod amend;
mod encodings;
mod errors;
mod extract;
mod generate;
mod limits;
mod loose;
mod merge;
mod print;
mod syntax;

use express_parser::ast::{DeclarationKind, Expr, Schema};
use express_parser::{Diagnostic, FileId, Parsed, Sources, parse};

const LANGUAGE: &str = include_str!("fixtures/language.exp");

fn load(text: &str) -> (Sources, FileId) {
    let mut sources = Sources::default();
    let file = sources.add("test.exp", text);
    (sources, file)
}

fn parsed(text: &str) -> Parsed {
    let (sources, file) = load(text);
    parse(&sources, file)
}

fn rendered(sources: &Sources, diagnostics: &[Diagnostic]) -> String {
    diagnostics.iter().map(|diagnostic| diagnostic.render(sources, false) + "\n\n").collect()
}

fn codes(text: &str) -> Vec<&'static str> {
    parsed(text).diagnostics.iter().map(|diagnostic| diagnostic.code).collect()
}

/// The first schema of a text that has no errors.
fn schema(text: &str) -> Schema {
    let (sources, file) = load(text);
    let mut parsed = parse(&sources, file);
    parsed.diagnostics.retain(Diagnostic::is_error);
    assert_eq!(rendered(&sources, &parsed.diagnostics), "");
    parsed.schemas.remove(0)
}

fn in_schema(body: &str) -> String {
    format!("SCHEMA s; {body} END_SCHEMA;")
}

fn in_constant(expr: &str) -> String {
    in_schema(&format!("CONSTANT c : t := {expr}; END_CONSTANT;"))
}

fn expr(text: &str) -> Expr {
    match schema(&in_constant(text)).declarations.remove(0).kind {
        DeclarationKind::Constant(constant) => constant.value,
        other => panic!("not a constant: {other:?}"),
    }
}

fn declared(schema: &Schema) -> Vec<&str> {
    schema.declarations.iter().map(|declaration| declaration.name.key.as_str()).collect()
}

fn formatted(text: &str) -> String {
    let (sources, file) = load(text);
    express_parser::format(&sources, file)
        .unwrap_or_else(|errors| panic!("{}", rendered(&sources, &errors)))
}

/// The same cases on every run.
fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(10303),
        failure_persistence: None,
        ..Default::default()
    }
}
