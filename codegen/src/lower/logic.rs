//! Expressions as truth values, and what a rule notes for its report.

use express_sema::model::{BinaryOp, Builtin, Expr, ExprKind, Literal, UnaryOp};

use super::scope::{Explains, Scope};
use super::type_tests::{string_literal, type_of_subject};
use super::values::is_arithmetic;
use crate::ir::{self, Method, Op, Query};

/// The longest expression that a report quotes whole.
const MAX_QUOTED: usize = 72;

impl<'m> Scope<'m> {
    /// The condition of a WHERE rule.
    pub fn rule_condition(&mut self, condition: &'m Expr, own_value: bool) -> ir::Expr {
        self.explains = Explains { operands: true, own_value, culprits: Some(true) };
        let test = self.test(condition);
        self.explains = Explains::default();
        test
    }

    /// `expr` where a truth value is wanted.
    pub fn test(&mut self, expr: &'m Expr) -> ir::Expr {
        match &expr.kind {
            ExprKind::Unary { op: UnaryOp::Not, operand } => {
                Op::Not.on([self.test_wanting(operand, self.explains.culprits.map(|it| !it))])
            }
            ExprKind::Binary { op, left, right }
                if !is_arithmetic(*op) && *op != BinaryOp::Combine =>
            {
                self.emptiness(*op, left, right)
                    .unwrap_or_else(|| self.binary_test(*op, left, right))
            }
            ExprKind::Interval { low, low_op, item, high_op, high } => {
                let [with_low, with_high] = [low_op, high_op].map(|op| *op == BinaryOp::LessEqual);
                self.relation(Op::Between(with_low, with_high), [&**low, item, high])
            }
            ExprKind::Builtin { function: Builtin::Exists, arguments } => {
                self.relation(Op::Exists, arguments)
            }
            ExprKind::Builtin { function: Builtin::Odd, arguments } => {
                self.relation(Op::Odd, arguments)
            }
            ExprKind::Builtin { function: Builtin::ValueIn, arguments } => {
                self.relation(Op::Method(Method::HasValue), arguments)
            }
            ExprKind::Builtin { function: Builtin::ValueUnique, arguments } => {
                self.relation(Op::Method(Method::HasUniqueValues), arguments)
            }
            ExprKind::Call { function, arguments } => self.relation(Op::Call(*function), arguments),
            _ => self.operand(expr),
        }
    }

    /// A test of which the rule wants this truth value, if either.
    fn test_wanting(&mut self, expr: &'m Expr, wanted: Option<bool>) -> ir::Expr {
        let outer = std::mem::replace(&mut self.explains.culprits, wanted);
        let test = self.test(expr);
        self.explains.culprits = outer;
        test
    }

    fn binary_test(&mut self, op: BinaryOp, left: &'m Expr, right: &'m Expr) -> ir::Expr {
        let text = string_literal(right)
            .map(|it| (left, it))
            .or(string_literal(left).map(|it| (right, it)));
        match (op, text) {
            (BinaryOp::And, _) => Op::And.on([self.test(left), self.test(right)]),
            (BinaryOp::Or, _) => Op::Or.on([self.test(left), self.test(right)]),
            (BinaryOp::Xor, _) => Op::Xor.on([left, right].map(|it| self.test_wanting(it, None))),
            (BinaryOp::In, _) => self.membership(left, right),
            (BinaryOp::Like, _) => self.relation(Op::Method(Method::IsLike), [left, right]),
            (BinaryOp::Same | BinaryOp::NotSame, _) => negated_if(
                op == BinaryOp::NotSame,
                self.relation(Op::Method(Method::IsSame), [left, right]),
            ),
            (BinaryOp::Equal | BinaryOp::NotEqual, Some((subject, text))) => negated_if(
                op == BinaryOp::NotEqual,
                self.relation(Op::IsText(text.to_owned()), [subject]),
            ),
            _ if is_trivial(left)
                && !is_variable(left)
                && !matches!(right.kind, ExprKind::Literal(_)) =>
            {
                self.relation(Op::Compare(mirrored(op)), [right, left])
            }
            _ => self.relation(Op::Compare(op), [left, right]),
        }
    }

    fn relation(&mut self, op: Op, operands: impl IntoIterator<Item = &'m Expr>) -> ir::Expr {
        op.on(operands.into_iter().map(|it| self.operand(it)))
    }

    fn membership(&mut self, element: &'m Expr, aggregate: &'m Expr) -> ir::Expr {
        match (type_of_subject(aggregate), &aggregate.kind) {
            (Some(subject), _) => match string_literal(element) {
                Some(name) => self.type_test(name, subject),
                None => self.relation(Op::Method(Method::IsNamed), [subject, element]),
            },
            (_, ExprKind::Aggregate(choices))
                if !choices.is_empty()
                    && choices.iter().all(|(it, count)| is_trivial(it) && count.is_none()) =>
            {
                let element = self.operand(element);
                match choices.iter().map(|(it, _)| string_literal(it).map(str::to_owned)).collect()
                {
                    Some(texts) => Op::IsAnyText(texts).on([element]),
                    None => Op::IsAmong.on([element]
                        .into_iter()
                        .chain(choices.iter().map(|it| self.value(&it.0)))),
                }
            }
            _ => self.relation(Op::Method(Method::IsIn), [element, aggregate]),
        }
    }

