//! A nested algorithm becomes a plain function that takes its parents' variables as parameters.

use std::collections::{BTreeMap, BTreeSet};

use express_sema::model::{AlgorithmId, Model};

use crate::ir::{self, Action, Frame, Op, Program, Routine, Statement, Var};

/// Finds what each algorithm captures, and adds that to its calls.
pub(super) fn resolve(program: &mut Program, model: &Model) {
    let is_outer = |var: Var, id: AlgorithmId| match var {
        Var::Declared(it) | Var::Bound(it, _) => {
            model[it].owner.is_some_and(|owner| is_inside(model, id, owner))
        }
        Var::Made(_) => false,
    };
    let mut captured: BTreeMap<AlgorithmId, BTreeSet<Var>> = BTreeMap::new();
    let mut calls = Vec::new();
    for (&id, routine) in
        program.algorithms.iter().filter(|it| model[*it.0].header.parent.is_some())
    {
        let mut used: BTreeSet<Var> = routine.assigned();
        used.retain(|&it| is_outer(it, id));
        program.shared.extend(&used);
        ir::for_each_expr(&routine.body, &mut |it| match it.op {
            Op::Variable(var) if is_outer(var, id) => _ = used.insert(var),
            Op::Call(callee) => calls.push((id, callee)),
            _ => {}
        });
        captured.insert(id, used);
    }
    // A caller must have what its callees need.
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        for &(caller, callee) in &calls {
            for var in captured.get(&callee).cloned().unwrap_or_default() {
                has_grown |=
                    is_outer(var, caller) && captured.entry(caller).or_default().insert(var);
            }
        }
    }
    let shared = program.shared.clone();
    for routine in program.routines_mut() {
        ir::for_each_expr_mut(&mut routine.body, &mut |it| {
            let Op::Call(callee) = it.op else { return };
            for &var in captured.get(&callee).into_iter().flatten() {
                let op = if shared.contains(&var) { Op::Cell(var) } else { Op::Variable(var) };
                it.operands.push(op.alone());
            }
        });
    }
    for (id, routine) in &mut program.algorithms {
        routine.captured = captured.remove(id).into_iter().flatten().collect();
        if routine.captured.iter().any(|it| shared.contains(it)) {
            routine.frame = Frame::Nested;
        }
        drop_idle_definitions(routine, &shared);
    }
}

/// Only now is it known which bounds are needed, and which parameters need a copy to assign.
fn drop_idle_definitions(routine: &mut Routine, shared: &BTreeSet<Var>) {
    let (assigned, mut read) = (routine.assigned(), BTreeSet::new());
    ir::for_each_expr(&routine.body, &mut |it| read.extend(it.variable()));
    routine.body.retain(|statement: &Statement| match statement.parts() {
        (Action::Let(var @ Var::Bound(..)), ..) => read.contains(var),
        (Action::Let(var), [value], _) if value.is(*var) && routine.parameters.contains(var) => {
            assigned.contains(var) || shared.contains(var)
        }
        _ => true,
    });
}

/// Whether `inner` is declared within `outer`, at any depth.
pub(super) fn is_inside(model: &Model, inner: AlgorithmId, outer: AlgorithmId) -> bool {
    std::iter::successors(model[inner].header.parent, |&it| model[it].header.parent)
        .any(|it| it == outer)
}
