//! The names in scope while a routine is printed.

use std::collections::{BTreeSet, HashMap};

use express_sema::model::{Model, Type, TypeId};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::super::Emitter;
use super::super::identifiers::{Namespace, ident, shouty, snake};
use super::super::names::Names;
use super::super::tables::kind_name;
use super::code::{Code, Form};
use crate::ir::{Routine, Sort, Var};

/// The type of the Rust function.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::emit) enum Returns {
    Nothing,
    Logical,
    Value,
    /// An array of a procedure's VAR parameters.
    Values,
}

/// How Rust holds a variable.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Binding {
    Owned,
    Borrowed,
    Shared,
}

pub(in crate::emit) struct Body<'e> {
    pub(super) emitter: &'e Emitter<'e>,
    pub(super) model: &'e Model,
    pub(super) names: &'e Names,
    pub(super) routine: &'e Routine,
    pub(super) returns: Returns,
    /// Whether results go through `call`.
    pub(super) is_in_call: bool,
    /// The `let`s that must stand before the statement, or the closure's value, in hand.
    pub(super) lets: TokenStream,
    assigned: BTreeSet<Var>,
    variables: HashMap<Var, (Ident, Binding)>,
    locals: Namespace,
    constants: Vec<Constant>,
}

/// Something long that the body names, and that stands at the top of the function.
struct Constant {
    name: String,
    ty: TokenStream,
    value: TokenStream,
}

impl<'e> Body<'e> {
    pub fn new(emitter: &'e Emitter<'e>, routine: &'e Routine, returns: Returns) -> Self {
        Body {
            emitter,
            model: emitter.model,
            names: &emitter.names,
            routine,
            returns,
            is_in_call: false,
            lets: TokenStream::new(),
            assigned: routine.assigned(),
            variables: HashMap::new(),
            locals: Namespace::reserving(&["call", "cx", "this"]),
            constants: Vec::new(),
        }
    }

    /// The parameters, then the captured variables, each with its type.
    pub fn parameters(&mut self) -> Vec<(Ident, TokenStream)> {
        let own = self.routine.parameters.iter().map(|&it| (it, false));
        let all: Vec<_> =
            own.chain(self.routine.captured.iter().map(|&it| (it, self.is_shared(it)))).collect();
        let declare = |(var, is_shared)| match is_shared {
            true => (self.bind(var, Binding::Shared), quote!(&Shared)),
            false => (self.bind(var, Binding::Borrowed), quote!(&Value)),
        };
        all.into_iter().map(declare).collect()
    }

    pub(super) fn is_shared(&self, var: Var) -> bool {
        self.emitter.program.shared.contains(&var)
    }

    pub(super) fn sort_of(&self, var: Var) -> Sort {
        self.routine.sorts.get(&var).copied().unwrap_or(Sort::Value)
    }

    /// A name that hides no other in scope.
    pub(super) fn claim(&mut self, wanted: &str) -> Ident {
        ident(&self.locals.claim(snake(wanted)))
    }

    /// Brings a variable into scope. A parameter that is bound again keeps its name.
    pub(super) fn bind(&mut self, var: Var, binding: Binding) -> Ident {
        let known = self.variables.get(&var).filter(|_| self.routine.parameters.contains(&var));
        let name = known.map(|it| it.0.clone()).unwrap_or_else(|| match var {
            Var::Declared(id) => self.claim(&self.model[id].name.text),
            Var::Bound(id, at) => {
                let end = if at % 2 == 0 { "low" } else { "high" };
                self.claim(&format!("{}_{end}", self.model[id].name.text))
            }
            Var::Made(at) => self.claim(&self.routine.made[at as usize]),
        });
        self.variables.insert(var, (name.clone(), binding));
        name
    }

    /// Brings a variable into scope, as the pattern of a `let` or a `for`.
    pub(super) fn pattern(&mut self, var: Var) -> TokenStream {
        let name =
            self.bind(var, if self.is_shared(var) { Binding::Shared } else { Binding::Owned });
        if self.assigned.contains(&var) && !self.is_shared(var) {
            quote!(mut #name)
        } else {
            quote!(#name)
        }
    }

    pub(super) fn binding(&self, var: Var) -> Option<(Ident, Binding)> {
        self.variables.get(&var).cloned()
    }

    /// A variable's value. One that is out of reach, such as a later local, is `?`.
    pub(super) fn variable(&self, var: Var, is_moved: bool) -> Code {
        match (self.binding(var), self.sort_of(var)) {
            (None, Sort::Number | Sort::Primitive) => {
                Code::of(Sort::Number, quote!(Number::Indeterminate))
            }
            (None, Sort::Logical) => Code::of(Sort::Logical, quote!(Logical::Unknown)),
            (None, _) => Code::value(quote!(Value::Indeterminate)),
            (Some((name, Binding::Shared)), _) => Code::value(quote!(#name.value())),
            (Some((name, Binding::Borrowed)), _) => Code::new(Form::Borrowed, quote!(#name)),
            (Some((name, _)), Sort::Value) if !is_moved => Code::new(Form::Held, quote!(#name)),
            (Some((name, _)), sort) => Code::of(sort, quote!(#name)),
        }
    }

    /// Runs `print`. What it brings into scope then leaves it.
    pub(super) fn scoped<T>(&mut self, print: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.variables.clone(), self.locals.clone(), std::mem::take(&mut self.lets));
        let printed = print(self);
        (self.variables, self.locals, self.lets) = outer;
        printed
    }

    /// A `&'static Type`. An aggregate's is a constant at the top of the function.
    pub(super) fn type_reference(&mut self, ty: &Type) -> TokenStream {
        let tokens = self.emitter.type_tokens(ty, "", &mut |_, _| quote!(Bound::Open));
        if !matches!(ty, Type::Aggregate(_)) {
            return quote!(&#tokens);
        }
        self.constant(&self.type_in_words(ty), quote!(&Type), quote!(&#tokens))
    }

    /// The entities of a constructed instance. Many are a constant, named after the last.
    pub(super) fn parts_reference(&mut self, parts: &[TypeId]) -> TokenStream {
        let tokens = self.emitter.type_ids(parts);
        let &[_, _, .., last] = parts else { return tokens };
        let words = format!("{} parts", self.model[last].header.name.text);
        self.constant(&words, quote!(&[TypeId]), tokens)
    }

    /// The name of the constant with this value. A new one is named in these words.
    fn constant(&mut self, words: &str, ty: TokenStream, value: TokenStream) -> TokenStream {
        let text = value.to_string();
        let known = self.constants.iter().find(|it| it.value.to_string() == text);
        let name = known.map(|it| it.name.clone()).unwrap_or_else(|| {
            let taken: Vec<_> = self.constants.iter().map(|it| it.name.as_str()).collect();
            let name = Namespace::reserving(&taken).claim(shouty(words));
            self.constants.push(Constant { name: name.clone(), ty, value });
            name
        });
        let name = ident(&name);
        quote!(#name)
    }

    fn type_in_words(&self, ty: &Type) -> String {
        match ty {
            Type::Aggregate(it) => {
                format!("{} of {}", kind_name(it.kind), self.type_in_words(&it.element))
            }
            _ => self.model.describe(ty),
        }
    }

    /// The constants that the code so far refers to.
    pub(super) fn constants(&mut self) -> TokenStream {
        let declare = |Constant { name, ty, value }| {
            let name = ident(&name);
            quote!(const #name: #ty = #value;)
        };
        self.constants.drain(..).map(declare).collect()
    }
}
