//! Changes to functions, procedures and global rules.

use std::collections::{BTreeMap, BTreeSet};

use super::side::Side;
use super::types::rust_shape;
use super::{Break, Comparison, only_in};
use crate::model::{Algorithm, AlgorithmId, AlgorithmKind, ExprKind, Type, VariableKind};

impl Comparison<'_> {
    pub(super) fn algorithm(&mut self, old_id: AlgorithmId, new_id: AlgorithmId) {
        let (old, new) = (&self.old.model[old_id], &self.new.model[new_id]);
        self.signature(old, new);
        if locals(self.old, old) != locals(self.new, new) {
            self.note("locals changed", &[Break::Verdicts]);
        }
        if self.old.spell_block(&old.body) != self.new.spell_block(&new.body) {
            self.note("body changed", &[Break::Verdicts]);
        }
        if let AlgorithmKind::Rule { entities: old_entities, where_rules: old_rules } = &old.kind
            && let AlgorithmKind::Rule { entities, where_rules } = &new.kind
        {
            let old_names: BTreeSet<&str> =
                old_entities.iter().map(|&it| self.old.type_name(it)).collect();
            if old_names != entities.iter().map(|&it| self.new.type_name(it)).collect() {
                self.note("FOR list changed", &[Break::Verdicts]);
            }
            self.where_rules(old_rules, where_rules);
        }
        self.nested(old_id, new_id);
    }

    fn signature(&mut self, old: &Algorithm, new: &Algorithm) {
        let spelled = |side: &Side, algorithm, spell: fn(&Side, &Type) -> String| -> Vec<String> {
            signature_types(side, algorithm).map(|ty| spell(side, ty)).collect()
        };
        let parameters = |side: &Side, algorithm: &Algorithm| -> Vec<(String, VariableKind)> {
            let variables = algorithm.parameters.iter().map(|&it| &side.model[it]);
            variables.map(|it| (it.name.key.clone(), it.kind)).collect()
        };
        let is_function = matches!(old.kind, AlgorithmKind::Function { .. });
        let in_full = |side: &Side, ty: &Type| side.spell_type(ty);
        if is_function && spelled(self.old, old, rust_shape) != spelled(self.new, new, rust_shape) {
            self.note("signature changed", &[Break::RustApi, Break::Verdicts]);
        } else if spelled(self.old, old, in_full) != spelled(self.new, new, in_full)
            || parameters(self.old, old) != parameters(self.new, new)
        {
            self.note("signature changed", &[Break::Verdicts]);
        }
    }

    fn nested(&mut self, old: AlgorithmId, new: AlgorithmId) {
        let (old, new) = (self.old.nested_in(old), self.new.nested_in(new));
        for (names, what) in [(only_in(&old, &new), "removed"), (only_in(&new, &old), "added")] {
            names
                .iter()
                .for_each(|name| self.note(format!("nested {name} {what}"), &[Break::Verdicts]));
        }
        for (name, &old) in &old {
            let mut inner = Comparison::new(self.old, self.new);
            new.get(name).into_iter().for_each(|&new| inner.changed(old, new));
            if !inner.notes.is_empty() {
                self.note(format!("nested {name} changed"), &[Break::Verdicts]);
            }
        }
    }
}

fn signature_types<'m>(
    side: &Side<'m>,
    algorithm: &'m Algorithm,
) -> impl Iterator<Item = &'m Type> + use<'m> {
    let model = side.model;
    let result = match &algorithm.kind {
        AlgorithmKind::Function { result } => Some(result),
        _ => None,
    };
    algorithm.parameters.iter().map(|&it| &model[it].ty).chain(result)
}

/// The locals by name. Their order counts only where an initial value reads a later one.
fn locals(side: &Side<'_>, algorithm: &Algorithm) -> BTreeMap<String, String> {
    let mut spelled = BTreeMap::new();
    let mut later: BTreeSet<_> = algorithm.locals.iter().map(|&(id, _)| id).collect();
    for (id, initial) in &algorithm.locals {
        let local = &side.model[*id];
        let mut text = side.spell_type(&local.ty);
        if let Some(initial) = initial {
            text += &format!(" := {}", side.spell(initial));
            initial.walk(&mut |expr| match expr.kind {
                ExprKind::Variable(read) if later.contains(&read) => text += " unset",
                ExprKind::Variable(_) => text += " set",
                _ => {}
            });
        }
        later.remove(id);
        spelled.insert(local.name.key.clone(), text);
    }
    spelled
}
