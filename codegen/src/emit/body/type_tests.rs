//! Tests on TYPEOF whose names are known, so that they are bit tests.

use express_sema::model::{BinaryOp, Builtin, Expr, ExprKind, Literal};
use heck::ToUpperCamelCase;
use proc_macro2::TokenStream;
use quote::quote;

use super::super::identifiers::ident;
use super::Body;

const SIMPLE_TYPES: [&str; 11] = [
    "ARRAY", "BAG", "BINARY", "BOOLEAN", "INTEGER", "LIST", "LOGICAL", "NUMBER", "REAL", "SET",
    "STRING",
];

/// The `x` of `TYPEOF(x)`.
pub(super) fn type_of_subject(expr: &Expr) -> Option<&Expr> {
    match &expr.kind {
        ExprKind::Builtin { function: Builtin::Typeof, arguments } => arguments.first(),
        _ => None,
    }
}

pub(super) fn string_literal(expr: &Expr) -> Option<&str> {
    match &expr.kind {
        ExprKind::Literal(Literal::String(text)) => Some(text),
        _ => None,
    }
}

impl<'e> Body<'e> {
    /// `name IN TYPEOF(subject)` as a `bool`. A name that nothing has is never there.
    pub(super) fn type_test(&mut self, name: &str, subject: &'e Expr) -> TokenStream {
        if let Some(&ty) = self.model.type_names.get(name) {
            let (subject, ty) = (self.operand(subject), self.names.ty(ty));
            quote!(cx.is(#subject, #ty))
        } else if SIMPLE_TYPES.contains(&name) {
            let (subject, ty) = (self.operand(subject), ident(&name.to_upper_camel_case()));
            quote!(cx.is_simple(#subject, Simple::#ty))
        } else {
            quote!(cx.names_no_type(#name))
        }
    }

    /// For `['A', 'B'] * TYPEOF(x)`, either way round: `x`, and the ids of the named types.
    pub(super) fn type_count(&self, expr: &'e Expr) -> Option<(&'e Expr, TokenStream)> {
        let ExprKind::Binary { op: BinaryOp::Multiply, left, right } = &expr.kind else {
            return None;
        };
        let (subject, list) = type_of_subject(left)
            .map(|it| (it, right))
            .or(type_of_subject(right).map(|it| (it, left)))?;
        let ExprKind::Aggregate(elements) = &list.kind else { return None };
        let mut names = Vec::new();
        for (element, repetition) in elements {
            let name = string_literal(element)
                .filter(|it| repetition.is_none() && !SIMPLE_TYPES.contains(it))?;
            if !names.contains(&name) {
                names.push(name);
            }
        }
        let types: Vec<_> =
            names.iter().filter_map(|&name| self.model.type_names.get(name).copied()).collect();
        Some((subject, self.emitter.type_ids(&types)))
    }
}
