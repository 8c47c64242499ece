//! A union over a closure.
//!
//! It applies to `g(x)` that gives `own(x)`, and `own(y)` for each `y` that a [closure](super::closure)
//! reaches from `x` with nothing seen. That is `g(x) = own(x) + g(each of step(x))`, which the
//! runtime solves once for each strongly connected part of the data, so no closure is ever built.

use express_sema::model::{AlgorithmId, Model};

use super::closure;
use super::summary::{self, Term, reads_only, unconverted};
use crate::ir::{self, Action, Expr, Op, Program, Routine, Var};

pub(super) fn run(program: &mut Program, model: &Model) {
    let fused = |(id, routine)| Some((id, union(program, id, routine)?));
    for (id, attempt) in program.plain_functions(model).filter_map(fused).collect::<Vec<_>>() {
        let Some(routine) = program.algorithms.get_mut(&id) else { continue };
        let union = ir::make(&mut routine.made, "union");
        routine.body.insert(0, Action::Shortcut(union).on([attempt, union.into()]));
    }
}

fn union(program: &Program, id: AlgorithmId, routine: &Routine) -> Option<Expr> {
    let &[from] = &routine.parameters[..] else { return None };
    let terms = summary::gathering(routine)?;
    let [Term::Add(own), Term::For(reached, all, each)] = &terms[..] else { return None };
    let [Term::Add(theirs)] = &each[..] else { return None };
    let (&Op::Call(callee), arguments @ [_, _]) = unconverted(all).parts() else { return None };
    let closure = closure::recognise(callee, program.algorithms.get(&callee)?)?;
    let fits = arguments[closure.start].is(from)
        && arguments[1 - closure.start] == Op::List.alone()
        && reads_only(theirs, *reached)
        && are_alike(own, theirs, &mut vec![(from, *reached)]);
    fits.then(|| {
        Op::Union(id, true).on([from.into(), closure.step, Op::Lambda(from).on([own.clone()])])
    })
}

/// Whether the two are the same but for the names of the variables that are `paired`.
fn are_alike(a: &Expr, b: &Expr, paired: &mut Vec<(Var, Var)>) -> bool {
    match (&a.op, &b.op) {
        (Op::Variable(a), Op::Variable(b)) => return paired.contains(&(*a, *b)),
        (Op::Lambda(a), Op::Lambda(b)) => paired.push((*a, *b)),
        (a, b) if a != b => return false,
        _ => {}
    }
    a.operands.len() == b.operands.len()
        && a.operands.iter().zip(&b.operands).all(|(a, b)| are_alike(a, b, paired))
}
