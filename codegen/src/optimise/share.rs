//! A global rule's outer query, shared out among tasks.
//!
//! It applies to a clause that only forbids some instances of an entity, in a rule with no
//! statements. Each instance is tested alone, so the clause is violated if any share violates it,
//! and its culprits are those of all the shares.

use express_sema::model::Model;

use crate::ir::{Action, Op, Program, Query};

pub(super) fn run(program: &mut Program, _: &Model) {
    for routine in program.algorithms.values_mut() {
        if !routine.body.iter().all(|it| matches!(it.action, Action::Clause(_))) {
            continue;
        }
        for clause in &mut routine.body {
            let query = &mut clause.operands[0];
            if let (Op::Query(Query::Forbid), [source, _]) = (&query.op, &mut query.operands[..])
                && let Op::ReadableExtent(entity) = source.op
            {
                source.op = Op::SharedExtent(entity);
                clause.action = Action::Clause(true);
            }
        }
    }
}
