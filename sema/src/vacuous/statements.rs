//! What an algorithm may return, and what its variables may hold.

use std::collections::BTreeMap;

use super::Probe;
use super::outcomes::Outcomes;
use crate::model::*;

/// The variables that are followed. Any other may hold anything.
pub(super) type Variables = BTreeMap<VariableId, Outcomes>;

/// `None` where control never gets.
type State = Option<Variables>;

/// How a run of an algorithm can end.
#[derive(Default)]
pub(super) struct Run {
    returned: Outcomes,
    /// At the ESCAPEs and SKIPs of the innermost loop.
    jumped: State,
    /// After the last statement.
    pub end: State,
}

impl Probe<'_> {
    pub(super) fn result(&mut self, function: AlgorithmId, arguments: &[Outcomes]) -> Outcomes {
        let (run, name) = (self.run(function, arguments), &self.model[function].header.name);
        match run.end {
            Some(_) => {
                let message =
                    format!("function `{}` can end with no RETURN, giving `?`", name.text);
                run.returned | self.slip(name.span, &message, Outcomes::UNSET)
            }
            None => run.returned,
        }
    }

    pub(super) fn run(&mut self, id: AlgorithmId, arguments: &[Outcomes]) -> Run {
        let algorithm = &self.model[id];
        let mut variables = Variables::new();
        if !self.parents.contains(&id) {
            variables.extend(algorithm.parameters.iter().copied().zip(arguments.iter().copied()));
            for (local, initial) in &algorithm.locals {
                let initial =
                    initial.as_ref().map_or(Outcomes::UNSET, |it| self.value(it, &variables));
                variables.insert(*local, initial);
            }
        }
        let mut run = Run::default();
        run.end = self.block(&algorithm.body, variables, &mut run);
        run
    }

    fn block(&mut self, block: &[Statement], variables: Variables, run: &mut Run) -> State {
        block.iter().try_fold(variables, |variables, it| self.statement(it, variables, run))
    }

    fn statement(
        &mut self,
        statement: &Statement,
        mut variables: Variables,
        run: &mut Run,
    ) -> State {
        if !self.step() {
            return None;
        }
        match &statement.kind {
            StatementKind::Assign { target, value } => {
                let value = self.value(value, &variables);
                match target.kind {
                    ExprKind::Variable(id) => _ = variables.entry(id).and_modify(|it| *it = value),
                    _ => forget(&mut variables, target),
                }
            }
            StatementKind::Insert { list, .. } | StatementKind::Remove { list, .. } => {
                forget(&mut variables, list);
            }
            StatementKind::Call { arguments, .. } => {
                arguments.iter().for_each(|it| forget(&mut variables, it));
            }
            StatementKind::Alias { target, body, .. } => {
                forget(&mut variables, target);
                return self.block(body, variables, run);
            }
            StatementKind::If { condition, then, otherwise } => {
                let truth = self.truth(condition, &variables);
                let then = truth.has(Outcomes::TRUE).then_some(then);
                let otherwise = (truth != Outcomes::TRUE).then_some(otherwise);
                return self.branches(then.into_iter().chain(otherwise).collect(), &variables, run);
            }
            StatementKind::Case { selector, arms, otherwise } => {
                let is_set = self.value(selector, &variables) != Outcomes::UNSET;
                let bodies = arms.iter().filter(|_| is_set).map(|arm| &arm.body);
                return self.branches(bodies.chain([otherwise]).collect(), &variables, run);
            }
            StatementKind::Repeat(repeat) => return Some(self.repeat(repeat, variables, run)),
            StatementKind::Escape | StatementKind::Skip => {
                run.jumped = join(run.jumped.take(), Some(variables));
                return None;
            }
            StatementKind::Return(value) => {
                let value = match value {
                    Some(value) => self.value(value, &variables),
                    None => {
                        self.slip(statement.span, "RETURN with no value gives `?`", Outcomes::UNSET)
                    }
                };
                run.returned = run.returned | value;
                return None;
            }
        }
        Some(variables)
    }

    fn branches(
        &mut self,
        blocks: Vec<&Vec<Statement>>,
        variables: &Variables,
        run: &mut Run,
    ) -> State {
        blocks.into_iter().fold(None, |all, it| join(all, self.block(it, variables.clone(), run)))
    }

    /// The variables after any number of rounds.
    fn repeat(&mut self, repeat: &Repeat, mut variables: Variables, run: &mut Run) -> Variables {
        if repeat.counter.as_ref().is_some_and(|it| self.never_counts(it, &variables)) {
            return variables;
        }
        let outer = run.jumped.take();
        while repeat.while_condition.iter().all(|it| self.truth(it, &variables).has(Outcomes::TRUE))
        {
            let after = join(self.block(&repeat.body, variables.clone(), run), run.jumped.take());
            match join(after, Some(variables.clone())) {
                Some(wider) if wider != variables => variables = wider,
                _ => break,
            }
        }
        run.jumped = outer;
        variables
    }

    fn never_counts(&mut self, counter: &Counter, variables: &Variables) -> bool {
        let (from, to) = (self.value(&counter.from, variables), self.value(&counter.to, variables));
        let starts_above_zero = self.model.integer(&counter.from).is_some_and(|it| it > 0);
        from == Outcomes::UNSET
            || to == Outcomes::UNSET
            || to.is_unset_or(Outcomes::ZERO) && starts_above_zero && counter.step.is_none()
    }
}

/// Stops following the variable under `place`.
fn forget(variables: &mut Variables, place: &Expr) {
    if let ExprKind::Variable(id) = place.root().kind {
        variables.remove(&id);
    }
}

fn join(first: State, second: State) -> State {
    match (first, second) {
        (Some(mut first), Some(second)) => {
            first.retain(|id, it| second.get(id).inspect(|&&other| *it = *it | other).is_some());
            Some(first)
        }
        (first, second) => first.or(second),
    }
}
