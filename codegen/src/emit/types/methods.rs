//! The methods of `Id<E>`: one for each derived and inverse attribute.
//!
//! A method is written once, for an entity and all its subtypes. Rust allows only one such `impl`
//! for a name, so where several entities have the name, the one with the most subtypes gets it.
//! The subtypes of the others have a line each.

use std::cmp::Reverse;
use std::collections::HashMap;

use express_sema::model::{AttributeKind, Model, Type, TypeId};
use proc_macro2::TokenStream;
use quote::quote;

use super::super::identifiers::ident;
use super::super::names::Names;
use super::super::text::{indented, spelt};
use super::super::{Emitter, render};
use super::attributes::{Member, members};

/// For each name of a method, the entity that has it for all its subtypes.
#[derive(Default)]
pub(in super::super) struct SharedMethods(HashMap<String, TypeId>);

impl SharedMethods {
    pub fn new(model: &Model, names: &Names) -> Self {
        let methods: HashMap<TypeId, Vec<Member>> =
            names.types.iter().map(|&id| (id, members(model, id).1)).collect();
        let mut families: HashMap<TypeId, Vec<TypeId>> = HashMap::new();
        for &id in &names.types {
            model.lineage(id).iter().for_each(|&it| families.entry(it).or_default().push(id));
        }
        let mut candidates = Vec::new();
        for &id in &names.types {
            for method in methods[&id].iter().filter(|it| model[it.declaration].owner == id) {
                let has_it = |it: &TypeId| methods[it].iter().any(|it| is_same(model, it, method));
                if families[&id].len() > 1 && families[&id].iter().all(has_it) {
                    candidates.push((method.name.clone(), id));
                }
            }
        }
        candidates.sort_by_key(|(_, id)| Reverse(families[id].len()));
        SharedMethods(candidates.into_iter().rev().collect())
    }
}

/// Whether the two would be written alike.
fn is_same(model: &Model, left: &Member, right: &Member) -> bool {
    let facts = |it: &Member| {
        let is_derived = matches!(model[it.declaration].kind, AttributeKind::Derived(_));
        (model.origin(it.declaration), is_derived)
    };
    left.name == right.name
        && facts(left) == facts(right)
        && is_held_alike(&model[left.declaration].ty, &model[right.declaration].ty)
}

fn is_held_alike(left: &Type, right: &Type) -> bool {
    match (left, right) {
        (Type::Aggregate(left), Type::Aggregate(right)) => {
            left.optional == right.optional && is_held_alike(&left.element, &right.element)
        }
        _ => left == right,
    }
}

impl Emitter<'_> {
    /// The `impl` blocks for those of `methods` that `entity` does not get from a supertype's.
    pub(super) fn methods(&self, entity: TypeId, methods: &[Member]) -> Vec<String> {
        let (mut shared, mut own, mut inherited) = (Vec::new(), Vec::new(), String::new());
        for method in methods.iter().filter(|it| self.settings.rules || !self.is_derived(it)) {
            match self.shared_methods.0.get(&method.name) {
                Some(&owner) if owner == entity => shared.push(self.method(entity, method)),
                Some(&owner) if self.model.inherits(entity, owner) => {}
                _ if self.model[method.declaration].owner == entity => {
                    own.push(self.method(entity, method));
                }
                _ => inherited += &self.inherited_method(method),
            }
        }
        let name = self.type_names.of(entity);
        // The schema may have a type called `E`.
        let any = ident(if self.type_names.has("E") { "E_" } else { "E" });
        let shared =
            (!shared.is_empty()).then(|| quote!(impl<#any: Is<#name>> Id<#any> { #(#shared)* }));
        let own = (!own.is_empty()).then(|| quote!(impl Id<#name> { #(#own)* }));
        let mut items = render::items(quote!(#shared #own));
        if !inherited.is_empty() {
            items.push(format!("impl Id<{name}> {{\n{}}}\n", indented(&inherited)));
        }
        items
    }

    fn method(&self, entity: TypeId, member: &Member) -> TokenStream {
        let is_guarded = self.settings.features && self.is_derived(member);
        let guard = is_guarded.then(|| quote!(#[cfg(feature = "rules")]));
        let (docs, name) = (self.attribute_docs(entity, member), ident(&member.name));
        let key = self.attribute_key(self.model.origin(member.declaration));
        let ty = self.method_type(member);
        quote! {
            #docs
            #guard
            #[inline]
            pub fn #name(self, model: &Model) -> Result<#ty, Error> { Model::attribute(model, self, #key) }
        }
    }

    fn inherited_method(&self, member: &Member) -> String {
        let guard = if self.is_derived(member) { self.guard("rules") } else { String::new() };
        let origin = &self.model[self.model.origin(member.declaration)];
        let (owner, attribute) =
            (self.names.type_constant(origin.owner), &self.names.attributes[&origin.name.key]);
        let (name, ty) = (&member.name, spelt(&self.method_type(member)));
        format!("{guard}inherited!({name}: {ty} = {owner}.{attribute});\n")
    }

    fn method_type(&self, member: &Member) -> TokenStream {
        let ty = &self.model[member.declaration].ty;
        if self.is_derived(member) { self.computed_type(ty) } else { self.rust_type(ty) }
    }

    fn is_derived(&self, member: &Member) -> bool {
        matches!(self.model[member.declaration].kind, AttributeKind::Derived(_))
    }
}