    /// `x = []`, `SIZEOF(x) = 0`, `SIZEOF(x) > 0` and their kin, where that saves work or names culprits.
    fn emptiness(&mut self, op: BinaryOp, left: &'m Expr, right: &'m Expr) -> Option<ir::Expr> {
        let (aggregate, is_negated) = emptiness_test(op, left, right)
            .or_else(|| emptiness_test(mirrored(op), right, left))?;
        let blames = self.explains.culprits == Some(!is_negated);
        if let Some((subject, types)) = self.type_count(aggregate) {
            return Some(negated_if(!is_negated, self.relation(Op::IsAny(types), [subject])));
        }
        let test = if matches!(aggregate.kind, ExprKind::Query { .. }) {
            self.query(if blames { Query::Forbid } else { Query::None }, aggregate)
        } else if blames && matches!(aggregate.kind, ExprKind::Variable(_)) {
            // A global rule has gathered its culprits in a local.
            let each = Op::Lambda(self.make("culprit")).on([Op::Literal(Literal::True).alone()]);
            Op::Query(Query::Forbid).on([self.operand(aggregate), each])
        } else if [left, right].iter().any(|side| matches!(side.kind, ExprKind::Aggregate(_))) {
            self.relation(Op::Method(Method::IsEmpty), [aggregate])
        } else {
            return None;
        };
        Some(negated_if(is_negated, test))
    }

    /// `expr` as a value that the report of a failed rule shows.
    pub fn operand(&mut self, expr: &'m Expr) -> ir::Expr {
        let explains = std::mem::take(&mut self.explains);
        let is_worth_showing = match &expr.kind {
            ExprKind::SelfValue => explains.own_value,
            ExprKind::Variable(_) => true,
            ExprKind::Extent(_) => false,
            ExprKind::Aggregate(elements) => !elements.iter().all(|(it, _)| is_trivial(it)),
            _ => !is_trivial(expr),
        };
        let value = self.value(expr);
        self.explains = explains;
        if explains.operands && is_worth_showing {
            Op::Noted(self.quoted(expr)).on([value])
        } else {
            value
        }
    }

    fn quoted(&self, expr: &Expr) -> String {
        let text = self.sources.text(expr.span);
        let mut quoted = String::new();
        for word in text.split_whitespace() {
            // Listings wrap lines inside qualifiers and calls.
            let is_joined = quoted.is_empty()
                || quoted.ends_with(['.', '\\', '(', '['])
                || word.starts_with([')', ']', '\\', '.']);
            quoted.extend([if is_joined { "" } else { " " }, word]);
        }
        match quoted.char_indices().nth(MAX_QUOTED) {
            Some((end, _)) => format!("{}...", &quoted[..end]),
            None => quoted,
        }
    }
}

/// If `left op right` asks whether an aggregate is empty: the aggregate, and whether it is negated.
fn emptiness_test<'e>(op: BinaryOp, left: &'e Expr, right: &Expr) -> Option<(&'e Expr, bool)> {
    match (&left.kind, &right.kind) {
        (_, ExprKind::Aggregate(elements)) if elements.is_empty() => match op {
            BinaryOp::Equal => Some((left, false)),
            BinaryOp::NotEqual => Some((left, true)),
            _ => None,
        },
        (
            ExprKind::Builtin { function: Builtin::Sizeof, arguments },
            ExprKind::Literal(Literal::Integer(size)),
        ) => match (op, size) {
            (BinaryOp::Equal | BinaryOp::LessEqual, 0) | (BinaryOp::Less, 1) => {
                Some((&arguments[0], false))
            }
            (BinaryOp::NotEqual | BinaryOp::Greater, 0) | (BinaryOp::GreaterEqual, 1) => {
                Some((&arguments[0], true))
            }
            _ => None,
        },
        _ => None,
    }
}

/// The operator that means the same with its operands swapped.
fn mirrored(op: BinaryOp) -> BinaryOp {
    match op {
        BinaryOp::Less => BinaryOp::Greater,
        BinaryOp::LessEqual => BinaryOp::GreaterEqual,
        BinaryOp::Greater => BinaryOp::Less,
        BinaryOp::GreaterEqual => BinaryOp::LessEqual,
        other => other,
    }
}

fn negated_if(is_negated: bool, test: ir::Expr) -> ir::Expr {
    if is_negated { Op::Not.on([test]) } else { test }
}

fn is_variable(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Variable(_) | ExprKind::SelfValue)
}

/// Whether `expr` is a constant or a name, with nothing to compute.
fn is_trivial(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Literal(_) | ExprKind::Item { .. } => true,
        ExprKind::Unary { op: UnaryOp::Minus, operand } => {
            matches!(operand.kind, ExprKind::Literal(_))
        }
        _ => is_variable(expr),
    }
}
