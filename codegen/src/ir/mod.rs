//! The code between sema and the emitter: EXPRESS with nothing left implicit.
//!
//! Each conversion, note and captured variable is a node, so a pass can rewrite it and the emitter
//! need only print it. An expression or a statement is an operation and its operands, which lets
//! a pass walk any of them and match one with a slice pattern.

mod expr;
mod method;
mod statement;

use std::collections::{BTreeMap, BTreeSet, HashMap};

pub(crate) use expr::{Access, Expr, Op, Query, Taker, Var};
use express_parser::Span;
use express_sema::model::{AlgorithmId, AlgorithmKind, ConstantId, Literal, Model};
pub(crate) use method::{Method, Sort, Want};
pub(crate) use statement::{Action, Statement, for_each_expr, for_each_expr_mut, walk, walk_mut};

/// All the code that the root needs.
#[derive(Debug, Default)]
pub(crate) struct Program {
    pub algorithms: BTreeMap<AlgorithmId, Routine>,
    pub constants: BTreeMap<ConstantId, Routine>,
    /// WHERE rules, derived attributes and computed bounds, by the span of the expression.
    pub expressions: BTreeMap<Span, Routine>,
    /// The variables that an algorithm nested in their own assigns.
    pub shared: BTreeSet<Var>,
}

impl Program {
    pub fn routines_mut(&mut self) -> impl Iterator<Item = &mut Routine> {
        let named = self.algorithms.values_mut().chain(self.constants.values_mut());
        named.chain(self.expressions.values_mut())
    }

    /// The functions that read nothing but their own parameters.
    pub fn plain_functions<'p>(
        &'p self,
        model: &'p Model,
    ) -> impl Iterator<Item = (AlgorithmId, &'p Routine)> {
        self.algorithms.iter().map(|(&id, routine)| (id, routine)).filter(|(id, routine)| {
            matches!(model[*id].kind, AlgorithmKind::Function { .. }) && routine.captured.is_empty()
        })
    }
}

/// The body of one Rust function.
#[derive(Debug, Default)]
pub(crate) struct Routine {
    pub parameters: Vec<Var>,
    /// The variables of the algorithms around it that it needs, as further parameters.
    pub captured: Vec<Var>,
    pub frame: Frame,
    pub body: Vec<Statement>,
    /// What to call each [`Var::Made`].
    pub made: Vec<String>,
    /// The variables that are held as other than a `Value`.
    pub sorts: HashMap<Var, Sort>,
}

/// What a call costs besides its body.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Frame {
    /// Nothing.
    #[default]
    Bare,
    /// A level of depth.
    Nested,
    /// A level of depth, and its result may be remembered.
    Remembered,
}

impl Routine {
    /// The Rust type that `expr` has before any conversion.
    pub fn sort(&self, expr: &Expr) -> Sort {
        let are_bools = || expr.operands.iter().all(|it| self.sort(it) == Sort::Bool);
        match &expr.op {
            Op::Literal(Literal::Integer(_) | Literal::Real(_)) => Sort::Primitive,
            Op::Literal(Literal::True | Literal::False) => Sort::Bool,
            Op::Literal(Literal::Unknown) => Sort::Logical,
            Op::Variable(var) | Op::Moved(var) => {
                self.sorts.get(var).copied().unwrap_or(Sort::Value)
            }
            Op::Method(method) => method.signature().result,
            Op::Arithmetic(_) | Op::Negate | Op::Math(_) | Op::CountTypes(_) => Sort::Number,
            Op::Query(Query::Count) => Sort::Number,
            Op::Noted(_) if self.sort(&expr.operands[0]) == Sort::Number => Sort::Number,
            Op::Keep(_) | Op::KeepByType(_) => self.sort(&expr.operands[1]),
            Op::Not | Op::And | Op::Or if are_bools() => Sort::Bool,
            Op::Exists | Op::Is(_) | Op::IsAny(_) | Op::IsSimple(_) | Op::IsUndeclared(_) => {
                Sort::Bool
            }
            Op::Answer(_) | Op::Holds => Sort::Bool,
            Op::Not | Op::And | Op::Or | Op::Xor | Op::Odd => Sort::Logical,
            Op::Compare(_) | Op::Between(..) | Op::IsAmong | Op::IsText(_) | Op::IsAnyText(_) => {
                Sort::Logical
            }
            Op::Query(Query::None | Query::Forbid) => Sort::Logical,
            _ => Sort::Value,
        }
    }

    /// The variables that it assigns, whole or in part, after they are defined.
    pub fn assigned(&self) -> BTreeSet<Var> {
        statement::assigned(&self.body)
    }
}

/// A new variable of the routine whose list of names this is.
pub(crate) fn make(made: &mut Vec<String>, name: impl Into<String>) -> Var {
    made.push(name.into());
    Var::Made(made.len() as u32 - 1)
}

pub(crate) use statement::assigned;
