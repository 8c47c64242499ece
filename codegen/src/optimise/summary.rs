//! What a function gathers or looks for, with its locals and counters written out of it.
//!
//! Listings say one thing in slightly different words. This is the form in which they agree, and
//! the passes that read whole functions match on it.

use std::collections::HashMap;

use express_sema::model::{AggregateKind, BinaryOp, Literal};

use crate::ir::{self, Action, Expr, Method, Op, Routine, Statement, Var};

/// Writing locals out may double an expression at each step.
const MAX_NODES: usize = 1000;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Term {
    /// Adds an element, or those of an aggregate, to the result.
    Add(Expr),
    /// Adds one element, even if it is an aggregate.
    Put(Expr),
    /// Returns TRUE.
    Found,
    If(Expr, Vec<Term>),
    /// For each element of an aggregate.
    For(Var, Expr, Vec<Term>),
}

/// For a function that starts with an empty SET, only adds to it, and returns it.
pub(super) fn gathering(routine: &Routine) -> Option<Vec<Term>> {
    let (last, body) = routine.body.split_last()?;
    let (Action::Return, [returned], _) = last.parts() else { return None };
    let result = returned.variable()?;
    let is_start = |it: &Statement| {
        matches!(it.action, Action::Let(var) | Action::Assign(var) if var == result)
            && it.operands[0].op == Op::Empty(AggregateKind::Set)
    };
    let start = body.iter().position(is_start)?;
    let mut reader = Reader::new(routine, None);
    let before = reader.block(&body[..start])?;
    reader.result = Some(result);
    reader.values.remove(&result);
    reader.block(&body[start + 1..]).filter(|_| before.is_empty())
}

/// For a function that returns TRUE on finding something, and FALSE at its end.
pub(super) fn finding(routine: &Routine) -> Option<Vec<Term>> {
    let (last, body) = routine.body.split_last()?;
    returns(last, Literal::False).then(|| Reader::new(routine, None).block(body))?
}

fn returns(statement: &Statement, literal: Literal) -> bool {
    matches!(statement.parts(), (Action::Return, [value], _) if value.op == Op::Literal(literal))
}

#[derive(Clone)]
struct Reader {
    /// The variable that is added to.
    result: Option<Var>,
    /// What each variable holds. One that is not here cannot be read.
    values: HashMap<Var, Expr>,
}

impl Reader {
    fn new(routine: &Routine, result: Option<Var>) -> Reader {
        Reader { result, values: routine.parameters.iter().map(|&it| (it, it.into())).collect() }
    }

    fn block(&mut self, block: &[Statement]) -> Option<Vec<Term>> {
        let mut terms = Vec::new();
        for statement in block {
            match statement.parts() {
                (Action::Assign(var), [value], _) if Some(*var) == self.result => {
                    self.additions(*var, value, &mut terms)?;
                }
                (Action::Let(var) | Action::Assign(var), [value], _) => {
                    self.values.insert(*var, self.written_out(value)?);
                }
                (Action::If, [test], [then, otherwise]) => {
                    let (test, inner) = (self.written_out(test)?, self.inner(then, None)?);
                    if !otherwise.is_empty() && inner != [Term::Found] {
                        return None;
                    }
                    match &inner[..] {
                        [Term::For(_, all, _) | Term::Add(all)]
                            if non_empty(&test) == Some(all) =>
                        {
                            terms.extend(inner);
                        }
                        _ => terms.push(Term::If(test, inner)),
                    }
                    terms.extend(self.block(otherwise)?);
                }
                (Action::Loop(Some(counter)), [from, to, step], [body]) => {
                    let all = self.walked([from, to, step])?;
                    self.forget(body);
                    let mut inner = self.inner(body, Some(*counter))?;
                    let element = Op::Method(Method::Index).on([all.clone(), (*counter).into()]);
                    name_element(&mut inner, &element, *counter)?;
                    terms.push(match &inner[..] {
                        [Term::Add(only) | Term::Put(only)] if only.is(*counter) => Term::Add(all),
                        _ => Term::For(*counter, all, inner),
                    });
                }
                _ if self.result.is_none() && returns(statement, Literal::True) => {
                    terms.push(Term::Found)
                }
                _ => return None,
            }
        }
        Some(terms)
    }

