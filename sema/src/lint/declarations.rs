//! Breaches in the names and forms of declarations, most of which the model no longer shows.

use express_parser::ast::{self, DeclarationKind, Underlying};
use express_parser::{Diagnostic, Span};
use foldhash::HashMap;

use super::Linter;
use crate::declared::{Declared, algorithm_of};
use crate::model::{Model, Name, SubtypeExpr, Type, TypeId, TypeKind};
use crate::resolve::is_built_in;

impl Linter<'_> {
    pub(super) fn check_declarations(&mut self, declared: &Declared<'_>) {
        let model = self.model;
        for schema in &declared.schemas {
            self.check_name(&schema.name);
            schema.interfaces.iter().for_each(|it| self.check_interface(schema, it));
        }
        let entries = declared.types.iter().chain(&declared.constants);
        for entry in entries.chain(&declared.algorithms).chain(&declared.constraints) {
            self.check_name(&entry.ast.name);
            self.check_scope(entry.ast);
            written_types(entry.ast).into_iter().for_each(|it| self.check_precision(it));
            if let DeclarationKind::Function(it) | DeclarationKind::Procedure(it) = &entry.ast.kind
            {
                self.check_type_labels(it);
            }
        }
        model.variables.iter().for_each(|it| self.check_name(&it.name));
        for (id, entry) in declared.type_ids().zip(&declared.types) {
            match &entry.ast.kind {
                DeclarationKind::Type(defined) => self.check_underlying(id, defined, declared),
                _ => self.check_constraints(id),
            }
        }
    }

    fn check_name(&mut self, name: &Name) {
        if is_built_in(&name.key) {
            let message = format!("`{}` is a reserved word, and cannot be declared", name.text);
            self.warn("reserved-word", name.span, message);
        }
    }

    fn check_interface(&mut self, schema: &ast::Schema, interface: &ast::Interface) {
        if interface.schema.key == schema.name.key {
            let message = format!("schema `{}` imports from itself", schema.name.text);
            self.warn("doubtful-import", interface.schema.span, message);
        }
        let aliases = interface.items.iter().flatten().flat_map(|it| &it.alias);
        aliases.for_each(|it| self.check_name(it));
    }

    /// The resolver keeps labels, variables and nested declarations apart, but they share a scope.
    fn check_scope(&mut self, declaration: &ast::Declaration) {
        let mut first: HashMap<&str, (&Name, &str)> = HashMap::default();
        for (name, role) in inner_names(declaration) {
            self.check_name(name);
            let (earlier, its_role) = *first.entry(&name.key).or_insert((name, role));
            if its_role != role {
                let message = format!("`{}` is both {its_role} and {role}", name.text);
                let warning = Diagnostic::warning("name-clash", name.span, message);
                self.diagnostics.push(warning.with_label(earlier.span, "the other is here"));
            }
        }
    }

    /// The model drops a precision, so only a literal one is checked.
    fn check_precision(&mut self, ty: &ast::Type) {
        use ast::{ExprKind, Literal, UnaryOp};
        match &ty.kind {
            ast::TypeKind::Aggregate(aggregate) => self.check_precision(&aggregate.element),
            ast::TypeKind::Real { precision: Some(precision) } => {
                let is_wrong = match &precision.kind {
                    ExprKind::Literal(value) => !matches!(value, Literal::Integer(1..)),
                    ExprKind::Unary { op: UnaryOp::Minus, operand } => {
                        matches!(operand.kind, ExprKind::Literal(_))
                    }
                    _ => false,
                };
                if is_wrong {
                    let message = "a precision must be a positive integer".to_owned();
                    self.warn("invalid-bounds", precision.span, message);
                }
            }
            _ => {}
        }
    }

    /// A generic result or local takes its type from a parameter, by a label.
    fn check_type_labels(&mut self, algorithm: &ast::Algorithm) {
        let parameters = algorithm.parameters.iter().flat_map(|it| generic_parts(&it.ty));
        let declared: Vec<&str> = parameters.filter_map(|(label, _)| Some(&*label?.key)).collect();
        let types = algorithm.result.iter().chain(algorithm.locals.iter().map(|it| &it.ty));
        for (label, span) in types.flat_map(generic_parts) {
            match label {
                Some(label) if declared.contains(&&*label.key) => {}
                Some(label) => {
                    let message = format!("no parameter declares the type label `{}`", label.text);
                    self.warn("type-label", label.span, message);
                }
                None => {
                    let message = "a generic result or local needs the type label of a parameter";
                    self.warn("type-label", span, message.to_owned());
                }
            }
        }
    }

    fn check_underlying(
        &mut self,
        id: TypeId,
        defined: &ast::DefinedType,
        declared: &Declared<'_>,
    ) {
        let model = self.model;
        let name = &model[id].header.name;
        let fault = match (&model[id].kind, &defined.underlying) {
            (&TypeKind::Defined(Type::Named(inner)), _) if model.entity(inner).is_some() => {
                "cannot stand for an entity; make it a SELECT of that entity"
            }
            (_, Underlying::Enumeration(it) | Underlying::Select(it))
                if it.names.is_empty() && !it.extensible && it.based_on.is_none() =>
            {
                "lists nothing and is not EXTENSIBLE, so it has no value"
            }
            (TypeKind::Select { members, .. }, _)
                if members.contains(&id) && lists(defined, name) =>
            {
                "lists itself"
            }
            (TypeKind::Select { .. }, _) if is_only_a_circle(model, id) => {
                "lists only selects that lead back to it, so it has no value"
            }
            (_, Underlying::Select(choices)) => return self.check_members(id, choices, declared),
            (
                &TypeKind::Enumeration { based_on: Some(base), .. },
                Underlying::Enumeration(choices),
            ) => {
                return self.check_added_items(base, choices, declared);
            }
            _ => return,
        };
        self.warn("doubtful-type", name.span, format!("type `{}` {fault}", name.text));
    }

    fn check_added_items(&mut self, base: TypeId, added: &ast::Choices, declared: &Declared<'_>) {
        let base = declared.types[base.0 as usize].ast;
        let DeclarationKind::Type(ast::DefinedType {
            underlying: Underlying::Enumeration(own),
            ..
        }) = &base.kind
        else {
            return;
        };
        for item in added.names.iter().filter(|item| own.names.iter().any(|it| it.key == item.key))
        {
            let message = format!("`{}` is already an item of `{}`", item.text, base.name.text);
            self.warn("repeated-item", item.span, message);
        }
    }

    /// A GENERIC_ENTITY select, and each extension of one, holds entities only.
    fn check_members(&mut self, id: TypeId, choices: &ast::Choices, declared: &Declared<'_>) {
        let model = self.model;
        let base = |id: &TypeId| match model[*id].kind {
            TypeKind::Select { based_on, .. } => based_on,
            _ => None,
        };
        let is_for_entities = |id: TypeId| match &declared.types[id.0 as usize].ast.kind {
            DeclarationKind::Type(it) => {
                matches!(&it.underlying, Underlying::Select(it) if it.generic_entity)
            }
            _ => false,
        };
        let TypeKind::Select { members, .. } = &model[id].kind else { return };
        if !std::iter::successors(Some(id), base).any(is_for_entities) {
            return;
        }
        for &member in members {
            let is_entity = |it: TypeId| {
                model.named(&Type::Named(it)).and_then(|it| model.entity(it)).is_some()
            };
            let mut listed = choices.names.iter();
            if let Some(name) = listed.find(|it| it.key == model[member].header.name.key)
                && !model.alternatives(member).into_iter().all(is_entity)
            {
                let message =
                    format!("`{}` is no entity, but the select is GENERIC_ENTITY", name.text);
                self.warn("doubtful-type", name.span, message);
            }
        }
    }

    fn check_constraints(&mut self, id: TypeId) {
        let model = self.model;
        for constraint in model.entity(id).into_iter().flat_map(|it| &it.constraints) {
            constraint.walk(&mut |expr| {
                let mut named = match expr {
                    SubtypeExpr::TotalOver(cover) => cover.clone(),
                    SubtypeExpr::OneOf(operands) => {
                        let plain =
                            operands.iter().filter(|it| matches!(it, SubtypeExpr::Entity(_)));
                        plain.flat_map(SubtypeExpr::entities).collect()
                    }
                    _ => return,
                };
                named.sort_unstable();
                for pair in named.windows(2).filter(|pair| pair[0] == pair[1]) {
                    let (name, twice) = (&model[id].header.name, &model[pair[0]].header.name.text);
                    let message = format!("a constraint on `{}` lists `{twice}` twice", name.text);
                    self.warn("repeated-item", name.span, message);
                }
            });
        }
    }

    fn warn(&mut self, code: &'static str, span: Span, message: String) {
        self.diagnostics.push(Diagnostic::warning(code, span, message));
    }
}

