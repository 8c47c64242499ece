//! An inner query that compares one attribute.
//!
//! It applies to a QUERY inside another that only counts, whose source is the same each time, and
//! that reads its variable once, as `x.a.b = other`. It then runs over a list of the `x.a.b`, which
//! has as many matches, and which [hoisting](super::hoist) computes once.

use express_sema::model::{BinaryOp, Model};

use crate::ir::{self, Expr, Method, Op, Program, Query, Var};

pub(super) fn run(program: &mut Program, _: &Model) {
    for routine in program.routines_mut() {
        ir::walk_mut(&mut routine.body, &mut |statement| {
            statement.operands.iter_mut().for_each(|it| rewrite(it, None));
        });
    }
}

/// `outer` is the variable of the query whose condition `expr` is in.
fn rewrite(expr: &mut Expr, outer: Option<Var>) {
    if let (Op::Query(Query::Count | Query::None), [source, lambda]) =
        (&expr.op, &mut expr.operands[..])
        && let Op::Lambda(each) = lambda.op
        && outer.is_some_and(|it| source.mentions(it) == 0)
        && lambda.mentions(each) == 1
        && let Some(compared) = compared(&mut lambda.operands[0], each)
    {
        let attribute = Op::Lambda(each).on([std::mem::replace(compared, each.into())]);
        source.wrap(|all| Op::Query(Query::Map).on([all, attribute]));
    }
    let outer = if let Op::Lambda(each) = expr.op { Some(each) } else { outer };
    expr.operands.iter_mut().for_each(|it| rewrite(it, outer));
}

fn compared(condition: &mut Expr, each: Var) -> Option<&mut Expr> {
    match condition.op {
        Op::Not => compared(&mut condition.operands[0], each),
        Op::Compare(BinaryOp::Equal | BinaryOp::NotEqual) | Op::Method(Method::IsSame) => condition
            .operands
            .iter_mut()
            .find(|it| matches!(it.op, Op::Attribute(..)) && is_chain(it, each)),
        _ => None,
    }
}

fn is_chain(expr: &Expr, each: Var) -> bool {
    match expr.parts() {
        (Op::Attribute(..) | Op::Group(_), [base]) => is_chain(base, each),
        _ => expr.is(each),
    }
}
