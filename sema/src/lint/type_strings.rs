//! `unknown-type-name`, `unknown-role` and `impossible-type-test`: the strings of TYPEOF, USEDIN
//! and ROLESOF.

use express_parser::{Diagnostic, Span};

use super::Linter;
use crate::model::*;
use crate::suggest;

/// What a string is used for.
#[derive(Clone, Copy)]
pub(super) enum Usage<'e> {
    Unknown,
    /// Compared with the TYPEOF of this value.
    TypeOf(&'e Expr),
    Role,
    /// A pattern, or part of a longer string.
    Fragment,
}

impl Linter<'_> {
    pub(super) fn check_strings(&mut self, expr: &Expr, usage: Usage<'_>) {
        if let Some(text) = self.model.string(expr) {
            return self.check_string(&text, expr.span, usage);
        }
        match &expr.kind {
            ExprKind::Aggregate(elements) => {
                elements.iter().for_each(|(value, _)| self.check_strings(value, usage));
            }
            ExprKind::Builtin { function: Builtin::Usedin, arguments } => {
                self.check_strings(&arguments[0], Usage::Unknown);
                self.check_strings(&arguments[1], Usage::Role);
            }
            ExprKind::Binary { op, left, right } => {
                let usage_beside = |other| match op {
                    BinaryOp::Like => Usage::Fragment,
                    BinaryOp::Add if self.model.aggregate(&expr.ty).is_none() => Usage::Fragment,
                    BinaryOp::Add => Usage::Unknown,
                    _ => compared_with(other),
                };
                let usages = (usage_beside(right), usage_beside(left));
                self.check_strings(left, usages.0);
                self.check_strings(right, usages.1);
            }
            _ => expr.for_each_child(|child| self.check_strings(child, Usage::Unknown)),
        }
    }

    fn check_string(&mut self, text: &str, span: Span, usage: Usage<'_>) {
        let prefix = text.split('.').next().unwrap_or_default();
        let is_prefix = |name: &Name| name.key.eq_ignore_ascii_case(prefix);
        let is_reached = self.model.schemas.iter().any(|it| is_prefix(&it.name));
        if !is_reached && self.schemas.iter().any(|it| is_prefix(&it.name)) {
            return;
        }
        match usage {
            Usage::TypeOf(value) => self.check_type_test(text, span, value),
            Usage::Role if !text.is_empty() => self.check_role(text, span),
            Usage::Unknown if is_reached && is_dotted_name(text) => match text.split('.').count() {
                2 if !self.type_names.contains_key(text) => self.unknown_type(text, span),
                3 => self.check_role(text, span),
                _ => {}
            },
            _ => {}
        }
    }

    fn check_type_test(&mut self, text: &str, span: Span, value: &Expr) {
        let named = || self.type_names.get(text).map(|&id| Type::Named(id));
        let Some(tested) = built_in_type(text).or_else(named) else {
            return self.unknown_type(text, span);
        };
        if self.overlap.exists(&value.ty, &tested) {
            return;
        }
        let found = self.model.describe(&value.ty);
        let name = text.rsplit('.').next().unwrap_or(text).to_ascii_lowercase();
        let message = format!("a value of type `{found}` is never `{name}`");
        let mut warning = Diagnostic::warning("impossible-type-test", span, message)
            .with_label(value.span, format!("this is `{found}`"));
        if let Some(aggregate) = self.model.aggregate(&value.ty)
            && self.overlap.exists(&aggregate.element, &tested)
        {
            warning = warning
                .with_help("TYPEOF of an aggregate says nothing of its elements; test an element");
        }
        self.diagnostics.push(warning);
    }

    fn unknown_type(&mut self, text: &str, span: Span) {
        let message = format!("'{}' names no type, so TYPEOF never holds it", shown(text));
        let mut warning = Diagnostic::warning("unknown-type-name", span, message);
        warning.help = self.nearest_type(text).map(|it| format!("did you mean '{it}'?"));
        self.diagnostics.push(warning);
    }

    fn check_role(&mut self, text: &str, span: Span) {
        let model = self.model;
        let (entity, attribute) = text.rsplit_once('.').unwrap_or((text, ""));
        let key = attribute.to_ascii_lowercase();
        let help = match self.type_names.get(&entity.to_ascii_uppercase()) {
            Some(&id) if model.find_attribute(id, &key).is_some() => return,
            Some(&id) => {
                let keys = model.all_attributes(id).map(|it| model[it].name.key.as_str());
                Some(suggest::did_you_mean(&key, keys).unwrap_or_else(|| {
                    format!("`{}` has no attribute of that name", model[id].header.name.text)
                }))
            }
            None if text.split('.').count() != 3 => {
                Some("a role is 'SCHEMA.ENTITY.ATTRIBUTE'".to_owned())
            }
            None => self
                .nearest_type(entity)
                .map(|it| format!("did you mean '{it}.{}'?", shown(attribute))),
        };
        let message = format!("'{}' names no attribute, so nothing has that role", shown(text));
        let mut warning = Diagnostic::warning("unknown-role", span, message);
        warning.help = help;
        self.diagnostics.push(warning);
    }

    /// The same name in capitals or under another schema, else one that is spelled much the same.
    fn nearest_type(&self, text: &str) -> Option<String> {
        let text = text.to_ascii_uppercase().replace(char::is_whitespace, "");
        if self.type_names.contains_key(&text) || built_in_type(&text).is_some() {
            return Some(text);
        }
        let (prefix, name) = text.rsplit_once('.').unwrap_or(("", &text));
        let schemas = self.model.schemas.iter();
        let moved = schemas.map(|it| format!("{}.{name}", it.name.key.to_ascii_uppercase()));
        let declared = moved.filter_map(|it| Some((*self.type_names.get(&it)?, it)));
        let is_home = |(id, it): &(TypeId, String)| {
            let home = &self.model[self.model[*id].header.schema].name.key;
            it.split('.').next().is_some_and(|it| it.eq_ignore_ascii_case(home))
        };
        declared.max_by_key(is_home).map(|(_, it)| it).or_else(|| {
            // Long forms name hundreds of types that they leave out, so the search is kept narrow.
            let start = format!("{prefix}.{}", name.get(..2)?);
            let names = self.type_names.range(start.clone()..).map(|(it, _)| it);
            let names = names.take_while(|it| it.starts_with(&start));
            let nearest = suggest::nearest(name, names.map(|it| &it[prefix.len() + 1..]))?;
            Some(format!("{prefix}.{nearest}"))
        })
    }
}

