//! Giving a value the type of the variable, parameter, result or aggregate that takes it.

use express_sema::model::{
    self as sema, AggregateKind, AggregateType, AlgorithmKind, BinaryOp, Builtin, ExprKind,
    Literal, Model, Type, TypeKind, UnaryOp, VariableId, VariableKind,
};

use super::scope::Scope;
use crate::ir::{Action, Expr, Op, Statement, Taker, Var};

impl<'m> Scope<'m> {
    /// The value of `expr`, as a `ty` whose computed bounds are these.
    pub fn conformed(&mut self, expr: &'m sema::Expr, ty: &Type, bounds: Vec<Expr>) -> Expr {
        if let (ExprKind::Aggregate(elements), Type::Aggregate(declared)) = (&expr.kind, ty)
            && elements.is_empty()
            && self.is_unbounded(declared)
            && self.holds_only_instances(&declared.element)
        {
            return Op::Empty(declared.kind).alone();
        }
        let value = self.value(expr);
        let elements = [ty, &expr.ty].map(|it| self.model.aggregate(it).map(|it| &it.element));
        let converts = match elements {
            [Some(wanted), given] => {
                let is_sure =
                    given.is_some_and(|it| is_like(it, wanted)) && !self.is_from_parameter(expr);
                self.changes_values(wanted) && !is_sure
            }
            _ => false,
        };
        let is_held_so = match ty {
            Type::Aggregate(it) => self.sure_kind(expr) == Some(it.kind) && bounds.len() <= 2,
            _ => self.sure_type(expr) == Some(ty),
        };
        match (converts, is_held_so) {
            (true, _) => self.conform(value, ty, Taker::Converter, bounds),
            (false, true) => value,
            (false, false) => self.conform(value, ty, Taker::Variable, bounds),
        }
    }

    pub fn conform(&self, value: Expr, ty: &Type, taker: Taker, bounds: Vec<Expr>) -> Expr {
        if !self.changes_values(ty) || value == Expr::INDETERMINATE {
            return value;
        }
        Op::Conform(ty.clone(), taker).on([value].into_iter().chain(bounds))
    }

    /// A parameter as its body sees it: of the declared kind, but with its own defined type.
    pub fn as_parameter(&self, id: VariableId) -> Expr {
        let (ty, value) = (&self.model[id].ty, Var::Declared(id).into());
        match self.model.aggregate(ty) {
            Some(_) => self.conform(value, ty, Taker::Parameter, self.bounds_of(id, 0)),
            None => value,
        }
    }

    /// Whether `ty` gives a value an aggregate kind or a defined type.
    pub fn changes_values(&self, ty: &Type) -> bool {
        match (ty, self.model.underlying(ty)) {
            (Type::Aggregate(aggregate), _) => aggregate.kind != AggregateKind::Aggregate,
            (Type::Named(_), underlying @ Type::Named(base)) => {
                ty != underlying && matches!(self.model[*base].kind, TypeKind::Enumeration { .. })
            }
            (Type::Named(_), _) => true,
            _ => false,
        }
    }

    fn is_unbounded(&self, ty: &AggregateType) -> bool {
        ty.bounds.as_ref().is_none_or(|(low, high)| {
            [low, high].map(|bound| fixed_bound(self.model, bound)) == [Some(Some(0)), Some(None)]
        })
    }

    /// Whether an aggregate of `element` has no need to know of defined types.
    fn holds_only_instances(&self, element: &Type) -> bool {
        let is_entity = |it| self.model.entity(it).is_some();
        matches!(element, Type::Generic | Type::GenericEntity)
            || self
                .model
                .named(element)
                .is_some_and(|it| self.model.alternatives(it).into_iter().all(is_entity))
    }

