//! The model and its code to Rust. This stage cannot fail.
//!
//! The root module has `names` (an id for each declaration, so that code never holds a number, with
//! each type's table) and `tables` (the lists of rules). Each schema has a module, split by role,
//! and by name if it is long.

mod body;
mod entries;
mod functions;
mod identifiers;
mod module;
mod names;
mod render;
mod root;
mod rule_tables;
mod rules;
mod rust_names;
mod schema;
mod tables;
mod text;
mod types;
mod volumes;

use express_parser::Sources;
use express_sema::model::{Facts, Model, TypeId};
pub(crate) use module::Module;
use names::Names;
pub use rust_names::RustNames;
use types::{SharedMethods, TypeNames};

use crate::ir::Program;

/// What to generate.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    /// Guard the typed structs and the rules with the cargo features `types` and `rules`.
    pub features: bool,
    pub types: bool,
    pub rules: bool,
    /// Give each rule its line. An edit to a schema then changes every rule below it.
    pub rule_lines: bool,
    /// Let the runtime remember results.
    pub remembers: bool,
}

/// All that emitting any declaration reads.
struct Emitter<'m> {
    model: &'m Model,
    sources: &'m Sources,
    settings: &'m Settings,
    names: Names,
    type_names: TypeNames,
    shared_methods: SharedMethods,
    facts: &'m Facts,
    program: &'m Program,
}

/// The code mirrors the EXPRESS, unused variables and all.
const MIRRORS_EXPRESS: &[&str] = &[
    "dead_code",
    "unreachable_code",
    "unused_assignments",
    "unused_imports",
    "unused_labels",
    "unused_mut",
    "unused_variables",
    "clippy::complexity",
    "clippy::correctness",
    "clippy::style",
    "clippy::suspicious",
];

/// The root module of the code for `model`.
pub(crate) fn emit(
    model: &Model,
    facts: &Facts,
    program: &Program,
    sources: &Sources,
    settings: &Settings,
) -> Module {
    let names = Names::new(model);
    let type_names = TypeNames::new(model, &names);
    let shared_methods =
        if settings.types { SharedMethods::new(model, &names) } else { SharedMethods::default() };
    Emitter { model, facts, program, sources, settings, names, type_names, shared_methods }.root()
}

impl Emitter<'_> {
    /// The attribute that puts an item behind a cargo feature, if features are in use.
    fn guard(&self, feature: &str) -> String {
        if self.settings.features {
            format!("#[cfg(feature = \"{feature}\")]\n")
        } else {
            String::new()
        }
    }

    fn types(&self) -> impl Iterator<Item = TypeId> {
        (0..self.model.types.len() as u32).map(TypeId).filter(|&id| self.model[id].header.needed)
    }
}
