//! A query of an entity's instances that asks first who uses each.
//!
//! It applies where the condition starts with a test that is FALSE if `USEDIN(x, role)` is empty,
//! for one role or for a few. Then only what those refer to can match, and the query runs as written
//! on those alone.

use express_sema::model::{AttributeId, BinaryOp, Literal, Model, TypeId};

use crate::ir::{self, Expr, Method, Op, Program, Query, Var};

pub(super) fn run(program: &mut Program, _: &Model) {
    for routine in program.routines_mut() {
        ir::for_each_expr_mut(&mut routine.body, &mut |query| {
            if let (Op::Query(_), [source, lambda]) = query.parts()
                && let Op::Extent(entity) | Op::ReadableExtent(entity) = source.op
                && let (&Op::Lambda(each), [condition]) = lambda.parts()
                && let Some((roles, false)) = when_unused(condition, each)
            {
                let used = Op::UsedExtent(entity, roles).alone();
                query.operands[0].wrap(|all| Op::Otherwise.on([used, all]));
            }
        });
    }
}

type Roles = Vec<(TypeId, AttributeId)>;

/// Some roles, and the truth value that `test` has at once if `each` is used in none of them.
fn when_unused(test: &Expr, each: Var) -> Option<(Roles, bool)> {
    match test.parts() {
        (Op::Not, [inner]) => when_unused(inner, each).map(|it| (it.0, !it.1)),
        (op @ (Op::And | Op::Or), [first, second]) => {
            let (roles, truth) = when_unused(first, each)?;
            if truth == (*op == Op::Or) {
                return Some((roles, truth));
            }
            when_unused(second, each).map(|it| ([roles, it.0].concat(), it.1))
        }
        (Op::Query(Query::None), [users, _]) => Some((vec![role(users, each)?], true)),
        (Op::Compare(op), [size, Expr { op: Op::Literal(Literal::Integer(limit)), .. }]) => {
            let truth = match op {
                BinaryOp::Equal => 0 == *limit,
                BinaryOp::NotEqual => 0 != *limit,
                BinaryOp::Less => 0 < *limit,
                BinaryOp::LessEqual => 0 <= *limit,
                BinaryOp::Greater => 0 > *limit,
                BinaryOp::GreaterEqual => 0 >= *limit,
                _ => return None,
            };
            Some((counted(size, each)?, truth))
        }
        _ => None,
    }
}

/// Some roles, if `size` is zero when `each` is used in none of them.
fn counted(size: &Expr, each: Var) -> Option<Roles> {
    match size.parts() {
        (Op::Method(Method::Size) | Op::Query(Query::Count), [users, ..]) => {
            Some(vec![role(users, each)?])
        }
        (Op::Arithmetic(BinaryOp::Add), [a, b]) => {
            Some([counted(a, each)?, counted(b, each)?].concat())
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
