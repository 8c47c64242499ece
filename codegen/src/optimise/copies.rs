//! A function that only gathers its argument's elements into a SET.
//!
//! Where all of them are instances, that is done in one go. The step of a closure need not call
//! the function at all if it is given users: a walk skips repeats by itself.

use std::collections::BTreeSet;

use express_sema::model::{AlgorithmId, Model};

use super::summary::{self, Term, unconverted};
use crate::ir::{self, Action, Expr, Method, Op, Program, Query, Routine};

pub(super) fn run(program: &mut Program, model: &Model) {
    let found = program.plain_functions(model).filter(|it| is_copy(it.1));
    let copies: BTreeSet<AlgorithmId> = found.map(|it| it.0).collect();
    for (_, routine) in program.algorithms.iter_mut().filter(|it| copies.contains(it.0)) {
        let set = ir::make(&mut routine.made, "set");
        let attempt = Op::Method(Method::InstanceSet).on([routine.parameters[0].into()]);
        routine.body.insert(0, Action::Shortcut(set).on([attempt, set.into()]));
    }
    for routine in program.routines_mut() {
        ir::for_each_expr_mut(&mut routine.body, &mut |walk| match walk.op {
            Op::Union(..) | Op::Targets(..) => {
                skip_copy(&mut walk.operands[1].operands[0], &copies)
            }
            Op::Beyond => skip_copy(&mut walk.operands[2].operands[0], &copies),
            _ => {}
        });
    }
}

fn is_copy(routine: &Routine) -> bool {
    let &[given] = &routine.parameters[..] else { return false };
    matches!(summary::gathering(routine).as_deref(), Some([Term::Add(all)]) if unconverted(all).is(given))
}

fn skip_copy(step: &mut Expr, copies: &BTreeSet<AlgorithmId>) {
    match step.parts() {
        (Op::Query(Query::Filter), _) => skip_copy(&mut step.operands[0], copies),
        (Op::Call(id), [users])
            if copies.contains(id)
                && matches!(users.op, Op::Method(Method::Users) | Op::UsedIn(..)) =>
        {
            *step = users.clone();
        }
        _ => {}
    }
}
