//! Expressions as values.

use express_sema::model::{
    self as sema, AttributeId, BinaryOp, ExprKind, Literal, TypeId, UnaryOp,
};

use super::scope::Scope;
use crate::ir::{Access, Expr, Method, Op, Query, Var};

impl<'m> Scope<'m> {
    pub fn value(&mut self, expr: &'m sema::Expr) -> Expr {
        match &expr.kind {
            ExprKind::Literal(value) => Op::Literal(value.clone()).alone(),
            ExprKind::SelfValue if self.has_self => Op::SelfValue.alone(),
            ExprKind::SelfValue => Expr::INDETERMINATE,
            ExprKind::Variable(id) => match self.aliases.get(id) {
                Some(place) => place.value.clone(),
                None => Var::Declared(*id).into(),
            },
            ExprKind::Constant(id) => Op::Constant(*id).alone(),
            ExprKind::Item { ty, key } => Op::Item(*ty, key.clone()).alone(),
            ExprKind::Extent(entity) => Op::Extent(*entity).alone(),
            ExprKind::Call { function, arguments } => self.apply(Op::Call(*function), arguments),
            ExprKind::Builtin { function, arguments } => self.builtin(expr, *function, arguments),
            ExprKind::Construct { .. } | ExprKind::Binary { op: BinaryOp::Combine, .. } => {
                self.instance(expr)
            }
            ExprKind::Attribute { base, key, attribute } => {
                let base = self.value(base);
                self.attribute(base, key, *attribute)
            }
            ExprKind::Group { base, entity } => self.apply(Op::Group(*entity), [&**base]),
            ExprKind::Index { base, index } => {
                self.apply(Op::Method(Method::Index), [&**base, index])
            }
            ExprKind::Slice { base, start, end } => {
                self.apply(Op::Method(Method::Slice), [&**base, start, end])
            }
            ExprKind::Unary { op: UnaryOp::Plus, operand } => self.value(operand),
            ExprKind::Unary { op: UnaryOp::Minus, operand } => match operand.kind {
                ExprKind::Literal(Literal::Integer(value @ 0..)) => Expr::integer(-value),
                ExprKind::Literal(Literal::Real(value)) => {
                    Op::Literal(Literal::Real(-value)).alone()
                }
                _ => self.apply(Op::Negate, [&**operand]),
            },
            ExprKind::Binary { op, left, right } if is_arithmetic(*op) => {
                self.operator(*op, left, right)
            }
            ExprKind::Binary { .. } | ExprKind::Unary { .. } | ExprKind::Interval { .. } => {
                self.test(expr)
            }
            ExprKind::Aggregate(elements) => self.initializer(elements),
            ExprKind::Query { .. } => self.query(Query::Filter, expr),
        }
    }

    pub fn apply(&mut self, op: Op, operands: impl IntoIterator<Item = &'m sema::Expr>) -> Expr {
        op.on(operands.into_iter().map(|it| self.value(it)))
    }

    pub fn attribute(&self, mut base: Expr, key: &str, attribute: Option<AttributeId>) -> Expr {
        let Some(&namesakes) = self.namesakes.get(key) else { return Expr::INDETERMINATE };
        let access = match (&base.op, attribute) {
            (&Op::Group(entity), _) => {
                base = base.operands.swap_remove(0);
                Access::In(entity)
            }
            (_, Some(id)) if namesakes > 1 => {
                // A renamed attribute has its new name only from the entity that renames it.
                let first = &self.model[self.model.origin(id)];
                Access::Of(if first.name.key == key { first.owner } else { self.model[id].owner })
            }
            _ => Access::ByName,
        };
        Op::Attribute(key.to_owned(), attribute, access).on([base])
    }

    /// For an `expr` that is a QUERY.
    pub fn query(&mut self, form: Query, expr: &'m sema::Expr) -> Expr {
        let ExprKind::Query { variable, source, condition } = &expr.kind else {
            return self.value(expr);
        };
        self.shapes.extend(self.element_of(self.shape(source)).map(|it| (*variable, it)));
        let source = match source.kind {
            // An unreadable instance could not have excused the others.
            ExprKind::Extent(entity) if form == Query::Forbid => Op::ReadableExtent(entity).alone(),
            _ => self.operand(source),
        };
        let explains = std::mem::take(&mut self.explains);
        let condition = self.apply(Op::Lambda(Var::Declared(*variable)), [&**condition]);
        self.explains = explains;
        Op::Query(form).on([source, condition])
    }

    fn initializer(&mut self, elements: &'m [(sema::Expr, Option<sema::Expr>)]) -> Expr {
        if elements.iter().all(|(_, repetition)| repetition.is_none()) {
            return self.apply(Op::List, elements.iter().map(|(value, _)| value));
        }
        Op::Repeated.on(elements.iter().flat_map(|(value, repetition)| {
            [self.value(value), repetition.as_ref().map_or(Expr::integer(1), |it| self.value(it))]
        }))
    }

    /// A constructor or `||`. A chain of constructors makes its instance in one step.
    fn instance(&mut self, expr: &'m sema::Expr) -> Expr {
        let (mut parts, mut arguments) = (Vec::new(), Vec::new());
        if gather_constructors(expr, &mut parts, &mut arguments) {
            return self.apply(Op::Construct(parts), arguments);
        }
        let mut operands = Vec::new();
        expr.for_each_child(|operand| {
            operands.push(match &operand.kind {
                ExprKind::Group { base, entity } => self.apply(Op::Part(*entity), [&**base]),
                _ => self.value(operand),
            });
        });
        Op::Method(Method::Combine).on(operands)
    }
}

pub(super) fn is_arithmetic(op: BinaryOp) -> bool {
    use BinaryOp::{Add, Div, Divide, Mod, Multiply, Power, Subtract};
    matches!(op, Add | Subtract | Multiply | Divide | Div | Mod | Power)
}

fn gather_constructors<'e>(
    expr: &'e sema::Expr,
    parts: &mut Vec<TypeId>,
    all: &mut Vec<&'e sema::Expr>,
) -> bool {
    match &expr.kind {
        ExprKind::Construct { entity, arguments } if !parts.contains(entity) => {
            parts.push(*entity);
            all.extend(arguments);
            true
        }
        ExprKind::Binary { op: BinaryOp::Combine, left, right } => {
            gather_constructors(left, parts, all) && gather_constructors(right, parts, all)
        }
        _ => false,
    }
}
