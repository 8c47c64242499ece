//! What an expression may evaluate to.

use super::outcomes::{Outcomes, holds};
use super::statements::Variables;
use super::{Callee, Probe};
use crate::lint::Effect;
use crate::model::*;

const UNSET: Outcomes = Outcomes::UNSET;

impl Probe<'_> {
    /// The truth values of a condition.
    pub(super) fn truth(&mut self, condition: &Expr, variables: &Variables) -> Outcomes {
        match self.sorter.condition(condition) {
            Some(misfit) => self.slip(condition.span, &misfit.warning.message, UNSET).truth(),
            None => self.value(condition, variables).truth(),
        }
    }

    pub(super) fn value(&mut self, expr: &Expr, variables: &Variables) -> Outcomes {
        if !self.step() {
            return Outcomes::ANY;
        }
        let mut misfits = self.sorter.misfits(expr).into_iter();
        if let Some((effect, warning)) = misfits.find_map(|it| Some((it.effect?, it.warning))) {
            let outcomes = match effect {
                Effect::Void if expr.ty == Type::Logical => Outcomes::UNKNOWN,
                Effect::Void => UNSET,
                Effect::NeverTrue => Outcomes::FALSE | Outcomes::UNKNOWN,
                Effect::NeverFalse => Outcomes::TRUE | Outcomes::UNKNOWN,
            };
            return self.slip(warning.span, &warning.message, outcomes);
        }
        if let ExprKind::Attribute { .. } | ExprKind::Literal(Literal::Indeterminate) = expr.kind
            && let Some(warning) = self.unresolved.get(&(expr.span.file, expr.span.end))
        {
            let help = warning.help.as_ref().map(|help| format!(" ({help})"));
            let message = warning.message.clone() + &help.unwrap_or_default();
            return self.slip(expr.span, &message, UNSET);
        }
        self.sound_value(expr, variables)
    }

    fn sound_value(&mut self, expr: &Expr, variables: &Variables) -> Outcomes {
        match &expr.kind {
            ExprKind::Literal(value) => literal(value),
            ExprKind::Variable(id) => variables.get(id).copied().unwrap_or(Outcomes::ANY),
            ExprKind::Aggregate(elements) if elements.is_empty() => Outcomes::EMPTY,
            ExprKind::Attribute { base, attribute, .. } => match self.value(base, variables) {
                UNSET => UNSET,
                _ => attribute.map_or(Outcomes::ANY, |id| self.attribute(id)),
            },
            ExprKind::Call { function, arguments } => {
                let arguments = arguments.iter().map(|it| match self.value(it, variables) {
                    // Other values would only multiply what is remembered.
                    outcomes if outcomes.is_unset_or(Outcomes::EMPTY) => outcomes,
                    _ => Outcomes::ANY,
                });
                let arguments = arguments.collect();
                self.call(Callee::Function(*function), arguments, &|this, arguments| {
                    this.result(*function, arguments)
                })
            }
            ExprKind::Builtin { function, arguments } => {
                self.builtin(*function, arguments, variables)
            }
            ExprKind::Unary { op: UnaryOp::Not, operand } => {
                self.truth(operand, variables).negated()
            }
            ExprKind::Binary { op, left, right } => self.binary(*op, left, right, variables),
            ExprKind::Query { source, condition, .. } => self.query(source, condition, variables),
            ExprKind::Index { base, .. }
                if self.value(base, variables).is_unset_or(Outcomes::EMPTY) =>
            {
                UNSET
            }
            ExprKind::Index { index, .. } => self.unless_unset(&[index], variables),
            ExprKind::Group { base, .. } | ExprKind::Unary { operand: base, .. } => {
                self.unless_unset(&[base], variables)
            }
            ExprKind::Slice { base, start, end } => {
                self.unless_unset(&[base, start, end], variables)
            }
            ExprKind::Interval { low, item, high, .. } => {
                self.unless_unset(&[low, item, high], variables).truth()
            }
            _ => Outcomes::ANY,
        }
    }

    /// Anything, or `?` if one of the operands is.
    fn unless_unset(&mut self, operands: &[&Expr], variables: &Variables) -> Outcomes {
        let is_unset = operands.iter().any(|it| self.value(it, variables) == UNSET);
        if is_unset { UNSET } else { Outcomes::ANY }
    }

    fn attribute(&mut self, id: AttributeId) -> Outcomes {
        let model = self.model;
        match &model[id].kind {
            AttributeKind::Derived(value) if !self.redeclared.contains(&model.origin(id)) => {
                let derive = |this: &mut Self, _: &[Outcomes]| this.value(value, &Variables::new());
                self.call(Callee::Derived(id), Vec::new(), &derive) | UNSET
            }
            _ => Outcomes::ANY,
        }
    }

    fn binary(
        &mut self,
        op: BinaryOp,
        left: &Expr,
        right: &Expr,
        variables: &Variables,
    ) -> Outcomes {
        if matches!(op, BinaryOp::And | BinaryOp::Or | BinaryOp::Xor) {
            return self.truth(left, variables).combine(op, self.truth(right, variables));
        }
        let (a, b) = (self.value(left, variables), self.value(right, variables));
        let integer = |outcomes: Outcomes, expr: &Expr| match outcomes.is_unset_or(Outcomes::ZERO) {
            true => outcomes.has(Outcomes::ZERO).then_some(0),
            false => self.model.integer(expr),
        };
        let order = || Some(integer(b, right)?.cmp(&integer(a, left)?).reverse());
        match (op.precedence() == 1).then(order).flatten().and_then(|order| holds(op, order)) {
            Some(holds) if (a | b).has(UNSET) => Outcomes::of(holds) | Outcomes::UNKNOWN,
            Some(holds) => Outcomes::of(holds),
            None => a.combine(op, b),
        }
    }

    fn query(&mut self, source: &Expr, condition: &Expr, variables: &Variables) -> Outcomes {
        let elements = self.value(source, variables);
        // An ARRAY keeps its size.
        let is_array =
            self.model.aggregate(&source.ty).is_some_and(|it| it.kind == AggregateKind::Array);
        if elements.is_unset_or(Outcomes::EMPTY) {
            elements
        } else if is_array || self.truth(condition, variables).has(Outcomes::TRUE) {
            Outcomes::ANY
        } else {
            elements.map(|it| if it == UNSET { UNSET } else { Outcomes::EMPTY })
        }
    }

    fn builtin(
        &mut self,
        function: Builtin,
        arguments: &[Expr],
        variables: &Variables,
    ) -> Outcomes {
        let first = self.value(&arguments[0], variables);
        let second = arguments.get(1).map(|it| self.value(it, variables));
        first.map(|it| match (function, it) {
            (Builtin::Exists, _) => Outcomes::of(it != UNSET),
            (Builtin::Nvl, UNSET) => second.unwrap_or(UNSET),
            (Builtin::Nvl, _) => it,
            (Builtin::Typeof | Builtin::Usedin | Builtin::Rolesof, UNSET) => Outcomes::EMPTY,
            (Builtin::Typeof | Builtin::Usedin | Builtin::Rolesof, _) => Outcomes::ANY,
            (Builtin::Odd | Builtin::ValueIn | Builtin::ValueUnique, UNSET) => Outcomes::UNKNOWN,
            (Builtin::ValueIn, _) if second == Some(UNSET) => Outcomes::UNKNOWN,
            (Builtin::Sizeof | Builtin::Hiindex, Outcomes::EMPTY) => Outcomes::ZERO,
            (_, UNSET) => UNSET,
            _ => Outcomes::ANY,
        })
    }
}

fn literal(value: &Literal) -> Outcomes {
    match value {
        Literal::Indeterminate => UNSET,
        Literal::True => Outcomes::TRUE,
        Literal::False => Outcomes::FALSE,
        Literal::Unknown => Outcomes::UNKNOWN,
        Literal::Integer(0) => Outcomes::ZERO,
        _ => Outcomes::OTHER,
    }
}
