//! Expressions and literals.

use super::Printer;
use crate::ast::{BinaryOp, Expr, ExprKind, Literal, UnaryOp};

// These continue the scale of `BinaryOp::precedence`.
const ABOVE_COMPARISON: u8 = 2;
const FACTOR: u8 = 5;
const PRIMARY: u8 = 6;

impl Printer {
    pub(super) fn expr(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::Literal(literal) => self.literal(literal),
            ExprKind::SelfValue => self.text("SELF"),
            ExprKind::Pi => self.text("PI"),
            ExprKind::ConstE => self.text("CONST_E"),
            ExprKind::Name(name) => self.name(name),
            ExprKind::Call { callee, arguments } => {
                self.name(callee);
                self.list(arguments, Self::expr);
            }
            ExprKind::Attribute { base, name } => {
                self.qualified(base, ".");
                self.name(name);
            }
            ExprKind::Group { base, entity } => {
                self.qualified(base, "\\");
                self.name(entity);
            }
            ExprKind::Index { base, index, end } => {
                self.qualified(base, "[");
                self.expr(index);
                self.optional(":", end.as_deref(), Self::expr, "");
                self.text("]");
            }
            ExprKind::Unary { op, operand } => {
                self.text(match op {
                    UnaryOp::Plus => "+",
                    UnaryOp::Minus => "-",
                    UnaryOp::Not => "NOT ",
                });
                self.operand(operand, PRIMARY);
            }
            ExprKind::Binary { op, left, right } => {
                let level = op.precedence();
                let chains = level >= ABOVE_COMPARISON && *op != BinaryOp::Power;
                self.operand(left, if chains { level } else { level + 1 });
                self.operator(*op);
                self.operand(right, level + 1);
            }
            ExprKind::Interval { low, low_op, item, high_op, high } => {
                self.text("{");
                self.operand(low, ABOVE_COMPARISON);
                self.operator(*low_op);
                self.operand(item, ABOVE_COMPARISON);
                self.operator(*high_op);
                self.operand(high, ABOVE_COMPARISON);
                self.text("}");
            }
            ExprKind::Aggregate(elements) => {
                self.text("[");
                self.join(elements, ", ", |this, element| {
                    this.expr(&element.value);
                    this.optional(" : ", element.repetition.as_ref(), Self::expr, "");
                });
                self.text("]");
            }
            ExprKind::Query { variable, source, condition } => {
                self.text("QUERY(");
                self.name(variable);
                self.text(" <* ");
                self.operand(source, ABOVE_COMPARISON);
                self.text(" | ");
                self.expr(condition);
                self.text(")");
            }
        }
    }

    pub(super) fn parenthesized(&mut self, expr: &Expr) {
        self.text("(");
        self.expr(expr);
        self.text(")");
    }

    /// Adds parentheses unless `expr` binds at least as tightly as `level`.
    fn operand(&mut self, expr: &Expr, level: u8) {
        let own = match &expr.kind {
            ExprKind::Binary { op, .. } => op.precedence(),
            ExprKind::Unary { .. }
            | ExprKind::Interval { .. }
            | ExprKind::Aggregate(_)
            | ExprKind::Query { .. } => FACTOR,
            ExprKind::Literal(Literal::Integer(value)) if *value < 0 => FACTOR,
            ExprKind::Literal(Literal::Real(value)) if value.is_sign_negative() => FACTOR,
            _ => PRIMARY,
        };
        if own < level { self.parenthesized(expr) } else { self.expr(expr) }
    }

    fn qualified(&mut self, base: &Expr, qualifier: &str) {
        match base.kind {
            // The dot would join the number.
            ExprKind::Literal(Literal::Integer(_)) => self.parenthesized(base),
            _ => self.operand(base, PRIMARY),
        }
        self.text(qualifier);
    }

    fn operator(&mut self, op: BinaryOp) {
        self.text(" ");
        self.text(op.symbol());
        self.text(" ");
    }

    fn literal(&mut self, literal: &Literal) {
        match literal {
            Literal::Indeterminate => self.text("?"),
            Literal::True => self.text("TRUE"),
            Literal::False => self.text("FALSE"),
            Literal::Unknown => self.text("UNKNOWN"),
            Literal::Integer(value) => self.text(&value.to_string()),
            Literal::Real(value) => {
                let shortest = format!("{value:?}");
                let point = if shortest.contains('.') { "E" } else { ".0E" };
                self.text(&shortest.replace('e', point));
            }
            Literal::String(value) => self.string(value),
            Literal::Binary(digits) => self.text(&format!("%{digits}")),
        }
    }

    pub(super) fn string(&mut self, value: &str) {
        if value.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
            self.text(&format!("'{}'", value.replace('\'', "''")));
        } else {
            self.text("\"");
            self.0.extend(value.chars().map(|c| format!("{:08X}", u32::from(c))));
            self.text("\"");
        }
    }
}
