//! QUERY, with the work that does not depend on its variable done once.

use express_parser::Span;
use express_sema::model::{BinaryOp, Expr, ExprKind, UnaryOp, VariableId};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::super::identifiers::ident;
use super::{Binding, Body};

/// A QUERY whose condition is being written.
pub(super) struct OpenQuery {
    variable: VariableId,
    /// When it runs over a column: the attribute that the closure's parameter stands for.
    projection: Option<(Span, Ident)>,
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
        let only_counts = ["count", "none"].contains(&method);
        let column = self
            .compared_attribute(*variable, condition)
            .filter(|_| only_counts)
            .zip(self.invariance(source));
        let source = match column {
            Some((attribute, level)) => {
                self.hoist(level, |body| body.column(source, *variable, attribute))
            }
            None => match source.kind {
                // An unreadable instance could not have excused the others.
                ExprKind::Extent(entity) if method == "forbid" => {
                    let entity = self.names.ty(entity);
                    quote!(&cx.readable_extent(#entity))
                }
                _ => self.operand(source),
            },
        };
        let explains = std::mem::take(&mut self.explains);
        let name = self.declare(*variable, Binding::Borrowed);
        let projection = column.map(|(attribute, _)| (attribute.span, name.clone()));
        self.queries.push(OpenQuery { variable: *variable, projection, invariants: Vec::new() });
        let condition = self.holds(condition);
        let invariants = self.queries.pop().map(|query| query.invariants).unwrap_or_default();
        invariants.iter().chain([&name]).for_each(|name| self.release(name));
        (self.explains, self.spent) = (explains, spent);
        let method = ident(method);
        let call = quote!(cx.#method(#source, &|#name| #condition));
        if invariants.is_empty() {
            call
        } else {
            quote!(cx.with_invariants(|[#(#invariants),*]| #call))
        }
    }

    /// In `variable.a.b = other` and its kin, `variable.a.b`, if the variable is nowhere else.
    fn compared_attribute(&self, variable: VariableId, condition: &'e Expr) -> Option<&'e Expr> {
        let ExprKind::Binary {
            op: BinaryOp::Equal | BinaryOp::NotEqual | BinaryOp::Same | BinaryOp::NotSame,
            left,
            right,
        } = &condition.kind
        else {
            return None;
        };
        let mut mentions = 0;
        self.emitter
            .captures
            .for_each_variable(condition, |it| mentions += usize::from(it == variable));
        let is_chain = |side: &&Expr| {
            let mut part = *side;
            while let ExprKind::Attribute { base, .. } | ExprKind::Group { base, .. } = &part.kind {
                part = base;
            }
            matches!(side.kind, ExprKind::Attribute { .. })
                && part.kind == ExprKind::Variable(variable)
        };
        [&**left, &**right].into_iter().find(is_chain).filter(|_| mentions == 1)
    }

    /// `attribute` of each element of `source`.
    fn column(
        &mut self,
        source: &'e Expr,
        variable: VariableId,
        attribute: &'e Expr,
    ) -> TokenStream {
        let source = self.borrowed(source);
        let name = self.declare(variable, Binding::Borrowed);
        let outer = std::mem::take(&mut self.queries);
        let attribute = self.computed(attribute);
        self.queries = outer;
        self.release(&name);
        quote!(cx.column(#source, &|#name| #attribute))
    }

    /// `expr` as a `&Value` that is computed once, if it is the same for each element of a query.
    pub(super) fn hoisted(&mut self, expr: &'e Expr) -> Option<TokenStream> {
        if let Some((span, name)) = &self.queries.last()?.projection
            && *span == expr.span
        {
            return Some(quote!(#name));
        }
        let level = self.invariance(expr).filter(|_| !is_trivial(expr))?;
        Some(self.hoist(level, |body| body.computed(expr)))
    }

    /// The outermost open query for all of whose elements `expr` is the same.
    fn invariance(&self, expr: &Expr) -> Option<usize> {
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
        (level < self.queries.len() && !constructs).then_some(level)
    }

    /// The value that `write` gives code for, kept for as long as the query at `level` runs.
    fn hoist(&mut self, level: usize, write: impl FnOnce(&mut Self) -> TokenStream) -> TokenStream {
        let name = self.claim("invariant");
        let mut inner = self.queries.split_off(level);
        let value = write(self);
        inner[0].invariants.push(name.clone());
        self.queries.extend(inner);
        quote!(cx.once(#name, &|| #value))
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
