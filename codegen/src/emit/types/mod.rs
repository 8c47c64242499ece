//! The typed layer: a Rust type for each entity and defined type, and typed calls of functions.
//!
//! Each schema's `types` module has its declarations. The root's gathers them, adds `Model` and
//! `Id`, and is exported whole. Trait implementations are macros of the runtime.

mod attributes;
mod calls;
mod defined;
mod entities;
mod methods;
mod names;
mod rust_type;

use std::collections::BTreeSet;

pub(super) use calls::call_names;
use express_parser::Span;
use express_sema::model::{SchemaId, TypeId, TypeKind};
pub(super) use methods::SharedMethods;
pub(super) use names::TypeNames;
use proc_macro2::TokenStream;
use quote::quote;

use super::text::filled;
use super::{Emitter, Module, render};

/// A program may use few of the types, and their names and sizes are the schema's.
pub(super) const FOLLOWS_SCHEMA: &[&str] = &[
    "dead_code",
    "unreachable_code",
    "unused_imports",
    "clippy::complexity",
    "clippy::style",
    "clippy::large_enum_variant",
];

impl Emitter<'_> {
    /// The modules and exports that the typed layer adds to the root.
    pub(super) fn typed_root(&self, schemas: &[Module]) -> Module {
        let guard = self.guard("types");
        let schemas = schemas.iter().filter(|it| it.has_child("types"));
        let schema = &self.model[self.model.root];
        let summary =
            format!("The instances of one `{}` file, to read, edit and save.", schema.name.text);
        let docs = render::docs(&summary, schema.doc.as_deref(), None);
        let types = Module::new("types", &format!("{guard}#[allow(dead_code, unused_imports)]\n"))
            .with("pub use ::express_runtime::{self, AnyId, Binary, Complex, Error, Generic, Is, Logical, Number};\n")
            .with(schemas.map(|it| format!("pub use super::{}::types::*;\n", it.name)).collect::<String>())
            .with_all(render::items(quote!(#docs pub type Model = ::express_runtime::Model<Bindings>;)))
            .with("::express_runtime::define_bindings!(super::SCHEMA);\n");
        let mut root = Module { children: vec![types], ..Module::default() };
        root.children.extend(self.settings.rules.then(|| self.calls_module()));
        root.with(format!("{guard}#[allow(unused_imports)]\npub use self::types::*;\n"))
    }

    /// What a schema's `types` imports.
    pub(super) fn type_imports(&self) -> String {
        let (guard, names) = (self.guard("types"), "use super::super::names::{self, attr, ty};\n");
        if !self.settings.types {
            return names.to_owned();
        }
        let macros = "impl_defined, impl_entity, impl_enumeration, impl_select, inherited";
        format!(
            "{guard}use ::express_runtime::{{{macros}}};\n\n{names}{guard}use super::super::types::*;\n"
        )
    }

    /// How the module of a schema other than the root exports its `own` types again, and those that
    /// it USEs, which EXPRESS treats as its own.
    pub(super) fn exports(&self, schema: SchemaId, own: &[TypeId]) -> Option<String> {
        let used = self.facts.used_by(schema).iter().filter(|&&id| self.names.is_needed(id));
        let names: BTreeSet<_> =
            own.iter().chain(used).map(|&id| self.type_names.of(id).to_string()).collect();
        let (guard, names) = (self.guard("types"), Vec::from_iter(names));
        let import = filled("pub use super::{", "", &names, "};");
        (schema != self.model.root && !names.is_empty())
            .then(|| format!("{guard}#[doc(no_inline)]\n{import}"))
    }

    /// The items of a type.
    pub(super) fn typed(&self, id: TypeId) -> Vec<String> {
        match &self.model[id].kind {
            TypeKind::Entity(_) => self.entity(id),
            TypeKind::Defined(ty) => self.newtype(id, ty),
            TypeKind::Enumeration { items, .. } => self.enumeration(id, items),
            TypeKind::Select { .. } => self.select(id),
        }
    }

    /// The docs of a type: the schema's remark, `summary`, and the text of each of its rules.
    fn type_docs(&self, id: TypeId, summary: &str) -> TokenStream {
        let declared = &self.model[id];
        let mut docs = render::remark(declared.header.doc.as_deref());
        docs.extend(render::docs(summary, None, None));
        let unique = self.model.entity(id).into_iter().flat_map(|entity| &entity.unique_rules);
        let unique = unique.map(|rule| ("UNIQUE", &rule.label, &rule.doc, rule.span));
        let rules = declared.where_rules.iter().map(|it| ("WHERE", &it.label, &it.doc, it.span));
        for (at, (kind, label, remark, span)) in unique.chain(rules).enumerate() {
            docs.extend((at == 0).then(|| quote!(#[doc = ""] #[doc = " # Rules"])));
            docs.extend(quote!(#[doc = ""]));
            let summary = format!("## {kind} `{label}`");
            docs.extend(render::docs(&summary, remark.as_deref(), Some(&self.express(span))));
        }
        docs
    }

    fn express(&self, span: Span) -> String {
        render::dedent(self.sources.text(span), 2)
    }
}
