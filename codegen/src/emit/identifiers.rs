//! Case conversion, keywords, and names that collide. No other module spells a Rust name.

use std::collections::HashSet;

use heck::{ToShoutySnakeCase, ToSnakeCase, ToUpperCamelCase};
use proc_macro2::{Ident, Span};

/// Strict and reserved, in every edition. `self`, `super` and `crate` cannot be raw identifiers,
/// so all get a trailing underscore instead.
const KEYWORDS: &[&str] = &[
    "Self", "abstract", "as", "async", "await", "become", "box", "break", "const", "continue",
    "crate", "do", "dyn", "else", "enum", "extern", "false", "final", "fn", "for", "gen", "if",
    "impl", "in", "let", "loop", "macro", "match", "mod", "move", "mut", "override", "priv", "pub",
    "ref", "return", "self", "static", "struct", "super", "trait", "true", "try", "type", "typeof",
    "unsafe", "unsized", "use", "virtual", "where", "while", "yield",
];

/// `snake_case`, for modules, functions and variables.
pub(super) fn snake(name: &str) -> String {
    escaped(name.to_snake_case(), "n")
}

/// `SHOUTY_SNAKE_CASE`, for constants and statics.
pub(super) fn shouty(name: &str) -> String {
    escaped(name.to_shouty_snake_case(), "N")
}

/// `UpperCamelCase`, for types and variants.
pub(super) fn camel(name: &str) -> String {
    escaped(name.to_upper_camel_case(), "N")
}

/// `wanted`, with `separator` and a number after each name that an earlier one has too. A name that
/// is wanted once is never the one to change.
pub(super) fn distinct(wanted: Vec<String>, separator: &str) -> Vec<String> {
    let mut taken: HashSet<String> = wanted.iter().cloned().collect();
    let mut seen = HashSet::new();
    let settle = |name: String| {
        if seen.insert(name.clone()) {
            return name;
        }
        let numbered = |count| format!("{}{separator}{count}", name.trim_end_matches('_'));
        (2..).map(numbered).find(|it| taken.insert(it.clone())).unwrap_or_default()
    };
    wanted.into_iter().map(settle).collect()
}

fn escaped(mut name: String, prefix: &str) -> String {
    name.retain(|character| character.is_ascii_alphanumeric() || character == '_');
    if !name.starts_with(|first: char| first.is_ascii_alphabetic()) {
        name.insert_str(0, prefix);
    }
    if KEYWORDS.contains(&name.as_str()) {
        name.push('_');
    }
    name
}

pub(super) fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

/// Hands out names that differ. The first to ask gets the plain one, so ask in a stable order.
#[derive(Clone, Debug, Default)]
pub(super) struct Namespace(HashSet<String>);

impl Namespace {
    pub fn reserving(names: &[&str]) -> Self {
        Namespace(names.iter().map(|&name| name.to_owned()).collect())
    }

    /// `wanted`, or else `wanted_2`, `wanted_3` and so on.
    pub fn claim(&mut self, wanted: String) -> String {
        let mut name = wanted.clone();
        let mut count = 1;
        while !self.0.insert(name.clone()) {
            count += 1;
            name = format!("{}_{count}", wanted.trim_end_matches('_'));
        }
        name
    }
}
