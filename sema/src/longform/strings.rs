//! Rewrites the strings that name types and roles.
//!
//! A string that named a type names it still, and one that named nothing still names nothing.

use std::collections::BTreeSet;

use express_parser::ast::{BinaryOp, Expr, ExprKind, Literal};

use super::Edition;
use super::naming::Naming;
use crate::analysis::Resolution;
use crate::declared::Symbol;

pub(super) struct Strings<'s> {
    resolution: &'s Resolution<'s, 's>,
    naming: &'s Naming,
    /// The long form's name, in capitals.
    schema: String,
    /// The names of the long form's types, in capitals.
    types: BTreeSet<String>,
    edition: Edition,
}

impl<'s> Strings<'s> {
    pub fn new(
        resolution: &'s Resolution<'s, 's>,
        naming: &'s Naming,
        schema: &str,
        edition: Edition,
    ) -> Self {
        let needed = resolution.model.types_with_ids().filter(|(_, it)| it.header.needed);
        let named = |(id, _)| Some(naming.of(Symbol::Type(id))?.to_ascii_uppercase());
        Strings {
            resolution,
            naming,
            schema: schema.to_ascii_uppercase(),
            types: needed.filter_map(named).collect(),
            edition,
        }
    }

    /// If `expr` is a string or a sum, rewrites its strings and returns the terms that are left to
    /// rewrite. Strings that lead a sum are read as one. Later ones are read singly, since they
    /// may be added to an aggregate.
    pub fn rewrite<'e>(&self, expr: &'e mut Expr) -> Option<Vec<&'e mut Expr>> {
        let is_string = matches!(expr.kind, ExprKind::Literal(Literal::String(_)));
        let is_sum = matches!(expr.kind, ExprKind::Binary { op: BinaryOp::Add, .. });
        (is_string || is_sum).then(|| {
            let mut others = Vec::new();
            self.rewrite_terms(expr, true, &mut others);
            others
        })
    }

    fn rewrite_terms<'e>(
        &self,
        expr: &'e mut Expr,
        is_whole: bool,
        others: &mut Vec<&'e mut Expr>,
    ) {
        let text = self.text(expr);
        let new = text.as_ref().and_then(|it| self.rewritten(it, is_whole));
        // A constant is rewritten where it is declared, which may not suit the text joined to it.
        let has_changed_part = || self.has_changed_constant(expr);
        if let Some(text) = new.or_else(|| text.clone().filter(|_| has_changed_part())) {
            expr.kind = ExprKind::Literal(Literal::String(text));
        } else if text.is_some() {
            leaves(expr, others);
        } else if !matches!(expr.kind, ExprKind::Binary { op: BinaryOp::Add, .. }) {
            others.push(expr);
        } else if let ExprKind::Binary { left, right, .. } = &mut expr.kind {
            self.rewrite_terms(left, false, others);
            self.rewrite_terms(right, true, others);
        }
    }

    fn has_changed_constant(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Binary { left, right, .. } => {
                self.has_changed_constant(left) || self.has_changed_constant(right)
            }
            ExprKind::Name(_) => {
                self.text(expr).is_some_and(|it| self.rewritten(&it, true).is_some())
            }
            _ => false,
        }
    }

    /// The text of a string literal, a string constant, or a sum of them.
    fn text(&self, term: &Expr) -> Option<String> {
        let model = self.resolution.model;
        match &term.kind {
            ExprKind::Literal(Literal::String(text)) => Some(text.clone()),
            ExprKind::Name(name) => match self.resolution.mentioned(name)? {
                Symbol::Constant(id) => Some(model.string(&model[id].value)?.into_owned()),
                _ => None,
            },
            ExprKind::Binary { op: BinaryOp::Add, left, right } => {
                let tail = self.text(right)?;
                Some(self.text(left)? + &tail)
            }
            _ => None,
        }
    }

    /// `None` if `text` stays. Unless it `is_whole`, more is joined to it at run time.
    fn rewritten(&self, text: &str, is_whole: bool) -> Option<String> {
        let model = self.resolution.model;
        let (prefix, rest) = text.split_once('.')?;
        let (name, tail) = rest.split_at(rest.find('.').unwrap_or(rest.len()));
        let is_known = model.schemas.iter().any(|it| it.name.key.eq_ignore_ascii_case(prefix));
        let named = model.type_names.get(&format!("{prefix}.{name}").to_ascii_uppercase());
        let may_go_on = !is_whole && tail.is_empty();
        let would_match = self.types.contains(&name.to_ascii_uppercase()) && !may_go_on;
        let new_name = match named.and_then(|&id| self.naming.of(Symbol::Type(id))) {
            Some(new_name) if new_name.eq_ignore_ascii_case(name) => name.to_owned(),
            Some(new_name) => in_case_of(name, new_name),
            None if would_match && prefix.eq_ignore_ascii_case(&self.schema) => {
                in_case_of(name, &self.naming.unused(&format!("{name}_not_visible")))
            }
            None if is_known && is_like_a_name(prefix, rest) && !would_match => name.to_owned(),
            None => return None,
        };
        let new_prefix = match prefix.eq_ignore_ascii_case(&self.schema) {
            true => prefix.to_owned(),
            false => in_case_of(prefix, &self.schema),
        };
        // Without RENAMED, a role is known by the attribute's first name.
        let tail = match model.find_role(text).map(|(_, it)| (&model[it], &model[model.origin(it)]))
        {
            Some((known, first))
                if self.edition == Edition::Of1994 && known.name.key != first.name.key =>
            {
                format!(".{}", in_case_of(tail, &first.name.text))
            }
            _ => tail.to_owned(),
        };
        Some(format!("{new_prefix}.{new_name}{tail}")).filter(|new| new != text)
    }
}

/// Tells a type's name, or the start of one, from prose that happens to start like it.
fn is_like_a_name(prefix: &str, rest: &str) -> bool {
    let is_capitals = !prefix.bytes().any(|it| it.is_ascii_lowercase());
    rest.is_empty() || is_capitals && !rest.starts_with(char::is_whitespace)
}

/// TYPEOF holds only capitals, so a name with a small letter must keep one.
fn in_case_of(old: &str, new: &str) -> String {
    match old.bytes().any(|it| it.is_ascii_lowercase()) {
        true => new.to_ascii_lowercase(),
        false => new.to_ascii_uppercase(),
    }
}

/// Adds the constants in a sum of strings to `names`.
fn leaves<'e>(expr: &'e mut Expr, names: &mut Vec<&'e mut Expr>) {
    if matches!(expr.kind, ExprKind::Name(_)) {
        names.push(expr);
    } else if let ExprKind::Binary { left, right, .. } = &mut expr.kind {
        leaves(left, names);
        leaves(right, names);
    }
}
