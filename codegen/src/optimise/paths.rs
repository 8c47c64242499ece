//! A path that is written many times, such as `classes[i].definition[1]`.
//!
//! It gets a name, and is computed when it is first needed, so it runs only if it would have. The
//! name serves until a variable in the path changes, and never for two clauses of a global rule.

use std::collections::BTreeSet;

use express_sema::model::Model;

use super::naming::name;
use crate::ir::{self, Action, Expr, Method, Op, Program, Statement, Var};

/// A name is worth its line from this many mentions of a path of this many steps.
const FEWEST_MENTIONS: usize = 3;
const FEWEST_STEPS: usize = 2;

pub(super) fn run(program: &mut Program, model: &Model) {
    let shared = program.shared.clone();
    for routine in program.routines_mut() {
        Namer { model, shared: &shared, made: &mut routine.made }.in_block(&mut routine.body);
    }
}

struct Namer<'n> {
    model: &'n Model,
    shared: &'n BTreeSet<Var>,
    made: &'n mut Vec<String>,
}

/// A path that a name could stand for in so many statements, which mention it so many times.
struct Candidate<'e> {
    path: &'e Expr,
    length: usize,
    count: usize,
    saving: usize,
}

impl Namer<'_> {
    fn in_block(&mut self, block: &mut Vec<Statement>) {
        let mut at = 0;
        while at < block.len() {
            if let Some((path, length)) = self.best_from(&block[at..]) {
                let var = ir::make(self.made, name(self.model, &path));
                ir::walk_mut(&mut block[at..at + length], &mut |statement| {
                    statement.operands.iter_mut().for_each(|it| replace(it, &path, var));
                });
                block.insert(at, Action::Keep(var).on([path]));
            } else if !matches!(block[at].action, Action::Shortcut(_)) {
                let Statement { action, operands, blocks } = &mut block[at];
                for operand in operands {
                    self.in_expression(operand, matches!(action, Action::Clause(_)));
                }
                blocks.iter_mut().for_each(|inner| self.in_block(inner));
            }
            at += 1;
        }
    }

    /// The path in the first of `statements` that most needs a name there, and for how many of them.
    fn best_from(&self, statements: &[Statement]) -> Option<(Expr, usize)> {
        let mentions = |path: &Expr, block: &[Statement]| {
            let mut count = 0;
            ir::for_each_expr(block, &mut |it| count += usize::from(it == path));
            count
        };
        let mut paths = Vec::new();
        ir::walk(&statements[..1], &mut |statement| {
            statement.operands.iter().for_each(|it| self.gather(it, &mut Vec::new(), &mut paths));
        });
        let weigh = |path| {
            let read = Expr::free_variables(path);
            let length = statements.iter().take_while(|it| !ends_a_name(it, &read)).count();
            let count = mentions(path, &statements[..length]);
            Some(Candidate { path, length, count, saving: saving(path, count)? })
        };
        let all: Vec<_> = paths.into_iter().filter_map(weigh).collect();
        let here = all.iter().filter(|it| {
            let is_better = |other: &Candidate<'_>| {
                other.saving > it.saving && other.path.has(&|part| part == it.path)
            };
            let has_all = |block: &Vec<Statement>| mentions(it.path, block) >= it.count;
            !all.iter().any(is_better) && !statements[0].blocks.iter().any(has_all)
        });
        here.max_by_key(|it| it.saving).map(|it| (it.path.clone(), it.length))
    }

    /// Names the paths of each QUERY's condition within it, and with `is_scope` those of `expr`.
    fn in_expression(&mut self, expr: &mut Expr, is_scope: bool) {
        if is_scope && let Some(path) = self.best_in(expr) {
            let var = ir::make(self.made, name(self.model, &path));
            replace(expr, &path, var);
            self.in_expression(expr, true);
            return expr.wrap(|inner| Op::Keep(var).on([path, inner]));
        }
        match (&expr.op, &mut expr.operands[..]) {
            (Op::Query(_), [source, lambda]) => {
                self.in_expression(source, false);
                self.in_expression(&mut lambda.operands[0], true);
            }
            (_, operands) => operands.iter_mut().for_each(|it| self.in_expression(it, false)),
        }
    }

    fn best_in(&self, expr: &Expr) -> Option<Expr> {
        let mut paths = Vec::new();
        self.gather(expr, &mut Vec::new(), &mut paths);
        let weighed = paths.into_iter().filter_map(|path| {
            let mut count = 0;
            expr.walk(&mut |it| count += usize::from(it == path));
            Some((saving(path, count)?, path))
        });
        weighed.max_by_key(|it| it.0).map(|it| it.1.clone())
    }

    /// Adds each path in `expr` that reads no shared variable, nor one that `expr` binds.
    fn gather<'e>(&self, expr: &'e Expr, bound: &mut Vec<Var>, paths: &mut Vec<&'e Expr>) {
        let is_fixed = |var: &Var| !bound.contains(var) && !self.shared.contains(var);
        if steps(expr) >= Some(FEWEST_STEPS)
            && expr.free_variables().iter().all(is_fixed)
            && !paths.contains(&expr)
        {
            paths.push(expr);
        }
        let outer = bound.len();
        if let Op::Lambda(var) = expr.op {
            bound.push(var);
        }
        expr.operands.iter().for_each(|it| self.gather(it, bound, paths));
        bound.truncate(outer);
    }
}

/// How many attributes and indexes lead from a variable to `expr`, if nothing else does.
fn steps(expr: &Expr) -> Option<usize> {
    match expr.parts() {
        (Op::Variable(_) | Op::SelfValue, _) => Some(0),
        (Op::Group(_), [base]) => steps(base),
        (Op::Attribute(..), [base]) => Some(steps(base)? + 1),
        (Op::Method(Method::Index), [base, index]) if index.is_trivial() => Some(steps(base)? + 1),
        _ => None,
    }
}

/// The steps that a name takes out of the code, if it is worth one.
fn saving(path: &Expr, mentions: usize) -> Option<usize> {
    steps(path).filter(|_| mentions >= FEWEST_MENTIONS).map(|steps| steps * (mentions - 1))
}

/// Whether a name for a path that reads these variables cannot serve in `statement`.
fn ends_a_name(statement: &Statement, read: &[Var]) -> bool {
    let moves = |it: &Expr| matches!(it.op, Op::Moved(var) if read.contains(&var));
    let changes = match &statement.action {
        Action::Clause(_) | Action::Shortcut(_) => true,
        Action::Let(var) | Action::Loop(Some(var)) => read.contains(var),
        Action::Call(results) => results.iter().any(|it| read.contains(it)),
        other => other.target().is_some_and(|it| read.contains(&it)),
    };
    changes
        || statement.operands.iter().any(|it| it.has(&moves))
        || statement.blocks.iter().flatten().any(|it| ends_a_name(it, read))
}

/// Puts `var` for each `path` in `expr`, and for each name that `hoist` gave to just that.
fn replace(expr: &mut Expr, path: &Expr, var: Var) {
    let kept = Op::Kept(var).alone();
    expr.rewrite(&mut |it| match it.parts() {
        _ if it == path => *it = kept.clone(),
        (&Op::Keep(other), [value, _]) if *value == kept => {
            *it = it.operands.swap_remove(1);
            replace(it, &Op::Kept(other).alone(), var);
        }
        _ => {}
    });
}
