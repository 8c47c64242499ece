//! Sema's model to the [`ir`](crate::ir). All that EXPRESS means is decided here, so code that no
//! pass has touched is right.

mod algorithms;
mod builtins;
mod captures;
mod conform;
mod logic;
mod operators;
mod places;
mod procedures;
mod scope;
mod statements;
mod type_tests;
mod values;

pub(crate) use conform::fixed_bound;
use express_parser::Sources;
use express_sema::model::{
    AlgorithmId, AttributeKind, ConstantId, Expr, Facts, Model, Type, TypeKind,
};
use rayon::prelude::*;
use scope::{Input, Scope};

use crate::ir::Program;

/// The code of all that the root needs.
pub(crate) fn lower(model: &Model, facts: &Facts, sources: &Sources) -> Program {
    let input = Input::new(model, facts, sources);
    let algorithms = (0..model.algorithms.len() as u32).into_par_iter().map(AlgorithmId);
    let constants = (0..model.constants.len() as u32).into_par_iter().map(ConstantId);
    let mut program = Program {
        algorithms: (algorithms.filter(|&id| model[id].header.needed))
            .map(|id| (id, Scope::new(&input, false).algorithm(id)))
            .collect(),
        constants: (constants.filter(|&id| model[id].header.needed))
            .map(|id| (id, Scope::new(&input, false).constant(id)))
            .collect(),
        ..Program::default()
    };
    for (id, declared) in model.types_with_ids().filter(|it| it.1.header.needed) {
        let mut values: Vec<&Expr> = Vec::new();
        if let TypeKind::Defined(ty) = &declared.kind {
            computed_bounds(model, ty, &mut values);
        }
        for attribute in model.own_attributes(id).iter().map(|&it| &model[it]) {
            computed_bounds(model, &attribute.ty, &mut values);
            if let AttributeKind::Derived(value) = &attribute.kind {
                values.push(value);
            }
        }
        for value in values {
            program.expressions.insert(value.span, Scope::new(&input, true).computed(value));
        }
        for rule in &declared.where_rules {
            let shows_self = model.entity(id).is_none();
            let routine = Scope::new(&input, true).where_rule(&rule.condition, shows_self);
            program.expressions.insert(rule.condition.span, routine);
        }
    }
    captures::resolve(&mut program, model);
    program
}

fn computed_bounds<'m>(model: &'m Model, ty: &'m Type, found: &mut Vec<&'m Expr>) {
    ty.for_each_bound(&mut |it| found.extend(fixed_bound(model, it).is_none().then_some(it)));
}