/// The usage of a string, or an aggregate of strings, that an operator sets beside `other`.
fn compared_with(other: &Expr) -> Usage<'_> {
    match &other.kind {
        ExprKind::Builtin { function: Builtin::Typeof, arguments } => Usage::TypeOf(&arguments[0]),
        ExprKind::Builtin { function: Builtin::Rolesof, .. } => Usage::Role,
        _ => Usage::Unknown,
    }
}

fn built_in_type(text: &str) -> Option<Type> {
    Some(match text {
        "INTEGER" | "REAL" | "NUMBER" => Type::Number,
        "BOOLEAN" | "LOGICAL" => Type::Logical,
        "STRING" => Type::String(None),
        "BINARY" => Type::Binary(None),
        "ARRAY" | "BAG" | "LIST" | "SET" => {
            Type::aggregate_of(AggregateKind::Aggregate, Type::Generic)
        }
        _ => return None,
    })
}

fn is_dotted_name(text: &str) -> bool {
    let is_name = |part: &str| {
        !part.is_empty() && part.chars().all(|it| it.is_ascii_alphanumeric() || it == '_')
    };
    text.split('.').all(is_name)
}

/// `text` made safe for a terminal, and cut to a length that can be read.
fn shown(text: &str) -> String {
    text.chars().take(200).flat_map(char::escape_debug).collect()
}
