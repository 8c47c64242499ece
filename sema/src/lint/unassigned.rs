//! `unassigned-local`: a local that is read where no path has assigned it.

use std::collections::BTreeSet;

use express_parser::Diagnostic;

use crate::model::*;

pub(super) fn check(model: &Model, diagnostics: &mut Vec<Diagnostic>) {
    let mut assigned_from_inside = BTreeSet::new();
    for (id, algorithm) in (0..).map(AlgorithmId).zip(&model.algorithms) {
        if algorithm.header.parent.is_some() {
            let assigned = assigned_in(model, &algorithm.body).into_iter();
            assigned_from_inside.extend(assigned.filter(|&it| model[it].owner != Some(id)));
        }
    }
    for algorithm in &model.algorithms {
        let mut flow = Flow { model, reported: BTreeSet::new(), diagnostics };
        let locals = algorithm.locals.iter().map(|&(local, _)| local);
        let mut unset: Unset = locals.filter(|it| !assigned_from_inside.contains(it)).collect();
        for (local, initial) in &algorithm.locals {
            if let Some(initial) = initial {
                flow.read(initial, &unset);
                unset.remove(local);
            }
        }
        if let Some(unset) = flow.block(&algorithm.body, unset)
            && let AlgorithmKind::Rule { where_rules, .. } = &algorithm.kind
        {
            where_rules.iter().for_each(|rule| flow.read(&rule.condition, &unset));
        }
    }
}

/// The locals that no path to a point assigns.
type Unset = BTreeSet<VariableId>;

struct Flow<'m> {
    model: &'m Model,
    reported: BTreeSet<VariableId>,
    diagnostics: &'m mut Vec<Diagnostic>,
}

impl Flow<'_> {
    /// What is still unset at the end of `block`. `None` if control never gets there.
    fn block(&mut self, block: &[Statement], unset: Unset) -> Option<Unset> {
        block.iter().try_fold(unset, |unset, it| self.statement(it, unset))
    }

    fn statement(&mut self, statement: &Statement, mut unset: Unset) -> Option<Unset> {
        let model = self.model;
        if let StatementKind::Repeat(repeat) = &statement.kind {
            for bound in repeat.counter.iter().flat_map(|it| [&it.from, &it.to]) {
                self.read(bound, &unset);
            }
            // A later round sees what an earlier one assigned.
            unset = &unset - &assigned_in(model, &repeat.body);
        }
        let targets = targets(model, statement);
        statement.for_each_expr(|expr| match targets.iter().any(|&it| std::ptr::eq(it, expr)) {
            true => self.read_indices(expr, &unset),
            false => self.read(expr, &unset),
        });
        for variable in targets.into_iter().filter_map(variable_of) {
            unset.remove(&variable);
        }
        match &statement.kind {
            StatementKind::Return(_) | StatementKind::Escape | StatementKind::Skip => None,
            StatementKind::Alias { body, .. } => self.block(body, unset),
            StatementKind::If { then, otherwise, .. } => {
                self.branches([then, otherwise].into_iter(), &unset)
            }
            StatementKind::Case { arms, otherwise, .. } => {
                self.branches(arms.iter().map(|arm| &arm.body).chain([otherwise]), &unset)
            }
            StatementKind::Repeat(repeat) => {
                self.block(&repeat.body, unset.clone());
                Some(unset)
            }
            _ => Some(unset),
        }
    }

    fn branches<'s>(
        &mut self,
        blocks: impl Iterator<Item = &'s Vec<Statement>>,
        unset: &Unset,
    ) -> Option<Unset> {
        let ends = blocks.filter_map(|block| self.block(block, unset.clone()));
        ends.reduce(|all, next| &all & &next)
    }

    fn read(&mut self, expr: &Expr, unset: &Unset) {
        match &expr.kind {
            _ if unset.is_empty() => {}
            ExprKind::Variable(id) if unset.contains(id) && self.reported.insert(*id) => {
                let name = &self.model[*id].name;
                let message = format!(
                    "`{}` is read before anything is assigned to it, so it is `?`",
                    name.text
                );
                let warning = Diagnostic::warning("unassigned-local", expr.span, message);
                self.diagnostics.push(warning.with_label(name.span, "declared with no value"));
            }
            // These two ask on purpose whether there is a value.
            ExprKind::Builtin { function: Builtin::Exists | Builtin::Nvl, arguments }
                if matches!(arguments[0].kind, ExprKind::Variable(_)) =>
            {
                arguments[1..].iter().for_each(|it| self.read(it, unset));
            }
            _ => expr.for_each_child(|child| self.read(child, unset)),
        }
    }

    fn read_indices(&mut self, place: &Expr, unset: &Unset) {
        place.for_each_child(|child| match std::ptr::eq(child.root(), place.root()) {
            true => self.read_indices(child, unset),
            false => self.read(child, unset),
        });
    }
}

/// The places that `statement` itself may give a first value.
fn targets<'s>(model: &Model, statement: &'s Statement) -> Vec<&'s Expr> {
    match &statement.kind {
        StatementKind::Assign { target, .. } => vec![target],
        StatementKind::Alias { target, .. } if variable_of(target).is_some() => vec![target],
        StatementKind::Call { procedure, arguments } => {
            let pairs = model[*procedure].parameters.iter().zip(arguments);
            let by_reference =
                pairs.filter(|(it, _)| model[**it].kind == VariableKind::VarParameter);
            by_reference.map(|(_, argument)| argument).collect()
        }
        _ => Vec::new(),
    }
}

fn variable_of(place: &Expr) -> Option<VariableId> {
    match place.root().kind {
        ExprKind::Variable(id) => Some(id),
        _ => None,
    }
}

fn assigned_in(model: &Model, block: &[Statement]) -> BTreeSet<VariableId> {
    let mut assigned = BTreeSet::new();
    for statement in block {
        statement.walk(&mut |it| {
            assigned.extend(targets(model, it).into_iter().filter_map(variable_of))
        });
    }
    assigned
}
