//! A Rust function for each FUNCTION, PROCEDURE and CONSTANT.

use express_sema::model::{AlgorithmKind, VariableKind};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Emitter;
use super::body::Body;
use super::names::Callable;

impl Emitter<'_> {
    pub(super) fn callable(&self, callable: Callable) -> TokenStream {
        let header = callable.header(self.model);
        let docs = self.source_docs(&header.name.key, header.doc.as_deref(), header.span);
        let (name, site) = (self.names.function(callable), self.names.site(callable));
        let mut body = Body::new(self, false);
        let id = match callable {
            Callable::Algorithm(id) => id,
            Callable::Constant(id) => {
                let value = body.conformed(&self.model[id].value, &self.model[id].ty);
                let types = body.type_constants();
                return quote! {
                    #docs
                    pub(crate) fn #name(cx: &Context<'_>) -> Value { #types cx.constant(#site, &|| #value) }
                };
            }
        };
        let parameters = body.parameters(id);
        let statements = body.algorithm(id);
        let types = body.type_constants();
        let declared = parameters.iter().map(|(name, is_shared)| match is_shared {
            true => quote!(#name: &Shared),
            false => quote!(#name: &Value),
        });
        let (result, call) = match self.model[id].kind {
            AlgorithmKind::Procedure => {
                let kinds = self.model[id].parameters.iter().map(|&it| self.model[it].kind);
                let count = kinds.filter(|&kind| kind == VariableKind::VarParameter).count();
                let count = Literal::usize_unsuffixed(count);
                (quote!([Value; #count]), quote!(cx.call_procedure(&|| { #statements })))
            }
            _ if parameters.iter().any(|(_, is_shared)| *is_shared) => {
                (quote!(Value), quote!(cx.call_afresh(&|| { #statements })))
            }
            _ => {
                let names = parameters.iter().map(|(name, _)| name);
                (quote!(Value), quote!(cx.call(#site, &[#(#names),*], &|| { #statements })))
            }
        };
        quote! {
            #docs
            pub(crate) fn #name(cx: &Context<'_>, #(#declared),*) -> #result { #types #call }
        }
    }
}