    /// A block that may or may not run, so that what it assigns is not known after it.
    fn inner(&mut self, block: &[Statement], counter: Option<Var>) -> Option<Vec<Term>> {
        let mut inner = self.clone();
        inner.values.extend(counter.map(|it| (it, it.into())));
        let assigns_counter = counter.is_some_and(|it| ir::assigned(block).contains(&it));
        self.forget(block);
        inner.block(block).filter(|_| !assigns_counter)
    }

    fn forget(&mut self, block: &[Statement]) {
        ir::assigned(block).iter().for_each(|var| _ = self.values.remove(var));
    }

    /// `result + a + b`.
    fn additions(&self, result: Var, value: &Expr, terms: &mut Vec<Term>) -> Option<()> {
        if let (Op::Method(how @ (Method::Plus | Method::WithElement)), [before, added]) =
            value.parts()
        {
            self.additions(result, before, terms)?;
            let term = if *how == Method::Plus { Term::Add } else { Term::Put };
            terms.push(term(self.written_out(added)?));
            return Some(());
        }
        value.is(result).then_some(())
    }

    /// The aggregate whose every index a counter takes in turn.
    fn walked(&self, range: [&Expr; 3]) -> Option<Expr> {
        let [from, to, step] = range.map(|it| self.written_out(it));
        let (from, to, one) = (from?, to?, Expr::integer(1));
        let (Op::Method(Method::HiIndex | Method::Size), [all]) = to.parts() else { return None };
        let starts_first = from == one || from == Op::Method(Method::LoIndex).on([all.clone()]);
        (starts_first && step? == one).then(|| all.clone())
    }

    fn written_out(&self, expr: &Expr) -> Option<Expr> {
        let (free, mut written, mut nodes) = (expr.free_variables(), expr.clone(), 0);
        if !free.iter().all(|var| self.values.contains_key(var)) {
            return None;
        }
        written.rewrite(&mut |it| {
            if let Some(var) = it.variable().filter(|var| free.contains(var)) {
                *it = self.values[&var].clone();
            }
        });
        written.walk(&mut |_| nodes += 1);
        (nodes <= MAX_NODES).then_some(written)
    }
}

/// Makes `counter` stand for the `element` that it indexes. `None` if it has another use.
fn name_element(terms: &mut [Term], element: &Expr, counter: Var) -> Option<()> {
    for term in terms {
        let (expr, inner) = match term {
            Term::Found => continue,
            Term::Add(expr) | Term::Put(expr) => (expr, &mut [][..]),
            Term::If(expr, inner) | Term::For(_, expr, inner) => (expr, &mut inner[..]),
        };
        let mut other_uses = expr.mentions(counter);
        expr.rewrite(&mut |it| {
            if it == element {
                (*it, other_uses) = (counter.into(), other_uses - 1);
            }
        });
        name_element(inner, element, counter).filter(|()| other_uses == 0)?;
    }
    Some(())
}

/// The `x` of `SIZEOF(x) > 0` and its kin.
pub(super) fn non_empty(test: &Expr) -> Option<&Expr> {
    match test.parts() {
        (Op::Compare(op), [size, Expr { op: Op::Literal(Literal::Integer(limit)), .. }]) => {
            let (Op::Method(Method::Size), [all]) = size.parts() else { return None };
            let asks = matches!(
                (op, limit),
                (BinaryOp::Greater | BinaryOp::NotEqual, 0) | (BinaryOp::GreaterEqual, 1)
            );
            asks.then_some(all)
        }
        _ => None,
    }
}

/// Whether `expr` reads no variable but `var`.
pub(super) fn reads_only(expr: &Expr, var: Var) -> bool {
    expr.free_variables().iter().all(|&it| it == var)
}

/// `expr` without the conversions around it that change only the kind of a collection.
pub(super) fn unconverted(expr: &Expr) -> &Expr {
    match expr.parts() {
        (Op::Conform(express_sema::model::Type::Aggregate(ty), _), [inner])
            if ty.kind != AggregateKind::Array =>
        {
            unconverted(inner)
        }
        _ => expr,
    }
}
