//! Respells the names in a declaration so that they mean in the long form what they meant before.

use express_parser::ast;
use express_parser::visit::{NameRole, VisitMut, walk_declaration, walk_expr};
use foldhash::{HashMap, HashSet};

use super::naming::Naming;
use super::strings::Strings;
use super::{Edition, new_name};
use crate::analysis::Resolution;
use crate::declared::{Symbol, algorithm_of};
use crate::model::TypeKind;

pub(super) struct Rewriter<'r> {
    resolution: &'r Resolution<'r, 'r>,
    naming: &'r Naming,
    strings: Strings<'r>,
    /// How many of the long form's enumerations have each item.
    item_counts: HashMap<&'r str, usize>,
    /// The names that the current declaration did not use before.
    introduced: HashSet<String>,
}

impl<'r> Rewriter<'r> {
    pub fn new(
        resolution: &'r Resolution<'r, 'r>,
        naming: &'r Naming,
        schema: &str,
        edition: Edition,
    ) -> Self {
        let mut item_counts = HashMap::default();
        for ty in resolution.model.types.iter().filter(|it| it.header.needed) {
            if let TypeKind::Enumeration { items, .. } = &ty.kind {
                items.iter().for_each(|it| *item_counts.entry(it.key.as_str()).or_default() += 1);
            }
        }
        Rewriter {
            resolution,
            naming,
            strings: Strings::new(resolution, naming, schema, edition),
            item_counts,
            introduced: HashSet::default(),
        }
    }

    pub fn rewrite(&mut self, declaration: &mut ast::Declaration) {
        self.introduced.clear();
        walk_declaration(self, declaration);
        if algorithm_of(declaration).is_some() && !self.introduced.is_empty() {
            let own_name = declaration.name.clone();
            walk_declaration(&mut Unhide(self), declaration);
            declaration.name = own_name;
        }
    }

    /// The long form's name for the top-level declaration that `name` mentions.
    fn target(&self, name: &ast::Name) -> Option<&'r str> {
        self.naming.of(self.resolution.mentioned(name)?)
    }

    /// The enumeration of the bare item `name`, if the long form gives the name another meaning too.
    fn needs_qualifier(&self, name: &ast::Name) -> Option<&'r str> {
        let mention = self.resolution.mention(name).filter(|it| it.is_item)?;
        let has_rival = self.item_counts.get(name.key.as_str()).is_some_and(|&it| it > 1);
        let Symbol::Type(enumeration) = mention.symbol else {
            return None;
        };
        let nested = &self.resolution.model[enumeration].header.name.text;
        (has_rival || self.naming.is_taken(&name.key))
            .then(|| self.naming.of(mention.symbol).unwrap_or(nested))
    }
}

impl VisitMut for Rewriter<'_> {
    fn expr(&mut self, expr: &mut ast::Expr) {
        if let ast::ExprKind::Name(name) = &expr.kind
            && let Some(enumeration) = self.needs_qualifier(name)
        {
            let base = Box::new(ast::Expr {
                kind: ast::ExprKind::Name(new_name(enumeration)),
                span: expr.span,
            });
            let name = name.clone();
            expr.kind = ast::ExprKind::Attribute { base, name };
            return;
        }
        match self.strings.rewrite(expr) {
            Some(others) => others.into_iter().for_each(|it| self.expr(it)),
            None => walk_expr(self, expr),
        }
    }

    fn name(&mut self, name: &mut ast::Name, _: NameRole) {
        if let Some(target) = self.target(name)
            && !target.eq_ignore_ascii_case(&name.key)
        {
            name.text = target.to_owned();
            name.key = target.to_ascii_lowercase();
            self.introduced.insert(name.key.clone());
        }
    }
}

/// Renames an algorithm's own variables and declarations where they would hide a respelled name.
struct Unhide<'u, 'r>(&'u Rewriter<'r>);

impl VisitMut for Unhide<'_, '_> {
    fn name(&mut self, name: &mut ast::Name, role: NameRole) {
        let Unhide(rewriter) = self;
        let is_added = name.span == express_parser::Span::default();
        let is_item = rewriter.resolution.mention(name).is_some_and(|it| it.is_item);
        if !matches!(role, NameRole::Member | NameRole::Label)
            && rewriter.introduced.contains(&name.key)
            && rewriter.target(name).is_none()
            && !(is_added || is_item)
        {
            *name = new_name(&rewriter.naming.unused(&name.text));
        }
    }
}
