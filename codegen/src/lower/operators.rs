//! `+`, `-` and `*`, whose meaning depends on the types of their operands.

use express_sema::model::{
    self as sema, AggregateKind, AlgorithmId, BinaryOp, Builtin, ExprKind, Type, TypeId, TypeKind,
};

use super::conform::is_like;
use super::scope::{Scope, Shape};
use crate::ir::{Expr, Method, Op, Taker};

impl<'m> Scope<'m> {
    pub fn operator(&mut self, op: BinaryOp, left: &'m sema::Expr, right: &'m sema::Expr) -> Expr {
        let is_number = |it: &sema::Expr| {
            matches!(self.model.underlying(&it.ty), Type::Integer | Type::Real | Type::Number)
        };
        let is_arithmetic = match op {
            BinaryOp::Add => is_number(left) && is_number(right),
            BinaryOp::Subtract => is_number(left),
            BinaryOp::Multiply => is_number(left) || is_number(right),
            _ => true,
        };
        let (mut a, mut b) = (self.value(left), self.value(right));
        if is_arithmetic {
            return Op::Arithmetic(op).on([a, b]);
        }
        // Only types can tell an aggregate that is an element from one whose elements are meant.
        let (outer, inner) = (self.shape(left), self.shape(right));
        let method = match op {
            BinaryOp::Multiply => Method::Times,
            BinaryOp::Add if self.is_element_of(&inner, &outer) => Method::WithElement,
            BinaryOp::Add if self.is_element_of(&outer, &inner) => Method::Before,
            BinaryOp::Add => Method::Plus,
            _ if self.is_element_of(&inner, &outer) => Method::WithoutElement,
            _ => Method::Minus,
        };
        match method {
            Method::Before => a = self.added(a, &outer.ty, &inner.ty, true),
            Method::WithElement => b = self.added(b, &inner.ty, &outer.ty, true),
            Method::Plus if self.is_declared_aggregate(&outer.ty) => {
                b = self.added(b, &inner.ty, &outer.ty, false);
            }
            Method::Plus => a = self.added(a, &outer.ty, &inner.ty, false),
            _ => {}
        }
        Op::Method(method).on([a, b])
    }

    fn is_declared_aggregate(&self, ty: &Type) -> bool {
        self.model.aggregate(ty).is_some_and(|it| it.kind != AggregateKind::Aggregate)
    }

    /// `value`, of type `ty`, as it is added to a `host`: elements take the declared element type.
    pub fn added(&self, value: Expr, ty: &Type, host: &Type, is_one_element: bool) -> Expr {
        let element = self.model.aggregate(host).map(|it| &it.element);
        // Computed bounds are left to the assignment, which has them at hand.
        let Some(element) =
            element.filter(|it| self.is_declared_aggregate(host) && !self.has_computed_bounds(it))
        else {
            return value;
        };
        match self.model.aggregate(ty).filter(|_| !is_one_element) {
            Some(many)
                if many.kind != AggregateKind::Aggregate && is_like(&many.element, element) =>
            {
                value
            }
            Some(_) => self.conform(value, element, Taker::Elements, Vec::new()),
            None if *ty == Type::Generic && !is_one_element => value,
            None => self.conform(value, element, Taker::Variable, Vec::new()),
        }
    }

