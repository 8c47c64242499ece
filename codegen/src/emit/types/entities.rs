//! An entity: a struct of its explicit attributes, and a method on its id for each of the others.

use express_sema::model::{AttributeKind, Type, TypeId};
use proc_macro2::TokenStream;
use quote::quote;

use super::super::identifiers::ident;
use super::super::{Emitter, render};
use super::attributes::{Member, members};
use super::macro_call;

impl Emitter<'_> {
    pub(super) fn entity(&self, id: TypeId) -> Vec<String> {
        let (name, (fields, methods)) = (self.type_names.of(id), members(self.model, id));
        let docs = self.type_docs(id, &self.entity_summary(id));
        let may_be_empty = |it: &Member| {
            it.is_optional || matches!(self.model[it.declaration].ty, Type::Aggregate(_))
        };
        let default = fields.iter().all(may_be_empty).then(|| quote!(Default,));
        let declared = fields.iter().map(|field| {
            let (docs, name) = (self.attribute_docs(id, field), ident(&field.name));
            let ty = self.optional_if(field.is_optional, &self.model[field.declaration].ty);
            quote!(#docs pub #name: #ty,)
        });
        let methods: Vec<_> = methods.iter().filter_map(|it| self.method(id, it)).collect();
        let methods = (!methods.is_empty()).then(|| quote!(impl Id<#name> { #(#methods)* }));
        let mut items = render::items(quote! {
            #docs
            #[derive(Clone, Debug, #default PartialEq)]
            pub struct #name { #(#declared)* }
            #methods
        });
        items.push(self.entity_traits(id, &fields));
        items
    }

    fn entity_summary(&self, id: TypeId) -> String {
        let Some(entity) = self.model.entity(id) else { return String::new() };
        let kind = if entity.is_abstract { "abstract entity" } else { "entity" };
        let summary = format!("The {kind} `{}`", self.model[id].header.name.text);
        let links = entity.supertypes.iter().map(|&it| format!("[`{}`]", self.type_names.of(it)));
        match links.collect::<Vec<_>>().join(" and ") {
            none if none.is_empty() => format!("{summary}."),
            supertypes => format!("{summary}, a subtype of {supertypes}."),
        }
    }

    /// An inherited attribute points at its declaration, so that amending that changes one place.
    fn attribute_docs(&self, entity: TypeId, member: &Member) -> TokenStream {
        let attribute = &self.model[member.declaration];
        let (name, remark) = (&attribute.name.text, render::remark(attribute.doc.as_deref()));
        let kind = match attribute.kind {
            AttributeKind::Explicit { .. } => "attribute",
            AttributeKind::Derived(_) => "derived attribute",
            AttributeKind::Inverse { .. } => "inverse attribute",
        };
        if attribute.owner != entity {
            let owner = self.type_names.of(attribute.owner);
            return render::docs(&format!("The {kind} `{name}` of [`{owner}`]."), None, None);
        }
        let text = self.express(attribute.span);
        let docs = render::docs(&format!("The {kind} `{name}`."), None, Some(&text));
        quote!(#remark #docs)
    }

    /// `None` for a derived attribute when the rules are left out.
    fn method(&self, entity: TypeId, member: &Member) -> Option<TokenStream> {
        let attribute = &self.model[member.declaration];
        let (guard, ty) = match attribute.kind {
            AttributeKind::Derived(_) if !self.settings.rules => return None,
            AttributeKind::Derived(_) => (
                self.settings.features.then(|| quote!(#[cfg(feature = "rules")])),
                self.computed_type(&attribute.ty),
            ),
            _ => (None, self.rust_type(&attribute.ty)),
        };
        let (docs, name) = (self.attribute_docs(entity, member), ident(&member.name));
        let key = self.attribute_key(self.model.origin(member.declaration));
        Some(quote! {
            #docs
            #guard
            #[inline]
            pub fn #name(self, model: &Model) -> Result<#ty, Error> {
                model.attribute(self.untyped(), (#key))
            }
        })
    }

    fn entity_traits(&self, id: TypeId, fields: &[Member]) -> String {
        let supertypes = self.model.lineage(id).iter().filter(|&&it| it != id);
        let supertypes: Vec<_> = supertypes.map(|&it| self.type_names.of(it).to_string()).collect();
        let (name, constant) = (self.type_names.of(id), self.names.type_constant(id));
        let entry = |field: &Member| {
            let origin = &self.model[self.model.origin(field.declaration)];
            let owner = self.names.type_constant(origin.owner);
            format!("{} = {owner}.{}", field.name, self.names.attributes[&origin.name.key])
        };
        let head = format!("{name} = {constant}, [{}]", supertypes.join(", "));
        macro_call("impl_entity", &head, fields.iter().map(entry))
    }
}