fn lists(defined: &ast::DefinedType, name: &Name) -> bool {
    matches!(&defined.underlying, Underlying::Select(it) if it.names.iter().any(|it| it.key == name.key))
}

/// Whether following the first member from select to select leads back to `id`, with no way out.
fn is_only_a_circle(model: &Model, id: TypeId) -> bool {
    let first_member = |id: &TypeId| match &model[*id].kind {
        TypeKind::Select { members, .. } => model.named(&Type::Named(*members.first()?)),
        _ => None,
    };
    const LONGEST_CIRCLE: usize = 64;
    std::iter::successors(first_member(&id), first_member).take(LONGEST_CIRCLE).any(|it| it == id)
        && model.alternatives(id).is_empty()
}

/// The names that a declaration introduces in its own scope, each with what it is.
fn inner_names(declaration: &ast::Declaration) -> Vec<(&Name, &'static str)> {
    let mut names = Vec::new();
    if let Some(algorithm) = algorithm_of(declaration) {
        let parameters = algorithm.parameters.iter().map(|it| &it.name);
        let variables = parameters.chain(algorithm.locals.iter().map(|it| &it.name));
        names.extend(variables.map(|it| (it, "a variable")));
        names.extend(algorithm.declarations.iter().map(|it| (&it.name, "a declaration")));
    }
    let where_rules = match &declaration.kind {
        DeclarationKind::Entity(entity) => {
            let attributes = (entity.explicit.iter().map(|it| &it.name))
                .chain(entity.derived.iter().map(|it| &it.name))
                .chain(entity.inverse.iter().map(|it| &it.name));
            let new = attributes.filter(|it| it.supertype.is_none() || it.renamed.is_some());
            names.extend(new.map(|it| (it.renamed.as_ref().unwrap_or(&it.name), "an attribute")));
            let labels = entity.unique_rules.iter().flat_map(|it| &it.label);
            names.extend(labels.map(|it| (it, "the label of a UNIQUE rule")));
            &entity.where_rules
        }
        DeclarationKind::Type(defined) => {
            if let Underlying::Enumeration(choices) = &defined.underlying {
                names.extend(choices.names.iter().map(|it| (it, "an item")));
            }
            &defined.where_rules
        }
        DeclarationKind::Rule(rule) => {
            names.extend(rule.entities.iter().map(|it| (it, "an entity of the rule")));
            &rule.where_rules
        }
        _ => return names,
    };
    let labels = where_rules.iter().flat_map(|it| &it.label);
    names.extend(labels.map(|it| (it, "the label of a WHERE rule")));
    names
}

