//! A global rule's outer query, shared out among tasks.
//!
//! It applies to a clause that only forbids some instances of an entity, in a rule with no
//! statements. Each instance is tested alone, so the clause is violated if any share violates it,
//! and its culprits are those of all the shares.

use express_sema::model::Model;

use crate::ir::{Action, Method, Op, Program, Query};

pub(super) fn run(program: &mut Program, _: &Model) {
    for routine in program.algorithms.values_mut() {
        if !routine.body.iter().all(|it| matches!(it.action, Action::Clause(_))) {
            continue;
        }
        for clause in &mut routine.body {
            let query = &mut clause.operands[0];
            if query.op == Op::Query(Query::Forbid)
                && matches!(query.operands[0].op, Op::ReadableExtent(_))
            {
                query.operands[0].wrap(|all| Op::Method(Method::Share).on([all]));
                clause.action = Action::Clause(true);
            }
        }
    }
}
