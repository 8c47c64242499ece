//! `missing-return`: a function that can reach its end.

use express_parser::Diagnostic;

use crate::model::*;

pub(super) fn check(model: &Model, algorithm: &Algorithm) -> Option<Diagnostic> {
    let is_function = matches!(algorithm.kind, AlgorithmKind::Function { .. });
    (is_function && exits(model, &algorithm.body).falls_through).then(|| {
        let name = &algorithm.header.name;
        let message = format!("function `{}` can end with no RETURN, giving `?`", name.text);
        Diagnostic::warning("missing-return", name.span, message)
            .with_help("if that is meant, end it with `RETURN (?);`")
    })
}

/// The ways out of a block, other than RETURN.
#[derive(Clone, Copy, Default)]
struct Exits {
    falls_through: bool,
    escapes: bool,
    skips: bool,
}

const ONWARD: Exits = Exits { falls_through: true, escapes: false, skips: false };

impl Exits {
    fn or(self, other: Exits) -> Exits {
        Exits {
            falls_through: self.falls_through || other.falls_through,
            escapes: self.escapes || other.escapes,
            skips: self.skips || other.skips,
        }
    }
}

fn exits(model: &Model, block: &[Statement]) -> Exits {
    let mut so_far = ONWARD;
    for statement in block {
        if so_far.falls_through {
            so_far.falls_through = false;
            so_far = so_far.or(statement_exits(model, &statement.kind));
        }
    }
    so_far
}

fn statement_exits(model: &Model, statement: &StatementKind) -> Exits {
    match statement {
        StatementKind::Return(_) => Exits::default(),
        StatementKind::Escape => Exits { escapes: true, ..Exits::default() },
        StatementKind::Skip => Exits { skips: true, ..Exits::default() },
        StatementKind::Alias { body, .. } => exits(model, body),
        StatementKind::If { then, otherwise, .. } => exits(model, then).or(exits(model, otherwise)),
        StatementKind::Case { selector, arms, otherwise } => {
            let rest = match otherwise.is_empty() && is_exhaustive(model, selector, arms) {
                true => Exits::default(),
                false => exits(model, otherwise),
            };
            arms.iter().fold(rest, |all, arm| all.or(exits(model, &arm.body)))
        }
        StatementKind::Repeat(repeat) => {
            Exits { falls_through: can_finish(model, repeat), ..Exits::default() }
        }
        _ => ONWARD,
    }
}

fn can_finish(model: &Model, repeat: &Repeat) -> bool {
    let is_not = |condition: &Option<Expr>, value| {
        condition.as_ref().is_some_and(|it| it.kind != ExprKind::Literal(value))
    };
    let body = exits(model, &repeat.body);
    repeat.counter.is_some()
        || is_not(&repeat.while_condition, Literal::True)
        || is_not(&repeat.until_condition, Literal::False) && (body.falls_through || body.skips)
        || body.escapes
}

/// Whether the labels name every value of the selector's type.
fn is_exhaustive(model: &Model, selector: &Expr, arms: &[CaseArm]) -> bool {
    let labels = || arms.iter().flat_map(|arm| &arm.labels).map(|it| &it.kind);
    let has = |value: &Literal| labels().any(|it| matches!(it, ExprKind::Literal(l) if l == value));
    match model.underlying(&selector.ty) {
        Type::Boolean => [Literal::True, Literal::False].iter().all(has),
        Type::Logical => [Literal::True, Literal::False, Literal::Unknown].iter().all(has),
        Type::Named(id) => match &model[*id].kind {
            TypeKind::Enumeration { items, .. } => items.iter().all(|item| {
                labels().any(|it| matches!(it, ExprKind::Item { key, .. } if *key == item.key))
            }),
            _ => false,
        },
        _ => false,
    }
}
