//! Enumeration items in expressions.

use express_parser::{Diagnostic, ast};

use super::Resolver;
use super::expressions::Typed;
use crate::declared::Symbol;
use crate::model::{ExprKind, Name, Type, TypeId, TypeKind};
use crate::suggest;

impl Resolver<'_> {
    /// The item `name`, if there is one. When the name is also a value, only if an item is `wanted`.
    pub(super) fn bare_item(
        &mut self,
        name: &Name,
        wanted: &Type,
        is_value: bool,
    ) -> Option<Typed> {
        let all = self.choices.enumerations_with(&name.key);
        if all.is_empty() || matches!(self.peek(&name.key), Some(Symbol::Constant(_))) {
            return None;
        }
        let wanted = self.wanted_enumerations(wanted);
        if let Some(ty) = wanted.into_iter().find_map(|it| self.holder(it, &name.key)) {
            return Some(self.item(ty, name));
        }
        if is_value {
            return None;
        }
        let mut visible = all.iter().copied().filter(|&it| self.is_visible(it));
        let (ty, other) = match (visible.next(), all) {
            (Some(first), _) => (first, visible.next()),
            (None, &[only])
                if self.model[only].header.parent.is_none() && self.peek(&name.key).is_none() =>
            {
                self.not_imported(name, Symbol::Type(only));
                (only, None)
            }
            (None, _) => return None,
        };
        if let Some(other) = other {
            let (first, second, item) = (self.type_name(ty), self.type_name(other), &name.text);
            let message = format!("`{item}` is an item of both `{first}` and `{second}`");
            let warning = Diagnostic::warning("ambiguous-item", name.span, message)
                .with_help(format!("it is read as `{first}.{item}`; write the type to be sure"));
            self.diagnostics.push(warning);
        }
        Some(self.item(ty, name))
    }

    /// `enumeration.name`. Listings also put a select of enumerations before the dot.
    pub(super) fn qualified_item(&mut self, enumeration: TypeId, name: &Name) -> Option<Typed> {
        if let Some(ty) = self.holder(enumeration, &name.key) {
            return Some(self.item(ty, name));
        }
        if let Some(ty) = self.selected_holder(enumeration, &name.key) {
            let (select, owner) = (self.type_name(enumeration), self.type_name(ty));
            let message =
                format!("`{select}` is a select; this is read as `{owner}.{}`", name.text);
            self.warn("ambiguous-item", name.span, message);
            return Some(self.item(ty, name));
        }
        let owner = self.type_name(enumeration);
        let message = format!("type `{owner}` has no item `{}`", name.text);
        let mut error = Diagnostic::error("undeclared-name", name.span, message);
        if let TypeKind::Enumeration { items, .. } = &self.model[enumeration].kind {
            error.help = suggest::did_you_mean(&name.key, items.iter().map(|it| it.text.as_str()));
        }
        self.diagnostics.push(error);
        None
    }

    /// The enumeration or select that the type named `key` is.
    pub(super) fn peek_choice(&self, key: &str) -> Option<TypeId> {
        let Symbol::Type(id) = self.peek(key)? else {
            return None;
        };
        let id = self.model.named(&Type::Named(id))?;
        self.model.entity(id).is_none().then_some(id)
    }

    fn selected_holder(&self, select: TypeId, key: &str) -> Option<TypeId> {
        let enumerations = self.wanted_enumerations(&Type::Named(select));
        enumerations.into_iter().find_map(|it| self.holder(it, key))
    }

    pub(super) fn is_bare_item(&self, written: &ast::Expr) -> bool {
        match &written.kind {
            ast::ExprKind::Name(name) => {
                !self.choices.enumerations_with(&name.key).is_empty()
                    && self.local_type(&name.key).is_none()
            }
            ast::ExprKind::Aggregate(elements) => {
                elements.first().is_some_and(|it| self.is_bare_item(&it.value))
            }
            _ => false,
        }
    }

    /// The type to give the item `key` of `enumeration`: itself, unless an extension adds the item.
    pub(super) fn holder(&self, enumeration: TypeId, key: &str) -> Option<TypeId> {
        let listing = self.choices.enumerations_with(key);
        let parts = self.choices.parts(enumeration);
        let own = parts.iter().position(|&part| part == enumeration)?;
        let first = parts.iter().position(|part| listing.contains(part))?;
        Some(parts[first.max(own)])
    }

    fn item(&mut self, ty: TypeId, name: &Name) -> Typed {
        self.mention_item(ty, name.span);
        let key = name.key.clone();
        (ExprKind::Item { ty, key }, Type::Named(ty))
    }

    /// The enumerations that a value of `wanted`, or an element of it, may belong to.
    fn wanted_enumerations(&self, wanted: &Type) -> Vec<TypeId> {
        // A type may be an aggregate of itself, so the descent is bounded.
        let nested =
            std::iter::successors(Some(wanted), |ty| Some(&self.model.aggregate(ty)?.element));
        let Some(id) = nested.take(8).find_map(|ty| self.model.named(ty)) else {
            return Vec::new();
        };
        let alternatives = self.model.alternatives(id).into_iter();
        alternatives.filter_map(|it| self.model.named(&Type::Named(it))).collect()
    }

    fn is_visible(&self, enumeration: TypeId) -> bool {
        let header = &self.model[enumeration].header;
        if let Some(parent) = header.parent {
            return self.enclosing().any(|it| it == parent);
        }
        let brings_items = |symbol| match symbol {
            Symbol::Type(id) => self.model.named(&Type::Named(id)).is_some_and(|id| {
                matches!(self.model[id].kind, TypeKind::Enumeration { .. })
                    && self.choices.parts(id).contains(&enumeration)
            }),
            _ => false,
        };
        let scope = self.scopes.of(self.site.schema);
        header.schema == self.site.schema || scope.iter().any(|(_, it)| brings_items(it.symbol))
    }
}
