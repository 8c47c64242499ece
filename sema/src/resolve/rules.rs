//! The expressions of constants, entities and defined types: values, DERIVE, UNIQUE and WHERE.

use express_parser::{Diagnostic, ast};
use foldhash::HashMap;

use super::Resolver;
use super::attributes::Syntax;
use crate::graph;
use crate::model::{AttributeKind, Expr, ExprKind, Name, Type, TypeId, UniqueRule, WhereRule};

impl<'a> Resolver<'a> {
    pub(super) fn declare_constants(&mut self) {
        for (index, entry) in self.declared.constants.iter().enumerate() {
            if let ast::DeclarationKind::Constant(constant) = self.enter(entry) {
                self.model.constants[index].ty = self.shape(&constant.ty);
            }
        }
    }

    pub(super) fn resolve_constants(&mut self) {
        let mut edges = vec![Vec::new(); self.model.constants.len()];
        for (index, entry) in self.declared.constants.iter().enumerate() {
            let ast::DeclarationKind::Constant(constant) = self.enter(entry) else {
                continue;
            };
            let ty = self.with_bounds(&constant.ty, self.model.constants[index].ty.clone());
            let value = self.expr_for(&constant.value, &ty);
            let mut note = |expr: &Expr| {
                if let ExprKind::Constant(other) = expr.kind {
                    edges[index].push(other.0 as usize);
                }
            };
            value.walk(&mut note);
            ty.for_each_bound(&mut |bound| bound.walk(&mut note));
            self.model.constants[index].ty = ty;
            self.model.constants[index].value = value;
        }
        for (from, _) in graph::order(&edges).back_edges {
            let name = &self.declared.constants[from].ast.name;
            let message = format!("constant `{}` is defined in terms of itself", name.text);
            self.error("cycle", name.span, message);
        }
    }

    pub(super) fn resolve_type_bodies(&mut self) {
        for id in self.declared.type_ids() {
            let where_rules = match self.enter_type(id) {
                ast::DeclarationKind::Entity(entity) => {
                    self.resolve_derivations(id);
                    self.resolve_unique_rules(id, &entity.unique_rules);
                    &entity.where_rules
                }
                ast::DeclarationKind::Type(defined) => &defined.where_rules,
                _ => continue,
            };
            let rules = self.where_rules(where_rules);
            rules.iter().for_each(|rule| self.warn_if_selfless(id, rule));
            self.model.types[id.0 as usize].where_rules = rules;
        }
    }

    pub(super) fn where_rules(&mut self, written: &'a [ast::WhereRule]) -> Vec<WhereRule> {
        self.check_labels(written.iter().map(|rule| &rule.label));
        let rules = written.iter().enumerate().map(|(index, rule)| WhereRule {
            label: label(&rule.label, index),
            condition: self.expr_for(&rule.condition, &Type::Logical),
            doc: rule.doc.clone(),
            span: rule.span,
        });
        rules.collect()
    }

    fn resolve_derivations(&mut self, entity: TypeId) {
        for id in self.model.own_attributes(entity).to_vec() {
            if let Syntax::Derived(written) = self.attribute_syntax[id.0 as usize] {
                let value = self.expr_for(&written.value, &self.model[id].ty.clone());
                self.model.attributes[id.0 as usize].kind = AttributeKind::Derived(value);
            }
        }
    }

    fn resolve_unique_rules(&mut self, entity: TypeId, written: &'a [ast::UniqueRule]) {
        self.check_labels(written.iter().map(|rule| &rule.label));
        for (index, rule) in written.iter().enumerate() {
            let attributes = rule.attributes.iter().filter_map(|it| match &it.supertype {
                Some(supertype) => self.qualified_attribute(entity, supertype, &it.name),
                None => self.require_attribute(entity, &it.name),
            });
            let rule = UniqueRule {
                label: label(&rule.label, index),
                attributes: attributes.collect(),
                doc: rule.doc.clone(),
                span: rule.span,
            };
            self.update_entity(entity, |entity| entity.unique_rules.push(rule));
        }
    }

    fn check_labels(&mut self, labels: impl Iterator<Item = &'a Option<Name>>) {
        let mut seen = HashMap::default();
        for label in labels.flatten() {
            if let Some(first) = seen.insert(&label.key, label.span) {
                let message = format!("label `{}` is used twice", label.text);
                let warning = Diagnostic::warning("repeated-label", label.span, message)
                    .with_label(first, "also used here")
                    .with_help("both rules are checked, and reported under the same name");
                self.diagnostics.push(warning);
            }
        }
    }

    fn warn_if_selfless(&mut self, id: TypeId, rule: &WhereRule) {
        let mut may_depend_on_self = false;
        rule.condition.walk(&mut |expr| {
            // A name that did not resolve is left as `?`.
            may_depend_on_self |=
                expr.kind == ExprKind::SelfValue || *expr == super::indeterminate(expr.span);
        });
        if !may_depend_on_self {
            let name = self.type_name(id);
            let message = format!("this rule mentions neither SELF nor an attribute of `{name}`");
            self.warn("constant-rule", rule.condition.span, message);
        }
    }
}

fn label(written: &Option<Name>, index: usize) -> String {
    match written {
        Some(label) => label.key.clone(),
        None => (index + 1).to_string(),
    }
}
