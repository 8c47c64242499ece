//! Expressions.

use express_parser::{Span, ast};

use super::{Resolver, indeterminate, typing};
use crate::model::*;

/// An expression without its span. Where it is optional, `None` means that a fault is reported.
pub(super) type Typed = (ExprKind, Type);

impl<'a> Resolver<'a> {
    pub(super) fn expr(&mut self, written: &'a ast::Expr) -> Expr {
        self.expr_for(written, &Type::Generic)
    }

    /// `wanted` only settles which enumeration a bare item belongs to.
    pub(super) fn expr_for(&mut self, written: &'a ast::Expr, wanted: &Type) -> Expr {
        let span = written.span;
        match self.typed(written, wanted) {
            Some((kind, ty)) => Expr { kind, ty, span },
            None => indeterminate(span),
        }
    }

    fn boxed(&mut self, written: &'a ast::Expr) -> Box<Expr> {
        Box::new(self.expr(written))
    }

    fn typed(&mut self, written: &'a ast::Expr, wanted: &Type) -> Option<Typed> {
        use ast::ExprKind as Written;
        match &written.kind {
            Written::Literal(value) => {
                self.quote(value);
                Some(literal(value.clone()))
            }
            Written::Pi => Some(literal(Literal::Real(std::f64::consts::PI))),
            Written::ConstE => Some(literal(Literal::Real(std::f64::consts::E))),
            Written::SelfValue => self.self_value(written.span),
            Written::Name(name) => self.value(name, wanted),
            Written::Call { callee, arguments } => self.call(callee, arguments, written.span),
            Written::Attribute { base, name } => self.dotted(base, name),
            Written::Group { base, entity } => self.group(base, entity),
            Written::Index { base, index, end } => Some(self.index(base, index, end.as_deref())),
            Written::Unary { op, operand } => {
                let operand = self.boxed(operand);
                let ty = typing::unary(&self.model, *op, &operand.ty);
                Some((ExprKind::Unary { op: *op, operand }, ty))
            }
            Written::Binary { op, left, right } => Some(self.binary(*op, left, right, wanted)),
            Written::Interval { low, low_op, item, high_op, high } => {
                let item = self.boxed(item);
                let kind = ExprKind::Interval {
                    low: Box::new(self.expr_for(low, &item.ty)),
                    low_op: *low_op,
                    high_op: *high_op,
                    high: Box::new(self.expr_for(high, &item.ty)),
                    item,
                };
                Some((kind, Type::Logical))
            }
            Written::Aggregate(elements) => Some(self.initializer(elements, wanted)),
            Written::Query { variable, source, condition } => {
                Some(self.query(variable, source, condition))
            }
        }
    }

    fn self_value(&mut self, span: Span) -> Option<Typed> {
        if self.site.this.is_none() {
            self.error("misplaced", span, "SELF is outside any entity or type");
        }
        Some((ExprKind::SelfValue, Type::Named(self.site.this?)))
    }

    fn group(&mut self, base: &'a ast::Expr, entity: &Name) -> Option<Typed> {
        let base = self.boxed(base);
        if let Some(select) = self.peek_choice(&entity.key)
            && matches!(self.model[select].kind, TypeKind::Select { .. })
            && !self.has_ancestor_named(&base.ty, entity)
        {
            self.require(entity, "type")?;
            let message =
                format!("`{}` is a select, not an entity; the group is ignored", entity.text);
            self.warn("select-as-group", entity.span, message);
            return Some((base.kind, base.ty));
        }
        let entity = self.named_group(entity, self.model.named(&base.ty))?;
        Some((ExprKind::Group { base, entity }, Type::Named(entity)))
    }

    fn has_ancestor_named(&self, ty: &Type, name: &Name) -> bool {
        let lineage = self.model.named(ty).map_or(&[][..], |it| self.model.lineage(it));
        lineage.iter().any(|&it| self.model[it].header.name.key == name.key)
    }

    fn index(
        &mut self,
        base: &'a ast::Expr,
        index: &'a ast::Expr,
        end: Option<&'a ast::Expr>,
    ) -> Typed {
        let (base, index) = (self.boxed(base), self.boxed(index));
        let ty = match (self.model.underlying(&base.ty), end) {
            (Type::String(_), _) => Type::String(None),
            (Type::Binary(_), _) => Type::Binary(None),
            (Type::Aggregate(aggregate), None) => aggregate.element.clone(),
            _ => Type::Generic,
        };
        let kind = match end {
            Some(end) => ExprKind::Slice { base, start: index, end: self.boxed(end) },
            None => ExprKind::Index { base, index },
        };
        (kind, ty)
    }

    fn binary(
        &mut self,
        op: BinaryOp,
        left: &'a ast::Expr,
        right: &'a ast::Expr,
        wanted: &Type,
    ) -> Typed {
        // The operand that is not a bare item goes first, to tell which enumeration is meant.
        let (mut left, right) = if self.is_bare_item(left) && !self.is_bare_item(right) {
            let right = self.expr_for(right, wanted);
            (self.expr_for(left, &right.ty), right)
        } else {
            let left = self.expr_for(left, wanted);
            let right = self.expr_for(right, &left.ty);
            (left, right)
        };
        if op == BinaryOp::Add
            && let ExprKind::Literal(Literal::String(head)) = &mut left.kind
            && let ExprKind::Literal(Literal::String(tail)) = &right.kind
        {
            head.push_str(tail);
            self.quote(&Literal::String(head.clone()));
            return (left.kind, Type::String(None));
        }
        let ty = typing::binary(&self.model, op, &left.ty, &right.ty);
        let (left, right) = (Box::new(left), Box::new(right));
        (ExprKind::Binary { op, left, right }, ty)
    }

    fn initializer(&mut self, written: &'a [ast::Element], wanted: &Type) -> Typed {
        let elements = written.iter().map(|element| {
            let value = self.expr_for(&element.value, wanted);
            (value, element.repetition.as_ref().map(|it| self.expr(it)))
        });
        let elements: Vec<(Expr, Option<Expr>)> = elements.collect();
        let element = typing::common(&self.model, elements.iter().map(|(value, _)| &value.ty));
        let ty = Type::aggregate_of(AggregateKind::Aggregate, element);
        (ExprKind::Aggregate(elements), ty)
    }

    fn query(&mut self, name: &'a Name, source: &'a ast::Expr, condition: &'a ast::Expr) -> Typed {
        let source = self.boxed(source);
        let (kind, element) = match self.model.aggregate(&source.ty) {
            Some(aggregate) => (aggregate.kind, aggregate.element.clone()),
            None => (AggregateKind::Aggregate, Type::Generic),
        };
        let variable = self.new_variable(name, element.clone(), VariableKind::Query);
        let query = ExprKind::Query {
            variable,
            source,
            condition: self.with_variable(name, variable, |this| this.boxed(condition)),
        };
        (query, Type::aggregate_of(kind, element))
    }
}

fn literal(value: Literal) -> Typed {
    let ty = match value {
        Literal::Indeterminate => Type::Generic,
        Literal::True | Literal::False => Type::Boolean,
        Literal::Unknown => Type::Logical,
        Literal::Integer(_) => Type::Integer,
        Literal::Real(_) => Type::Real,
        Literal::String(_) => Type::String(None),
        Literal::Binary(_) => Type::Binary(None),
    };
    (ExprKind::Literal(value), ty)
}
