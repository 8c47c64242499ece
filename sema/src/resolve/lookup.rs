//! Finds the declaration that a name stands for, and says so when there is none.

use express_parser::Diagnostic;

use super::Resolver;
use crate::declared::Symbol;
use crate::model::{AlgorithmId, Name, TypeId, VariableId};
use crate::suggest;

impl<'a> Resolver<'a> {
    /// The entity or defined type `name`. `None` means that the fault is reported.
    pub(super) fn named_type(&mut self, name: &Name) -> Option<TypeId> {
        match self.require(name, "type")? {
            Symbol::Type(id) => Some(id),
            other => self.wrong_kind(name, other, "a type"),
        }
    }

    /// The entity `name`. `None` means that the fault is reported.
    pub(super) fn named_entity(&mut self, name: &Name) -> Option<TypeId> {
        match self.require(name, "entity")? {
            Symbol::Type(id) if self.model.entity(id).is_some() => Some(id),
            other => self.wrong_kind(name, other, "an entity"),
        }
    }

    /// The entity after a `\`. An ancestor of `of` may be named even if it is not imported.
    pub(super) fn named_group(&mut self, name: &Name, of: Option<TypeId>) -> Option<TypeId> {
        let lineage = of.map_or(&[][..], |of| self.model.lineage(of));
        let is_visible_ancestor = |id| lineage.contains(&id);
        let is_named = |&&id: &&TypeId| self.model[id].header.name.key == name.key;
        if !matches!(self.in_scope(&name.key), Some(Symbol::Type(id)) if is_visible_ancestor(id))
            && let Some(&ancestor) = lineage.iter().find(is_named)
        {
            self.mention(Symbol::Type(ancestor), name.span);
            return Some(ancestor);
        }
        self.named_entity(name)
    }

    /// What `name` declares, noted as mentioned. Variables and attributes are not looked at.
    pub(super) fn require(&mut self, name: &Name, sort: &str) -> Option<Symbol> {
        let symbol = match self.nested(&name.key) {
            Some(symbol) => symbol,
            None => match self.scopes.of(self.site.schema).get(&name.key) {
                [] => self.not_in_scope(name, sort)?,
                [only] => only.symbol,
                [first, second, ..] => {
                    self.ambiguous(name, [first.symbol, second.symbol]);
                    return None;
                }
            },
        };
        self.mention(symbol, name.span);
        (symbol != Symbol::Broken).then_some(symbol)
    }

    /// What `key` declares, with nothing noted or reported.
    pub(super) fn peek(&self, key: &str) -> Option<Symbol> {
        self.in_scope(key).or_else(|| self.scopes.left_off_a_list(self.site.schema, key))
    }

    pub(super) fn variable(&self, key: &str) -> Option<VariableId> {
        self.inner_variable(key).or_else(|| {
            for id in self.enclosing() {
                if let Some(&variable) = self.variables[id.0 as usize].get(key) {
                    return Some(variable);
                }
                if self.declared.in_algorithm[id.0 as usize].contains_key(key) {
                    break;
                }
            }
            None
        })
    }

    pub(super) fn inner_variable(&self, key: &str) -> Option<VariableId> {
        let found = self.site.inner.iter().rfind(|(name, _)| *name == key);
        found.map(|&(_, variable)| variable)
    }

