//! A query of an entity's instances that asks first who uses each.
//!
//! It applies where the condition starts with a test that is FALSE if `USEDIN(x, role)` is empty.
//! Then only what that role refers to can match, and the query runs as written on those alone.

use express_sema::model::{AttributeId, BinaryOp, Literal, Model, TypeId};

use crate::ir::{self, Expr, Method, Op, Program, Query, Var};

pub(super) fn run(program: &mut Program, _: &Model) {
    for routine in program.routines_mut() {
        ir::for_each_expr_mut(&mut routine.body, &mut |query| {
            if let (Op::Query(_), [source, lambda]) = query.parts()
                && let Op::Extent(entity) | Op::ReadableExtent(entity) = source.op
                && let (&Op::Lambda(each), [condition]) = lambda.parts()
                && let Some((user, attribute, false)) = when_unused(condition, each)
            {
                let used = Op::UsedExtent(entity, user, attribute).alone();
                query.operands[0].wrap(|all| Op::Otherwise.on([used, all]));
            }
        });
    }
}

/// A role, and the truth value that `test` has at once if `each` is not used in it.
fn when_unused(test: &Expr, each: Var) -> Option<(TypeId, AttributeId, bool)> {
    let with = |(user, attribute): (TypeId, AttributeId), truth| (user, attribute, truth);
    match test.parts() {
        (Op::Not, [inner]) => when_unused(inner, each).map(|it| (it.0, it.1, !it.2)),
        (Op::And, [first, _]) => when_unused(first, each).filter(|it| !it.2),
        (Op::Or, [first, _]) => when_unused(first, each).filter(|it| it.2),
        (Op::Query(Query::None), [users, _]) => Some(with(role(users, each)?, true)),
        (Op::Compare(op), [size, Expr { op: Op::Literal(Literal::Integer(limit)), .. }]) => {
            let (Op::Method(Method::Size) | Op::Query(Query::Count), [users, ..]) = size.parts()
            else {
                return None;
            };
            let truth = match op {
                BinaryOp::Equal => 0 == *limit,
                BinaryOp::NotEqual => 0 != *limit,
                BinaryOp::Less => 0 < *limit,
                BinaryOp::LessEqual => 0 <= *limit,
                BinaryOp::Greater => 0 > *limit,
                BinaryOp::GreaterEqual => 0 >= *limit,
                _ => return None,
            };
            Some(with(role(users, each)?, truth))
        }
        _ => None,
    }
}

fn role(users: &Expr, each: Var) -> Option<(TypeId, AttributeId)> {
    match users.parts() {
        (&Op::UsedIn(user, attribute), [target]) if target.is(each) => Some((user, attribute)),
        (Op::Query(Query::Filter), [source, _]) => role(source, each),
        _ => None,
    }
}
