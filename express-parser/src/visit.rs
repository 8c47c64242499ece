//! Rewrites a syntax tree in place, and strips one down to what it means.
//!
//! A walk recurses as deep as the tree, so run it under [`with_deep_stack`].

use crate::ast::{
    Algorithm, AttributeName, Declaration, DeclarationKind, Entity, Expr, ExprKind, Interface,
    Name, Schema, Statement, StatementKind, SupertypeExpr, Type, TypeKind, Underlying, WhereRule,
};
use crate::{Span, with_deep_stack};

/// What a name does where it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NameRole {
    /// The name of a schema, in its head or in an interface clause.
    Schema,
    /// The name that a declaration or an `AS` introduces.
    Declaration,
    /// Introduces a parameter, a local, or the variable of a QUERY, REPEAT or ALIAS.
    Variable,
    /// Must name a declaration: a type, a supertype, a callee, an interfaced item.
    Reference,
    /// A bare name in an expression, which anything in scope may answer to.
    Value,
    /// An attribute or an enumeration item, where it is declared or after a dot.
    Member,
    /// The label of a rule or of a generic type.
    Label,
}

/// Override what you need. To go on below a node, call its `walk_*` function.
pub trait VisitMut {
    /// Each declaration, nested ones too.
    fn declaration(&mut self, declaration: &mut Declaration) {
        walk_declaration(self, declaration);
    }

    /// Each type.
    fn ty(&mut self, ty: &mut Type) {
        walk_type(self, ty);
    }

    /// Each statement.
    fn statement(&mut self, statement: &mut Statement) {
        walk_statement(self, statement);
    }

    /// Each expression.
    fn expr(&mut self, expr: &mut Expr) {
        walk_expr(self, expr);
    }

    /// Each name.
    fn name(&mut self, _name: &mut Name, _role: NameRole) {}

    /// Each `doc` field.
    fn doc(&mut self, _doc: &mut Option<String>) {}

    /// Each span but those of names.
    fn span(&mut self, _span: &mut Span) {}
}

/// Visits everything in a schema.
pub fn walk_schema<V: VisitMut + ?Sized>(v: &mut V, schema: &mut Schema) {
    v.name(&mut schema.name, NameRole::Schema);
    v.doc(&mut schema.doc);
    v.span(&mut schema.span);
    schema.interfaces.iter_mut().for_each(|clause| interface(v, clause));
    schema.declarations.iter_mut().for_each(|declaration| v.declaration(declaration));
    names(v, &mut schema.broken, NameRole::Declaration);
}

/// Visits the parts of a declaration.
pub fn walk_declaration<V: VisitMut + ?Sized>(v: &mut V, declaration: &mut Declaration) {
    v.name(&mut declaration.name, NameRole::Declaration);
    item(v, &mut declaration.doc, &mut declaration.span);
    match &mut declaration.kind {
        DeclarationKind::Constant(constant) => {
            v.ty(&mut constant.ty);
            v.expr(&mut constant.value);
        }
        DeclarationKind::Type(defined) => {
            match &mut defined.underlying {
                Underlying::Type(ty) => v.ty(ty),
                Underlying::Enumeration(choices) => {
                    names(v, &mut choices.based_on, NameRole::Reference);
                    names(v, &mut choices.names, NameRole::Member);
                }
                Underlying::Select(choices) => {
                    names(
                        v,
                        choices.based_on.iter_mut().chain(&mut choices.names),
                        NameRole::Reference,
                    );
                }
            }
            where_rules(v, &mut defined.where_rules);
        }
        DeclarationKind::Entity(body) => entity(v, body),
        DeclarationKind::SubtypeConstraint(constraint) => {
            v.name(&mut constraint.entity, NameRole::Reference);
            names(v, &mut constraint.total_over, NameRole::Reference);
            constraint.expression.iter_mut().for_each(|expression| supertypes(v, expression));
        }
        DeclarationKind::Function(body) | DeclarationKind::Procedure(body) => algorithm(v, body),
        DeclarationKind::Rule(rule) => {
            names(v, &mut rule.entities, NameRole::Reference);
            algorithm(v, &mut rule.algorithm);
            where_rules(v, &mut rule.where_rules);
        }
    }
}

