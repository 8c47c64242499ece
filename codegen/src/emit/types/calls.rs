//! `functions`: the schemas' functions and constants, with typed arguments and results.

use express_sema::model::{AlgorithmKind, Type, VariableId};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::super::identifiers::{Namespace, distinct, ident, snake};
use super::super::names::Callable;
use super::super::{Emitter, Module, each, render};
use super::FOLLOWS_SCHEMA;

impl Emitter<'_> {
    pub(super) fn calls_module(&self) -> Module {
        let model = self.model;
        let top_level = self.names.callables.iter().filter(|it| it.header(model).parent.is_none());
        let signature = |&callable: &Callable| match callable {
            Callable::Constant(id) => Some((callable, &[][..], &model[id].ty)),
            Callable::Algorithm(id) => match &model[id].kind {
                AlgorithmKind::Function { result } => {
                    Some((callable, &model[id].parameters[..], result))
                }
                _ => None,
            },
        };
        let signatures: Vec<_> = top_level.filter_map(signature).collect();
        let wanted = signatures.iter().map(|it| snake(&it.0.header(model).name.text));
        let names = distinct(wanted.collect(), "_");
        let named: Vec<_> = names.iter().zip(signatures).collect();
        let mut items = vec!["use super::types::*;\n".to_owned()];
        items.extend(each(&named, |(name, (callable, parameters, result))| {
            self.typed_call(&ident(name), callable, parameters, result)
        }));
        let (types, rules) = (self.guard("types"), self.guard("rules"));
        let head = format!(
            "/// The schema's functions and constants.\n{types}{rules}{FOLLOWS_SCHEMA}pub "
        );
        Module { name: "functions".to_owned(), head, items, children: Vec::new() }
    }

    fn typed_call(
        &self,
        name: &Ident,
        callable: Callable,
        parameters: &[VariableId],
        result: &Type,
    ) -> TokenStream {
        let header = callable.header(self.model);
        let kind = if matches!(callable, Callable::Constant(_)) { "constant" } else { "function" };
        let remark = render::remark(header.doc.as_deref());
        let docs = render::docs(&format!("The {kind} `{}`.", header.name.text), None, None);
        // Clippy takes the last three for placeholders.
        let mut space = Namespace::reserving(&["model", "foo", "baz", "quux"]);
        let (declared, arguments): (Vec<_>, Vec<_>) = (parameters.iter())
            .map(|&id| {
                let name = ident(&space.claim(snake(&self.model[id].name.text)));
                let (ty, is_borrowed) = self.parameter_type(&self.model[id].ty);
                let borrow = (!is_borrowed).then(|| quote!(&));
                (quote!(#name: #ty), quote!(Generic::of(#borrow #name)))
            })
            .unzip();
        let places = (0..parameters.len()).map(Literal::usize_unsuffixed);
        let values = if parameters.is_empty() { quote!(_) } else { quote!(values) };
        let (module, function) = (self.names.module(header.schema), self.names.function(callable));
        let (key, result) = (&header.name.key, self.computed_type(result));
        quote! {
            #remark
            #docs
            #[inline]
            pub fn #name(model: &Model, #(#declared),*) -> Result<#result, Error> {
                model.call(#key, &[#(#arguments),*], |cx, #values| {
                    super::#module::functions::#function(cx, #(&values[#places]),*)
                })
            }
        }
    }

    /// The type that a caller passes, and whether it is a reference.
    fn parameter_type(&self, ty: &Type) -> (TokenStream, bool) {
        let owned = self.rust_type(ty);
        match ty {
            Type::Named(id) if self.model.entity(*id).is_some() => {
                let entity = self.type_names.of(*id);
                (quote!(Id<impl Is<#entity>>), false)
            }
            Type::String(_) => (quote!(&str), true),
            Type::Aggregate(aggregate) => {
                let element = self.optional_if(aggregate.optional, &aggregate.element);
                (quote!(&[#element]), true)
            }
            _ if self.is_copy(ty) => (owned, false),
            _ => (quote!(&#owned), true),
        }
    }
}
