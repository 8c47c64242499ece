//! Says in the language of 1994 what a long form says in that of 2004.

use express_parser::ast::{self, DeclarationKind, SupertypeExpr, Underlying};
use express_parser::visit::{VisitMut, walk_declaration, walk_type};
use express_parser::{Diagnostic, Span};
use foldhash::HashMap;

use super::naming::Naming;
use super::{declarations_in, is_kept, new_name};
use crate::analysis::Resolution;
use crate::declared::Symbol;
use crate::model::{AttributeId, AttributeKind, Type, TypeId, TypeKind};

/// Converts a schema whose names are already those of the long form.
pub(super) fn convert(
    resolution: &Resolution<'_, '_>,
    naming: &Naming,
    schema: &mut ast::Schema,
) -> Result<(), Vec<Diagnostic>> {
    let model = resolution.model;
    let attributes = (0..).map(AttributeId).zip(&model.attributes);
    let mut converter = Converter {
        resolution,
        naming,
        schema: schema.name.text.clone(),
        types: model.types_with_ids().map(|(id, it)| (it.header.name.span, id)).collect(),
        attributes: attributes.map(|(id, it)| (it.name.span, id)).collect(),
        constraints: Vec::new(),
        added: Vec::new(),
        errors: Vec::new(),
    };
    schema.version = None;
    converter.doc(&mut schema.doc);
    converter.take_constraints(&mut schema.declarations);
    schema.declarations.iter_mut().for_each(|it| converter.declaration(it));
    schema.declarations.extend(declarations_in(&converter.added.concat()));
    if converter.errors.is_empty() { Ok(()) } else { Err(converter.errors) }
}

struct Converter<'c> {
    resolution: &'c Resolution<'c, 'c>,
    naming: &'c Naming,
    schema: String,
    /// By the span of the name.
    types: HashMap<Span, TypeId>,
    attributes: HashMap<Span, AttributeId>,
    /// Each SUBTYPE_CONSTRAINT, until its entity takes it in.
    constraints: Vec<(ast::Name, ast::SubtypeConstraint)>,
    /// The text of new declarations.
    added: Vec<String>,
    errors: Vec<Diagnostic>,
}

impl VisitMut for Converter<'_> {
    fn declaration(&mut self, declaration: &mut ast::Declaration) {
        walk_declaration(self, declaration);
        let Some(&id) = self.types.get(&declaration.name.span) else {
            return;
        };
        match &mut declaration.kind {
            DeclarationKind::Type(defined) => self.flatten(id, defined),
            DeclarationKind::Entity(entity) => {
                self.constrain(id, entity);
                self.restate_attributes(entity);
            }
            _ => {}
        }
    }

    fn ty(&mut self, ty: &mut ast::Type) {
        if let ast::TypeKind::GenericEntity { label } = &mut ty.kind {
            ty.kind = ast::TypeKind::Generic { label: label.take() };
        }
        walk_type(self, ty);
    }

    /// Older lexers take only ASCII, and look for `(*` even in a tail remark.
    fn doc(&mut self, doc: &mut Option<String>) {
        if let Some(text) = doc {
            *text = text.replace(|c: char| !c.is_ascii(), "?");
            *text = text.replace("(*", "( *").replace("*)", "* )");
        }
    }
}

