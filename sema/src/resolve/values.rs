//! A bare name in an expression.

use express_parser::{Diagnostic, ast};

use super::Resolver;
use super::expressions::Typed;
use crate::declared::{Symbol, algorithm_of};
use crate::model::*;

impl<'a> Resolver<'a> {
    /// Tries variables and attributes, then declarations, then enumeration items. An item goes
    /// before a declaration that is not a value.
    pub(super) fn value(&mut self, name: &'a Name, wanted: &Type) -> Option<Typed> {
        if let Some(variable) = self.inner_variable(&name.key) {
            return Some(self.read(variable));
        }
        if let Some(this) = self.site.this
            && self.model.find_attribute(this, &name.key).is_some()
        {
            return Some(self.attribute_of(self_at(this, name), name));
        }
        if let Some(variable) = self.variable(&name.key) {
            return match self.site.this {
                None => Some(self.read(variable)),
                Some(_) => self.read_from_nested_type(variable, name),
            };
        }
        let symbol = self.peek(&name.key);
        let is_value = symbol.is_some_and(|symbol| self.is_value(symbol));
        if let Some(item) = self.bare_item(name, wanted, is_value) {
            return Some(item);
        }
        if symbol.is_none() && self.may_be_lost(name) {
            return None;
        }
        match self.require(name, "name")? {
            Symbol::Constant(id) => Some((ExprKind::Constant(id), self.model[id].ty.clone())),
            Symbol::Type(id) if self.model.entity(id).is_some() => Some(self.extent(id, name)),
            Symbol::Algorithm(id)
                if matches!(self.model[id].kind, AlgorithmKind::Function { .. }) =>
            {
                self.bare_function(id, name)
            }
            Symbol::Type(_) => {
                let message = format!("type `{}` is not a value; it is read as `?`", name.text);
                self.warn("not-a-value", name.span, message);
                None
            }
            other => self.wrong_kind(name, other, "a value"),
        }
    }

    /// The type of the variable or attribute that `key` names here.
    pub(super) fn local_type(&self, key: &str) -> Option<&Type> {
        let of_variable = |id: VariableId| &self.model[id].ty;
        let of_attribute =
            || Some(&self.model[self.model.find_attribute(self.site.this?, key)?].ty);
        (self.inner_variable(key).map(of_variable))
            .or_else(of_attribute)
            .or_else(|| self.variable(key).map(of_variable))
    }

    pub(super) fn is_ranged_over(&self, entity: TypeId) -> bool {
        self.enclosing().any(|id| {
            matches!(&self.model[id].kind, AlgorithmKind::Rule { entities, .. } if entities.contains(&entity))
        })
    }

    /// Whether `name` may be an attribute or an item of something that is already reported lost.
    fn may_be_lost(&self, name: &Name) -> bool {
        self.site.this.is_some_and(|it| self.incomplete.contains(&it))
            || self.scopes.of(self.site.schema).lists_missing
            || self.declared.lost_items.contains(&name.key)
    }

    fn read(&self, variable: VariableId) -> Typed {
        (ExprKind::Variable(variable), self.model[variable].ty.clone())
    }

    /// A type's rules and bounds run outside any call of the algorithm that declares the type, so
    /// only a constant that is a plain literal can be carried there.
    fn read_from_nested_type(&mut self, variable: VariableId, name: &Name) -> Option<Typed> {
        let Variable { owner, ty, .. } = &self.model[variable];
        let owner = algorithm_of(self.declared.algorithms[(*owner)?.0 as usize].ast)?;
        for declaration in &owner.declarations {
            if let ast::DeclarationKind::Constant(constant) = &declaration.kind
                && let ast::ExprKind::Literal(value) = &constant.value.kind
                && declaration.name.key == name.key
            {
                return Some((ExprKind::Literal(value.clone()), ty.clone()));
            }
        }
        self.outside_its_algorithm(name);
        None
    }

    pub(super) fn outside_its_algorithm(&mut self, name: &Name) {
        let message =
            format!("a nested type cannot use `{}` of the algorithm around it", name.text);
        let error = Diagnostic::error("limit", name.span, message);
        self.diagnostics.push(error.with_help("declare it in the schema"));
    }

    fn is_value(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Constant(_) => true,
            Symbol::Type(id) => self.is_ranged_over(id),
            Symbol::Algorithm(id) => {
                let algorithm = &self.model[id];
                matches!(algorithm.kind, AlgorithmKind::Function { .. })
                    && algorithm.parameters.is_empty()
            }
            Symbol::Constraint(_) | Symbol::Broken => false,
        }
    }

    fn extent(&mut self, entity: TypeId, name: &Name) -> Typed {
        if !self.is_ranged_over(entity) {
            let message = format!(
                "entity `{}` is not in the FOR list of a rule; it is read as all its instances",
                name.text
            );
            self.warn("entity-as-value", name.span, message);
        }
        let ty = Type::aggregate_of(AggregateKind::Set, Type::Named(entity));
        (ExprKind::Extent(entity), ty)
    }

    fn bare_function(&mut self, function: AlgorithmId, name: &Name) -> Option<Typed> {
        if self.model[function].parameters.is_empty() {
            return self.function_call(name, function, &[]);
        }
        let message =
            format!("function `{}` is named without its arguments; it is read as `?`", name.text);
        self.warn("not-a-value", name.span, message);
        None
    }
}

/// The SELF that a bare attribute name implies.
pub(super) fn self_at(this: TypeId, name: &Name) -> Expr {
    Expr { kind: ExprKind::SelfValue, ty: Type::Named(this), span: name.span }
}
