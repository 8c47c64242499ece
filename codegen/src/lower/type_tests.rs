//! Tests on TYPEOF whose names are known, so that they are bit tests.

use express_sema::model::{BinaryOp, Builtin, Expr, ExprKind, Literal, TypeId};

use super::scope::Scope;
use crate::ir::{self, Op};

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

impl<'m> Scope<'m> {
    /// `name IN TYPEOF(subject)`. A name that nothing has is never there.
    pub fn type_test(&mut self, name: &str, subject: &'m Expr) -> ir::Expr {
        match self.model.type_names.get(name) {
            Some(&ty) => Op::Is(ty).on([self.operand(subject)]),
            None if SIMPLE_TYPES.contains(&name) => {
                Op::IsSimple(name.to_owned()).on([self.operand(subject)])
            }
            None => Op::IsUndeclared(name.to_owned()).alone(),
        }
    }

    /// For `['A', 'B'] * TYPEOF(x)`, either way round: `x`, and the ids of the named types.
    pub fn type_count(&self, expr: &'m Expr) -> Option<(&'m Expr, Vec<TypeId>)> {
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
        Some((subject, types))
    }
}
