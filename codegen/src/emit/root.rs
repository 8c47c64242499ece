//! The root module: ids, the lists that they index, and `SCHEMA`.

use proc_macro2::TokenStream;
use quote::quote;
use rayon::prelude::*;

use super::identifiers::ident;
use super::rules::{Entry, NamedEntry};
use super::{Emitter, Module, render};

impl Emitter<'_> {
    pub(super) fn root(&self) -> Module {
        let mut schemas: Vec<_> = self.names.modules.iter().collect();
        schemas.sort_by_key(|&(_, name)| name);
        let entries = self.entries();
        let (mut children, schemas) = rayon::join(
            || vec![self.names_module(), self.tables_module(&entries)],
            || {
                schemas
                    .par_iter()
                    .map(|&(&id, _)| self.schema_module(id, &entries))
                    .collect::<Vec<_>>()
            },
        );
        children.extend(schemas);
        let name = &self.model[self.model.root].name.text;
        let docs = render::docs(&format!("`{name}`, to read and validate files with."), None, None);
        let items = render::items(quote! {
            #docs
            #[rustfmt::skip]
            pub static SCHEMA: ::express_runtime::Schema = ::express_runtime::Schema::new(tables::TABLES);
        });
        let mut root = Module { items, children, ..Module::default() };
        if self.settings.types {
            self.add_typed_root(&mut root);
        }
        root
    }

    fn names_module(&self) -> Module {
        let names = &self.names;
        let mut modules: Vec<_> = names.modules.values().collect();
        modules.sort();
        let mut imports = "pub(crate) use ::express_runtime::generated::*;\n".to_owned();
        imports.extend(modules.iter().map(|name| format!("pub(crate) use super::{name};\n")));
        let types = names.types.iter().map(|&id| names.type_constant(id));
        let sites = names.callables.iter().map(|&it| names.site_constant(it));
        let items = vec![
            imports,
            ids("ty", "TypeId", "u16", types),
            ids("attr", "AttributeName", "u32", names.attributes.values().map(String::as_str)),
            ids("item", "ItemId", "u32", names.items.values().map(String::as_str)),
            ids("site", "Site", "u32", sites),
        ];
        let head = "/// An id for each declaration: its place in an enum, so that adding one renumbers no line.\n\
            #[allow(dead_code, non_camel_case_types, unused_imports, clippy::enum_variant_names, clippy::module_inception, clippy::upper_case_acronyms)]\n";
        Module { name: "names".to_owned(), head: head.to_owned(), items, children: Vec::new() }
    }

    fn tables_module(&self, entries: &[NamedEntry<'_>]) -> Module {
        let names = &self.names;
        let name = &self.model[self.model.root].name.key;
        let types = names.types.iter().map(|&id| {
            format!(
                "&{}::tables::{}",
                names.modules[&self.model[id].header.schema],
                names.type_constant(id)
            )
        });
        let mut items = vec![
            "use super::names::*;\n".to_owned(),
            format!(
                "pub(crate) const TABLES: Tables = Tables {{\n    name: {name:?},\n{}{}{}    rules: RULES,\n}};\n",
                field("types", types),
                field("attribute_names", names.attributes.keys().map(|name| format!("{name:?}"))),
                field("item_names", names.items.keys().map(|name| format!("{name:?}"))),
            ),
        ];
        let no_rules = "const RULES: Option<&Rules> = None;\n";
        if !self.settings.rules {
            items.push(no_rules.to_owned());
        } else {
            items.push(format!("{}{}", self.guard("rules"), self.rule_lists(entries)));
            items.extend(
                self.settings
                    .features
                    .then(|| format!("#[cfg(not(feature = \"rules\"))]\n{no_rules}")),
            );
        }
        let head = "#[allow(clippy::module_inception)]\n".to_owned();
        Module { name: "tables".to_owned(), head, items, children: Vec::new() }
    }

    fn rule_lists(&self, entries: &[NamedEntry<'_>]) -> String {
        let list = |name: &str, wanted: fn(&Entry) -> bool| {
            let of_kind = entries.iter().filter(|it| wanted(&it.entry));
            let path = |it: &NamedEntry<'_>| {
                format!(
                    "{}::rules::{}",
                    self.names.modules[&it.schema],
                    it.name.to_ascii_uppercase()
                )
            };
            field(name, of_kind.map(path))
        };
        let sites =
            self.names.callables.iter().map(|it| format!("{:?}", it.header(self.model).name.key));
        [
            "const RULES: Option<&Rules> = Some(&Rules {\n".to_owned(),
            list("where_rules", |entry| matches!(entry, Entry::Where(..))),
            list("unique_rules", |entry| matches!(entry, Entry::Unique(..))),
            list("global_rules", |entry| matches!(entry, Entry::Global(..))),
            list("derivations", |entry| matches!(entry, Entry::Derivation(..))),
            list("bounds", |entry| matches!(entry, Entry::Bound(..))),
            field("sites", sites),
            "});\n".to_owned(),
        ]
        .concat()
    }
}

/// A field that is a slice, with one element a line: a change to a list changes one line.
fn field(name: &str, elements: impl Iterator<Item = String>) -> String {
    let lines: String = elements.map(|element| format!("        {element},\n")).collect();
    format!("    {name}: &[\n{lines}    ],\n")
}

fn ids<'n>(module: &str, ty: &str, width: &str, names: impl Iterator<Item = &'n str>) -> String {
    let (module, ty, width) = (ident(module), ident(ty), ident(width));
    let names: Vec<_> = names.map(ident).collect();
    let tokens: TokenStream = quote! {
        pub(crate) mod #module {
            use super::#ty as Id;
            enum Place { #(#names,)* }
            #(pub const #names: Id = Id(Place::#names as #width);)*
        }
    };
    render::items(tokens).concat()
}
