//! Compares two models by meaning, and says what each change breaks.

mod algorithms;
mod constraints;
mod entities;
mod side;
mod spelling;
mod types;

use std::collections::{BTreeMap, BTreeSet};

use express_parser::with_deep_stack;

use crate::model::{
    AlgorithmKind, ConstantId, ExprKind, Facts, Model, Standing, TypeId, TypeKind, WhereRule,
};
use crate::type_names::is_written_in_files;
use side::{Declaration, Side};

/// What changed from `old` to `new`, among the declarations that their roots need, sorted by name.
///
/// Layout, case, remarks and the order of declarations do not count. A change is listed on the
/// declaration that was edited, not on those that inherit from it or call it.
pub fn diff(old: &Model, new: &Model) -> Vec<Change> {
    diff_with_facts((old, &Facts::default()), (new, &Facts::default()))
}

/// As [`diff`], and also lists the types that the root imports in another way.
pub fn diff_with_facts(old: (&Model, &Facts), new: (&Model, &Facts)) -> Vec<Change> {
    with_deep_stack(|| {
        let (old, new) = (Side::new(old.0, old.1), Side::new(new.0, new.1));
        let names: BTreeSet<&String> =
            old.declarations.keys().chain(new.declarations.keys()).collect();
        let compare = |name: &String| Comparison::new(&old, &new).declaration(name);
        names.into_iter().filter_map(compare).collect()
    })
}

/// One declaration that differs.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// Its name in lower case; `schema.name` if another declaration has more right to the name.
    pub declaration: String,
    /// Whether it is new, gone or edited.
    pub change: ChangeKind,
    /// What it breaks, sorted. Empty if it is harmless.
    pub breaks: Vec<Break>,
    /// What differs, in words.
    pub message: String,
}

impl Change {
    /// Whether it breaks anything.
    pub fn is_breaking(&self) -> bool {
        !self.breaks.is_empty()
    }
}

/// What happened to a declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChangeKind {
    /// Only the new model has it.
    Added,
    /// Only the old model has it.
    Removed,
    /// Both have it, with different meanings.
    Changed,
}

impl ChangeKind {
    /// `added`, `removed` or `changed`.
    pub fn as_str(self) -> &'static str {
        match self {
            ChangeKind::Added => "added",
            ChangeKind::Removed => "removed",
            ChangeKind::Changed => "changed",
        }
    }
}

/// What a change can break.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Break {
    /// A program written against the old generated crate may not compile.
    RustApi,
    /// A file that fitted the old schema may not fit the new one.
    Data,
    /// A file that fits both may get other findings.
    Verdicts,
}

impl Break {
    /// `rust-api`, `data` or `verdicts`.
    pub fn as_str(self) -> &'static str {
        match self {
            Break::RustApi => "rust-api",
            Break::Data => "data",
            Break::Verdicts => "verdicts",
        }
    }
}

/// The differences found so far in one declaration.
struct Comparison<'c> {
    old: &'c Side<'c>,
    new: &'c Side<'c>,
    notes: Vec<String>,
    breaks: BTreeSet<Break>,
}

impl<'c> Comparison<'c> {
    fn new(old: &'c Side<'c>, new: &'c Side<'c>) -> Self {
        Comparison { old, new, notes: Vec::new(), breaks: BTreeSet::new() }
    }

    fn declaration(mut self, name: &str) -> Option<Change> {
        let change = match (self.old.declarations.get(name), self.new.declarations.get(name)) {
            (Some(&old), Some(&new)) => {
                self.changed(old, new);
                ChangeKind::Changed
            }
            (Some(&old), None) => {
                self.note(format!("{} removed", self.old.sort(old)), &self.removal(old));
                ChangeKind::Removed
            }
            (None, new) => {
                self.note(format!("{} added", self.new.sort(*new?)), &self.addition(*new?));
                ChangeKind::Added
            }
        };
        (!self.notes.is_empty()).then(|| Change {
            declaration: name.to_owned(),
            change,
            breaks: self.breaks.into_iter().collect(),
            message: self.notes.join("; "),
        })
    }

    fn note(&mut self, note: impl Into<String>, breaks: &[Break]) {
        self.notes.push(note.into());
        self.breaks.extend(breaks);
    }

    fn addition(&self, new: Declaration) -> Vec<Break> {
        match self.new.sort(new) {
            "rule" => vec![Break::Verdicts],
            _ => Vec::new(),
        }
    }

    fn removal(&self, old: Declaration) -> Vec<Break> {
        let model = self.old.model;
        match old {
            Declaration::Type(id) if is_written_in_files(model, id) => {
                vec![Break::RustApi, Break::Data]
            }
            Declaration::Type(_) => vec![Break::RustApi],
            Declaration::Algorithm(id) => match model[id].kind {
                AlgorithmKind::Function { .. } => vec![Break::RustApi],
                AlgorithmKind::Rule { .. } => vec![Break::Verdicts],
                AlgorithmKind::Procedure => Vec::new(),
            },
            Declaration::Constant(_) => Vec::new(),
        }
    }

