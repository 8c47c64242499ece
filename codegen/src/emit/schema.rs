//! The module of one schema. Its children, each left out if it would be empty:
//!
//! - `functions`: the functions, procedures and constants;
//! - `types`: each entity and defined type as a Rust type, with its rules below it;
//! - `rules`: the global rules.

use express_sema::model::{AlgorithmId, Header, SchemaId, TypeId};
use rayon::prelude::*;

use super::entries::NamedEntry;
use super::names::sort_key;
use super::text::filled;
use super::types::FOLLOWS_SCHEMA;
use super::volumes::Piece;
use super::{Emitter, MIRRORS_EXPRESS, Module, render};

const NAMES: &str = "use super::super::names::*;\n";

impl<'m> Emitter<'m> {
    pub(super) fn schema_module(
        &self,
        schema: SchemaId,
        global: &[(AlgorithmId, NamedEntry<'m>)],
    ) -> Module {
        let model = self.model;
        let types: Vec<TypeId> =
            self.types().filter(|&id| model[id].header.schema == schema).collect();
        let mut callables = self.names.callables.clone();
        callables.retain(|it| self.settings.rules && it.header(model).schema == schema);
        callables.sort_by_key(|it| it.header(model).span);
        let mut global: Vec<_> =
            global.iter().filter(|it| self.settings.rules && it.1.schema == schema).collect();
        global.sort_by_key(|it| model[it.0].header.span);

        let functions =
            self.pieces(&callables, |it| (it.header(model), render::items(self.callable(it))));
        let rules = self.pieces(&global, |it| (&model[it.0].header, self.global_rule(&it.1)));
        let declarations = self.pieces(&types, |id| (&model[id].header, self.declaration(id)));

        let guard = self.guard("rules");
        let children = [
            ("functions", guard.as_str(), NAMES, functions, "pub(crate)"),
            ("types", "", &self.type_imports(), declarations, "pub"),
            ("rules", &guard, NAMES, rules, "pub(crate)"),
        ];
        let children = children.into_iter().filter(|it| !it.3.is_empty());
        let child = |(name, guard, imports, pieces, visibility): (&str, &str, &str, _, &str)| {
            Module::new(name, &format!("{guard}pub(crate) ")).with(imports).fill(pieces, visibility)
        };
        let mut module = Module::new(self.names.module(schema).to_string(), &self.head(schema));
        module.children = children.map(child).collect();
        module.with_all(self.settings.types.then(|| self.exports(schema, &types)).flatten())
    }

    /// The items of each declaration that has any, in order.
    pub(super) fn pieces<T: Copy + Sync>(
        &self,
        declarations: &[T],
        items: impl Fn(T) -> (&'m Header, Vec<String>) + Sync,
    ) -> Vec<Piece> {
        let piece = |&declaration: &T| {
            let (header, items) = items(declaration);
            let key = sort_key(self.model, header);
            (!items.is_empty()).then(|| Piece { key, text: items.join("\n") })
        };
        declarations.par_iter().filter_map(piece).collect()
    }

    fn declaration(&self, id: TypeId) -> Vec<String> {
        let mut items = if self.settings.types { self.typed(id) } else { Vec::new() };
        items.iter_mut().for_each(|item| *item = self.guarded("types", item));
        items.extend(self.settings.rules.then(|| self.rules_of(id)).flatten());
        items
    }

    /// `item` behind a feature, with the attribute below its docs.
    fn guarded(&self, feature: &str, item: &str) -> String {
        let docs = item.split_inclusive('\n').take_while(|line| line.starts_with("///"));
        let (docs, rest) = item.split_at(docs.map(str::len).sum());
        format!("{docs}{}{rest}", self.guard(feature))
    }

    fn head(&self, schema: SchemaId) -> String {
        let declared = &self.model[schema];
        let summary = format!("The schema `{}`.", declared.name.text);
        let docs = render::doc_lines(&summary, declared.doc.as_deref());
        // The root's module has the crate's name, and would make `use that_crate::*` ambiguous.
        let visibility = if schema == self.model.root { "pub(crate)" } else { "pub" };
        format!("{docs}{}{visibility} ", allowed(&[MIRRORS_EXPRESS, FOLLOWS_SCHEMA].concat()))
    }
}

/// The attribute that allows `lints`.
pub(super) fn allowed(lints: &[&str]) -> String {
    let mut words: Vec<_> = lints.iter().map(|&lint| lint.to_owned()).collect();
    words.sort_by_key(|lint| (lint.contains("::"), lint.clone()));
    words.dedup();
    words.push("reason = \"the names, the locals and the control flow are the schema's\"".into());
    filled("#[allow(", "", &words, ")]")
}
