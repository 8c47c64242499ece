//! Reachability, written as a walk of every path.
//!
//! It applies to `f(x, seen)` that gives, for each `n` of `step(x)` that is not in `seen + x`, both
//! `n` and `f(n, seen + x)`. That is all that a path from `x` leads to without passing `x` or
//! anything seen. The first visits of such paths are in the order of a depth-first walk that marks
//! what it has met, so one such walk gives the same SET in the same order, on cycles too.

use express_sema::model::{AlgorithmId, Model};

use super::summary::{self, Term, reads_only, unconverted};
use crate::ir::{self, Action, Expr, Method, Op, Program, Routine, Var};

/// A function of that shape.
pub(super) struct Closure {
    /// Which parameter is `x`. The other is `seen`.
    pub start: usize,
    /// As a lambda.
    pub step: Expr,
}

pub(super) fn run(program: &mut Program, model: &Model) {
    let found =
        program.plain_functions(model).filter_map(|(id, it)| Some((id, recognise(id, it)?)));
    for (id, Closure { start, step }) in found.collect::<Vec<_>>() {
        let Some(routine) = program.algorithms.get_mut(&id) else { continue };
        let [from, seen] = [start, 1 - start].map(|at| routine.parameters[at].into());
        let reached = ir::make(&mut routine.made, "reached");
        let attempt = Op::Beyond.on([from, seen, step]);
        routine.body.insert(0, Action::Shortcut(reached).on([attempt, reached.into()]));
    }
}

pub(super) fn recognise(id: AlgorithmId, routine: &Routine) -> Option<Closure> {
    let terms = (routine.parameters.len() == 2).then(|| summary::gathering(routine))??;
    let [Term::For(next, step, each)] = &terms[..] else { return None };
    let [Term::If(is_new, added)] = &each[..] else { return None };
    let [Term::Add(first) | Term::Put(first), Term::Add(further)] = &added[..] else { return None };
    let (Op::Not, [is_seen]) = is_new.parts() else { return None };
    let (Op::Method(Method::IsIn), [tested, seen]) = is_seen.parts() else { return None };
    let fits = |start: usize| {
        let (from, before) = (routine.parameters[start], routine.parameters[1 - start]);
        unconverted(further).op == Op::Call(id)
            && [first, tested, &unconverted(further).operands[start]].iter().all(|it| it.is(*next))
            && [seen, &unconverted(further).operands[1 - start]]
                .iter()
                .all(|it| is_sum(it, before, from))
            && reads_only(step, from)
    };
    let start = (0..2).find(|&it| fits(it))?;
    Some(Closure { start, step: Op::Lambda(routine.parameters[start]).on([step.clone()]) })
}

fn is_sum(expr: &Expr, seen: Var, from: Var) -> bool {
    matches!(unconverted(expr).parts(), (Op::Method(Method::Plus | Method::WithElement), [left, right])
        if unconverted(left).is(seen) && right.is(from))
}
