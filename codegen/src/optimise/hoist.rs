//! A part of a QUERY's condition that is the same for every element.
//!
//! It gets a name outside the query, and is computed when it is first needed, so it runs only if it
//! would have. Nothing in an expression can assign a variable but a shared one, and a part that
//! reads one of those stays.

use std::collections::BTreeSet;

use express_sema::model::Model;

use super::naming::name;
use crate::ir::{self, Expr, Op, Program, Var};

pub(super) fn run(program: &mut Program, model: &Model) {
    let shared = program.shared.clone();
    for routine in program.routines_mut() {
        let mut hoister =
            Hoister { model, shared: &shared, made: &mut routine.made, open: Vec::new() };
        ir::walk_mut(&mut routine.body, &mut |statement| {
            statement.operands.iter_mut().for_each(|it| hoister.visit(it));
        });
    }
}

struct Hoister<'h> {
    model: &'h Model,
    shared: &'h BTreeSet<Var>,
    made: &'h mut Vec<String>,
    /// The queries around the expression in hand, outermost first.
    open: Vec<OpenQuery>,
}

struct OpenQuery {
    variable: Var,
    kept: Vec<(Var, Expr)>,
}

impl Hoister<'_> {
    fn visit(&mut self, expr: &mut Expr) {
        if let Some(level) = self.level(expr) {
            let (name, mut inner) = (name(self.model, expr), self.open.split_off(level));
            self.visit(expr);
            let known = inner[0].kept.iter().find(|it| it.1 == *expr).map(|it| it.0);
            let var = known.unwrap_or_else(|| ir::make(self.made, name));
            let value = std::mem::replace(expr, Op::Kept(var).alone());
            inner[0].kept.extend(known.is_none().then_some((var, value)));
            return self.open.extend(inner);
        }
        match (&expr.op, &mut expr.operands[..]) {
            (Op::Query(_), [source, Expr { op: Op::Lambda(variable), operands: condition }]) => {
                self.visit(source);
                self.open.push(OpenQuery { variable: *variable, kept: Vec::new() });
                self.visit(&mut condition[0]);
                for (var, value) in self.open.pop().into_iter().flat_map(|it| it.kept).rev() {
                    expr.wrap(|query| Op::Keep(var).on([value, query]));
                }
            }
            // These bind names of their own, which nothing may be moved past.
            (Op::Lambda(_) | Op::KeepByType(_), operands) => {
                let outer = std::mem::take(&mut self.open);
                if matches!(expr.op, Op::Lambda(_)) {
                    self.visit(&mut operands[0]);
                }
                self.open = outer;
            }
            (_, operands) => operands.iter_mut().for_each(|it| self.visit(it)),
        }
    }

    /// The outermost open query for all of whose elements `expr` is the same, if it is worth a name.
    fn level(&self, expr: &Expr) -> Option<usize> {
        if self.open.is_empty() || is_cheap(expr) {
            return None;
        }
        let depth = |var: Var| match self.shared.contains(&var) {
            true => self.open.len(),
            false => self.open.iter().rposition(|it| it.variable == var).map_or(0, |at| at + 1),
        };
        let level = expr.free_variables().into_iter().map(depth).max().unwrap_or(0);
        (level < self.open.len()).then_some(level)
    }
}

/// Whether `expr` is no value, or costs no more than looking one up.
fn is_cheap(expr: &Expr) -> bool {
    match expr.op {
        Op::Lambda(_) | Op::Targets(..) | Op::UsedExtent(..) | Op::Empty(_) => true,
        Op::Extent(_) | Op::ReadableExtent(_) | Op::IsUndeclared(_) => true,
        Op::Is(_) | Op::IsAny(_) | Op::Exists | Op::Not | Op::Arithmetic(_) | Op::Negate => {
            expr.operands.iter().all(is_cheap)
        }
        _ => expr.is_trivial(),
    }
}
