//! `countdown-loop`: a REPEAT that counts down with no `BY -1`, and so hardly runs.

use express_parser::Diagnostic;

use crate::model::{Builtin, Expr, ExprKind, Model, Statement, StatementKind};

pub(super) fn check(model: &Model, statement: &Statement) -> Option<Diagnostic> {
    let StatementKind::Repeat(repeat) = &statement.kind else {
        return None;
    };
    let counter = repeat.counter.as_ref().filter(|it| it.step.is_none())?;
    let (from, to) = (&counter.from, &counter.to);
    let message = match (model.integer(from), model.integer(to)) {
        (Some(from), Some(to)) if from > to => {
            "this loop counts down with no step, so it never runs"
        }
        (None, Some(0 | 1))
            if !matches!(from.kind, ExprKind::Unary { .. }) && !is_lower_end(from) =>
        {
            "this loop counts down with no step, so it does not run when it starts above its end"
        }
        _ if is_upper_end(from) && is_lower_end(to) => {
            "this loop counts down with no step, so it does not run when it starts above its end"
        }
        _ => return None,
    };
    let span = model[counter.variable].name.span.to(to.span);
    Some(Diagnostic::warning("countdown-loop", span, message).with_help("add `BY -1`"))
}

fn is_lower_end(bound: &Expr) -> bool {
    calls(bound, &[Builtin::Loindex, Builtin::Lobound])
}

fn is_upper_end(bound: &Expr) -> bool {
    calls(bound, &[Builtin::Hiindex, Builtin::Hibound, Builtin::Sizeof])
}

/// Whether `bound` is one of `functions`, give or take an offset.
fn calls(bound: &Expr, functions: &[Builtin]) -> bool {
    match &bound.kind {
        ExprKind::Builtin { function, .. } => functions.contains(function),
        ExprKind::Binary { left, right, .. } => {
            matches!(right.kind, ExprKind::Literal(_)) && calls(left, functions)
        }
        _ => false,
    }
}
