//! Statements.

use super::{Children, Lowering};
use crate::ast::{CaseArm, Counter, Repeat, Statement, StatementKind};
use crate::grammar::{Pair, Rule};
use crate::token::Kind;

impl Lowering<'_> {
    pub(super) fn block(&self, pair: Pair) -> Vec<Statement> {
        pair.into_inner().map(|pair| self.statement(pair)).collect()
    }

    fn statement(&self, pair: Pair) -> Statement {
        let (rule, span, first) = (pair.as_rule(), self.span(&pair), self.first_kind(&pair));
        let mut children = Children::of(pair);
        let kind = match rule {
            Rule::if_statement => StatementKind::If {
                condition: self.expr(children.next()),
                then: self.block(children.next()),
                otherwise: children.clause(Rule::block).map(|pair| self.statement(pair)).collect(),
            },
            Rule::return_statement => StatementKind::Return(self.optional_expr(&mut children)),
            Rule::call_statement => StatementKind::Call {
                procedure: self.name(children.next()),
                arguments: children.clause(Rule::arguments).map(|pair| self.expr(pair)).collect(),
            },
            Rule::assignment => StatementKind::Assign {
                target: self.expr(children.next()),
                value: self.expr(children.next()),
            },
            Rule::repeat_statement => StatementKind::Repeat(Box::new(self.repeat(children))),
            Rule::case_statement => StatementKind::Case {
                selector: self.expr(children.next()),
                arms: children.take_all(Rule::case_arm).map(|pair| self.case_arm(pair)).collect(),
                otherwise: children
                    .clause(Rule::otherwise)
                    .next()
                    .map(|pair| Box::new(self.statement(pair))),
            },
            Rule::compound_statement => StatementKind::Compound(self.block(children.next())),
            Rule::alias_statement => StatementKind::Alias {
                name: self.name(children.next()),
                target: self.expr(children.next()),
                body: self.block(children.next()),
            },
            Rule::jump_statement if first == Kind::Escape => StatementKind::Escape,
            Rule::jump_statement => StatementKind::Skip,
            _ => StatementKind::Null,
        };
        Statement { kind, span }
    }

    fn repeat(&self, mut children: Children) -> Repeat {
        let mut head = Children::of(children.next());
        let counter = head.take(Rule::counter).map(Children::of).map(|mut counter| Counter {
            name: self.name(counter.next()),
            from: self.expr(counter.next()),
            to: self.expr(counter.next()),
            step: self.optional_expr(&mut counter),
        });
        let mut control = |rule: Rule| head.clause(rule).next().map(|pair| self.expr(pair));
        Repeat {
            counter,
            while_condition: control(Rule::while_control),
            until_condition: control(Rule::until_control),
            body: self.block(children.next()),
        }
    }

    fn case_arm(&self, pair: Pair) -> CaseArm {
        let mut children = Children::of(pair);
        let labels = children.take_all(Rule::expression).map(|pair| self.expr(pair)).collect();
        CaseArm { labels, action: self.statement(children.next()) }
    }
}
