//! A condition that reads only an instance's type.
//!
//! It applies to a QUERY of an entity's instances whose variable goes only to TYPEOF and EXISTS,
//! there or in the functions that it is given to. Instances of the same entities cannot be told
//! apart by those, so the condition runs once for each combination of entities.

use std::collections::BTreeSet;

use express_sema::model::{AlgorithmId, Model};

use crate::ir::{self, Expr, Method, Op, Program, Var};

/// The parameters, by function and position, of which only the type is read.
type TypeOnly = BTreeSet<(AlgorithmId, usize)>;

pub(super) fn run(program: &mut Program, model: &Model) {
    let (type_only, shared) = (type_only_parameters(program, model), program.shared.clone());
    for routine in program.routines_mut() {
        ir::for_each_expr_mut(&mut routine.body, &mut |query| {
            let (Op::Query(_), [source, lambda]) = query.parts() else { return };
            let Op::Lambda(each) = lambda.op else { return };
            if source.has(&|it| {
                matches!(it.op, Op::Extent(_) | Op::ReadableExtent(_) | Op::SharedExtent(_))
            }) && lambda.has(&|it| {
                matches!(it.op, Op::Call(_) | Op::Method(Method::TypeOf)) && it.mentions(each) > 0
            }) && !lambda.free_variables().iter().any(|it| shared.contains(it))
                && reads_only_type(lambda, each, &type_only)
            {
                let test = ir::make(&mut routine.made, "matches");
                let answer = Op::Lambda(each).on([Op::Answer(test).on([each.into()])]);
                let condition = std::mem::replace(&mut query.operands[1], answer);
                query.wrap(|query| Op::KeepByType(test).on([condition, query]));
            }
        });
    }
}

fn type_only_parameters(program: &Program, model: &Model) -> TypeOnly {
    let mut found = TypeOnly::new();
    loop {
        let known = found.len();
        for (id, routine) in program.plain_functions(model) {
            for (at, &parameter) in routine.parameters.iter().enumerate() {
                let mut fits = true;
                ir::walk(&routine.body, &mut |statement| {
                    fits = fits
                        && statement
                            .operands
                            .iter()
                            .all(|it| reads_only_type(it, parameter, &found));
                });
                found.extend(fits.then_some((id, at)));
            }
        }
        if found.len() == known {
            return found;
        }
    }
}

fn reads_only_type(expr: &Expr, var: Var, type_only: &TypeOnly) -> bool {
    let takes_type = |at: usize| match expr.op {
        Op::Is(_) | Op::IsAny(_) | Op::IsSimple(_) | Op::CountTypes(_) | Op::Exists => true,
        Op::Method(Method::TypeOf | Method::IsNamed) => at == 0,
        Op::Call(callee) => type_only.contains(&(callee, at)),
        _ => false,
    };
    let fits = |(at, it): (usize, &Expr)| {
        (it.is(var) && takes_type(at)) || reads_only_type(it, var, type_only)
    };
    expr.variable() != Some(var) && expr.operands.iter().enumerate().all(fits)
}
