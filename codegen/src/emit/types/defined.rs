//! What TYPE declares: an enumeration or a select is an enum, and any other is a newtype.

use express_sema::model::{Name, Type, TypeId, TypeKind};
use quote::quote;

use super::super::identifiers::{camel, distinct, ident};
use super::super::text::{filled, indented, spelt};
use super::super::{Emitter, render};

impl Emitter<'_> {
    pub(super) fn enumeration(&self, id: TypeId, items: &[Name]) -> Vec<String> {
        // A variant would hide the constant `ALL`, so that name is taken first.
        let wanted = ["ALL".to_owned()].into_iter().chain(items.iter().map(|it| camel(&it.text)));
        let variants = distinct(wanted.collect(), "").split_off(1);
        let declared = items.iter().zip(&variants).map(|(item, variant)| {
            let docs = render::docs(&format!("`.{}.`", item.key.to_ascii_uppercase()), None, None);
            let variant = ident(variant);
            quote!(#docs #variant,)
        });
        let (name, docs) = (self.type_names.of(id), self.defined_docs(id, "enumeration"));
        let mut rendered = render::items(quote! {
            #docs
            #[derive(Clone, Copy, PartialEq, PartialOrd, Ord, Hash)]
            pub enum #name { #(#declared)* }
        });
        let head = format!("{name} = {};", self.names.type_constant(id));
        rendered.push(filled("impl_enumeration!(", &head, &variants, ");"));
        rendered
    }

    /// Selects inside it are opened, as they are in a file. That also ends any cycle among them.
    pub(super) fn select(&self, id: TypeId) -> Vec<String> {
        let mut members = self.members(id);
        members.sort_by_cached_key(|&member| self.type_names.of(member).to_string());
        let declared = members.iter().map(|&member| {
            let (variant, held) =
                (self.type_names.of(member), self.rust_type(&Type::Named(member)));
            let docs =
                render::docs(&format!("`{}`", self.model[member].header.name.text), None, None);
            quote!(#docs #variant(#held),)
        });
        let (name, docs) = (self.type_names.of(id), self.defined_docs(id, "select"));
        let copy = self.is_copy(&Type::Named(id)).then(|| quote!(Copy,));
        let mut rendered = render::items(quote! {
            #docs
            #[derive(Clone, #copy Debug, PartialEq)]
            pub enum #name { #(#declared)* }
        });
        let entry = |&member: &TypeId| {
            let (variant, constant) =
                (self.type_names.of(member), self.names.type_constant(member));
            format!("{variant}({}) = {constant},\n", spelt(&self.rust_type(&Type::Named(member))))
        };
        let has_values = members.iter().any(|&member| self.model.entity(member).is_none());
        let head = if has_values { format!("display for {name}") } else { name.to_string() };
        let entries: String = members.iter().map(entry).collect();
        rendered.push(format!("impl_select!(\n{});\n", indented(&format!("{head},\n{entries}"))));
        rendered
    }

    /// It holds what the type comes to, however many defined types lie between.
    pub(super) fn newtype(&self, id: TypeId, declared: &Type) -> Vec<String> {
        let base = self.model.underlying(declared);
        let (name, docs) = (self.type_names.of(id), self.defined_docs(id, "defined type"));
        let is_enumeration =
            |id: TypeId| matches!(self.model[id].kind, TypeKind::Enumeration { .. });
        let ordered = quote!(, Eq, PartialOrd, Ord, Hash);
        let (derives, extras) = match base {
            Type::String(_) => (quote!(#ordered, Default), ", display, text"),
            Type::Integer | Type::Boolean | Type::Binary(_) => {
                (quote!(#ordered, Default), ", display")
            }
            Type::Real => (quote!(, PartialOrd, Default), ", display"),
            Type::Number => (quote!(), ", display"),
            Type::Logical => (ordered, ", display"),
            Type::Named(id) if is_enumeration(*id) => (ordered, ", display"),
            Type::Aggregate(_) => (quote!(, Default), ", display_generic"),
            _ => (quote!(), ", display_generic"),
        };
        let (copy, held) = (self.is_copy(base).then(|| quote!(Copy,)), self.rust_type(base));
        let mut rendered = render::items(quote! {
            #docs
            #[derive(Clone, #copy Debug, PartialEq #derives)]
            pub struct #name(pub #held);
        });
        let (held, constant) = (spelt(&held), self.names.type_constant(id));
        let general = self.defined_from(declared).join(", ");
        rendered
            .push(format!("impl_defined!({name}({held}) = {constant}, [{general}]{extras});\n"));
        rendered
    }

    /// The newtypes that `ty` names, one through the other.
    fn defined_from<'t>(&'t self, mut ty: &'t Type) -> Vec<String> {
        let mut names = Vec::new();
        while let Type::Named(id) = ty
            && let TypeKind::Defined(inner) = &self.model[*id].kind
        {
            names.push(self.type_names.of(*id).to_string());
            ty = inner;
        }
        names
    }

    fn defined_docs(&self, id: TypeId, kind: &str) -> proc_macro2::TokenStream {
        let declared = &self.model[id];
        let mut summary = format!("The {kind} `{}`", declared.header.name.text);
        if let TypeKind::Defined(ty) = &declared.kind {
            summary += &format!(", made from `{}`", self.model.describe(ty));
        }
        self.type_docs(id, &format!("{summary}."))
    }
}