impl Converter<'_> {
    /// Also puts an algorithm's constants after its other declarations, as older tools insist.
    fn take_constraints(&mut self, declarations: &mut Vec<ast::Declaration>) {
        declarations.retain_mut(|declaration| {
            let nested = match &mut declaration.kind {
                DeclarationKind::SubtypeConstraint(constraint) => {
                    self.constraints.push((declaration.name.clone(), constraint.clone()));
                    return false;
                }
                DeclarationKind::Function(it) | DeclarationKind::Procedure(it) => it,
                DeclarationKind::Rule(rule) => &mut rule.algorithm,
                _ => return true,
            };
            self.take_constraints(&mut nested.declarations);
            nested.declarations.sort_by_key(|it| matches!(it.kind, DeclarationKind::Constant(_)));
            true
        });
    }

    /// An extensible type, or an extension, lists all that it has.
    fn flatten(&mut self, id: TypeId, defined: &mut ast::DefinedType) {
        let (Underlying::Enumeration(choices) | Underlying::Select(choices)) =
            &mut defined.underlying
        else {
            return;
        };
        let Resolution { model, facts, .. } = self.resolution;
        let mut names = match &model[id].kind {
            TypeKind::Enumeration { items, .. } => items.clone(),
            _ => facts.members(model, id).into_iter().map(|it| self.name_of(it)).collect(),
        };
        if names.is_empty() {
            names = std::mem::take(&mut choices.names);
        }
        if names.is_empty() {
            let nothing = self.naming.unused(&format!("no_{}", self.name_of(id).text));
            match model[id].kind {
                TypeKind::Select { .. } => self.added.push(format!(
                    "-- Stands in an empty select. It can have no instance.
                    ENTITY {nothing} ABSTRACT SUPERTYPE; END_ENTITY;\n"
                )),
                _ => defined
                    .where_rules
                    .extend(rules_in(&format!("has_no_item : SELF <> {nothing}"))),
            }
            names.push(new_name(&nothing));
        }
        *choices = ast::Choices { extensible: false, generic_entity: false, based_on: None, names };
    }

    /// Each operand of an ANDOR holds for all the subtypes that it names, so constraints just join.
    fn constrain(&mut self, id: TypeId, entity: &mut ast::Entity) {
        let is_own = |it: &mut (ast::Name, ast::SubtypeConstraint)| {
            self.resolution.mentioned(&it.1.entity) == Some(Symbol::Type(id))
        };
        let mut operands = Vec::from_iter(entity.supertype_of.take());
        for (name, constraint) in self.constraints.extract_if(.., is_own) {
            entity.is_abstract |= constraint.is_abstract;
            operands.extend(constraint.expression);
            if !constraint.total_over.is_empty() {
                let quoted = |it: &ast::Name| format!("'{}.{}'", self.schema, it.text);
                let cover = Vec::from_iter(constraint.total_over.iter().map(quoted)).join(", ");
                let (label, cover) = (name.text, cover.to_ascii_uppercase());
                let rule = format!("{label} : SIZEOF([{cover}] * TYPEOF(SELF)) > 0");
                entity.where_rules.extend(rules_in(&rule));
            }
        }
        entity.supertype_of =
            if operands.len() > 1 { Some(SupertypeExpr::AndOr(operands)) } else { operands.pop() };
    }

    /// An attribute keeps its first name, and a derived attribute gives it its RENAMED one.
    fn restate_attributes(&mut self, entity: &mut ast::Entity) {
        let model = self.resolution.model;
        for inverse in &mut entity.inverse {
            let id = self.attribute(&inverse.name);
            if let Some(AttributeKind::Inverse { entity, attribute }) = id.map(|it| &model[it].kind)
            {
                inverse.for_attribute = new_name(&model[*attribute].name.text);
                if inverse.for_entity.take().is_some() {
                    element_of(&mut inverse.ty).kind = ast::TypeKind::Named(self.name_of(*entity));
                }
            }
        }
        let written = (entity.explicit.iter_mut().map(|it| (&mut it.name, &mut it.ty)))
            .chain(entity.derived.iter_mut().map(|it| (&mut it.name, &mut it.ty)))
            .chain(entity.inverse.iter_mut().map(|it| (&mut it.name, &mut it.ty)));
        let mut aliases = Vec::new();
        for (name, ty) in written {
            let Some(id) = self.attribute(name) else { continue };
            self.make_concrete(id, ty);
            let first = &model[model.origin(id)];
            if first.name.key != name.name.key {
                name.supertype = Some(self.name_of(first.owner));
                name.name = new_name(&first.name.text);
            }
            if let Some(new) = name.renamed.take().filter(|it| it.key != first.name.key) {
                let value = format!("SELF\\{}.{}", self.name_of(first.owner).text, first.name.text);
                aliases.extend(rules_in(&value).into_iter().map(|it| ast::DerivedAttribute {
                    name: ast::AttributeName { supertype: None, name: new.clone(), renamed: None },
                    ty: ty.clone(),
                    value: it.condition,
                    doc: None,
                    span: Span::default(),
                }));
            }
        }
        entity.derived.extend(aliases);
    }

    /// A generic attribute becomes a select of the entities that its redeclarations give it.
    fn make_concrete(&mut self, id: AttributeId, ty: &mut ast::Type) {
        let model = self.resolution.model;
        let attribute = &model[id];
        let (element, has_open_kind) = innermost(&attribute.ty);
        let is_generic = |ty: &Type| matches!(ty, Type::Generic | Type::GenericEntity);
        if !is_generic(element) && !has_open_kind {
            return;
        }
        let redeclarations = model.attributes.iter().filter(|it| {
            it.redeclares == Some(model.origin(id))
                && is_kept(self.resolution, Symbol::Type(it.owner))
        });
        let elements = redeclarations.map(|it| innermost(&it.ty).0).filter(|it| !is_generic(it));
        let entity = |ty: &Type| {
            let named = model.named(ty)?;
            let all_entities =
                model.alternatives(named).iter().all(|&it| model.entity(it).is_some());
            all_entities.then(|| self.name_of(named).text)
        };
        let members: Option<Vec<String>> = elements.map(entity).collect();
        let Some(mut members) = members.filter(|it| !it.is_empty() && !has_open_kind) else {
            let message = "the edition of 1994 has no generic attributes";
            let help = "it can become a select only if its redeclarations are all of entities";
            let error = Diagnostic::error("not-in-edition", attribute.name.span, message);
            return self.errors.push(error.with_help(help));
        };
        members.sort();
        members.dedup();
        let name = format!("{}_{}", self.name_of(attribute.owner).text, attribute.name.text);
        let select = self.naming.unused(&format!("{name}_select"));
        self.added.push(format!("TYPE {select} = SELECT ({}); END_TYPE;\n", members.join(", ")));
        element_of(ty).kind = ast::TypeKind::Named(new_name(&select));
    }

    fn attribute(&self, name: &ast::AttributeName) -> Option<AttributeId> {
        self.attributes.get(&name.renamed.as_ref().unwrap_or(&name.name).span).copied()
    }

    fn name_of(&self, id: TypeId) -> ast::Name {
        let own = &self.resolution.model[id].header.name.text;
        new_name(self.naming.of(Symbol::Type(id)).unwrap_or(own))
    }
}

/// The type under all the aggregates, and whether one of those is an AGGREGATE.
fn innermost(mut ty: &Type) -> (&Type, bool) {
    let mut has_open_kind = false;
    while let Type::Aggregate(aggregate) = ty {
        has_open_kind |= aggregate.kind == ast::AggregateKind::Aggregate;
        ty = &aggregate.element;
    }
    (ty, has_open_kind)
}

fn element_of(ty: &mut ast::Type) -> &mut ast::Type {
    if !matches!(ty.kind, ast::TypeKind::Aggregate(_)) {
        return ty;
    }
    let ast::TypeKind::Aggregate(aggregate) = &mut ty.kind else { unreachable!("just matched") };
    element_of(&mut aggregate.element)
}

fn rules_in(rule: &str) -> Vec<ast::WhereRule> {
    let entity = declarations_in(&format!("ENTITY e; WHERE {rule}; END_ENTITY;")).pop();
    match entity.map(|it| it.kind) {
        Some(DeclarationKind::Entity(entity)) => entity.where_rules,
        _ => unreachable!("the rule is made of names that parsed"),
    }
}
