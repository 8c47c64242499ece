//! `invalid-bounds` and `misplaced-generic`: types that no value can have (ISO 10303-11, 8.1, 8.2
//! and 9.5.3).

use express_parser::{Diagnostic, Span};

use super::Linter;
use super::operands::INTEGER;
use crate::model::*;
use crate::report::count;

impl Linter<'_> {
    pub(super) fn check_written_types(&mut self) {
        let model = self.model;
        for_each_type(model, &mut |ty| self.check_bounds(ty));

        let defined = model.types.iter().filter_map(|it| match &it.kind {
            TypeKind::Defined(ty) => Some((&it.header.name, ty)),
            _ => None,
        });
        let constants = model.constants.iter().map(|it| (&it.header.name, &it.ty));
        let inner = model.variables.iter().filter(|it| it.kind == VariableKind::Constant);
        for (name, ty) in defined.chain(constants).chain(inner.map(|it| (&it.name, &it.ty))) {
            if let Some(form) = generic_form(ty) {
                self.misplaced_generic(name.span, format!("`{}` cannot be {form}", name.text));
            }
        }
        if model.attributes.iter().any(|it| generic_form(&it.ty).is_some()) {
            model.types_with_ids().for_each(|(id, _)| self.check_generic_attributes(id));
        }
    }

    /// A width, a bound or a count: an integer of at least `least`.
    pub(super) fn check_size(&mut self, size: &Expr, what: &str, least: i64) {
        self.expect_sort(size, INTEGER, &format!("{what} is"));
        if size.kind == ExprKind::Literal(Literal::Indeterminate) {
            self.invalid_bounds(size.span, format!("{what} cannot be `?`"));
        } else if let Some(value) = self.model.integer(size).filter(|&it| it < least) {
            self.invalid_bounds(
                size.span,
                format!("{what} must be at least {least}, but is {value}"),
            );
        }
    }

    /// A string or an aggregate that is written out must have room in its place. One that is too
    /// short may be meant to grow.
    pub(super) fn check_literal_size(&mut self, value: &Expr, wanted: &Type) {
        let model = self.model;
        let (size, noun, room, is_exact) = match (&value.kind, model.underlying(wanted)) {
            (ExprKind::Literal(Literal::String(text)), Type::String(Some(width))) => {
                (text.chars().count(), "character", model.integer(&width.width), false)
            }
            (ExprKind::Aggregate(elements), Type::Aggregate(aggregate))
                if elements.iter().all(|(_, repetition)| repetition.is_none()) =>
            {
                let Some((low, high)) = &aggregate.bounds else { return };
                let is_array = aggregate.kind == AggregateKind::Array;
                let first = if is_array { model.integer(low) } else { Some(1) };
                let room = || model.integer(high)?.checked_sub(first?)?.checked_add(1);
                (elements.len(), "element", room(), is_array && !elements.is_empty())
            }
            _ => return,
        };
        if let Some(room) = room.and_then(|it| usize::try_from(it).ok())
            && (size > room || size < room && is_exact)
        {
            let message =
                format!("this has {}, but its type has room for {room}", count(size, noun));
            self.diagnostics.push(Diagnostic::warning("incompatible-type", value.span, message));
        }
    }

    fn check_bounds(&mut self, ty: &Type) {
        match ty {
            Type::String(Some(width)) | Type::Binary(Some(width)) => {
                self.check_size(&width.width, "a width", 1);
            }
            Type::Aggregate(aggregate) => {
                if let Some((low, high)) = &aggregate.bounds {
                    self.check_range(aggregate.kind, low, high);
                }
                self.check_bounds(&aggregate.element);
            }
            _ => {}
        }
    }

    fn check_range(&mut self, kind: AggregateKind, low: &Expr, high: &Expr) {
        if kind == AggregateKind::Array {
            self.check_size(low, "an ARRAY's lower bound", i64::MIN);
            self.check_size(high, "an ARRAY's upper bound", i64::MIN);
        } else {
            self.check_size(low, "a lower bound", 0);
            self.expect_sort(high, INTEGER, "an upper bound is");
        }
        if let (Some(from), Some(to)) = (self.model.integer(low), self.model.integer(high))
            && from > to
        {
            let message = format!("the lower bound {from} is above the upper bound {to}");
            self.invalid_bounds(low.span.to(high.span), message);
        }
    }

    /// Only an abstract entity may leave an attribute generic.
    fn check_generic_attributes(&mut self, entity: TypeId) {
        let model = self.model;
        if model.entity(entity).is_none_or(|it| it.is_abstract) {
            return;
        }
        let name = &model[entity].header.name;
        for id in model.all_attributes(entity).filter(|&it| model[it].redeclares.is_none()) {
            let mut declarations =
                model.all_attributes(entity).filter(|&it| model.origin(it) == id);
            let Some(form) = generic_form(&model[id].ty) else { continue };
            if declarations.all(|it| generic_form(&model[it].ty).is_some()) {
                let attribute = &model[id].name;
                let span = if model[id].owner == entity { attribute.span } else { name.span };
                let message = format!(
                    "`{}` cannot be {form} in `{}`, which is not abstract",
                    attribute.text, name.text
                );
                self.misplaced_generic(span, message);
            }
        }
    }

    fn invalid_bounds(&mut self, span: Span, message: String) {
        self.diagnostics.push(Diagnostic::warning("invalid-bounds", span, message));
    }

    fn misplaced_generic(&mut self, span: Span, message: String) {
        let help =
            "that is for parameters, results, locals and the attributes of abstract entities";
        self.diagnostics
            .push(Diagnostic::warning("misplaced-generic", span, message).with_help(help));
    }
}

/// Calls `visit` on each type that a declaration writes out.
pub(super) fn for_each_type<'m>(model: &'m Model, visit: &mut dyn FnMut(&'m Type)) {
    for ty in &model.types {
        if let TypeKind::Defined(ty) = &ty.kind {
            visit(ty);
        }
    }
    model.attributes.iter().for_each(|it| visit(&it.ty));
    model.constants.iter().for_each(|it| visit(&it.ty));
    for algorithm in &model.algorithms {
        let locals = algorithm.locals.iter().map(|(local, _)| local);
        algorithm.parameters.iter().chain(locals).for_each(|&it| visit(&model[it].ty));
        if let AlgorithmKind::Function { result } = &algorithm.kind {
            visit(result);
        }
    }
}

/// What makes `ty` a pattern of types, and not one type.
fn generic_form(ty: &Type) -> Option<&'static str> {
    match ty {
        Type::Generic => Some("GENERIC"),
        Type::GenericEntity => Some("GENERIC_ENTITY"),
        Type::Aggregate(aggregate) => match aggregate.kind {
            AggregateKind::Aggregate => Some("an AGGREGATE of no fixed kind"),
            AggregateKind::Array if aggregate.bounds.is_none() => Some("an ARRAY with no bounds"),
            _ => generic_form(&aggregate.element),
        },
        _ => None,
    }
}
