//! A search through a graph for something that two values share.
//!
//! It applies to `p(x, y)` that is TRUE if `own(x)` meets `wanted(y)`, or if `p(n, y)` is for some
//! `n` of `step(x)`, and else FALSE. Meeting distributes over union, so that is whether the union
//! of `own` over all that `x` reaches meets `wanted(y)`, and that union is the same for every `y`.
//! On a cycle the function may never end, so there it runs as written.

use express_sema::model::{AlgorithmId, Model};

use super::summary::{self, Term, non_empty, reads_only};
use crate::ir::{self, Action, Expr, Method, Op, Program, Routine};

/// A function of that shape.
pub(super) struct Search {
    /// Which parameter is `x`. The other is `y`.
    pub start: usize,
    /// As lambdas.
    pub step: Expr,
    pub own: Expr,
    pub wanted: Expr,
    /// Whether `wanted` is an aggregate to intersect, and not one element.
    pub intersects: bool,
}

pub(super) fn run(program: &mut Program, model: &Model) {
    let found =
        program.plain_functions(model).filter_map(|(id, it)| Some((id, recognise(id, it)?)));
    for (id, search) in found.collect::<Vec<_>>() {
        let Some(routine) = program.algorithms.get_mut(&id) else { continue };
        let (from, union) =
            (routine.parameters[search.start], ir::make(&mut routine.made, "union"));
        let attempt = Op::Union(id, false).on([from.into(), search.step, search.own]);
        let meets = match search.intersects {
            true => {
                let common = Op::Method(Method::Times).on([union.into(), search.wanted]);
                Op::Not.on([Op::Method(Method::IsEmpty).on([common])])
            }
            false => Op::Method(Method::IsIn).on([search.wanted, union.into()]),
        };
        routine.body.insert(0, Action::Shortcut(union).on([attempt, Op::Holds.on([meets])]));
    }
}

pub(super) fn recognise(id: AlgorithmId, routine: &Routine) -> Option<Search> {
    let terms = (routine.parameters.len() == 2).then(|| summary::finding(routine))??;
    let [Term::If(here, found), Term::For(next, step, each)] = &terms[..] else { return None };
    let [Term::If(further, found_further)] = &each[..] else { return None };
    let sides = match non_empty(here).map_or(here.parts(), Expr::parts) {
        (Op::Method(Method::Times), [a, b]) if non_empty(here).is_some() => {
            vec![(a, b, true), (b, a, true)]
        }
        (Op::Method(Method::IsIn), [element, all]) if non_empty(here).is_none() => {
            vec![(all, element, false)]
        }
        _ => return None,
    };
    let is_call = further.op == Op::Call(id)
        && [found, found_further].iter().all(|it| it[..] == [Term::Found]);
    let start = (0..2).find(|&it| is_call && further.operands[it].is(*next))?;
    let (from, other) = (routine.parameters[start], routine.parameters[1 - start]);
    let (own, wanted, intersects) =
        sides.into_iter().find(|it| reads_only(it.0, from) && reads_only(it.1, other))?;
    let [step, own] =
        [step, own].map(|it| reads_only(it, from).then(|| Op::Lambda(from).on([it.clone()])));
    let search = Search { start, step: step?, own: own?, wanted: wanted.clone(), intersects };
    further.operands[1 - start].is(other).then_some(search)
}
