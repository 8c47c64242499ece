//! Model to Rust. This stage cannot fail.
//!
//! The root module has `names` (an id for each declaration, so that code never holds a number) and
//! `tables` (the lists of them). Each schema has a module, split by role.

mod body;
mod captures;
mod functions;
mod identifiers;
mod module;
mod names;
mod render;
mod root;
mod rules;
mod tables;
mod types;

use captures::Captures;
use express_parser::Sources;
use express_sema::model::{AlgorithmId, AlgorithmKind, Model, SchemaId, TypeId};
pub(crate) use module::Module;
use names::Names;
use proc_macro2::TokenStream;
use rayon::prelude::*;
use rules::NamedEntry;
use types::TypeNames;

/// What to generate.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    /// Guard the typed structs and the rules with the cargo features `types` and `rules`.
    pub features: bool,
    pub types: bool,
    pub rules: bool,
    /// Give each rule its line. An edit to a schema then changes every rule below it.
    pub rule_lines: bool,
}

/// All that emitting any declaration reads.
struct Emitter<'m> {
    model: &'m Model,
    sources: &'m Sources,
    settings: &'m Settings,
    names: Names,
    type_names: TypeNames,
    captures: Captures,
}

/// Expressions nest as deep as the parser allows, and syn recurses over them.
const STACK: usize = 256 << 20;

/// The code mirrors the EXPRESS, unused variables and all.
const MIRRORS_EXPRESS: &str = r#"#[allow(
    dead_code,
    unreachable_code,
    unused_assignments,
    unused_imports,
    unused_mut,
    unused_variables,
    clippy::complexity,
    clippy::style,
    clippy::approx_constant,
    clippy::eq_op,
    clippy::ifs_same_cond,
    clippy::never_loop,
    clippy::overly_complex_bool_expr,
    clippy::while_immutable_condition,
    reason = "the code has the locals and the control flow of the EXPRESS"
)]
"#;

/// The root module of the code for `model`.
pub(crate) fn emit(model: &Model, sources: &Sources, settings: &Settings) -> Module {
    let run = || {
        let (names, captures) = (Names::new(model), Captures::new(model));
        let type_names = TypeNames::new(model, &names);
        Emitter { model, sources, settings, names, type_names, captures }.root()
    };
    match rayon::ThreadPoolBuilder::new().stack_size(STACK).build() {
        Ok(pool) => pool.install(run),
        Err(_) => run(),
    }
}

impl<'m> Emitter<'m> {
    fn schema_module(&self, schema: SchemaId, entries: &[NamedEntry<'m>]) -> Module {
        let model = self.model;
        let types: Vec<TypeId> =
            self.types().filter(|&id| model[id].header.schema == schema).collect();
        let tables = each(&types, |id| self.type_table(id));
        let mut children = vec![leaf("tables", "#[allow(unused_imports)]\n", "", tables)];
        if self.settings.rules {
            let mut callables = self.names.callables.clone();
            callables.retain(|it| it.header(model).schema == schema);
            callables.sort_by_key(|it| it.header(model).span);
            let mut entries: Vec<_> = entries.iter().filter(|it| it.schema == schema).collect();
            entries.sort_by_key(|it| it.place);
            let (head, import) =
                (format!("{}{MIRRORS_EXPRESS}", self.guard("rules")), "use super::functions;\n");
            children.push(leaf(
                "functions",
                &head,
                import,
                each(&callables, |it| self.callable(it)),
            ));
            children.push(leaf("rules", &head, import, each(&entries, |it| self.entry(it))));
        }
        let declared = &self.model[schema];
        let summary = format!("The schema `{}`.", declared.name.text);
        let docs = render::doc_lines(&summary, declared.doc.as_deref());
        let name = self.names.module(schema).to_string();
        // The root's module has the crate's name, and would make `use that_crate::*` ambiguous.
        let hidden = "#[allow(clippy::module_inception)]\npub(crate)";
        let visibility = if schema == model.root { hidden } else { "pub" };
        let head = format!("{docs}{visibility} ");
        let mut module = Module { name, head, items: Vec::new(), children };
        if self.settings.types {
            self.add_typed(schema, &types, &mut module);
        }
        module
    }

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

    fn algorithms(&self) -> impl Iterator<Item = AlgorithmId> {
        let all = (0..self.model.algorithms.len() as u32).map(AlgorithmId);
        all.filter(|&id| self.model[id].header.needed)
    }

    fn is_rule(&self, id: AlgorithmId) -> bool {
        matches!(self.model[id].kind, AlgorithmKind::Rule { .. })
    }
}

/// The formatted items of each declaration, in order.
fn each<T: Copy + Sync>(ids: &[T], items: impl Fn(T) -> TokenStream + Sync) -> Vec<String> {
    ids.par_iter().flat_map_iter(|&id| render::items(items(id))).collect()
}

/// One role's part of a schema's module.
fn leaf(name: &str, attributes: &str, imports: &str, mut items: Vec<String>) -> Module {
    items.insert(0, format!("use super::super::names::*;\n{imports}"));
    Module {
        name: name.to_owned(),
        head: format!("{attributes}pub(crate) "),
        items,
        children: Vec::new(),
    }
}
