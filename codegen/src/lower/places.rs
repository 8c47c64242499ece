//! Variables and their parts, as the targets of statements.

use express_sema::model::{self as sema, AggregateKind, ExprKind, Type};

use super::scope::{Place, Scope};
use crate::ir::{Action, Expr, Method, Op, Statement, Var};

impl<'m> Scope<'m> {
    /// `expr` as a place, if it is one. With a `block`, each index is fixed there.
    pub fn place(
        &mut self,
        expr: &'m sema::Expr,
        mut block: Option<&mut Vec<Statement>>,
    ) -> Option<Place<'m>> {
        let base = match &expr.kind {
            ExprKind::Variable(root) => {
                let (value, ty) = (Var::Declared(*root).into(), &self.model[*root].ty);
                let whole = Place { root: *root, steps: Vec::new(), value, ty };
                return Some(self.aliases.get(root).cloned().unwrap_or(whole));
            }
            ExprKind::Attribute { base, .. }
            | ExprKind::Group { base, .. }
            | ExprKind::Index { base, .. }
            | ExprKind::Slice { base, .. } => base,
            _ => return None,
        };
        let Place { root, mut steps, value, ty } = self.place(base, block.as_deref_mut())?;
        let mut index = |expr| match (self.value(expr), &mut block) {
            (value, Some(block)) => self.frozen("index", value, block),
            (value, None) => value,
        };
        let (step, method) = match &expr.kind {
            ExprKind::Index { index: at, .. } => (Op::ToIndex.on([index(at)]), Method::Index),
            ExprKind::Slice { start, end, .. } => {
                (Op::ToSlice.on([index(start), index(end)]), Method::Slice)
            }
            ExprKind::Attribute { key, attribute, .. } => {
                steps.push(match self.namesakes.contains_key(key.as_str()) {
                    true => Op::ToAttribute(key.clone(), attribute.map(|id| self.model[id].owner))
                        .alone(),
                    false => Op::ToIndex.on([Expr::INDETERMINATE]),
                });
                // The runtime knows an attribute's type better than its static one.
                let value = self.attribute(value, key, *attribute);
                return Some(Place { root, steps, value, ty: &Type::Generic });
            }
            _ => return Some(Place { root, steps, value, ty }),
        };
        let value = Op::Method(method).on([value].into_iter().chain(step.operands.iter().cloned()));
        steps.push(step);
        Some(Place { root, steps, value, ty: &expr.ty })
    }

    /// The computed bounds of the type of `place`.
    pub fn bounds_at(&self, place: &Place<'m>) -> Vec<Expr> {
        match place.steps.iter().all(|step| step.op == Op::ToIndex) {
            true => self.bounds_of(place.root, place.steps.len()),
            false => Vec::new(),
        }
    }

    /// `place := value`, for a value that is of the place's type already.
    pub fn write(&mut self, place: Place<'m>, value: Expr, block: &mut Vec<Statement>) {
        let root = Var::Declared(place.root);
        if place.steps.is_empty() {
            return block.push(Action::Assign(root).on([value]));
        }
        let declared = &self.model[place.root];
        let locals = declared.owner.map_or(&[][..], |it| &self.model[it].locals);
        let is_filled = |it: &sema::Expr| matches!(it.kind, ExprKind::Aggregate(_));
        if self.model.aggregate(&declared.ty).is_some_and(|it| it.kind == AggregateKind::Array)
            && !locals.iter().any(|it| it.0 == place.root && it.1.as_ref().is_some_and(is_filled))
            && let Some(bounds) = self.declared_bounds(place.root)
        {
            block.push(Action::Change(root, Method::Allocate).on(bounds));
        }
        block.push(Action::AssignPart(root).on(place.steps.into_iter().chain([value])));
    }

    /// INSERT or REMOVE.
    pub fn change(
        &mut self,
        place: Place<'m>,
        method: Method,
        operands: Vec<Expr>,
        block: &mut Vec<Statement>,
    ) {
        if place.steps.is_empty() {
            return block.push(Action::Change(Var::Declared(place.root), method).on(operands));
        }
        let list = self.make("list");
        block.extend([
            Action::Let(list).on([place.value.clone()]),
            Action::Change(list, method).on(operands),
        ]);
        self.write(place, list.into(), block);
    }
}