    fn changed(&mut self, old: Declaration, new: Declaration) {
        let (old_sort, new_sort) = (self.old.sort(old), self.new.sort(new));
        if old_sort != new_sort {
            let mut breaks = [self.removal(old), self.addition(new)].concat();
            if matches!(old, Declaration::Type(_)) {
                breaks.push(Break::Data);
            }
            return self.note(format!("{old_sort} became {new_sort}"), &breaks);
        }
        if let (Some(from), Some(to)) = (self.old.module(old), self.new.module(new))
            && from != to
        {
            self.note(format!("moved from {from} to {to}"), &[Break::RustApi]);
        }
        match (old, new) {
            (Declaration::Type(old), Declaration::Type(new)) => {
                self.standing(old, new);
                self.named_type(old, new);
            }
            (Declaration::Constant(old), Declaration::Constant(new)) => self.constant(old, new),
            (Declaration::Algorithm(old), Declaration::Algorithm(new)) => self.algorithm(old, new),
            _ => {}
        }
    }

    fn standing(&mut self, old: TypeId, new: TypeId) {
        use Standing::{Dependent, Independent, NotImported};
        let is_entity = self.new.model.entity(new).is_some();
        match (self.old.facts.standing(old), self.new.facts.standing(new)) {
            (Independent | Dependent, NotImported) => {
                self.note("no longer imported", &[Break::Data])
            }
            (NotImported, Independent | Dependent) => self.note("now imported", &[]),
            (Independent, Dependent) if is_entity => {
                self.note("may no longer stand alone", &[Break::Data])
            }
            (Dependent, Independent) if is_entity => self.note("may now stand alone", &[]),
            _ => {}
        }
    }

    fn constant(&mut self, old_id: ConstantId, new_id: ConstantId) {
        let (old, new) = (&self.old.model[old_id], &self.new.model[new_id]);
        if self.old.spell_type(&old.ty) != self.new.spell_type(&new.ty) {
            self.note("type changed", &[Break::Verdicts]);
        }
        if self.old.spell(&old.value) != self.new.spell(&new.value) {
            match bounds_data(self.new.model, new_id) {
                true => self.note(
                    "value changed, and it is a bound or width",
                    &[Break::Data, Break::Verdicts],
                ),
                false => self.note("value changed", &[Break::Verdicts]),
            }
        }
    }

    fn where_rules(&mut self, old: &[WhereRule], new: &[WhereRule]) {
        let spelled = |side: &Side, rules: &[WhereRule]| {
            rules.iter().map(|it| (it.label.clone(), side.spell(&it.condition))).collect()
        };
        self.rules("rule", spelled(self.old, old), spelled(self.new, new));
    }

    /// Compares rules, each a label and a text, in any order.
    fn rules(
        &mut self,
        sort: &str,
        mut old: Vec<(String, String)>,
        mut new: Vec<(String, String)>,
    ) {
        type Rule = (String, String);
        let is_position = |label: &str| label.starts_with(|it: char| it.is_ascii_digit());
        let mut take_pairs = |is_pair: &dyn Fn(&Rule, &Rule) -> bool| {
            let mut labels = Vec::new();
            old.retain(|rule| match new.iter().position(|it| is_pair(rule, it)) {
                Some(at) => {
                    labels.push((rule.0.clone(), new.remove(at).0));
                    false
                }
                None => true,
            });
            labels
        };
        take_pairs(&|a, b| a.1 == b.1 && (a.0 == b.0 || is_position(&a.0) && is_position(&b.0)));
        for (from, to) in take_pairs(&|a, b| a.1 == b.1) {
            self.note(format!("{sort} {from} relabelled {to}"), &[]);
        }
        for (label, _) in take_pairs(&|a, b| a.0 == b.0) {
            self.note(format!("{sort} {label} changed"), &[Break::Verdicts]);
        }
        for (rules, what) in [(old, "removed"), (new, "added")] {
            for (label, _) in rules {
                self.note(format!("{sort} {label} {what}"), &[Break::Verdicts]);
            }
        }
    }
}

/// Whether the type of an attribute, or a defined type, has a bound that depends on `constant`.
fn bounds_data(model: &Model, constant: ConstantId) -> bool {
    let defined = model.types.iter().filter_map(|it| match &it.kind {
        TypeKind::Defined(ty) if it.header.needed => Some(ty),
        _ => None,
    });
    let attributes = model.attributes.iter().filter(|it| model[it.owner].header.needed);
    let mut pending = Vec::new();
    for ty in attributes.map(|it| &it.ty).chain(defined) {
        ty.for_each_bound(&mut |bound| pending.push(bound));
    }
    let mut seen = BTreeSet::new();
    while let Some(expr) = pending.pop() {
        expr.walk(&mut |expr| match expr.kind {
            ExprKind::Constant(id) if seen.insert(id) => pending.push(&model[id].value),
            _ => {}
        });
    }
    seen.contains(&constant)
}

/// The keys of `map` that `other` lacks.
fn only_in<'k, V>(map: &'k BTreeMap<String, V>, other: &BTreeMap<String, V>) -> Vec<&'k str> {
    map.keys().filter(|key| !other.contains_key(*key)).map(String::as_str).collect()
}
