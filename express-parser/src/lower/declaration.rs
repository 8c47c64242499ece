//! Declarations.

use super::{Children, Lowering};
use crate::ast::{
    self, Algorithm, AttributeName, Constant, Declaration, DeclarationKind, DefinedType,
    DerivedAttribute, Entity, ExplicitAttribute, InverseAttribute, Local, Name, Parameter,
    SubtypeConstraint, SupertypeExpr, UniqueRule, WhereRule,
};
use crate::grammar::{Pair, Rule};
use crate::{Diagnostic, Span};

impl Lowering<'_> {
    pub(super) fn declaration(&self, pair: Pair) -> Declaration {
        let (rule, span, doc) = (pair.as_rule(), self.span(&pair), self.doc(&pair));
        let name_offset = usize::from(rule != Rule::constant);
        let name = super::name(self.lexed, self.first_token(&pair) + name_offset);
        let mut body = Children::of(pair);
        // For a constant or a type this is the name, which has no children.
        let mut head = Children::of(body.next());
        head.take(Rule::name);
        let kind = match rule {
            Rule::constant => DeclarationKind::Constant(Constant {
                ty: self.ty(body.next()),
                value: self.expr(body.next()),
            }),
            Rule::defined_type => DeclarationKind::Type(DefinedType {
                underlying: self.underlying(body.next()),
                where_rules: self.where_rules(&mut body),
            }),
            Rule::entity => DeclarationKind::Entity(self.entity(head, body)),
            Rule::subtype_constraint => {
                DeclarationKind::SubtypeConstraint(self.subtype_constraint(head, body))
            }
            Rule::function => DeclarationKind::Function(self.algorithm(head, &mut body)),
            Rule::procedure => DeclarationKind::Procedure(self.algorithm(head, &mut body)),
            _ => DeclarationKind::Rule(ast::Rule {
                entities: self.names(head.next()),
                algorithm: self.algorithm(head, &mut body),
                where_rules: self.where_rules(&mut body),
            }),
        };
        Declaration { name, kind, doc, span }
    }

    fn entity(&self, head: Children, mut body: Children) -> Entity {
        let mut entity = Entity {
            is_abstract: false,
            supertype_of: None,
            subtype_of: Vec::new(),
            explicit: body
                .take_all(Rule::explicit_attribute)
                .flat_map(|pair| self.explicit(pair))
                .collect(),
            derived: body.clause(Rule::derive_clause).map(|pair| self.derived(pair)).collect(),
            inverse: body.clause(Rule::inverse_clause).map(|pair| self.inverse(pair)).collect(),
            unique_rules: body
                .clause(Rule::unique_clause)
                .map(|pair| self.unique_rule(pair))
                .collect(),
            where_rules: self.where_rules(&mut body),
        };
        for part in head.0.flat_map(Pair::into_inner) {
            match part.as_rule() {
                Rule::is_abstract => entity.is_abstract = true,
                Rule::names => entity.subtype_of = self.names(part),
                _ => entity.supertype_of = Some(self.supertypes(part)),
            }
        }
        entity
    }

    fn subtype_constraint(&self, mut head: Children, body: Children) -> SubtypeConstraint {
        let mut constraint = SubtypeConstraint {
            entity: self.name(head.next()),
            is_abstract: false,
            total_over: Vec::new(),
            expression: None,
        };
        for part in body.0 {
            let span = self.span(&part);
            match part.as_rule() {
                Rule::abstract_supertype => constraint.is_abstract = true,
                Rule::total_over if constraint.total_over.is_empty() => {
                    constraint.total_over = self.names(Children::of(part).next());
                }
                Rule::constraint_expression if constraint.expression.is_none() => {
                    constraint.expression = Some(self.supertypes(Children::of(part).next()));
                }
                _ => {
                    let message =
                        "a subtype constraint has one TOTAL_OVER and one expression at most";
                    self.report(
                        Diagnostic::error("syntax", span, message)
                            .with_help("move this to a SUBTYPE_CONSTRAINT of its own"),
                    );
                }
            }
        }
        constraint
    }

    fn supertypes(&self, pair: Pair) -> SupertypeExpr {
        let rule = pair.as_rule();
        if rule == Rule::name {
            return SupertypeExpr::Entity(self.name(pair));
        }
        let mut operands: Vec<_> = pair.into_inner().map(|pair| self.supertypes(pair)).collect();
        match rule {
            Rule::one_of => SupertypeExpr::OneOf(operands),
            _ if operands.len() == 1 => operands.remove(0),
            Rule::supertype_factor => SupertypeExpr::And(operands),
            _ => SupertypeExpr::AndOr(operands),
        }
    }

    fn attribute_name(&self, pair: Pair) -> AttributeName {
        let mut children = Children::of(pair);
        let first = self.name(children.next());
        let (supertype, name) = match self.optional_name(&mut children) {
            Some(second) => (Some(first), second),
            None => (None, first),
        };
        AttributeName { supertype, name, renamed: self.optional_name(&mut children) }
    }

    fn attribute_names(&self, children: &mut Children) -> Vec<AttributeName> {
        children.take_all(Rule::attribute_name).map(|pair| self.attribute_name(pair)).collect()
    }

    fn explicit(&self, pair: Pair) -> impl Iterator<Item = ExplicitAttribute> {
        let (span, doc) = (self.span(&pair), self.doc(&pair));
        let mut children = Children::of(pair);
        let names = self.attribute_names(&mut children);
        let optional = children.has(Rule::optional);
        let ty = self.ty(children.next());
        let shared = ty.span;
        self.share(names, (ty, doc), shared).map(move |(name, (ty, doc))| ExplicitAttribute {
            name,
            optional,
            ty,
            doc,
            span,
        })
    }

    fn derived(&self, pair: Pair) -> DerivedAttribute {
        let (span, doc) = (self.span(&pair), self.doc(&pair));
        let mut children = Children::of(pair);
        DerivedAttribute {
            name: self.attribute_name(children.next()),
            ty: self.ty(children.next()),
            value: self.expr(children.next()),
            doc,
            span,
        }
    }

    fn inverse(&self, pair: Pair) -> InverseAttribute {
        let (span, doc) = (self.span(&pair), self.doc(&pair));
        let mut children = Children::of(pair);
        let name = self.attribute_name(children.next());
        let ty = self.ty(children.next());
        let first = self.name(children.next());
        let (for_entity, for_attribute) = match self.optional_name(&mut children) {
            Some(second) => (Some(first), second),
            None => (None, first),
        };
        InverseAttribute { name, ty, for_entity, for_attribute, doc, span }
    }

    fn unique_rule(&self, pair: Pair) -> UniqueRule {
        let (span, doc) = (self.span(&pair), self.doc(&pair));
        let mut children = Children::of(pair);
        let label = self.optional_name(&mut children);
        UniqueRule { label, attributes: self.attribute_names(&mut children), doc, span }
    }

    fn where_rules(&self, body: &mut Children) -> Vec<WhereRule> {
        let where_rule = |pair: Pair| {
            let (span, doc) = (self.span(&pair), self.doc(&pair));
            let mut children = Children::of(pair);
            let label = self.optional_name(&mut children);
            WhereRule { label, condition: self.expr(children.next()), doc, span }
        };
        body.clause(Rule::where_clause).map(where_rule).collect()
    }

    fn algorithm(&self, mut head: Children, body: &mut Children) -> Algorithm {
        let mut algorithm = Algorithm {
            parameters: head
                .clause(Rule::parameters)
                .flat_map(|pair| self.parameters(pair))
                .collect(),
            result: head.take(Rule::data_type).map(|pair| self.ty(pair)),
            declarations: Vec::new(),
            locals: Vec::new(),
            body: Vec::new(),
        };
        loop {
            let part = body.next();
            match part.as_rule() {
                Rule::locals => {
                    algorithm.locals.extend(part.into_inner().flat_map(|pair| self.locals(pair)))
                }
                Rule::constants => algorithm
                    .declarations
                    .extend(part.into_inner().map(|pair| self.declaration(pair))),
                Rule::block => {
                    return Algorithm { body: self.block(part), ..algorithm };
                }
                _ => algorithm.declarations.push(self.declaration(part)),
            }
        }
    }

    fn parameters(&self, pair: Pair) -> impl Iterator<Item = Parameter> {
        let mut children = Children::of(pair);
        let is_var = children.has(Rule::var);
        let names = self.leading_names(&mut children);
        let ty = self.ty(children.next());
        let shared = ty.span;
        self.share(names, ty, shared).map(move |(name, ty)| Parameter { name, is_var, ty })
    }

    fn locals(&self, pair: Pair) -> impl Iterator<Item = Local> {
        let mut children = Children::of(pair);
        let names = self.leading_names(&mut children);
        let ty = self.ty(children.next());
        let initial = self.optional_expr(&mut children);
        let shared = ty.span.to(initial.as_ref().map_or(ty.span, |initial| initial.span));
        self.share(names, (ty, initial), shared).map(|(name, (ty, initial))| Local {
            name,
            ty,
            initial,
        })
    }

    fn leading_names(&self, children: &mut Children) -> Vec<Name> {
        children.take_all(Rule::name).map(|pair| self.name(pair)).collect()
    }

    /// Gives each of the names in `a, b : t` a copy of what follows the colon, which `span` covers.
    fn share<N, T: Clone>(
        &self,
        mut names: Vec<N>,
        shared: T,
        span: Span,
    ) -> impl Iterator<Item = (N, T)> + use<N, T> {
        // Otherwise a small file could fill the memory.
        const MOST_BYTES_COPIED: usize = 1 << 20;
        if (names.len() - 1).saturating_mul(span.range().len()) > MOST_BYTES_COPIED {
            let error = Diagnostic::error("too-large", span, "too many names share this");
            self.report(error.with_help("declare it once, as a TYPE or a CONSTANT"));
            names.clear();
        }
        let copies = std::iter::repeat_n(shared, names.len());
        names.into_iter().zip(copies)
    }
}
