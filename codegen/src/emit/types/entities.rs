//! An entity: a struct of its explicit attributes, and a method on its id for each of the others.

use express_sema::model::{AttributeKind, Type, TypeId};
use proc_macro2::TokenStream;
use quote::quote;

use super::super::identifiers::ident;
use super::super::text::filled;
use super::super::{Emitter, render};
use super::attributes::{Member, members};

/// Rustc follows `Is` from parent to parent, and gives up on a long chain.
const MAX_CHAIN: usize = 24;

/// The most fields that the runtime reads as one tuple.
const MAX_GROUP: usize = 12;

/// The longest declaration that a summary quotes.
const MAX_QUOTED: usize = 100;

impl Emitter<'_> {
    pub(super) fn entity(&self, id: TypeId) -> Vec<String> {
        let (name, (fields, methods)) = (self.type_names.of(id), members(self.model, id));
        let docs = self.type_docs(id, &self.entity_summary(id));
        let may_be_empty = |it: &Member| {
            it.is_optional || matches!(self.model[it.declaration].ty, Type::Aggregate(_))
        };
        let default = fields.iter().all(may_be_empty).then(|| quote!(#[derive(Default)]));
        let declared = fields.iter().map(|field| {
            let (docs, name) = (self.attribute_docs(id, field), ident(&field.name));
            let ty = self.optional_if(field.is_optional, &self.model[field.declaration].ty);
            quote!(#docs pub #name: #ty,)
        });
        let mut items = render::items(quote! {
            #docs
            #default
            pub struct #name { #(#declared)* }
        });
        items.push(self.entity_traits(id, &fields));
        items.extend(self.methods(id, &methods));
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
    pub(super) fn attribute_docs(&self, entity: TypeId, member: &Member) -> TokenStream {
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
        let docs = match text.len() <= MAX_QUOTED && !text.contains(['`', '\n']) {
            true => {
                render::docs(&format!("The {kind} `{}`.", text.trim_end_matches(';')), None, None)
            }
            false => render::docs(&format!("The {kind} `{name}`."), None, Some(&text)),
        };
        quote!(#remark #docs)
    }

    fn entity_traits(&self, id: TypeId, fields: &[Member]) -> String {
        let lineage = self.model.lineage(id);
        let supertypes = self.model.entity(id).map_or(&[][..], |entity| &entity.supertypes);
        let parent = supertypes.first().filter(|_| lineage.len() <= MAX_CHAIN);
        let mut head = format!("{} = {}", self.type_names.of(id), self.names.type_constant(id));
        head.extend(parent.map(|&it| format!(": {}", self.type_names.of(it))));
        let is_implied = |it: TypeId| parent.is_some_and(|&parent| self.model.inherits(parent, it));
        let others = lineage.iter().filter(|&&it| it != id && !is_implied(it));
        head.extend(others.map(|&it| format!(" + {}", self.type_names.of(it))));
        let mut fields: Vec<_> = fields.iter().map(|field| field.name.clone()).collect();
        for group in fields.chunks_mut(MAX_GROUP) {
            group[0].insert(0, '[');
            group[group.len() - 1].push(']');
        }
        filled("impl_entity!(", &format!("{head};"), &fields, ");")
    }
}
