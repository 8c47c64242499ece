//! A variable's last use.
//!
//! In `s := s + x` and in `RETURN (s)` nothing reads the old `s` again, provided that the statement
//! names it only there. It is moved and not copied, so the runtime can append in place.

use express_sema::model::Model;

use crate::ir::{self, Action, Expr, Op, Program, Taker, Var, Want};

pub(super) fn run(program: &mut Program, _: &Model) {
    for routine in program.algorithms.values_mut() {
        ir::walk_mut(&mut routine.body, &mut |statement| {
            let mentions =
                |var: Var, all: &[Expr]| all.iter().map(|it| it.mentions(var)).sum::<usize>();
            for at in 0..statement.operands.len() {
                let Some(var) = consumed(&mut statement.operands[at]).variable() else { continue };
                let is_last = match statement.action {
                    Action::Assign(target) => target == var,
                    Action::Return => true,
                    Action::Shortcut(attempt) => attempt == var,
                    _ => false,
                };
                if is_last
                    && mentions(var, &statement.operands) == 1
                    && !program.shared.contains(&var)
                {
                    consumed(&mut statement.operands[at]).op = Op::Moved(var);
                }
            }
        });
    }
}

/// The operand whose value `expr` is made from, by operations that take theirs.
fn consumed(expr: &mut Expr) -> &mut Expr {
    match expr.op {
        Op::Method(method) if method.signature().operands[0] == Want::Take => {
            consumed(&mut expr.operands[0])
        }
        Op::Conform(_, taker) if taker != Taker::Parameter => consumed(&mut expr.operands[0]),
        _ => expr,
    }
}