/// Visits the parts of a type.
pub fn walk_type<V: VisitMut + ?Sized>(v: &mut V, ty: &mut Type) {
    v.span(&mut ty.span);
    match &mut ty.kind {
        TypeKind::Number | TypeKind::Integer | TypeKind::Boolean | TypeKind::Logical => {}
        TypeKind::Real { precision } => exprs(v, precision.as_deref_mut()),
        TypeKind::String(width) | TypeKind::Binary(width) => {
            exprs(v, width.as_mut().map(|width| &mut *width.width))
        }
        TypeKind::Named(name) => v.name(name, NameRole::Reference),
        TypeKind::Aggregate(aggregate) => {
            names(v, &mut aggregate.label, NameRole::Label);
            exprs(v, aggregate.bounds.iter_mut().flat_map(|(low, high)| [low, high]));
            v.ty(&mut aggregate.element);
        }
        TypeKind::Generic { label } | TypeKind::GenericEntity { label } => {
            names(v, label, NameRole::Label)
        }
    }
}

/// Visits the parts of a statement.
pub fn walk_statement<V: VisitMut + ?Sized>(v: &mut V, statement: &mut Statement) {
    v.span(&mut statement.span);
    match &mut statement.kind {
        StatementKind::Null | StatementKind::Escape | StatementKind::Skip => {}
        StatementKind::Alias { name, target, body } => {
            v.expr(target);
            v.name(name, NameRole::Variable);
            statements(v, body);
        }
        StatementKind::Assign { target, value } => exprs(v, [target, value]),
        StatementKind::Case { selector, arms, otherwise } => {
            v.expr(selector);
            for arm in arms {
                exprs(v, &mut arm.labels);
                v.statement(&mut arm.action);
            }
            statements(v, otherwise.as_deref_mut());
        }
        StatementKind::Compound(body) => statements(v, body),
        StatementKind::If { condition, then, otherwise } => {
            v.expr(condition);
            statements(v, then.iter_mut().chain(otherwise));
        }
        StatementKind::Call { procedure, arguments } => {
            v.name(procedure, NameRole::Reference);
            exprs(v, arguments);
        }
        StatementKind::Repeat(repeat) => {
            if let Some(counter) = &mut repeat.counter {
                exprs(v, [&mut counter.from, &mut counter.to].into_iter().chain(&mut counter.step));
                v.name(&mut counter.name, NameRole::Variable);
            }
            exprs(v, repeat.while_condition.iter_mut().chain(&mut repeat.until_condition));
            statements(v, &mut repeat.body);
        }
        StatementKind::Return(value) => exprs(v, value),
    }
}

/// Visits the parts of an expression.
pub fn walk_expr<V: VisitMut + ?Sized>(v: &mut V, expr: &mut Expr) {
    v.span(&mut expr.span);
    match &mut expr.kind {
        ExprKind::Literal(_) | ExprKind::SelfValue | ExprKind::Pi | ExprKind::ConstE => {}
        ExprKind::Name(name) => v.name(name, NameRole::Value),
        ExprKind::Call { callee, arguments } => {
            v.name(callee, NameRole::Reference);
            exprs(v, arguments);
        }
        ExprKind::Attribute { base, name } => {
            v.expr(base);
            v.name(name, NameRole::Member);
        }
        ExprKind::Group { base, entity } => {
            v.expr(base);
            v.name(entity, NameRole::Reference);
        }
        ExprKind::Index { base, index, end } => {
            exprs(v, [base, index].into_iter().chain(end).map(Box::as_mut))
        }
        ExprKind::Unary { operand, .. } => v.expr(operand),
        ExprKind::Binary { left, right, .. } => exprs(v, [left, right].map(Box::as_mut)),
        ExprKind::Interval { low, item, high, .. } => exprs(v, [low, item, high].map(Box::as_mut)),
        ExprKind::Aggregate(elements) => {
            for element in elements {
                v.expr(&mut element.value);
                exprs(v, &mut element.repetition);
            }
        }
        ExprKind::Query { variable, source, condition } => {
            v.expr(source);
            v.name(variable, NameRole::Variable);
            v.expr(condition);
        }
    }
}

fn interface<V: VisitMut + ?Sized>(v: &mut V, interface: &mut Interface) {
    v.span(&mut interface.span);
    v.name(&mut interface.schema, NameRole::Schema);
    for item in interface.items.iter_mut().flatten() {
        v.name(&mut item.name, NameRole::Reference);
        names(v, &mut item.alias, NameRole::Declaration);
    }
}

