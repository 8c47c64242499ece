//! Schemas, declarations and types.

use super::Printer;
use crate::ast::{
    AggregateKind, Algorithm, AttributeName, Choices, Declaration, DeclarationKind, Entity,
    Interface, InterfaceKind, Name, Schema, SubtypeConstraint, SupertypeExpr, Type, TypeKind,
    Underlying, WhereRule, Width,
};

impl Printer {
    pub(super) fn schema(&mut self, schema: &Schema) {
        self.doc(&schema.doc);
        self.head("SCHEMA ", &schema.name);
        self.optional(" ", schema.version.as_deref(), Self::string, "");
        self.text(";\n");
        self.join(&schema.interfaces, "", Self::interface);
        self.declarations(&schema.declarations);
        self.text("END_SCHEMA;\n");
    }

    fn interface(&mut self, interface: &Interface) {
        let keyword = match interface.kind {
            InterfaceKind::Use => "USE FROM ",
            InterfaceKind::Reference => "REFERENCE FROM ",
        };
        self.head(keyword, &interface.schema);
        if let Some(items) = &interface.items {
            self.list(items, |this, item| {
                this.name(&item.name);
                this.optional(" AS ", item.alias.as_ref(), Self::name, "");
            });
        }
        self.text(";\n");
    }

    pub(super) fn declarations(&mut self, declarations: &[Declaration]) {
        let is_constant =
            |declaration: &Declaration| matches!(declaration.kind, DeclarationKind::Constant(_));
        for run in declarations.chunk_by(|a, b| is_constant(a) == is_constant(b)) {
            self.flag(is_constant(&run[0]), "CONSTANT\n");
            self.join(run, "", Self::declaration);
            self.flag(is_constant(&run[0]), "END_CONSTANT;\n");
        }
    }

    fn declaration(&mut self, declaration: &Declaration) {
        self.doc(&declaration.doc);
        let name = &declaration.name;
        match &declaration.kind {
            DeclarationKind::Constant(constant) => {
                self.name(name);
                self.typed(&constant.ty);
                self.text(" := ");
                self.expr(&constant.value);
            }
            DeclarationKind::Type(defined) => {
                self.head("TYPE ", name);
                self.text(" = ");
                match &defined.underlying {
                    Underlying::Type(ty) => self.ty(ty),
                    Underlying::Enumeration(choices) => {
                        self.choices("ENUMERATION", " OF ", choices)
                    }
                    Underlying::Select(choices) => self.choices("SELECT", " ", choices),
                }
                self.text(";\n");
                self.where_clause(&defined.where_rules);
                self.text("END_TYPE");
            }
            DeclarationKind::Entity(entity) => self.entity(name, entity),
            DeclarationKind::SubtypeConstraint(constraint) => {
                self.subtype_constraint(name, constraint)
            }
            DeclarationKind::Function(algorithm) => {
                self.head("FUNCTION ", name);
                self.algorithm(algorithm);
                self.text("END_FUNCTION");
            }
            DeclarationKind::Procedure(algorithm) => {
                self.head("PROCEDURE ", name);
                self.algorithm(algorithm);
                self.text("END_PROCEDURE");
            }
            DeclarationKind::Rule(rule) => {
                self.head("RULE ", name);
                self.text(" FOR ");
                self.list(&rule.entities, Self::name);
                self.algorithm(&rule.algorithm);
                self.flag(rule.where_rules.is_empty(), "WHERE\n");
                self.where_clause(&rule.where_rules);
                self.text("END_RULE");
            }
        }
        self.text(";\n");
    }

    fn head(&mut self, keyword: &str, name: &Name) {
        self.text(keyword);
        self.name(name);
    }

    fn choices(&mut self, keyword: &str, before_list: &str, choices: &Choices) {
        self.flag(choices.extensible, "EXTENSIBLE ");
        self.flag(choices.generic_entity, "GENERIC_ENTITY ");
        self.text(keyword);
        self.optional(" BASED_ON ", choices.based_on.as_ref(), Self::name, "");
        self.names(
            if choices.based_on.is_some() { " WITH " } else { before_list },
            &choices.names,
            "",
        );
    }

    /// Prints nothing for no names.
    fn names(&mut self, before: &str, names: &[Name], after: &str) {
        let names = (!names.is_empty()).then_some(names);
        self.optional(before, names, |this, names| this.list(names, Self::name), after);
    }

    fn entity(&mut self, name: &Name, entity: &Entity) {
        self.head("ENTITY ", name);
        self.flag(entity.is_abstract, " ABSTRACT");
        self.flag(entity.is_abstract || entity.supertype_of.is_some(), " SUPERTYPE");
        self.optional(" OF (", entity.supertype_of.as_ref(), Self::supertypes, ")");
        self.names(" SUBTYPE OF ", &entity.subtype_of, "");
        self.text(";\n");
        self.clause("", &entity.explicit, |this, attribute| {
            this.doc(&attribute.doc);
            this.attribute_name(&attribute.name);
            this.text(if attribute.optional { " : OPTIONAL " } else { " : " });
            this.ty(&attribute.ty);
        });
        self.clause("DERIVE\n", &entity.derived, |this, attribute| {
            this.doc(&attribute.doc);
            this.attribute_name(&attribute.name);
            this.typed(&attribute.ty);
            this.text(" := ");
            this.expr(&attribute.value);
        });
        self.clause("INVERSE\n", &entity.inverse, |this, attribute| {
            this.doc(&attribute.doc);
            this.attribute_name(&attribute.name);
            this.typed(&attribute.ty);
            this.text(" FOR ");
            this.optional("", attribute.for_entity.as_ref(), Self::name, ".");
            this.name(&attribute.for_attribute);
        });
        self.clause("UNIQUE\n", &entity.unique_rules, |this, rule| {
            this.doc(&rule.doc);
            this.optional("", rule.label.as_ref(), Self::name, " : ");
            this.join(&rule.attributes, ", ", Self::attribute_name);
        });
        self.where_clause(&entity.where_rules);
        self.text("END_ENTITY");
    }

