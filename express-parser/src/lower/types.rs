//! Types.

use super::{Children, Lowering};
use crate::MAX_NESTING;
use crate::ast::{AggregateKind, AggregateType, Choices, Type, TypeKind, Underlying, Width};
use crate::grammar::errors::too_nested;
use crate::grammar::{Pair, Rule};
use crate::token::Kind;

impl Lowering<'_> {
    pub(super) fn underlying(&self, pair: Pair) -> Underlying {
        if pair.as_rule() != Rule::choices {
            return Underlying::Type(self.ty(pair));
        }
        let mut children = Children::of(pair);
        let extensible = children.has(Rule::extensible);
        let generic_entity = children.has(Rule::entities_only);
        let list = children.next();
        let underlying = match list.as_rule() {
            Rule::select => Underlying::Select,
            _ => Underlying::Enumeration,
        };
        let mut list = Children::of(list);
        underlying(Choices {
            extensible,
            generic_entity,
            based_on: self.optional_name(&mut list),
            names: list.clause(Rule::names).map(|name| self.name(name)).collect(),
        })
    }

    pub(super) fn ty(&self, pair: Pair) -> Type {
        let mut children = Children::of(pair);
        let levels: Vec<Pair> = children.take_all(Rule::aggregate_of).collect();
        let base = self.base_type(children.next());
        if let Some(level) = levels.get(MAX_NESTING) {
            self.report(too_nested(self.span(level)));
            return base;
        }
        levels.into_iter().rfold(base, |element, level| self.aggregate_of(level, element))
    }

    fn aggregate_of(&self, pair: Pair, element: Type) -> Type {
        let span = self.span(&pair).to(element.span);
        let kind = match self.first_kind(&pair) {
            Kind::Array => AggregateKind::Array,
            Kind::Bag => AggregateKind::Bag,
            Kind::List => AggregateKind::List,
            Kind::Set => AggregateKind::Set,
            _ => AggregateKind::Aggregate,
        };
        let mut children = Children::of(pair);
        let aggregate = AggregateType {
            kind,
            label: self.optional_name(&mut children),
            bounds: children
                .take(Rule::bounds)
                .map(Children::of)
                .map(|mut bounds| (self.expr(bounds.next()), self.expr(bounds.next()))),
            optional: children.has(Rule::optional),
            unique: children.has(Rule::unique),
            element,
        };
        Type { kind: TypeKind::Aggregate(Box::new(aggregate)), span }
    }

    fn base_type(&self, pair: Pair) -> Type {
        let span = self.span(&pair);
        let token = self.first_token(&pair);
        let mut children = Children::of(pair);
        let label = self.optional_name(&mut children);
        let width = children.clause(Rule::width).next().map(|width| Width {
            width: Box::new(self.expr(width)),
            fixed: children.has(Rule::fixed),
        });
        let kind = match self.lexed.kind(token) {
            Kind::Number => TypeKind::Number,
            Kind::Integer => TypeKind::Integer,
            Kind::Boolean => TypeKind::Boolean,
            Kind::Logical => TypeKind::Logical,
            Kind::Real => TypeKind::Real { precision: width.map(|width| width.width) },
            Kind::String => TypeKind::String(width),
            Kind::Binary => TypeKind::Binary(width),
            Kind::Generic => TypeKind::Generic { label },
            Kind::GenericEntity if label.is_some() || !self.declares_generic_entity => {
                TypeKind::GenericEntity { label }
            }
            _ => TypeKind::Named(super::name(self.lexed, token)),
        };
        Type { kind, span }
    }
}
