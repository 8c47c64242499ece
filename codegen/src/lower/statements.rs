//! Statements.

use express_sema::model::{self as sema, BinaryOp, CaseArm, ExprKind, Repeat, StatementKind};

use super::scope::Scope;
use super::type_tests::string_literal;
use crate::ir::{Action, Expr, Method, Op, Statement, Taker, Var};

impl<'m> Scope<'m> {
    pub fn statements(&mut self, statements: &'m [sema::Statement]) -> Vec<Statement> {
        let mut block = Vec::new();
        statements.iter().for_each(|statement| self.statement(&statement.kind, &mut block));
        block
    }

    fn statement(&mut self, statement: &'m StatementKind, block: &mut Vec<Statement>) {
        let is_in_round = self.loops.last() == Some(&true);
        match statement {
            StatementKind::Alias { variable, target, body } => {
                self.shapes.insert(*variable, self.shape(target));
                match self.place(target, Some(block)) {
                    Some(place) => _ = self.aliases.insert(*variable, place),
                    None => {
                        block.push(Action::Let(Var::Declared(*variable)).on([self.value(target)]))
                    }
                }
                block.extend(self.statements(body));
            }
            StatementKind::Assign { target, value } => {
                if let Some(place) = self.place(target, None) {
                    let value = self.conformed(value, place.ty, self.bounds_at(&place));
                    self.write(place, value, block);
                }
            }
            StatementKind::Case { selector, arms, otherwise } => {
                self.case(selector, arms, otherwise, block)
            }
            StatementKind::Escape if is_in_round => {
                block.push(Action::Leave(self.label("repeat")).on([]))
            }
            StatementKind::Skip if is_in_round => {
                block.push(Action::Leave(self.label("round")).on([]))
            }
            StatementKind::Escape => block.push(Action::Escape.on([])),
            StatementKind::Skip => block.push(Action::Skip.on([])),
            StatementKind::If { condition, then, otherwise } => {
                let test = Action::If.on([self.test(condition)]);
                block.push(test.around([self.statements(then), self.statements(otherwise)]));
            }
            StatementKind::Call { procedure, arguments } => self.call(*procedure, arguments, block),
            StatementKind::Insert { list, element, position } => {
                let Some(place) = self.place(list, None) else { return };
                let (mut value, mut bounds) = (self.value(element), self.bounds_at(&place));
                if let Some(host) = self.model.aggregate(&list.ty) {
                    let inner = bounds.split_off(bounds.len().min(2));
                    value = self.conform(value, &host.element, Taker::Variable, inner);
                }
                let operands = vec![value, self.value(position)];
                self.change(place, Method::Insert, operands, block);
            }
            StatementKind::Remove { list, position } => {
                let Some(place) = self.place(list, None) else { return };
                let operands = vec![self.value(position)];
                self.change(place, Method::Remove, operands, block);
            }
            StatementKind::Repeat(repeat) => block.push(self.repeat(repeat)),
            StatementKind::Return(value) => {
                if value
                    .as_ref()
                    .is_some_and(|it| it.kind == ExprKind::Literal(sema::Literal::False))
                {
                    block.extend(self.suspect.clone().map(|it| Action::Blame.on([it])));
                }
                block.push(self.result(value.as_ref()));
            }
        }
    }

    fn case(
        &mut self,
        selector: &'m sema::Expr,
        arms: &'m [CaseArm],
        otherwise: &'m [sema::Statement],
        block: &mut Vec<Statement>,
    ) {
        // A label could call a nested function that assigns the variable.
        let calls =
            |it: &sema::Expr| !matches!(it.kind, ExprKind::Literal(_) | ExprKind::Item { .. });
        let selector = match self.value(selector) {
            value if value.is_trivial() && !arms.iter().flat_map(|it| &it.labels).any(calls) => {
                value
            }
            value => self.frozen("selector", value, block),
        };
        let mut tests = Vec::new();
        for arm in arms {
            let matches = arm.labels.iter().map(|label| match string_literal(label) {
                Some(text) => Op::IsText(text.to_owned()).on([selector.clone()]),
                None => Op::Compare(BinaryOp::Equal).on([selector.clone(), self.value(label)]),
            });
            let test = matches.reduce(|a, b| Op::Or.on([a, b])).unwrap_or(Expr::INDETERMINATE);
            tests.push((test, self.statements(&arm.body)));
        }
        let chain = |rest, (test, then)| vec![Action::If.on([test]).around([then, rest])];
        block.extend(tests.into_iter().rev().fold(self.statements(otherwise), chain));
    }

    fn repeat(&mut self, repeat: &'m Repeat) -> Statement {
        let head = match &repeat.counter {
            Some(counter) => {
                let step = counter.step.as_ref().map_or(Expr::integer(1), |it| self.value(it));
                let range = [self.value(&counter.from), self.value(&counter.to), step];
                Action::Loop(Some(Var::Declared(counter.variable))).on(range)
            }
            None => Action::Loop(None).on([]),
        };
        let mut body: Vec<_> =
            repeat.while_condition.iter().map(|it| Action::While.on([self.test(it)])).collect();
        // SKIP must still test UNTIL, so the statements are then a block that it leaves.
        let has_rounds = repeat.until_condition.is_some() && has(&repeat.body, is_skip);
        self.loops.push(has_rounds);
        let outer_suspect = self.suspect.clone();
        self.suspect = outer_suspect.clone().or_else(|| self.tested_element(&head));
        let (statements, labels) =
            (self.statements(&repeat.body), ["round", "repeat"].map(|it| self.label(it)));
        self.loops.pop();
        self.suspect = outer_suspect;
        let [round, whole] = labels.map(|it| Action::Labelled(it).on([]));
        body.extend(if has_rounds { vec![round.around([statements])] } else { statements });
        if let Some(until) = &repeat.until_condition {
            body.push(
                Action::If.on([self.test(until)]).around([vec![Action::Escape.on([])], Vec::new()]),
            );
        }
        match has_rounds && has(&repeat.body, is_escape) {
            true => whole.around([vec![head.around([body])]]),
            false => head.around([body]),
        }
    }

    /// For a loop through the instances that a global rule gave, the one of each round.
    fn tested_element(&self, head: &Statement) -> Option<Expr> {
        let (&Action::Loop(Some(counter)), [_, to, _], _) = head.parts() else { return None };
        let (Op::Method(Method::HiIndex | Method::Size), [all]) = to.parts() else { return None };
        let is_tested =
            matches!(all.op, Op::Variable(Var::Declared(id)) if self.tested_extents.contains(&id));
        is_tested.then(|| Op::Method(Method::Index).on([all.clone(), counter.into()]))
    }

    fn label(&self, stem: &str) -> String {
        format!("{stem}_{}{}", "in_".repeat(self.inlined.len()), self.loops.len())
    }
}

fn is_skip(statement: &StatementKind) -> bool {
    matches!(statement, StatementKind::Skip)
}

fn is_escape(statement: &StatementKind) -> bool {
    matches!(statement, StatementKind::Escape)
}

/// Whether a loop's body has such a statement, outside any inner loop.
fn has(statements: &[sema::Statement], test: fn(&StatementKind) -> bool) -> bool {
    statements.iter().any(|statement| match &statement.kind {
        StatementKind::Alias { body, .. } => has(body, test),
        StatementKind::Case { arms, otherwise, .. } => {
            has(otherwise, test) || arms.iter().any(|arm| has(&arm.body, test))
        }
        StatementKind::If { then, otherwise, .. } => has(then, test) || has(otherwise, test),
        other => test(other),
    })
}
