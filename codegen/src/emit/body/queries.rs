//! QUERY, with the work that does not depend on its variable done once.

use express_sema::model::{Expr, ExprKind, UnaryOp, VariableId};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::super::identifiers::ident;
use super::{Binding, Body};

/// A QUERY whose condition is being written.
pub(super) struct OpenQuery {
    variable: VariableId,
    invariants: Vec<Ident>,
}

impl<'e> Body<'e> {
    /// `cx.method(source, &|variable| condition)`, for an `expr` that is a QUERY.
    pub(super) fn query(&mut self, method: &str, expr: &'e Expr) -> TokenStream {
        let ExprKind::Query { variable, source, condition } = &expr.kind else {
            return self.value(expr);
        };
        // The closure cannot move a variable out.
        let spent = self.spent.take();
        let source = self.operand(source);
        let explains = std::mem::take(&mut self.explains);
        let name = self.declare(*variable, Binding::Borrowed);
        self.queries.push(OpenQuery { variable: *variable, invariants: Vec::new() });
        let condition = self.holds(condition);
        let invariants = self.queries.pop().map(|query| query.invariants).unwrap_or_default();
        invariants.iter().chain([&name]).for_each(|name| self.release(name));
        (self.explains, self.spent) = (explains, spent);
        let method = ident(method);
        if invariants.is_empty() {
            return quote!(cx.#method(#source, &|#name| #condition));
        }
        quote!(with_invariants(|[#(#invariants),*]| cx.#method(#source, &|#name| #condition)))
    }

    /// `expr` as a `&Value` that is computed once, if it is the same for each element of a query.
    pub(super) fn hoisted(&mut self, expr: &'e Expr) -> Option<TokenStream> {
        if self.queries.is_empty() || is_trivial(expr) {
            return None;
        }
        let (captures, mut level) = (&self.emitter.captures, 0);
        captures.for_each_variable(expr, |variable| {
            let bound_at = self.queries.iter().position(|query| query.variable == variable);
            // A call in the condition could assign a shared variable.
            let changes = captures.is_shared(variable).then_some(self.queries.len());
            level = level.max(changes.or(bound_at.map(|at| at + 1)).unwrap_or(0));
        });
        // Each construction is a new instance.
        let mut constructs = false;
        expr.walk(&mut |it| constructs |= matches!(it.kind, ExprKind::Construct { .. }));
        if level == self.queries.len() || constructs {
            return None;
        }
        let name = self.claim("invariant");
        let mut inner = self.queries.split_off(level);
        let value = self.computed(expr);
        inner[0].invariants.push(name.clone());
        self.queries.extend(inner);
        Some(quote!(#name.get(cx, &|| #value)))
    }
}

/// Whether computing `expr` is no dearer than looking it up.
pub(super) fn is_trivial(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Literal(_)
        | ExprKind::SelfValue
        | ExprKind::Variable(_)
        | ExprKind::Item { .. } => true,
        ExprKind::Unary { op: UnaryOp::Minus, operand } => {
            matches!(operand.kind, ExprKind::Literal(_))
        }
        _ => false,
    }
}
