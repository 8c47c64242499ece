//! Statements.

use express_parser::{Span, ast};

use super::Resolver;
use crate::declared::Symbol;
use crate::model::*;

impl<'a> Resolver<'a> {
    pub(super) fn block(&mut self, written: &'a [ast::Statement]) -> Vec<Statement> {
        let mut block = Vec::with_capacity(written.len());
        for statement in written {
            let span = statement.span;
            match &statement.kind {
                ast::StatementKind::Compound(inner) => block.extend(self.block(inner)),
                kind => {
                    block.extend(self.statement(kind, span).map(|kind| Statement { kind, span }))
                }
            }
        }
        block
    }

    /// `None` for a statement that does nothing or is at fault.
    fn statement(&mut self, written: &'a ast::StatementKind, span: Span) -> Option<StatementKind> {
        use ast::StatementKind as Written;
        Some(match written {
            Written::Null | Written::Compound(_) => return None,
            Written::Alias { name, target, body } => {
                let target = self.expr(target);
                let variable = self.new_variable(name, target.ty.clone(), VariableKind::Alias);
                StatementKind::Alias {
                    variable,
                    target,
                    body: self.with_variable(name, variable, |this| this.block(body)),
                }
            }
            Written::Assign { target, value } => {
                let target = self.place(target);
                let value = self.expr_for(value, &target.ty);
                StatementKind::Assign { target, value }
            }
            Written::Case { selector, arms, otherwise } => {
                self.case(selector, arms, otherwise.as_deref())
            }
            Written::Escape => self.jump(StatementKind::Escape, "ESCAPE", span),
            Written::Skip => self.jump(StatementKind::Skip, "SKIP", span),
            Written::If { condition, then, otherwise } => StatementKind::If {
                condition: self.expr(condition),
                then: self.block(then),
                otherwise: self.block(otherwise),
            },
            Written::Call { procedure, arguments } => {
                return self.procedure_call(procedure, arguments);
            }
            Written::Repeat(repeat) => StatementKind::Repeat(Box::new(self.repeat(repeat))),
            Written::Return(value) => StatementKind::Return(self.returned(value.as_ref(), span)),
        })
    }

    fn case(
        &mut self,
        selector: &'a ast::Expr,
        arms: &'a [ast::CaseArm],
        otherwise: Option<&'a ast::Statement>,
    ) -> StatementKind {
        let selector = self.expr(selector);
        let arms = arms.iter().map(|arm| CaseArm {
            labels: arm.labels.iter().map(|it| self.expr_for(it, &selector.ty)).collect(),
            body: self.block(std::slice::from_ref(&arm.action)),
        });
        StatementKind::Case {
            arms: arms.collect(),
            otherwise: self.block(otherwise.map_or(&[], std::slice::from_ref)),
            selector,
        }
    }

    fn jump(&mut self, kind: StatementKind, keyword: &str, span: Span) -> StatementKind {
        if !self.site.is_in_repeat {
            self.error("misplaced", span, format!("{keyword} is outside any REPEAT"));
        }
        kind
    }

    fn repeat(&mut self, written: &'a ast::Repeat) -> Repeat {
        let Some(counter) = &written.counter else {
            return self.repeat_with(None, written);
        };
        let (from, to) = (self.expr(&counter.from), self.expr(&counter.to));
        let step = counter.step.as_ref().map(|step| self.expr(step));
        let is_fractional =
            |it: &Expr| matches!(self.model.underlying(&it.ty), Type::Real | Type::Number);
        let ty = match is_fractional(&from) || step.as_ref().is_some_and(is_fractional) {
            true => Type::Number,
            false => Type::Integer,
        };
        let variable = self.new_variable(&counter.name, ty, VariableKind::Counter);
        let resolved = Counter { variable, from, to, step };
        self.with_variable(&counter.name, variable, |this| {
            this.repeat_with(Some(resolved), written)
        })
    }

    fn repeat_with(&mut self, counter: Option<Counter>, written: &'a ast::Repeat) -> Repeat {
        let was_in_repeat = std::mem::replace(&mut self.site.is_in_repeat, true);
        let repeat = Repeat {
            counter,
            while_condition: written.while_condition.as_ref().map(|it| self.expr(it)),
            until_condition: written.until_condition.as_ref().map(|it| self.expr(it)),
            body: self.block(&written.body),
        };
        self.site.is_in_repeat = was_in_repeat;
        repeat
    }

    fn returned(&mut self, value: Option<&'a ast::Expr>, span: Span) -> Option<Expr> {
        match (&self.model[self.site.algorithm?].kind, value) {
            (AlgorithmKind::Function { result }, Some(value)) => {
                return Some(self.expr_for(value, &result.clone()));
            }
            (AlgorithmKind::Function { .. }, None) => {
                self.warn("missing-return", span, "RETURN with no value gives `?`");
            }
            (AlgorithmKind::Procedure, None) => {}
            (AlgorithmKind::Procedure, Some(value)) => {
                self.error("misplaced", value.span, "a procedure cannot return a value");
            }
            (AlgorithmKind::Rule { .. }, _) => {
                self.error("misplaced", span, "a global rule cannot RETURN");
            }
        }
        None
    }

    fn procedure_call(&mut self, name: &Name, written: &'a [ast::Expr]) -> Option<StatementKind> {
        let is_declared = matches!(self.peek(&name.key), Some(Symbol::Algorithm(_)));
        match (name.key.as_str(), written) {
            _ if is_declared => {}
            ("insert", [list, element, position]) => {
                let list = self.place(list);
                return Some(StatementKind::Insert {
                    element: self.expr_for(element, &list.ty),
                    position: self.expr(position),
                    list,
                });
            }
            ("remove", [list, position]) => {
                return Some(StatementKind::Remove {
                    list: self.place(list),
                    position: self.expr(position),
                });
            }
            ("insert", _) => return self.wrong_count(name, 3, written),
            ("remove", _) => return self.wrong_count(name, 2, written),
            _ => {}
        }
        match self.require(name, "procedure") {
            Some(Symbol::Algorithm(id))
                if matches!(self.model[id].kind, AlgorithmKind::Procedure) =>
            {
                Some(StatementKind::Call {
                    procedure: id,
                    arguments: self.arguments(name, id, written)?,
                })
            }
            Some(other) => self.wrong_kind(name, other, "a procedure"),
            None => self.check_only(written),
        }
    }

    /// An expression that is assigned to.
    pub(super) fn place(&mut self, written: &'a ast::Expr) -> Expr {
        let place = self.expr(written);
        let root = place.root();
        let message = match root.kind {
            ExprKind::Variable(id) => {
                let Variable { name, kind, .. } = &self.model[id];
                match kind {
                    VariableKind::Constant => format!("constant `{}` cannot be changed", name.text),
                    VariableKind::Counter => {
                        let message = format!("`{}` is the counter of a REPEAT", name.text);
                        self.warn("assigned-counter", root.span, message);
                        return place;
                    }
                    _ => return place,
                }
            }
            ExprKind::Constant(id) => {
                format!("constant `{}` cannot be changed", self.model[id].header.name.text)
            }
            // A name that did not resolve is already reported.
            ExprKind::Literal(Literal::Indeterminate) if self.has_failed() => return place,
            _ => "only a variable, or a part of one, can be changed".to_owned(),
        };
        self.error("not-assignable", place.span, message);
        place
    }
}
