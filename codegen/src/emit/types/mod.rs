//! The typed layer: a Rust type for each entity and defined type, and typed calls of functions.
//!
//! Each schema's `types` module has its declarations. The root's gathers them, adds `Model` and
//! `Id`, and is exported whole. Trait implementations are macros of the runtime.

mod attributes;
mod calls;
mod defined;
mod entities;
mod names;
mod rust_type;

use express_parser::Span;
use express_sema::model::{SchemaId, TypeId, TypeKind};
pub(super) use names::TypeNames;
use proc_macro2::TokenStream;
use quote::quote;
use rayon::prelude::*;

use super::{Emitter, Module, render};

/// A program may use few of the types, and their names and sizes are the schema's.
const FOLLOWS_SCHEMA: &str = r#"#[allow(
    dead_code,
    unreachable_code,
    unused_imports,
    clippy::enum_variant_names,
    clippy::large_enum_variant,
    clippy::new_ret_no_self,
    clippy::self_named_constructors,
    clippy::should_implement_trait,
    clippy::too_many_arguments,
    clippy::type_complexity,
    clippy::upper_case_acronyms,
    clippy::wrong_self_convention,
    reason = "the names and the shapes are the schema's"
)]
"#;

impl Emitter<'_> {
    /// Adds the typed layer's modules and exports to the root.
    pub(super) fn add_typed_root(&self, root: &mut Module) {
        let guard = self.guard("types");
        let mut items = vec![
            "pub use ::express_runtime::{self, AnyId, Binary, Complex, Error, Generic, Is, Logical, Number};\n"
                .to_owned(),
        ];
        let mut modules: Vec<_> = self.names.modules.values().collect();
        modules.sort();
        items.push(modules.iter().map(|it| format!("pub use super::{it}::types::*;\n")).collect());
        let schema = &self.model[self.model.root];
        let summary =
            format!("The instances of one `{}` file, to read, edit and save.", schema.name.text);
        let docs = render::docs(&summary, schema.doc.as_deref(), None);
        items.extend(render::items(quote! {
            #docs
            pub type Model = ::express_runtime::Model<Bindings>;
        }));
        items.push("::express_runtime::define_bindings!(super::SCHEMA);\n".to_owned());
        let head = format!("{guard}#[allow(dead_code, unused_imports)]\n");
        root.children.push(Module { name: "types".to_owned(), head, items, children: Vec::new() });
        root.children.extend(self.settings.rules.then(|| self.calls_module()));
        root.items.push(format!("{guard}#[allow(unused_imports)]\npub use self::types::*;\n"));
    }

    /// Adds the Rust types of `types` to the module of their schema.
    pub(super) fn add_typed(&self, schema: SchemaId, types: &[TypeId], module: &mut Module) {
        let guard = self.guard("types");
        let imports = "use super::super::names::{attr, ty};\nuse super::super::types::*;\n";
        let mut items = vec![imports.to_owned()];
        items.par_extend(types.par_iter().flat_map_iter(|&id| self.typed(id)));
        let head = format!("{guard}{FOLLOWS_SCHEMA}pub(crate) ");
        module.children.push(Module {
            name: "types".to_owned(),
            head,
            items,
            children: Vec::new(),
        });
        if schema != self.model.root && !types.is_empty() {
            let names: String =
                types.iter().map(|&id| format!("    {},\n", self.type_names.of(id))).collect();
            let attributes = "#[allow(unused_imports)]\n#[doc(no_inline)]\n#[rustfmt::skip]\n";
            module.items.push(format!("{guard}{attributes}pub use super::{{\n{names}}};\n"));
        }
    }

    fn typed(&self, id: TypeId) -> Vec<String> {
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

/// A call of one of the runtime's macros: `head`, then one entry a line.
fn macro_call(name: &str, head: &str, entries: impl Iterator<Item = String>) -> String {
    let entries: String = entries.map(|entry| format!("    {entry},\n")).collect();
    match entries.is_empty() {
        true => format!("::express_runtime::{name}!({head},);\n"),
        false => format!("::express_runtime::{name}!(\n    {head},\n{entries});\n"),
    }
}
