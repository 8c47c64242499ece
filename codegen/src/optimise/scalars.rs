//! A variable that can be a `Copy` number or truth value.
//!
//! Data may be of the wrong type, so a declaration is not enough. Either all that the variable is
//! given is of that sort, or all that reads it takes anything else as `?`. A counter that runs
//! between two close literals is a plain integer.

use std::collections::{BTreeMap, BTreeSet};

use express_sema::model::{BinaryOp, Literal, Model, Type};

use crate::ir::{self, Action, Expr, Op, Program, Query, Routine, Sort, Statement, Var, Want};

/// Plain loops take no steps, so those around any statement may have only this many rounds in all.
const PLAIN_ROUNDS: i64 = 64;

pub(super) fn run(program: &mut Program, model: &Model) {
    for routine in program.algorithms.values_mut() {
        let body = std::mem::take(&mut routine.body);
        choose_sorts(routine, &body, model, &program.shared);
        choose_plain_counters(routine, &body, PLAIN_ROUNDS);
        routine.body = body;
    }
}

fn choose_sorts(routine: &mut Routine, body: &[Statement], model: &Model, shared: &BTreeSet<Var>) {
    let mut given: BTreeMap<Var, Vec<&Expr>> = BTreeMap::new();
    let (mut counters, mut others) = (BTreeSet::new(), shared.clone());
    others.extend(routine.parameters.iter().chain(&routine.captured));
    ir::walk(body, &mut |statement| match statement.parts() {
        (Action::Let(var) | Action::Assign(var), [value], _) => {
            given.entry(*var).or_default().push(value)
        }
        (Action::Loop(Some(var)), ..) => {
            counters.insert(*var);
            given.entry(*var).or_default();
        }
        (action, ..) => others.extend(action.target()),
    });
    given.retain(|var, _| !others.contains(var));
    let reads = reads(body);
    let declared = |var: Var| if let Var::Declared(id) = var { Some(&model[id].ty) } else { None };
    for sort in [Sort::Logical, Sort::Number] {
        let is_only_read_so = |var: Var| {
            let is_declared_so = match declared(var) {
                Some(Type::Boolean | Type::Logical) => sort == Sort::Logical,
                Some(Type::Integer | Type::Real | Type::Number) | None => sort == Sort::Number,
                _ => false,
            };
            is_declared_so && reads.iter().all(|&(read, how)| read != var || how == sort)
        };
        // All are taken to be of the sort until one of their values shows otherwise.
        let mut open: Vec<Var> =
            given.keys().copied().filter(|it| !routine.sorts.contains_key(it)).collect();
        open.retain(|it| sort == Sort::Number || !counters.contains(it));
        routine.sorts.extend(open.iter().map(|&it| (it, sort)));
        let fits = |routine: &Routine, var: Var| {
            let is_number = |it: &&Expr| routine.sort(it).is_number();
            let values = &given[&var];
            is_only_read_so(var)
                || match sort {
                    Sort::Logical => values.iter().all(|it| routine.sort(it).is_truth()),
                    _ => {
                        (counters.contains(&var) || values.iter().any(is_number))
                            && values.iter().all(|it| is_number(it) || **it == Expr::INDETERMINATE)
                    }
                }
        };
        while let Some(at) = open.iter().position(|&it| !fits(routine, it)) {
            routine.sorts.remove(&open.swap_remove(at));
        }
    }
}

/// Each read of a variable, and the sort that it is read as.
fn reads(body: &[Statement]) -> Vec<(Var, Sort)> {
    let mut found = Vec::new();
    ir::walk(body, &mut |statement| {
        for (at, operand) in statement.operands.iter().enumerate() {
            let sort = match &statement.action {
                Action::If | Action::While | Action::Clause(_) => Sort::Logical,
                Action::Loop(_) => Sort::Number,
                Action::Change(_, method) if method.signature().operands[at] == Want::Number => {
                    Sort::Number
                }
                _ => Sort::Value,
            };
            reads_in(operand, sort, &mut found);
        }
    });
    found
}

fn reads_in(expr: &Expr, sort: Sort, found: &mut Vec<(Var, Sort)>) {
    found.extend(expr.variable().map(|var| (var, sort)));
    let is_literal =
        |it: &Expr| matches!(it.op, Op::Literal(Literal::Integer(_) | Literal::Real(_)));
    for (at, operand) in expr.operands.iter().enumerate() {
        let inner = match &expr.op {
            Op::Not | Op::And | Op::Or | Op::Xor | Op::Holds => Sort::Logical,
            Op::Query(form) if at == 1 && *form != Query::Map => Sort::Logical,
            Op::Lambda(_) => sort,
            Op::Arithmetic(_) | Op::Negate | Op::Math(_) | Op::Odd | Op::ToIndex | Op::ToSlice => {
                Sort::Number
            }
            Op::Conform(..) if at > 0 => Sort::Number,
            Op::Repeated if at % 2 == 1 => Sort::Number,
            Op::Method(method) if method.signature().operands[at] == Want::Number => Sort::Number,
            Op::Compare(BinaryOp::Equal | BinaryOp::NotEqual) => Sort::Value,
            Op::Compare(_) if is_literal(&expr.operands[1 - at]) => Sort::Number,
            _ => Sort::Value,
        };
        reads_in(operand, inner, found);
    }
}

fn choose_plain_counters(routine: &mut Routine, block: &[Statement], allowed: i64) {
    for statement in block {
        let mut allowed = allowed;
        if let (Action::Loop(Some(counter)), [from, to, step], [body]) = statement.parts()
            && let (Op::Literal(Literal::Integer(from)), Op::Literal(Literal::Integer(to))) =
                (&from.op, &to.op)
            && let Some(rounds) = to.checked_sub(*from).filter(|it| (0..allowed).contains(it))
            && *step == Expr::integer(1)
            && routine.sorts.contains_key(counter)
            && !ir::assigned(body).contains(counter)
        {
            routine.sorts.insert(*counter, Sort::Primitive);
            allowed /= rounds + 1;
        }
        statement.blocks.iter().for_each(|inner| choose_plain_counters(routine, inner, allowed));
    }
}