    /// The static type of `expr`, with what the labels of GENERIC add to it.
    pub fn shape(&self, expr: &sema::Expr) -> Shape<'m> {
        let known = match &expr.kind {
            ExprKind::Variable(id) => {
                let declared = Shape { ty: expr.ty.clone(), label: self.facts.label_of(*id) };
                Some(self.shapes.get(id).cloned().unwrap_or(declared))
            }
            ExprKind::Index { base, .. } => self.element_of(self.shape(base)),
            ExprKind::Query { source, .. } => Some(self.shape(source)),
            ExprKind::Builtin { function: Builtin::Nvl, arguments } => {
                Some(self.shape(&arguments[0])).filter(|it| it.label.is_some())
            }
            ExprKind::Binary {
                op: BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply,
                left,
                right,
            } => {
                let sides = [left, right].into_iter().map(|it| self.shape(it));
                let declared = sides.filter(|it| self.is_declared_aggregate(&it.ty));
                declared
                    .reduce(|a, b| if self.depth(&b.ty).0 > self.depth(&a.ty).0 { b } else { a })
            }
            ExprKind::Aggregate(elements) => elements.first().and_then(|(first, _)| {
                let Shape { ty, label } =
                    Some(self.shape(first)).filter(|it| it.label.is_some())?;
                Some(Shape { ty: Type::aggregate_of(AggregateKind::Aggregate, ty), label })
            }),
            ExprKind::Call { function, arguments } => {
                self.result_shape(*function, arguments, &expr.ty)
            }
            _ => None,
        };
        known.unwrap_or_else(|| Shape { ty: expr.ty.clone(), label: None })
    }

    pub fn element_of(&self, shape: Shape<'m>) -> Option<Shape<'m>> {
        Some(Shape { ty: self.model.aggregate(&shape.ty)?.element.clone(), ..shape })
    }

    /// A labelled `result`, with the label standing for what an argument makes it.
    fn result_shape(
        &self,
        id: AlgorithmId,
        arguments: &[sema::Expr],
        result: &Type,
    ) -> Option<Shape<'m>> {
        let label = self.facts.result_label(id)?;
        let mut pairs = self.model[id].parameters.iter().zip(arguments);
        let (&parameter, argument) = pairs.find(|it| self.facts.label_of(*it.0) == Some(label))?;
        let levels = 0..self.depth(&self.model[parameter].ty).0;
        let bound =
            levels.into_iter().try_fold(self.shape(argument), |it, _| self.element_of(it))?;
        Some(Shape { ty: with_bottom(result, &bound.ty), ..bound })
    }

    /// Whether an `inner` may be an aggregate, yet is an element of an `outer`.
    fn is_element_of(&self, inner: &Shape<'_>, outer: &Shape<'_>) -> bool {
        let ((inner_depth, inner_is_open), (outer_depth, outer_is_open)) =
            (self.depth(&inner.ty), self.depth(&outer.ty));
        let is_member = match (&inner.ty, self.model.aggregate(&outer.ty)) {
            (Type::Named(id), Some(outer)) => self.selects(&outer.element, *id),
            _ => false,
        };
        let may_hold_aggregate = self.model.named(&inner.ty).is_some_and(|id| {
            let mut alternatives = self.model.alternatives(id).into_iter();
            alternatives.any(|it| self.model.aggregate(&Type::Named(it)).is_some())
        });
        let is_shallower = inner_depth + 1 == outer_depth && (outer_is_open || !inner_is_open);
        (inner_depth > 0 && (is_member || is_shallower))
            || (may_hold_aggregate && is_member)
            || (is_shallower && inner.label.is_some() && inner.label == outer.label)
    }

    /// How many aggregates deep `ty` is, and whether GENERIC at the bottom could make it deeper.
    fn depth(&self, ty: &Type) -> (usize, bool) {
        let mut ty = self.model.underlying(ty);
        let mut depth = 0;
        // A defined type may be an aggregate of itself.
        while let (Type::Aggregate(aggregate), ..=64) = (ty, depth) {
            (ty, depth) = (self.model.underlying(&aggregate.element), depth + 1);
        }
        (depth, *ty == Type::Generic)
    }

    /// Whether `ty` is `member`, or a select that holds it.
    fn selects(&self, ty: &Type, member: TypeId) -> bool {
        let (mut open, mut seen) = (vec![ty.clone()], Vec::new());
        while let Some(Type::Named(id)) = open.pop() {
            if id == member {
                return true;
            } else if !seen.contains(&id) {
                seen.push(id);
                match &self.model[id].kind {
                    TypeKind::Select { members, .. } => {
                        open.extend(members.iter().copied().map(Type::Named));
                    }
                    TypeKind::Defined(inner @ Type::Named(_)) => open.push(inner.clone()),
                    _ => {}
                }
            }
        }
        false
    }
}

/// `ty` with `bottom` in place of the GENERIC below its aggregates.
fn with_bottom(ty: &Type, bottom: &Type) -> Type {
    match ty {
        Type::Aggregate(it) => Type::aggregate_of(it.kind, with_bottom(&it.element, bottom)),
        _ => bottom.clone(),
    }
}
