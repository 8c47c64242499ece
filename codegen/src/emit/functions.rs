//! A Rust function for each FUNCTION, PROCEDURE and CONSTANT.

use express_sema::model::{AlgorithmKind, VariableKind};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::Emitter;
use super::body::{Body, Returns};
use super::names::Callable;
use crate::ir::{Action, Op, Routine};

impl Emitter<'_> {
    pub(super) fn callable(&self, callable: Callable) -> TokenStream {
        let header = callable.header(self.model);
        let docs = self.source_docs(&header.name.key, header.doc.as_deref(), header.span);
        let (name, site) = (self.names.function(callable), self.names.site(callable));
        let id = match callable {
            Callable::Algorithm(id) => id,
            Callable::Constant(id) => {
                let routine = &self.program.constants[&id];
                let value = Body::new(self, routine, Returns::Value).print(&site, &[]);
                let is_literal = matches!(&routine.body[..], [only] if matches!(only.operands[0].op, Op::Literal(_)));
                let body =
                    if is_literal { value } else { quote!(cx.constant(#site, || { #value })) };
                return quote! {
                    #docs
                    pub(crate) fn #name(cx: &Context<'_>) -> Value { #body }
                };
            }
        };
        let (returns, result) = match self.model[id].kind {
            AlgorithmKind::Procedure => {
                let kinds = self.model[id].parameters.iter().map(|&it| self.model[it].kind);
                let count = kinds.filter(|&kind| kind == VariableKind::VarParameter).count();
                let count = Literal::usize_unsuffixed(count);
                (Returns::Values, quote!([Value; #count]))
            }
            _ => (Returns::Value, quote!(Value)),
        };
        let routine = &self.program.algorithms[&id];
        let (mut body, shortcut) = (Body::new(self, routine, returns), shortcut_docs(routine));
        let (names, types): (Vec<_>, Vec<_>) = body.parameters().into_iter().unzip();
        let statements = body.print(&site, &names);
        quote! {
            #docs
            #shortcut
            pub(crate) fn #name(cx: &Context<'_>, #(#names: #types),*) -> #result { #statements }
        }
    }
}

/// Says what the optimiser has put before the statements, since a reader finds it in no EXPRESS.
fn shortcut_docs(routine: &Routine) -> Option<TokenStream> {
    let (Action::Shortcut(_), [attempt, _], _) = routine.body.first()?.parts() else { return None };
    let how = match attempt.op {
        Op::Beyond => {
            " It first tries one depth-first walk, which reaches the same in the same order."
        }
        Op::Union(_, true) => " It first tries the union of `own` over all that `next` leads to.",
        Op::Union(_, false) => {
            " It first tries one test on the union of `own` over all that `next` leads to."
        }
        _ => " It first tries to make the SET in one step.",
    };
    Some(quote! {
        #[doc = ""]
        #[doc = #how]
        #[doc = " The statements as written follow, for data that this does not fit."]
    })
}
