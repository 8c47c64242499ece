//! `functions`: the schemas' functions, constants and procedures, with typed arguments and results.

use express_sema::model::{AlgorithmKind, Model, Type, VariableId, VariableKind};
use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::super::identifiers::{Namespace, distinct, ident, snake};
use super::super::names::{Callable, Names};
use super::super::schema::allowed;
use super::super::{Emitter, Module, render};
use super::FOLLOWS_SCHEMA;

/// What `functions` has, each with its name. A procedure never takes the name of a function.
pub(in super::super) fn call_names(model: &Model, names: &Names) -> Vec<(Callable, String)> {
    let top_level = names.callables.iter().filter(|it| it.header(model).parent.is_none());
    let (functions, procedures): (Vec<Callable>, Vec<_>) =
        top_level.partition(|&&it| signature(model, it).1.is_some());
    let wanted = |it: &Callable| snake(&it.header(model).name.text);
    let taken = distinct(functions.iter().map(wanted).collect(), "_");
    let mut space = Namespace::reserving(&taken.iter().map(String::as_str).collect::<Vec<_>>());
    let procedures = procedures.into_iter().map(|it| (it, space.claim(wanted(&it))));
    functions.into_iter().zip(taken).chain(procedures).collect()
}

/// The parameters, and the result unless it is a procedure.
fn signature(model: &Model, callable: Callable) -> (&[VariableId], Option<&Type>) {
    match callable {
        Callable::Constant(id) => (&[], Some(&model[id].ty)),
        Callable::Algorithm(id) => match &model[id].kind {
            AlgorithmKind::Function { result } => (&model[id].parameters, Some(result)),
            _ => (&model[id].parameters, None),
        },
    }
}

impl Emitter<'_> {
    pub(super) fn calls_module(&self) -> Module {
        let named = call_names(self.model, &self.names);
        let pieces = self.pieces(&named.iter().collect::<Vec<_>>(), |(callable, name)| {
            (callable.header(self.model), render::items(self.typed_call(name, *callable)))
        });
        let (types, rules) = (self.guard("types"), self.guard("rules"));
        let docs = "/// The schema's functions, constants and procedures.\n";
        Module::new("functions", &format!("{docs}{types}{rules}{}pub ", allowed(FOLLOWS_SCHEMA)))
            .with("use super::names::functions;\nuse super::types::*;\n")
            .fill(pieces, "pub")
    }

    fn typed_call(&self, name: &str, callable: Callable) -> TokenStream {
        let (header, (parameters, result)) =
            (callable.header(self.model), signature(self.model, callable));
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
        let (key, written, function) =
            (&header.name.key, &header.name.text, self.names.path(callable));
        let call = quote!(#function(cx, #(&values[#places]),*));
        let (summary, result, body) = match result {
            Some(result) => {
                let is_constant = matches!(callable, Callable::Constant(_));
                let kind = if is_constant { "constant" } else { "function" };
                let body = quote!(Model::call(model, #key, &arguments, |cx, #values| #call));
                (format!("The {kind} `{written}`."), self.computed_type(result), body)
            }
            None => {
                let run = quote!(Model::call_procedure(model, #key, &arguments, |cx, #values| #call.into()));
                let (gives, result, body) = self.outputs(parameters, &run);
                (format!("The procedure `{written}`.{gives}"), result, body)
            }
        };
        let (remark, docs) =
            (render::remark(header.doc.as_deref()), render::docs(&summary, None, None));
        let name = ident(name);
        quote! {
            #remark
            #docs
            #[inline]
            pub fn #name(model: &Model, #(#declared),*) -> Result<#result, Error> {
                let arguments = [#(#arguments),*];
                #body
            }
        }
    }

    /// What a procedure gives: in words, as a type, and as the code that takes it from `run`.
    fn outputs(
        &self,
        parameters: &[VariableId],
        run: &TokenStream,
    ) -> (String, TokenStream, TokenStream) {
        let declared = parameters.iter().map(|&id| &self.model[id]);
        let (names, types): (Vec<_>, Vec<_>) = declared
            .filter(|it| it.kind == VariableKind::VarParameter)
            .map(|it| (format!("`{}`", it.name.text), self.computed_type(&it.ty)))
            .unzip();
        let gives = format!(" It gives what it leaves in {}.", names.join(" and "));
        let taken = types.iter().map(|_| quote!(outputs.take()?));
        match &types[..] {
            [] => (String::new(), quote!(()), quote!(#run?; Ok(()))),
            [only] => (gives, only.clone(), quote!(#run?.take())),
            _ => (gives, quote!((#(#types),*)), quote!(let mut outputs = #run?; Ok((#(#taken),*)))),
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
