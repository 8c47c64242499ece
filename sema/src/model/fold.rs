//! The values of expressions that are plainly constant.

use std::borrow::Cow;

use super::{BinaryOp, Expr, ExprKind, Literal, Model, UnaryOp};

/// Constants may each name others twice over, so a fold gives up after this many nodes.
const STEP_LIMIT: u32 = 256;

impl Model {
    /// The value of an integer made of literals, constants, `+`, `-` and `*`.
    pub fn integer(&self, expr: &Expr) -> Option<i64> {
        self.fold_integer(expr, &mut { STEP_LIMIT })
    }

    /// The value of a string made of literals, constants and `+`.
    pub fn string<'m>(&'m self, expr: &'m Expr) -> Option<Cow<'m, str>> {
        self.fold_string(expr, &mut { STEP_LIMIT })
    }

    fn fold_integer(&self, expr: &Expr, steps: &mut u32) -> Option<i64> {
        *steps = steps.checked_sub(1)?;
        let mut fold = |expr| self.fold_integer(expr, steps);
        match &expr.kind {
            ExprKind::Literal(Literal::Integer(value)) => Some(*value),
            ExprKind::Constant(id) => fold(&self[*id].value),
            ExprKind::Unary { op, operand } => match op {
                UnaryOp::Plus => fold(operand),
                UnaryOp::Minus => fold(operand)?.checked_neg(),
                UnaryOp::Not => None,
            },
            ExprKind::Binary { op, left, right } => match op {
                BinaryOp::Add => fold(left)?.checked_add(fold(right)?),
                BinaryOp::Subtract => fold(left)?.checked_sub(fold(right)?),
                BinaryOp::Multiply => fold(left)?.checked_mul(fold(right)?),
                _ => None,
            },
            _ => None,
        }
    }

    fn fold_string<'m>(&'m self, expr: &'m Expr, steps: &mut u32) -> Option<Cow<'m, str>> {
        *steps = steps.checked_sub(1)?;
        match &expr.kind {
            ExprKind::Literal(Literal::String(text)) => Some(Cow::Borrowed(text)),
            ExprKind::Constant(id) => self.fold_string(&self[*id].value, steps),
            ExprKind::Binary { op: BinaryOp::Add, left, right } => {
                Some(self.fold_string(left, steps)? + self.fold_string(right, steps)?)
            }
            _ => None,
        }
    }
}
