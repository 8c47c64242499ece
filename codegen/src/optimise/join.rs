//! A join, written as nested queries.
//!
//! It applies to a QUERY of `y` over an entity whose condition starts with a [search](super::search)
//! `p(x, y)`, where what is wanted of `y` is an inverse attribute. Then `p` is TRUE only for a `y`
//! that a member of the union for `x` refers to. The query runs as written on those alone, in the
//! same order.

use std::collections::BTreeMap;

use express_sema::model::{AlgorithmId, AttributeId, AttributeKind, Model, TypeId};

use super::search::{self, Search};
use crate::ir::{self, Expr, Op, Program, Query};

pub(super) fn run(program: &mut Program, model: &Model) {
    let keyed = |(id, routine)| {
        let search = search::recognise(id, routine)?;
        Some((id, (inverse(model, &search, routine.parameters[1 - search.start])?, search)))
    };
    let searches: BTreeMap<AlgorithmId, _> =
        program.plain_functions(model).filter_map(keyed).collect();
    for routine in program.routines_mut() {
        ir::for_each_expr_mut(&mut routine.body, &mut |query| {
            if let Some(targets) = targets(model, &searches, query) {
                query.operands[0].wrap(|all| Op::Otherwise.on([targets, all]));
            }
        });
    }
}

/// The entity that has the wanted inverse attribute, and the attribute that it is the inverse of.
fn inverse(model: &Model, search: &Search, other: ir::Var) -> Option<(TypeId, AttributeId)> {
    let (&Op::Attribute(_, Some(id), _), [base]) = search.wanted.parts() else { return None };
    let AttributeKind::Inverse { attribute, .. } = model[id].kind else { return None };
    let is_same = |kind: &AttributeKind| matches!(kind, AttributeKind::Inverse { attribute: it, .. } if *it == attribute);
    let mut redeclarations =
        model.attributes.iter().filter(|it| it.redeclares == Some(model.origin(id)));
    let fits = search.intersects && base.is(other) && redeclarations.all(|it| is_same(&it.kind));
    fits.then_some((model[id].owner, attribute))
}

fn targets(
    model: &Model,
    searches: &BTreeMap<AlgorithmId, ((TypeId, AttributeId), Search)>,
    query: &Expr,
) -> Option<Expr> {
    let (Op::Query(form), [source, lambda]) = query.parts() else { return None };
    let (Op::Extent(entity) | Op::ReadableExtent(entity)) = source.op else { return None };
    let (&Op::Lambda(each), [condition]) = lambda.parts() else { return None };
    let (&Op::Call(callee), arguments) = condition.first_conjunct().parts() else { return None };
    let ((owner, attribute), search) = searches.get(&callee)?;
    let from = &arguments[search.start];
    let fits = *form != Query::Map
        && model.inherits(entity, *owner)
        && arguments[1 - search.start].is(each)
        && from.is_trivial()
        && !from.is(each);
    let operands = [from, &search.step, &search.own].map(Expr::clone);
    fits.then(|| Op::Targets(callee, entity, *attribute).on(operands))
}
