//! What is known of a model besides its declarations.

use std::collections::BTreeMap;

use express_parser::Span;

use super::{AlgorithmId, Model, SchemaId, TypeId, TypeKind, VariableId, WhereRule};

/// What analysis found out about a [`Model`].
#[derive(Clone, Debug, Default)]
pub struct Facts {
    pub(crate) standings: Vec<Standing>,
    pub(crate) used: Vec<Vec<TypeId>>,
    pub(crate) variable_labels: BTreeMap<VariableId, String>,
    pub(crate) result_labels: BTreeMap<AlgorithmId, String>,
    /// By the span of the rule.
    pub(crate) vacuous_rules: BTreeMap<Span, String>,
}

/// How a type came into the root, which decides where data may have it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// Declared or USEd: an instance may stand alone.
    Independent,
    /// REFERENCEd or imported implicitly: an instance may exist only to serve another.
    Dependent,
    /// Data may not have it at all. If it is needed, that is only by way of a select's list.
    NotImported,
}

impl Facts {
    /// How the entity or defined type `id` came into the root.
    pub fn standing(&self, id: TypeId) -> Standing {
        self.standings.get(id.0 as usize).copied().unwrap_or(Standing::Independent)
    }

    /// The direct members of `select` that the root imports. Empty for any other type.
    pub fn members(&self, model: &Model, select: TypeId) -> Vec<TypeId> {
        let TypeKind::Select { members, .. } = &model[select].kind else {
            return Vec::new();
        };
        members.iter().copied().filter(|&it| self.standing(it) != Standing::NotImported).collect()
    }

    /// The types that the USE statements of `schema` name, or that a schema which it USEs whole
    /// declares. Sorted.
    pub fn used_by(&self, schema: SchemaId) -> &[TypeId] {
        self.used.get(schema.0 as usize).map_or(&[], Vec::as_slice)
    }

    /// The `t` of a parameter or local that is `GENERIC:t` or an aggregate of it, in lower case.
    pub fn label_of(&self, variable: VariableId) -> Option<&str> {
        self.variable_labels.get(&variable).map(String::as_str)
    }

    /// As [`Self::label_of`], for the result of a function.
    pub fn result_label(&self, function: AlgorithmId) -> Option<&str> {
        self.result_labels.get(&function).map(String::as_str)
    }

    /// If a slip in the schema keeps `rule` from ever being FALSE, a sentence that names the slip.
    pub fn never_fails(&self, rule: &WhereRule) -> Option<&str> {
        self.vacuous_rules.get(&rule.span).map(String::as_str)
    }
}
