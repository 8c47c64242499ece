//! The body of one Rust function: its variables, statements and expressions.
//!
//! An expression has four forms: an owned `Value`, a borrowed one, a `Logical`, and a `bool` for
//! where only TRUE (or only FALSE) matters. Each caller asks for the cheapest that serves it.

mod algorithm;
mod builtins;
mod conform;
mod logic;
mod places;
mod queries;
mod statements;
mod type_tests;
mod values;

use std::collections::HashMap;

use express_sema::model::{AlgorithmId, Model, VariableId};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::Emitter;
use super::identifiers::{Namespace, ident, snake};
use super::names::{Callable, Names};

pub(super) struct Body<'e> {
    emitter: &'e Emitter<'e>,
    model: &'e Model,
    names: &'e Names,
    has_self: bool,
    algorithm: Option<AlgorithmId>,
    variables: HashMap<VariableId, Binding<'e>>,
    locals: Namespace,
    /// The aggregate types that the body names, as name and value.
    types: Vec<(String, TokenStream)>,
    /// The queries around the expression in hand, outermost first.
    queries: Vec<queries::OpenQuery>,
    loops: Vec<statements::OpenLoop>,
    explains: logic::Explains,
    /// A variable whose last use is the one in hand, so that its value is moved and not cloned.
    spent: Option<VariableId>,
}

/// How Rust holds an EXPRESS variable.
#[derive(Clone)]
enum Binding<'e> {
    /// As `&Value`.
    Borrowed(Ident),
    /// As `Value`.
    Owned(Ident),
    /// As `&Shared`, because a nested algorithm assigns it.
    Shared(Ident),
    /// Not at all: it is another name for a place.
    Alias(places::Place<'e>),
}

impl<'e> Body<'e> {
    pub fn new(emitter: &'e Emitter<'e>, has_self: bool) -> Self {
        Body {
            emitter,
            model: emitter.model,
            names: &emitter.names,
            has_self,
            algorithm: None,
            variables: HashMap::new(),
            locals: Namespace::reserving(&["cx", "this"]),
            types: Vec::new(),
            queries: Vec::new(),
            loops: Vec::new(),
            explains: logic::Explains::default(),
            spent: None,
        }
    }

    /// A name for a local that hides no other one in scope.
    fn claim(&mut self, wanted: &str) -> Ident {
        ident(&self.locals.claim(snake(wanted)))
    }

    fn release(&mut self, name: &Ident) {
        self.locals.release(&name.to_string());
    }

    fn declare(&mut self, variable: VariableId, binding: fn(Ident) -> Binding<'e>) -> Ident {
        let name = self.claim(&self.model[variable].name.text);
        self.variables.insert(variable, binding(name.clone()));
        name
    }

    /// `mut`, if the variable is ever assigned.
    fn mutability(&self, variable: VariableId) -> Option<TokenStream> {
        self.emitter.captures.is_assigned(variable).then(|| quote!(mut))
    }

    fn path_to(&self, callable: Callable) -> TokenStream {
        self.names.path(callable)
    }
}
