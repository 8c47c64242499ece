//! Statements.

use std::collections::BTreeSet;

use super::expr::{Expr, Var};
use super::method::Method;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Statement {
    pub action: Action,
    pub operands: Vec<Expr>,
    pub blocks: Vec<Vec<Statement>>,
}

/// What a statement does, with its operands and its blocks.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Action {
    /// The first value of a variable. For a parameter, the value that the body sees.
    Let(Var),
    /// A value that is computed on first use. Later statements have it as `Op::Kept`.
    Keep(Var),
    Assign(Var),
    /// The qualifiers, then the new value.
    AssignPart(Var),
    Change(Var, Method),
    /// A procedure's call, which defines a variable for each VAR parameter.
    Call(Vec<Var>),
    /// The condition; the block for TRUE, then the other.
    If,
    /// With a counter: its first value, its last and its step. Then the body.
    Loop(Option<Var>),
    /// Leaves the loop unless the condition is TRUE.
    While,
    Escape,
    Skip,
    /// A block with a label.
    Labelled(String),
    Leave(String),
    /// A function's value, or the final values of a procedure's VAR parameters.
    Return,
    /// An attempt, then the function's value in terms of it if it gave anything.
    Shortcut(Var),
    /// Names an element in the report of a global rule.
    Blame,
    /// A clause of a global rule, and whether its work can be shared out.
    Clause(bool),
}

impl Action {
    pub fn on(self, operands: impl IntoIterator<Item = Expr>) -> Statement {
        Statement { action: self, operands: operands.into_iter().collect(), blocks: Vec::new() }
    }

    /// The variable that it assigns, whole or in part.
    pub fn target(&self) -> Option<Var> {
        match *self {
            Action::Assign(var) | Action::AssignPart(var) | Action::Change(var, _) => Some(var),
            _ => None,
        }
    }
}

impl Statement {
    pub fn around(self, blocks: impl IntoIterator<Item = Vec<Statement>>) -> Statement {
        Statement { blocks: blocks.into_iter().collect(), ..self }
    }

    /// For matching.
    pub fn parts(&self) -> (&Action, &[Expr], &[Vec<Statement>]) {
        (&self.action, &self.operands, &self.blocks)
    }

    /// Whether it, or anything in it, reads or assigns `var`.
    pub fn uses(&self, var: Var) -> bool {
        self.action.target() == Some(var)
            || self.operands.iter().any(|operand| operand.mentions(var) > 0)
            || self.blocks.iter().flatten().any(|inner| inner.uses(var))
    }
}

/// Calls `visit` on each statement at any depth, parents first.
pub(crate) fn walk<'s>(block: &'s [Statement], visit: &mut dyn FnMut(&'s Statement)) {
    for statement in block {
        visit(statement);
        statement.blocks.iter().for_each(|inner| walk(inner, visit));
    }
}

pub(crate) fn walk_mut(block: &mut [Statement], visit: &mut dyn FnMut(&mut Statement)) {
    for statement in block {
        visit(statement);
        statement.blocks.iter_mut().for_each(|inner| walk_mut(inner, visit));
    }
}

/// Calls `visit` on each node of each expression, parents first.
pub(crate) fn for_each_expr<'s>(block: &'s [Statement], visit: &mut dyn FnMut(&'s Expr)) {
    walk(block, &mut |statement| statement.operands.iter().for_each(|it| it.walk(visit)));
}

/// Calls `visit` on each node of each expression, parents last.
pub(crate) fn for_each_expr_mut(block: &mut [Statement], visit: &mut dyn FnMut(&mut Expr)) {
    walk_mut(block, &mut |statement| {
        statement.operands.iter_mut().for_each(|it| it.rewrite(visit))
    });
}

/// The variables that are assigned, whole or in part.
pub(crate) fn assigned(block: &[Statement]) -> BTreeSet<Var> {
    let mut found = BTreeSet::new();
    walk(block, &mut |statement| found.extend(statement.action.target()));
    found
}
