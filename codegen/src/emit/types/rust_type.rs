//! The Rust type that holds a value of each EXPRESS type.

use express_sema::model::{Type, TypeId, TypeKind};
use proc_macro2::TokenStream;
use quote::quote;

use super::super::Emitter;

impl Emitter<'_> {
    pub(super) fn rust_type(&self, ty: &Type) -> TokenStream {
        match ty {
            Type::Generic => quote!(Generic),
            Type::GenericEntity => quote!(AnyId),
            Type::Number => quote!(Number),
            Type::Integer => quote!(i64),
            Type::Real => quote!(f64),
            Type::Boolean => quote!(bool),
            Type::Logical => quote!(Logical),
            Type::String(_) => quote!(String),
            Type::Binary(_) => quote!(Binary),
            Type::Named(id) => {
                let name = self.type_names.of(*id);
                if self.model.entity(*id).is_some() { quote!(Id<#name>) } else { quote!(#name) }
            }
            Type::Aggregate(aggregate) => {
                let element = self.optional_if(aggregate.optional, &aggregate.element);
                quote!(Vec<#element>)
            }
        }
    }

    pub(super) fn optional_if(&self, is_optional: bool, ty: &Type) -> TokenStream {
        let ty = self.rust_type(ty);
        if is_optional { quote!(Option<#ty>) } else { ty }
    }

    /// What a function or a derivation gives. Any of them may be `?`, which in logic is UNKNOWN.
    pub(super) fn computed_type(&self, ty: &Type) -> TokenStream {
        self.optional_if(*ty != Type::Logical, ty)
    }

    pub(super) fn is_copy(&self, ty: &Type) -> bool {
        match self.model.underlying(ty) {
            Type::Generic | Type::String(_) | Type::Binary(_) | Type::Aggregate(_) => false,
            Type::Named(id) if matches!(self.model[*id].kind, TypeKind::Select { .. }) => {
                self.members(*id).into_iter().all(|member| self.is_copy(&Type::Named(member)))
            }
            _ => true,
        }
    }

    /// The types that a value of a select can have. None is a select.
    pub(super) fn members(&self, select: TypeId) -> Vec<TypeId> {
        let mut members = self.model.alternatives(select);
        members.retain(|&id| self.names.is_needed(id));
        members
    }
}
