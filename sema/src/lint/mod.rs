//! The checks that need a whole model: breaches of the language whose meaning is plain, and code
//! that is legal but probably wrong.

mod attributes;
mod bounds;
mod countdown;
mod declarations;
mod mismatch;
mod operands;
mod overlap;
mod returns;
mod sorts;
mod type_strings;
mod unassigned;

use std::collections::BTreeMap;

use express_parser::{Diagnostic, ast};

use crate::declared::Declared;
use crate::model::{AlgorithmKind, AttributeKind, Expr, Facts, Model, TypeId};
pub(crate) use operands::Effect;
use overlap::Overlap;
pub(crate) use sorts::Sorter;

/// Lints every declaration, needed or not. `type_names` holds the names of all types, and
/// `schemas` all that were given.
pub(crate) fn run(
    model: &Model,
    facts: &Facts,
    declared: &Declared<'_>,
    type_names: &BTreeMap<String, TypeId>,
    schemas: &[ast::Schema],
    diagnostics: &mut Vec<Diagnostic>,
) {
    let mut linter = Linter {
        model,
        facts,
        type_names,
        schemas,
        overlap: Overlap::new(model),
        sorter: Sorter::new(model),
        diagnostics,
    };
    for_each_expression(model, &mut |expr| {
        linter.check_strings(expr, type_strings::Usage::Unknown);
        expr.walk(&mut |expr| linter.check_operands(expr));
    });
    bounds::for_each_type(model, &mut |ty| {
        ty.for_each_bound(&mut |bound| bound.walk(&mut |expr| linter.check_operands(expr)));
    });
    linter.check_declarations(declared);
    linter.check_written_types();
    linter.check_attributes();
    linter.check_declared_types();
    for algorithm in &model.algorithms {
        for statement in &algorithm.body {
            statement.walk(&mut |statement| {
                linter.check_statement_types(algorithm, statement);
                linter.diagnostics.extend(countdown::check(model, statement));
            });
        }
        linter.diagnostics.extend(returns::check(model, algorithm));
    }
    unassigned::check(model, diagnostics);
}

struct Linter<'m> {
    model: &'m Model,
    facts: &'m Facts,
    type_names: &'m BTreeMap<String, TypeId>,
    schemas: &'m [ast::Schema],
    overlap: Overlap<'m>,
    sorter: Sorter<'m>,
    diagnostics: &'m mut Vec<Diagnostic>,
}

/// Calls `visit` on each outermost expression, other than bounds and widths.
pub(crate) fn for_each_expression<'m>(model: &'m Model, visit: &mut dyn FnMut(&'m Expr)) {
    model.constants.iter().for_each(|it| visit(&it.value));
    for attribute in &model.attributes {
        if let AttributeKind::Derived(value) = &attribute.kind {
            visit(value);
        }
    }
    let rules = model.types.iter().flat_map(|it| &it.where_rules);
    rules.for_each(|rule| visit(&rule.condition));
    for algorithm in &model.algorithms {
        let initial_values = algorithm.locals.iter().flat_map(|(_, initial)| initial);
        initial_values.for_each(&mut *visit);
        for statement in &algorithm.body {
            statement.walk(&mut |statement| statement.for_each_expr(&mut *visit));
        }
        if let AlgorithmKind::Rule { where_rules, .. } = &algorithm.kind {
            where_rules.iter().for_each(|rule| visit(&rule.condition));
        }
    }
}
