//! The static types of operators.

use crate::model::{AggregateKind, AggregateType, BinaryOp, Model, Type, UnaryOp};

pub(super) fn unary(model: &Model, op: UnaryOp, operand: &Type) -> Type {
    match (op, model.underlying(operand)) {
        (UnaryOp::Not, _) => Type::Logical,
        (_, number @ (Type::Integer | Type::Real)) => number.clone(),
        _ => Type::Number,
    }
}

pub(super) fn binary(model: &Model, op: BinaryOp, left: &Type, right: &Type) -> Type {
    let (left, right) = (model.underlying(left), model.underlying(right));
    match op {
        BinaryOp::Divide => Type::Real,
        BinaryOp::Div | BinaryOp::Mod => Type::Integer,
        BinaryOp::Power if *left == Type::Real || *right == Type::Real => Type::Real,
        BinaryOp::Power => Type::Number,
        BinaryOp::Combine => Type::GenericEntity,
        BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply => match (left, right) {
            (Type::Aggregate(left), right) => aggregate_operation(model, op, left, right),
            (left, Type::Aggregate(right)) => aggregate_operation(model, op, right, left),
            (Type::String(_), Type::String(_)) => Type::String(None),
            (Type::Binary(_), Type::Binary(_)) => Type::Binary(None),
            (Type::Integer, Type::Integer) => Type::Integer,
            (Type::Real, other) | (other, Type::Real) if is_numeric(other) => Type::Real,
            _ if is_numeric(left) && is_numeric(right) => Type::Number,
            _ => Type::Generic,
        },
        _ => Type::Logical,
    }
}

/// A type that a value of any of `types` has. GENERIC if there are none.
pub(super) fn common<'t>(model: &Model, types: impl IntoIterator<Item = &'t Type>) -> Type {
    let mut types = types.into_iter();
    let first = types.next().cloned().unwrap_or(Type::Generic);
    types.fold(first, |so_far, next| join(model, &so_far, next))
}

fn join(model: &Model, first: &Type, second: &Type) -> Type {
    match (first, second) {
        (Type::Named(a), Type::Named(b)) if a == b => first.clone(),
        (Type::Aggregate(a), Type::Aggregate(b)) => {
            let kind = if a.kind == b.kind { a.kind } else { AggregateKind::Aggregate };
            Type::aggregate_of(kind, join(model, &a.element, &b.element))
        }
        _ => match (model.underlying(first), model.underlying(second)) {
            (Type::Named(a), Type::Named(b)) => {
                let shared = model.lineage(*a).iter().rfind(|&&it| model.inherits(*b, it));
                shared.map_or(Type::Generic, |&it| Type::Named(it))
            }
            (Type::String(_), Type::String(_)) => Type::String(None),
            (Type::Binary(_), Type::Binary(_)) => Type::Binary(None),
            (Type::Aggregate(_), _) => Type::Generic,
            (a, b) if a == b => a.clone(),
            (Type::Boolean | Type::Logical, Type::Boolean | Type::Logical) => Type::Logical,
            (a, b) if is_numeric(a) && is_numeric(b) => Type::Number,
            _ => Type::Generic,
        },
    }
}

fn is_numeric(ty: &Type) -> bool {
    matches!(ty, Type::Integer | Type::Real | Type::Number)
}

fn aggregate_operation(
    model: &Model,
    op: BinaryOp,
    aggregate: &AggregateType,
    other: &Type,
) -> Type {
    let (other_kind, other_element) = match other {
        Type::Aggregate(other) => (other.kind, &other.element),
        element => (aggregate.kind, element),
    };
    let kind = match (aggregate.kind, other_kind) {
        (AggregateKind::Aggregate, kind) => kind,
        (_, AggregateKind::Set) if op == BinaryOp::Multiply => AggregateKind::Set,
        (kind, _) => kind,
    };
    let element = match op {
        BinaryOp::Add => join(model, &aggregate.element, other_element),
        _ => aggregate.element.clone(),
    };
    Type::aggregate_of(kind, element)
}
