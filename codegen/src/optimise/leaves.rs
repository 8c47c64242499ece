//! A function that calls nothing and goes through no aggregate.
//!
//! It cannot recurse, and costs less than looking its result up would. So it is a plain Rust
//! function, with no count of depth and nothing remembered.

use express_sema::model::{Literal, Model};

use crate::ir::{self, Action, Expr, Frame, Method, Op, Program, Sort};

pub(super) fn run(program: &mut Program, _: &Model) {
    for routine in program.algorithms.values_mut() {
        let mut is_leaf = true;
        ir::walk(&routine.body, &mut |statement| {
            if let Action::Loop(counter) = statement.action {
                is_leaf &=
                    counter.is_some_and(|it| routine.sorts.get(&it) == Some(&Sort::Primitive));
            }
            is_leaf &= !statement.operands.iter().any(|it| it.has(&may_be_dear));
        });
        if is_leaf {
            routine.frame = Frame::Bare;
        }
    }
}

fn may_be_dear(expr: &Expr) -> bool {
    use Method::{HiBound, HiIndex, Index, LoBound, LoIndex, Size};
    match expr.op {
        Op::Method(method) => {
            !matches!(method, Index | Size | LoIndex | HiIndex | LoBound | HiBound)
        }
        // Two instances or aggregates are compared deeply.
        Op::Compare(_) => !matches!(
            expr.operands[1].op,
            Op::Literal(Literal::Integer(_) | Literal::Real(_)) | Op::Item(..)
        ),
        Op::Call(_) | Op::Query(_) | Op::UsedIn(..) | Op::Repeated => true,
        Op::Conform(express_sema::model::Type::Aggregate(_), _) => expr.operands[0].op != Op::List,
        _ => false,
    }
}
