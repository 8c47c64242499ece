//! The frame of a routine: parameters, locals and its end.

use express_sema::model::{self as sema, AlgorithmId, AlgorithmKind, ConstantId};

use super::scope::Scope;
use crate::ir::{Action, Expr, Frame, Routine, Statement, Var};

impl<'m> Scope<'m> {
    pub fn constant(mut self, id: ConstantId) -> Routine {
        let (constant, mut body) = (&self.model[id], Vec::new());
        let bounds = self.fix_bounds("value", &constant.ty, &mut body);
        body.push(Action::Return.on([self.conformed(&constant.value, &constant.ty, bounds)]));
        self.finish(body)
    }

    /// A derived attribute or a bound.
    pub fn computed(mut self, value: &'m sema::Expr) -> Routine {
        let body = vec![Action::Return.on([self.value(value)])];
        self.finish(body)
    }

    pub fn where_rule(mut self, condition: &'m sema::Expr, shows_self: bool) -> Routine {
        let body = vec![Action::Return.on([self.rule_condition(condition, shows_self)])];
        self.finish(body)
    }

    pub fn algorithm(mut self, id: AlgorithmId) -> Routine {
        let (algorithm, mut body) = (&self.model[id], Vec::new());
        self.algorithm = Some(id);
        self.start(id, &mut body);
        body.extend(self.statements(&algorithm.body));
        let frame = match &algorithm.kind {
            AlgorithmKind::Function { .. } => Frame::Remembered,
            AlgorithmKind::Procedure => Frame::Nested,
            AlgorithmKind::Rule { where_rules, .. } => {
                for clause in where_rules {
                    body.push(
                        Action::Clause(false).on([self.rule_condition(&clause.condition, false)]),
                    );
                }
                Frame::Bare
            }
        };
        if frame != Frame::Bare && !always_returns(&body) {
            body.push(self.result(None));
        }
        let parameters = algorithm.parameters.iter().copied().map(Var::Declared).collect();
        Routine { parameters, frame, ..self.finish(body) }
    }

    /// Defines the parameters as the body sees them, then the locals.
    pub fn start(&mut self, id: AlgorithmId, body: &mut Vec<Statement>) {
        let algorithm = &self.model[id];
        for &parameter in &algorithm.parameters {
            if self.aliases.contains_key(&parameter) {
                continue;
            }
            self.define_bounds(parameter, body);
            body.push(Action::Let(Var::Declared(parameter)).on([self.as_parameter(parameter)]));
        }
        if let AlgorithmKind::Function { result } = &algorithm.kind {
            self.result_bounds = self.fix_bounds("result", result, body);
        }
        for (local, initial) in &algorithm.locals {
            self.define_bounds(*local, body);
            let (ty, bounds) = (&self.model[*local].ty, self.bounds_of(*local, 0));
            let value =
                initial.as_ref().map_or(Expr::INDETERMINATE, |it| self.conformed(it, ty, bounds));
            body.push(Action::Let(Var::Declared(*local)).on([value]));
        }
    }

    /// RETURN.
    pub fn result(&mut self, value: Option<&'m sema::Expr>) -> Statement {
        if !self.inlined.is_empty() {
            return Action::Leave(self.inlined_label()).on([]);
        }
        let Some(algorithm) = self.algorithm.map(|id| &self.model[id]) else {
            return Action::Return.on([]);
        };
        match (&algorithm.kind, value) {
            (AlgorithmKind::Function { result }, Some(value)) => {
                Action::Return.on([self.conformed(value, result, self.result_bounds.clone())])
            }
            (AlgorithmKind::Function { .. }, None) => Action::Return.on([Expr::INDETERMINATE]),
            _ => {
                let changed = algorithm.parameters.iter().copied().filter(|&it| self.is_var(it));
                Action::Return.on(changed.map(|it| Var::Declared(it).into()))
            }
        }
    }
}

fn always_returns(block: &[Statement]) -> bool {
    block.last().is_some_and(|last| match last.action {
        Action::Return => true,
        Action::If => last.blocks.iter().all(|it| always_returns(it)),
        _ => false,
    })
}
