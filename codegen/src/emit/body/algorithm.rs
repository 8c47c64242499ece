//! The frame of an algorithm: parameters, locals and its end.

use express_sema::model::{
    AlgorithmId, AlgorithmKind, Expr, ExprKind, Statement, StatementKind, VariableId, VariableKind,
    WhereRule,
};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::super::captures::bounds_in;
use super::{Binding, Body};

impl<'e> Body<'e> {
    /// Declares the parameters, then the captured variables. Says of each whether it is shared.
    pub fn parameters(&mut self, id: AlgorithmId) -> Vec<(Ident, bool)> {
        let captures = &self.emitter.captures;
        let own = self.model[id].parameters.iter().map(|&parameter| (parameter, false));
        let all = own.chain(captures.of(id).map(|outer| (outer, captures.is_shared(outer))));
        let declare = |(variable, is_shared)| {
            let binding = if is_shared { Binding::Shared } else { Binding::Borrowed };
            (self.declare(variable, binding), is_shared)
        };
        all.map(declare).collect()
    }

    /// The statements of a function or procedure, ending in its result.
    pub fn algorithm(&mut self, id: AlgorithmId) -> TokenStream {
        let start = self.start(id);
        let (statements, end) = match self.model[id].body.split_last() {
            Some((Statement { kind: StatementKind::Return(value), .. }, before)) => {
                (self.statements(before), Some(self.result(value.as_ref())))
            }
            _ => {
                let body = &self.model[id].body;
                (self.statements(body), (!always_returns(body)).then(|| self.result(None)))
            }
        };
        quote!(#start #statements #end)
    }

    /// The statements of a global rule, then each of its clauses.
    pub fn global_rule(&mut self, id: AlgorithmId, clauses: &'e [WhereRule]) -> TokenStream {
        let start = self.start(id);
        let statements = self.statements(&self.model[id].body);
        let clauses: Vec<_> =
            clauses.iter().map(|it| self.rule_condition(&it.condition, false)).collect();
        let types = self.type_constants();
        quote!(#types #start #statements #(cx.clause(&|| #clauses);)*)
    }

    /// What RETURN gives: a function's value, or the final values of a procedure's VAR parameters.
    pub(super) fn result(&mut self, value: Option<&'e Expr>) -> TokenStream {
        let Some(algorithm) = self.algorithm.map(|id| &self.model[id]) else { return quote!() };
        match (&algorithm.kind, value) {
            (AlgorithmKind::Function { result }, Some(value)) => {
                if let ExprKind::Variable(variable) = value.kind
                    && !self.has_computed_bounds(result)
                {
                    self.spent = Some(variable);
                }
                self.conformed(value, result)
            }
            (AlgorithmKind::Function { .. }, None) => quote!(Value::Indeterminate),
            (AlgorithmKind::Procedure, _) => {
                let is_var = |it: &&VariableId| self.model[**it].kind == VariableKind::VarParameter;
                let changed: Vec<_> = algorithm.parameters.iter().filter(is_var).collect();
                let values = changed.into_iter().map(|&it| self.variable(it));
                quote!([#(#values),*])
            }
            (AlgorithmKind::Rule { .. }, _) => quote!(),
        }
    }

    fn start(&mut self, id: AlgorithmId) -> TokenStream {
        self.algorithm = Some(id);
        let (algorithm, captures) = (&self.model[id], &self.emitter.captures);
        let mut tokens = TokenStream::new();
        for &parameter in &algorithm.parameters {
            let ty = &self.model[parameter].ty;
            if let Some(Binding::Borrowed(name)) = self.variables.get(&parameter).cloned()
                && (captures.is_assigned(parameter) || self.changes_values(ty))
            {
                let value = self.conform(quote!(#name.clone()), ty);
                tokens.extend(self.define(parameter, name, value));
            }
        }
        // A local that is read before its own line must exist by then.
        let mut early = Vec::new();
        for (at, (local, initial)) in algorithm.locals.iter().enumerate() {
            let bounds = bounds_in(&self.model[*local].ty).flatten().flat_map(|it| [&it.0, &it.1]);
            let is_later =
                |it: VariableId| algorithm.locals[at..].iter().any(|later| later.0 == it);
            for expr in initial.iter().chain(bounds.filter(|_| initial.is_some())) {
                captures.for_each_variable(expr, |it| early.extend(is_later(it).then_some(it)));
            }
        }
        let mut names = Vec::new();
        for (local, _) in &algorithm.locals {
            let name = self.claim(&self.model[*local].name.text);
            if early.contains(local) {
                let blank = match captures.is_shared(*local) {
                    true => (quote!(&Shared::default()), Binding::Shared(name.clone())),
                    false => (quote!(Value::Indeterminate), Binding::Owned(name.clone())),
                };
                let value = blank.0;
                tokens.extend(quote!(let #name = #value;));
                self.variables.insert(*local, blank.1);
            }
            names.push(name);
        }
        for ((local, initial), name) in algorithm.locals.iter().zip(names) {
            let value = match initial {
                Some(initial) => self.conformed(initial, &self.model[*local].ty),
                None => quote!(Value::Indeterminate),
            };
            tokens.extend(self.define(*local, name, value));
        }
        tokens
    }

    /// `let name = value;`
    fn define(&mut self, variable: VariableId, name: Ident, value: TokenStream) -> TokenStream {
        if self.emitter.captures.is_shared(variable) {
            self.variables.insert(variable, Binding::Shared(name.clone()));
            return quote!(let #name = &Shared::new(#value););
        }
        let mutability = self.mutability(variable);
        self.variables.insert(variable, Binding::Owned(name.clone()));
        quote!(let #mutability #name = #value;)
    }
}

fn always_returns(statements: &[Statement]) -> bool {
    statements.last().is_some_and(|last| match &last.kind {
        StatementKind::Return(_) => true,
        StatementKind::If { then, otherwise, .. } => {
            always_returns(then) && always_returns(otherwise)
        }
        StatementKind::Case { arms, otherwise, .. } => {
            arms.iter().all(|arm| always_returns(&arm.body)) && always_returns(otherwise)
        }
        _ => false,
    })
}
