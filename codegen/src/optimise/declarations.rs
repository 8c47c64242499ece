//! A local that starts as `?` and is assigned before it is read.
//!
//! It is declared at that assignment, if all its uses are there or later in the same block. Nothing
//! can then see its `?`, nor its value from an earlier round of a loop.

use express_sema::model::Model;

use crate::ir::{Action, Expr, Program, Statement, Var};

pub(super) fn run(program: &mut Program, _: &Model) {
    for routine in program.algorithms.values_mut() {
        for at in (0..routine.body.len()).rev() {
            let (before, after) = routine.body.split_at_mut(at + 1);
            if let (&Action::Let(var), [value], _) = before[at].parts()
                && *value == Expr::INDETERMINATE
                && !program.shared.contains(&var)
                && declare_within(after, var)
            {
                routine.body.remove(at);
            }
        }
    }
}

/// Makes the first use of `var` in `block` its declaration, and says whether it could.
fn declare_within(block: &mut [Statement], var: Var) -> bool {
    let mut users = block.iter_mut().filter(|it| it.uses(var));
    let Some(first) = users.next() else { return true };
    if first.operands.iter().any(|it| it.mentions(var) > 0) {
        return false;
    } else if first.action == Action::Assign(var) {
        first.action = Action::Let(var);
        return true;
    }
    let is_alone = users.next().is_none() && first.action.target() != Some(var);
    let mut blocks = first.blocks.iter_mut().filter(|block| block.iter().any(|it| it.uses(var)));
    match (blocks.next(), blocks.next()) {
        (Some(only), None) => is_alone && declare_within(only, var),
        _ => false,
    }
}