fn written_types(declaration: &ast::Declaration) -> Vec<&ast::Type> {
    match (&declaration.kind, algorithm_of(declaration)) {
        (_, Some(algorithm)) => {
            let parameters = algorithm.parameters.iter().map(|it| &it.ty);
            let locals = algorithm.locals.iter().map(|it| &it.ty);
            parameters.chain(&algorithm.result).chain(locals).collect()
        }
        (DeclarationKind::Entity(entity), _) => {
            let explicit = entity.explicit.iter().map(|it| &it.ty);
            explicit.chain(entity.derived.iter().map(|it| &it.ty)).collect()
        }
        (DeclarationKind::Constant(ast::Constant { ty, .. }), _)
        | (DeclarationKind::Type(ast::DefinedType { underlying: Underlying::Type(ty), .. }), _) => {
            vec![ty]
        }
        _ => Vec::new(),
    }
}

/// Each GENERIC, GENERIC_ENTITY and AGGREGATE in `ty`, with its label.
fn generic_parts(ty: &ast::Type) -> Vec<(Option<&Name>, Span)> {
    match &ty.kind {
        ast::TypeKind::Generic { label } | ast::TypeKind::GenericEntity { label } => {
            vec![(label.as_ref(), ty.span)]
        }
        ast::TypeKind::Aggregate(aggregate) => {
            let mut parts = generic_parts(&aggregate.element);
            if aggregate.kind == ast::AggregateKind::Aggregate {
                parts.push((aggregate.label.as_ref(), ty.span));
            }
            parts
        }
        _ => Vec::new(),
    }
}
