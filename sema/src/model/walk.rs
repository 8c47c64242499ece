//! Walks over statements, types and subtype constraints.

use super::{Expr, ExprKind, Statement, StatementKind, SubtypeExpr, Type, TypeId};

impl Statement {
    /// Calls `visit` on this statement and on all inside it, in source order.
    pub fn walk<'s>(&'s self, visit: &mut dyn FnMut(&'s Statement)) {
        visit(self);
        let mut walk = |block: &'s [Statement]| block.iter().for_each(|it| it.walk(visit));
        match &self.kind {
            StatementKind::Alias { body, .. } => walk(body),
            StatementKind::Case { arms, otherwise, .. } => {
                arms.iter().for_each(|arm| walk(&arm.body));
                walk(otherwise);
            }
            StatementKind::If { then, otherwise, .. } => {
                walk(then);
                walk(otherwise);
            }
            StatementKind::Repeat(repeat) => walk(&repeat.body),
            _ => {}
        }
    }

    /// Calls `visit` on each expression of this statement, but not of the statements inside it.
    pub fn for_each_expr<'s>(&'s self, mut visit: impl FnMut(&'s Expr)) {
        match &self.kind {
            StatementKind::Escape | StatementKind::Skip => {}
            StatementKind::Alias { target: only, .. }
            | StatementKind::If { condition: only, .. } => visit(only),
            StatementKind::Assign { target, value } => [target, value].into_iter().for_each(visit),
            StatementKind::Case { selector, arms, .. } => {
                visit(selector);
                arms.iter().flat_map(|arm| &arm.labels).for_each(visit);
            }
            StatementKind::Call { arguments, .. } => arguments.iter().for_each(visit),
            StatementKind::Insert { list, element, position } => {
                [list, element, position].into_iter().for_each(visit)
            }
            StatementKind::Remove { list, position } => {
                [list, position].into_iter().for_each(visit)
            }
            StatementKind::Repeat(repeat) => {
                if let Some(counter) = &repeat.counter {
                    let bounds = [&counter.from, &counter.to].into_iter();
                    bounds.chain(&counter.step).for_each(&mut visit);
                }
                let conditions = repeat.while_condition.iter();
                conditions.chain(&repeat.until_condition).for_each(visit);
            }
            StatementKind::Return(value) => value.iter().for_each(visit),
        }
    }
}

impl Expr {
    /// The expression under all the attributes, groups and indices. For a place, its variable.
    pub fn root(&self) -> &Expr {
        match &self.kind {
            ExprKind::Attribute { base, .. }
            | ExprKind::Group { base, .. }
            | ExprKind::Index { base, .. }
            | ExprKind::Slice { base, .. } => base.root(),
            _ => self,
        }
    }
}

impl SubtypeExpr {
    /// Calls `visit` on this expression and on all below it, parents first.
    pub fn walk<'e>(&'e self, visit: &mut dyn FnMut(&'e SubtypeExpr)) {
        visit(self);
        if let Self::OneOf(operands) | Self::And(operands) | Self::AndOr(operands) = self {
            operands.iter().for_each(|operand| operand.walk(visit));
        }
    }

    /// Every entity that it names, in order, repeats included.
    pub fn entities(&self) -> Vec<TypeId> {
        let mut entities = Vec::new();
        self.walk(&mut |expr| match expr {
            Self::Entity(id) => entities.push(*id),
            Self::TotalOver(cover) => entities.extend(cover),
            _ => {}
        });
        entities
    }
}

impl Type {
    /// Calls `visit` on each bound and width written in this type.
    pub fn for_each_bound<'t>(&'t self, visit: &mut dyn FnMut(&'t Expr)) {
        match self {
            Type::String(Some(width)) | Type::Binary(Some(width)) => visit(&width.width),
            Type::Aggregate(aggregate) => {
                if let Some((low, high)) = &aggregate.bounds {
                    visit(low);
                    visit(high);
                }
                aggregate.element.for_each_bound(visit);
            }
            _ => {}
        }
    }
}