    /// The algorithms around the site, innermost first.
    pub(super) fn enclosing(&self) -> impl Iterator<Item = AlgorithmId> + use<'a> {
        let algorithms = &self.declared.algorithms;
        std::iter::successors(self.site.algorithm, |id| algorithms[id.0 as usize].parent)
    }

    pub(super) fn wrong_kind<T>(&mut self, name: &Name, found: Symbol, wanted: &str) -> Option<T> {
        let entry = self.declared.entry(found)?;
        let sort = self.declared.describe(found);
        let message = format!("`{}` is {sort}, not {wanted}", name.text);
        let error = Diagnostic::error("wrong-kind", name.span, message);
        self.diagnostics.push(error.with_label(entry.ast.name.span, "declared here"));
        None
    }

    fn not_in_scope(&mut self, name: &Name, sort: &str) -> Option<Symbol> {
        if self.scopes.of(self.site.schema).is_open {
            return None;
        }
        let Some(symbol) = self.scopes.left_off_a_list(self.site.schema, &name.key) else {
            self.undeclared(name, sort);
            return None;
        };
        self.not_imported(name, symbol);
        Some(symbol)
    }

    pub(super) fn not_imported(&mut self, name: &Name, symbol: Symbol) {
        if let Some(entry) = self.declared.entry(symbol) {
            let (schema, own) = (&self.model[entry.schema].name.text, &entry.ast.name.text);
            let message = format!("`{}` is not imported; it is taken from `{schema}`", name.text);
            let warning = Diagnostic::warning("not-imported", name.span, message)
                .with_help(format!("add `REFERENCE FROM {schema} ({own});`"));
            self.diagnostics.push(warning);
        }
    }

    fn undeclared(&mut self, name: &Name, sort: &str) {
        let message = format!("{sort} `{}` is not declared", name.text);
        let mut error = Diagnostic::error("undeclared-name", name.span, message);
        if self.may_suggest() {
            error.help = self
                .import_help(name)
                .or_else(|| suggest::did_you_mean(&name.key, self.names_in_sight(sort)));
        }
        self.diagnostics.push(error);
    }

    pub(super) fn may_suggest(&mut self) -> bool {
        self.suggestions_left = self.suggestions_left.saturating_sub(1);
        self.suggestions_left > 0
    }

    fn in_scope(&self, key: &str) -> Option<Symbol> {
        let in_schema = || Some(self.scopes.of(self.site.schema).get(key).first()?.symbol);
        self.nested(key).or_else(in_schema)
    }

    fn nested(&self, key: &str) -> Option<Symbol> {
        let in_algorithm = &self.declared.in_algorithm;
        self.enclosing().find_map(|id| in_algorithm[id.0 as usize].get(key).copied())
    }

    fn ambiguous(&mut self, name: &Name, meanings: [Symbol; 2]) {
        let message = format!("`{}` is imported from more than one schema", name.text);
        let mut error = Diagnostic::error("ambiguous-name", name.span, message)
            .with_help("import the one you mean in a list, or rename one with AS");
        for symbol in meanings {
            let Some(entry) = self.declared.entry(symbol) else {
                return;
            };
            let schema = &self.model[entry.schema].name.text;
            error = error.with_label(entry.ast.name.span, format!("declared in `{schema}`"));
        }
        self.diagnostics.push(error);
    }

    fn import_help(&self, name: &Name) -> Option<String> {
        let declares = |names: &crate::declared::Names| names.contains_key(name.key.as_str());
        let schema = self.declared.in_schema.iter().position(declares)?;
        let symbol = self.declared.in_schema[schema][name.key.as_str()];
        let visible = self.scopes.of(self.site.schema).iter();
        if let Some((alias, _)) = visible.filter(|(_, it)| it.symbol == symbol).min() {
            return Some(format!("it is imported as `{alias}`"));
        }
        let schema = &self.model.schemas[schema].name.text;
        Some(format!("add `REFERENCE FROM {schema} ({});`", name.text))
    }

    /// The names that could stand where a `sort` is wanted.
    fn names_in_sight(&self, sort: &str) -> Vec<&str> {
        let in_schema = self.scopes.of(self.site.schema).iter();
        let nested = self.enclosing().flat_map(|id| &self.declared.in_algorithm[id.0 as usize]);
        let wants_type = matches!(sort, "type" | "entity");
        let mut names: Vec<&str> = (in_schema.map(|(key, binding)| (key, binding.symbol)))
            .chain(nested.map(|(&key, &symbol)| (key, symbol)))
            .filter(|(_, symbol)| !wants_type || matches!(symbol, Symbol::Type(_)))
            .map(|(key, _)| key)
            .collect();
        if sort == "function" {
            names.extend(super::calls::BUILTINS.iter().map(|builtin| builtin.0));
        }
        if sort == "name" {
            names.extend(self.site.inner.iter().map(|&(key, _)| key));
            names.extend(self.enclosing().flat_map(|id| self.variables[id.0 as usize].keys()));
            names.extend(self.choices.item_keys());
            if let Some(this) = self.site.this {
                names.extend(self.attribute_keys(this));
            }
        }
        names
    }
}