    /// Prints nothing for no items.
    fn clause<T>(&mut self, keyword: &str, items: &[T], print: impl Fn(&mut Self, &T)) {
        self.flag(!items.is_empty(), keyword);
        for item in items {
            print(self, item);
            self.text(";\n");
        }
    }

    fn where_clause(&mut self, rules: &[WhereRule]) {
        self.clause("WHERE\n", rules, |this, rule| {
            this.doc(&rule.doc);
            this.optional("", rule.label.as_ref(), Self::name, " : ");
            this.expr(&rule.condition);
        });
    }

    fn attribute_name(&mut self, name: &AttributeName) {
        self.optional("SELF\\", name.supertype.as_ref(), Self::name, ".");
        self.name(&name.name);
        self.optional(" RENAMED ", name.renamed.as_ref(), Self::name, "");
    }

    fn subtype_constraint(&mut self, name: &Name, constraint: &SubtypeConstraint) {
        self.head("SUBTYPE_CONSTRAINT ", name);
        self.head(" FOR ", &constraint.entity);
        self.text(";\n");
        self.flag(constraint.is_abstract, "ABSTRACT SUPERTYPE;\n");
        self.names("TOTAL_OVER ", &constraint.total_over, ";\n");
        self.optional("", constraint.expression.as_ref(), Self::supertypes, ";\n");
        self.text("END_SUBTYPE_CONSTRAINT");
    }

    fn supertypes(&mut self, expression: &SupertypeExpr) {
        let operand = |this: &mut Self, operand: &SupertypeExpr| match (expression, operand) {
            (SupertypeExpr::And(_), SupertypeExpr::And(_)) | (_, SupertypeExpr::AndOr(_)) => {
                this.list(std::slice::from_ref(operand), Self::supertypes);
            }
            _ => this.supertypes(operand),
        };
        match expression {
            SupertypeExpr::Entity(name) => self.name(name),
            SupertypeExpr::OneOf(operands) => {
                self.text("ONEOF ");
                self.list(operands, Self::supertypes);
            }
            SupertypeExpr::And(operands) => self.join(operands, " AND ", operand),
            SupertypeExpr::AndOr(operands) => self.join(operands, " ANDOR ", operand),
        }
    }

    fn algorithm(&mut self, algorithm: &Algorithm) {
        self.flag(!algorithm.parameters.is_empty(), "(");
        self.join(&algorithm.parameters, "; ", |this, parameter| {
            this.flag(parameter.is_var, "VAR ");
            this.name(&parameter.name);
            this.typed(&parameter.ty);
        });
        self.flag(!algorithm.parameters.is_empty(), ")");
        self.optional(" : ", algorithm.result.as_ref(), Self::ty, "");
        self.text(";\n");
        self.declarations(&algorithm.declarations);
        self.clause("LOCAL\n", &algorithm.locals, |this, local| {
            this.name(&local.name);
            this.typed(&local.ty);
            this.optional(" := ", local.initial.as_ref(), Self::expr, "");
        });
        self.flag(!algorithm.locals.is_empty(), "END_LOCAL;\n");
        self.block(&algorithm.body);
    }

    fn typed(&mut self, ty: &Type) {
        self.text(" : ");
        self.ty(ty);
    }

    pub(super) fn ty(&mut self, ty: &Type) {
        match &ty.kind {
            TypeKind::Number => self.text("NUMBER"),
            TypeKind::Integer => self.text("INTEGER"),
            TypeKind::Boolean => self.text("BOOLEAN"),
            TypeKind::Logical => self.text("LOGICAL"),
            TypeKind::Real { precision } => {
                self.text("REAL");
                self.optional("(", precision.as_deref(), Self::expr, ")");
            }
            TypeKind::String(width) => self.sized("STRING", width),
            TypeKind::Binary(width) => self.sized("BINARY", width),
            TypeKind::Named(name) => self.name(name),
            TypeKind::Generic { label } => self.labelled("GENERIC", label),
            TypeKind::GenericEntity { label } => self.labelled("GENERIC_ENTITY", label),
            TypeKind::Aggregate(aggregate) => {
                let keyword = match aggregate.kind {
                    AggregateKind::Array => "ARRAY",
                    AggregateKind::Bag => "BAG",
                    AggregateKind::List => "LIST",
                    AggregateKind::Set => "SET",
                    AggregateKind::Aggregate => "AGGREGATE",
                };
                self.labelled(keyword, &aggregate.label);
                if let Some((low, high)) = &aggregate.bounds {
                    self.text(" [");
                    self.join(&[low, high], ":", |this, bound| this.expr(bound));
                    self.text("]");
                }
                self.text(" OF ");
                self.flag(aggregate.optional, "OPTIONAL ");
                self.flag(aggregate.unique, "UNIQUE ");
                self.ty(&aggregate.element);
            }
        }
    }

    fn sized(&mut self, keyword: &str, width: &Option<Width>) {
        self.text(keyword);
        if let Some(Width { width, fixed }) = width {
            self.parenthesized(width);
            self.flag(*fixed, " FIXED");
        }
    }

    fn labelled(&mut self, keyword: &str, label: &Option<Name>) {
        self.text(keyword);
        self.optional(":", label.as_ref(), Self::name, "");
    }
}
