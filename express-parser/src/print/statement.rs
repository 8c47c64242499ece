//! Statements.

use super::Printer;
use crate::ast::{Repeat, Statement, StatementKind};

impl Printer {
    pub(super) fn block(&mut self, statements: &[Statement]) {
        self.join(statements, "", Self::statement);
    }

    fn statement(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Null => {}
            StatementKind::Escape => self.text("ESCAPE"),
            StatementKind::Skip => self.text("SKIP"),
            StatementKind::Alias { name, target, body } => {
                self.text("ALIAS ");
                self.name(name);
                self.text(" FOR ");
                self.expr(target);
                self.text(";\n");
                self.block(body);
                self.text("END_ALIAS");
            }
            StatementKind::Assign { target, value } => {
                self.expr(target);
                self.text(" := ");
                self.expr(value);
            }
            StatementKind::Case { selector, arms, otherwise } => {
                self.text("CASE ");
                self.expr(selector);
                self.text(" OF\n");
                for arm in arms {
                    self.join(&arm.labels, ", ", Self::expr);
                    self.text(" : ");
                    self.statement(&arm.action);
                }
                self.optional("OTHERWISE : ", otherwise.as_deref(), Self::statement, "");
                self.text("END_CASE");
            }
            StatementKind::Compound(body) => {
                self.text("BEGIN\n");
                self.block(body);
                self.text("END");
            }
            StatementKind::If { condition, then, otherwise } => {
                self.text("IF ");
                self.expr(condition);
                self.text(" THEN\n");
                self.block(then);
                self.flag(!otherwise.is_empty(), "ELSE\n");
                self.block(otherwise);
                self.text("END_IF");
            }
            StatementKind::Call { procedure, arguments } => {
                self.name(procedure);
                if !arguments.is_empty() {
                    self.list(arguments, Self::expr);
                }
            }
            StatementKind::Repeat(repeat) => self.repeat(repeat),
            StatementKind::Return(value) => {
                self.text("RETURN");
                self.optional(" (", value.as_ref(), Self::expr, ")");
            }
        }
        self.text(";\n");
    }

    fn repeat(&mut self, repeat: &Repeat) {
        self.text("REPEAT");
        if let Some(counter) = &repeat.counter {
            self.text(" ");
            self.name(&counter.name);
            self.text(" := ");
            self.expr(&counter.from);
            self.text(" TO ");
            self.expr(&counter.to);
            self.optional(" BY ", counter.step.as_ref(), Self::expr, "");
        }
        self.optional(" WHILE ", repeat.while_condition.as_ref(), Self::expr, "");
        self.optional(" UNTIL ", repeat.until_condition.as_ref(), Self::expr, "");
        self.text(";\n");
        self.block(&repeat.body);
        self.text("END_REPEAT");
    }
}
