//! A local that starts as `?` and is assigned before it is read.
//!
//! It is declared at that assignment, if all its uses are there or later in the same block; or so in
//! each branch of the one statement that uses it. Nothing can then see its `?`, nor its value from
//! an earlier round of a loop.

use express_sema::model::Model;

use crate::ir::{Action, Expr, Program, Statement, Var};

pub(super) fn run(program: &mut Program, _: &Model) {
    for routine in program.algorithms.values_mut() {
        for at in (0..routine.body.len()).rev() {
            let (before, after) = routine.body.split_at_mut(at + 1);
            if let (&Action::Let(var), [value], _) = before[at].parts()
                && *value == Expr::INDETERMINATE
                && !program.shared.contains(&var)
                && let Some(assignments) = first_assignments(after, var)
            {
                assignments.into_iter().for_each(|it| *it = Action::Let(var));
                routine.body.remove(at);
            }
        }
    }
}

/// The assignments in `block` that could declare `var`, if every other use follows one of them.
fn first_assignments(block: &mut [Statement], var: Var) -> Option<Vec<&mut Action>> {
    let mut users = block.iter_mut().filter(|it| it.uses(var));
    let Some(first) = users.next() else { return Some(Vec::new()) };
    if first.operands.iter().any(|it| it.mentions(var) > 0) {
        return None;
    } else if first.action == Action::Assign(var) {
        return Some(vec![&mut first.action]);
    } else if users.next().is_some() || first.action.target() == Some(var) {
        return None;
    }
    let mut all = Vec::new();
    for inner in &mut first.blocks {
        all.append(&mut first_assignments(inner, var)?);
    }
    Some(all)
}