    /// The type that the value of `expr` has been conformed to already, if any.
    fn sure_type(&self, expr: &sema::Expr) -> Option<&'m Type> {
        match expr.kind {
            ExprKind::Variable(id) => {
                let is_local =
                    matches!(self.model[id].kind, VariableKind::Local | VariableKind::Constant);
                is_local.then_some(&self.model[id].ty)
            }
            ExprKind::Constant(id) => Some(&self.model[id].ty),
            ExprKind::Call { function, .. } => match &self.model[function].kind {
                AlgorithmKind::Function { result } => Some(result),
                _ => None,
            },
            _ => None,
        }
    }

    /// The kind that `expr` has if it is an aggregate at all.
    fn sure_kind(&self, expr: &sema::Expr) -> Option<AggregateKind> {
        match &expr.kind {
            ExprKind::Query { source: inner, .. } => self.sure_kind(inner),
            ExprKind::Binary { op: BinaryOp::Add | BinaryOp::Subtract, left, .. } => {
                self.sure_kind(left)
            }
            ExprKind::Builtin { function: Builtin::Usedin, .. } => Some(AggregateKind::Bag),
            ExprKind::Extent(_) => Some(AggregateKind::Set),
            ExprKind::Variable(id) if self.is_parameter(*id) => {
                self.model.aggregate(&self.model[*id].ty).map(|it| it.kind)
            }
            _ => self.model.aggregate(self.sure_type(expr)?).map(|it| it.kind),
        }
        .filter(|&kind| kind != AggregateKind::Aggregate)
    }

    fn is_parameter(&self, id: VariableId) -> bool {
        matches!(self.model[id].kind, VariableKind::Parameter | VariableKind::VarParameter)
    }

    /// Whether `expr` may be a parameter or a part of one, whose elements lack their declared type.
    fn is_from_parameter(&self, expr: &sema::Expr) -> bool {
        match &expr.kind {
            ExprKind::Variable(id) => self.is_parameter(*id),
            ExprKind::Index { base: inner, .. } | ExprKind::Query { source: inner, .. } => {
                self.is_from_parameter(inner)
            }
            ExprKind::Aggregate(_) => true,
            _ => false,
        }
    }

    /// The written-out bounds of `ty`, low then high for each level, if any needs code here.
    fn computed_bounds(&self, ty: &'m Type) -> Vec<Option<&'m sema::Expr>> {
        let aggregate =
            |ty: &'m Type| if let Type::Aggregate(it) = ty { Some(&**it) } else { None };
        let levels = std::iter::successors(aggregate(ty), |it| aggregate(&it.element));
        let pair = |it: &'m AggregateType| {
            it.bounds.as_ref().map_or([None; 2], |it| [Some(&it.0), Some(&it.1)])
        };
        let bounds: Vec<_> = levels.flat_map(pair).collect();
        let needs_code = bounds.iter().flatten().any(|it| fixed_bound(self.model, it).is_none());
        if needs_code { bounds } else { Vec::new() }
    }

    fn fixed(&self, bound: Option<&sema::Expr>) -> Option<Expr> {
        let fixed = bound.map_or(Some(None), |it| fixed_bound(self.model, it))?;
        Some(fixed.map_or(Expr::INDETERMINATE, Expr::integer))
    }

    /// Evaluates the bounds of a variable, which are fixed from here on.
    pub fn define_bounds(&mut self, id: VariableId, block: &mut Vec<Statement>) {
        for (at, bound) in (0..).zip(self.computed_bounds(&self.model[id].ty)) {
            if let Some(bound) = bound.filter(|_| self.fixed(bound).is_none()) {
                block.push(Action::Let(Var::Bound(id, at)).on([self.value(bound)]));
            }
        }
    }

    /// The same for a result or a constant, and gives them.
    pub fn fix_bounds(
        &mut self,
        name: &str,
        ty: &'m Type,
        block: &mut Vec<Statement>,
    ) -> Vec<Expr> {
        let (bounds, ends) = (self.computed_bounds(ty), ["low", "high"].into_iter().cycle());
        let fix = |(bound, end): (Option<&'m sema::Expr>, &str)| match (self.fixed(bound), bound) {
            (None, Some(bound)) => {
                let value = self.value(bound);
                self.frozen(&format!("{name}_{end}"), value, block)
            }
            (fixed, _) => fixed.unwrap_or(Expr::INDETERMINATE),
        };
        bounds.into_iter().zip(ends).map(fix).collect()
    }

    /// A variable's bounds from the aggregate `level` deep, if any of those is computed.
    pub fn bounds_of(&self, id: VariableId, level: usize) -> Vec<Expr> {
        let all = (0..).zip(self.computed_bounds(&self.model[id].ty)).skip(2 * level);
        let bounds: Vec<_> =
            all.map(|(at, it)| self.fixed(it).unwrap_or(Var::Bound(id, at).into())).collect();
        if bounds.iter().all(|it| it.variable().is_none()) { Vec::new() } else { bounds }
    }

    /// The low and the high bound that a variable is declared with, if it has any.
    pub fn declared_bounds(&mut self, id: VariableId) -> Option<[Expr; 2]> {
        let (low, high) = self.model.aggregate(&self.model[id].ty)?.bounds.as_ref()?;
        if let [low, high, ..] = &self.bounds_of(id, 0)[..] {
            return Some([low.clone(), high.clone()]);
        }
        // These are a defined type's, which could ask for this very bound.
        let mut asks = false;
        for bound in [low, high] {
            bound.walk(&mut |it| {
                asks |= matches!(
                    it.kind,
                    ExprKind::Builtin { function: Builtin::Lobound | Builtin::Hibound, .. }
                );
            });
        }
        (!asks).then(|| [self.value(low), self.value(high)])
    }

    pub fn has_computed_bounds(&self, ty: &Type) -> bool {
        let mut found = false;
        ty.for_each_bound(&mut |it| found |= fixed_bound(self.model, it).is_none());
        found
    }
}

/// Whether the two are one type, bounds and widths apart.
pub(super) fn is_like(a: &Type, b: &Type) -> bool {
    match (a, b) {
        (Type::Aggregate(a), Type::Aggregate(b)) => {
            a.kind == b.kind && is_like(&a.element, &b.element)
        }
        (Type::Named(a), Type::Named(b)) => a == b,
        _ => std::mem::discriminant(a) == std::mem::discriminant(b),
    }
}

/// The value of a bound that is a number, a constant that is one, or `?` (the inner `None`).
pub(crate) fn fixed_bound<'m>(model: &'m Model, mut bound: &'m sema::Expr) -> Option<Option<i64>> {
    // Constants that name each other in a ring must not hang the compiler.
    for _ in 0..=model.constants.len() {
        match &bound.kind {
            ExprKind::Literal(Literal::Indeterminate) => return Some(None),
            ExprKind::Literal(Literal::Integer(value)) => return Some(Some(*value)),
            ExprKind::Constant(id) => bound = &model[*id].value,
            ExprKind::Unary { op: UnaryOp::Minus, operand } => {
                let ExprKind::Literal(Literal::Integer(value)) = operand.kind else { break };
                return value.checked_neg().map(Some);
            }
            _ => break,
        }
    }
    None
}