fn entity<V: VisitMut + ?Sized>(v: &mut V, entity: &mut Entity) {
    entity.supertype_of.iter_mut().for_each(|expression| supertypes(v, expression));
    names(v, &mut entity.subtype_of, NameRole::Reference);
    for attribute in &mut entity.explicit {
        item(v, &mut attribute.doc, &mut attribute.span);
        attribute_name(v, &mut attribute.name);
        v.ty(&mut attribute.ty);
    }
    for attribute in &mut entity.derived {
        item(v, &mut attribute.doc, &mut attribute.span);
        attribute_name(v, &mut attribute.name);
        v.ty(&mut attribute.ty);
        v.expr(&mut attribute.value);
    }
    for attribute in &mut entity.inverse {
        item(v, &mut attribute.doc, &mut attribute.span);
        attribute_name(v, &mut attribute.name);
        v.ty(&mut attribute.ty);
        names(v, &mut attribute.for_entity, NameRole::Reference);
        v.name(&mut attribute.for_attribute, NameRole::Member);
    }
    for rule in &mut entity.unique_rules {
        item(v, &mut rule.doc, &mut rule.span);
        names(v, &mut rule.label, NameRole::Label);
        rule.attributes.iter_mut().for_each(|name| attribute_name(v, name));
    }
    where_rules(v, &mut entity.where_rules);
}

fn supertypes<V: VisitMut + ?Sized>(v: &mut V, expression: &mut SupertypeExpr) {
    match expression {
        SupertypeExpr::Entity(name) => v.name(name, NameRole::Reference),
        SupertypeExpr::OneOf(operands)
        | SupertypeExpr::And(operands)
        | SupertypeExpr::AndOr(operands) => {
            operands.iter_mut().for_each(|operand| supertypes(v, operand));
        }
    }
}

fn attribute_name<V: VisitMut + ?Sized>(v: &mut V, name: &mut AttributeName) {
    names(v, &mut name.supertype, NameRole::Reference);
    v.name(&mut name.name, NameRole::Member);
    names(v, &mut name.renamed, NameRole::Member);
}

fn where_rules<V: VisitMut + ?Sized>(v: &mut V, rules: &mut [WhereRule]) {
    for rule in rules {
        item(v, &mut rule.doc, &mut rule.span);
        names(v, &mut rule.label, NameRole::Label);
        v.expr(&mut rule.condition);
    }
}

fn algorithm<V: VisitMut + ?Sized>(v: &mut V, algorithm: &mut Algorithm) {
    for parameter in &mut algorithm.parameters {
        v.name(&mut parameter.name, NameRole::Variable);
        v.ty(&mut parameter.ty);
    }
    algorithm.result.iter_mut().for_each(|ty| v.ty(ty));
    algorithm.declarations.iter_mut().for_each(|declaration| v.declaration(declaration));
    for local in &mut algorithm.locals {
        v.name(&mut local.name, NameRole::Variable);
        v.ty(&mut local.ty);
        exprs(v, &mut local.initial);
    }
    statements(v, &mut algorithm.body);
}

fn item<V: VisitMut + ?Sized>(v: &mut V, doc: &mut Option<String>, span: &mut Span) {
    v.doc(doc);
    v.span(span);
}

fn names<'a, V: VisitMut + ?Sized>(
    v: &mut V,
    names: impl IntoIterator<Item = &'a mut Name>,
    role: NameRole,
) {
    names.into_iter().for_each(|name| v.name(name, role));
}

fn exprs<'a, V: VisitMut + ?Sized>(v: &mut V, exprs: impl IntoIterator<Item = &'a mut Expr>) {
    exprs.into_iter().for_each(|expr| v.expr(expr));
}

fn statements<'a, V: VisitMut + ?Sized>(
    v: &mut V,
    statements: impl IntoIterator<Item = &'a mut Statement>,
) {
    statements.into_iter().for_each(|statement| v.statement(statement));
}

struct Normalize;

impl VisitMut for Normalize {
    fn name(&mut self, name: &mut Name, _role: NameRole) {
        name.text.clone_from(&name.key);
        name.span = Span::default();
    }

    fn doc(&mut self, doc: &mut Option<String>) {
        *doc = None;
    }

    fn span(&mut self, span: &mut Span) {
        *span = Span::default();
    }
}

macro_rules! normalized {
    ($($node:ident $walk:ident,)*) => {$(
        impl $node {
            /// A copy with no spans, no docs and names in lower case, so that `==` ignores
            /// layout, remarks and case.
            pub fn normalized(&self) -> $node {
                with_deep_stack(|| {
                    let mut copy = self.clone();
                    $walk(&mut Normalize, &mut copy);
                    copy
                })
            }
        }
    )*};
}

normalized! {
    Schema walk_schema,
    Declaration walk_declaration,
    Type walk_type,
    Statement walk_statement,
    Expr walk_expr,
}
