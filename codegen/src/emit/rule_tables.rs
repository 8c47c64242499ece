//! How the runtime finds each rule: a table after its function, and the lists that join those.

use std::collections::BTreeSet;

use express_parser::Span;
use express_sema::model::{AlgorithmId, AlgorithmKind, TypeId, WhereRule};

use super::entries::{Entry, NamedEntry};
use super::names::sort_key;
use super::text::{Data, INDENT, indented, quoted, spelt};
use super::volumes::{self, INHERITS, Piece};
use super::{Emitter, Module, render};
use crate::ir::{self, Op};

/// The lists in the runtime's `Rules`, each with the type of its elements.
pub(super) const LISTS: [(&str, &str); 5] = [
    ("derivations", "(TypeId, AttributeName, Compute)"),
    ("bounds", "(&str, Compute)"),
    ("unique_rules", "UniqueRule"),
    ("where_rules", "WhereRule"),
    ("global_rules", "GlobalRule"),
];

impl Entry<'_> {
    fn list(&self) -> &'static str {
        match self {
            Entry::Derivation(..) => "derivations",
            Entry::Bound(..) => "bounds",
            Entry::Unique(..) => "unique_rules",
            Entry::Where(..) => "where_rules",
            Entry::Global(_) => "global_rules",
        }
    }
}

impl<'m> Emitter<'m> {
    /// The functions of a type's entries, and their table. `None` if it has no entry.
    ///
    /// They are in a block, where the schema's own `Value` or `Context` hides nothing. A module
    /// would do that too, but each costs rustc a codegen unit with its own debug information.
    pub(super) fn rules_of(&self, id: TypeId) -> Option<String> {
        let entries = self.entries_of(id);
        if entries.is_empty() {
            return None;
        }
        let mut items = vec!["use self::names::*;\n".to_owned()];
        items.extend(entries.iter().flat_map(|it| render::items(self.entry(it))));
        let field = |(list, _): (&str, &str)| {
            let listed = entries.iter().filter(|it| it.entry.list() == list);
            let rows: Vec<_> = listed.map(|it| self.row(it)).collect();
            match &rows[..] {
                [] => String::new(),
                [row] if !row.contains('\n') => format!("{list}: &[{row}],\n"),
                _ => format!("{list}: &[\n{}],\n", indented(&(rows.join(",\n") + ","))),
            }
        };
        let fields = LISTS.map(field).concat() + "..Rules::NONE";
        items.push(format!("Rules {{\n{}}}\n", indented(&fields)));
        let (guard, constant) = (self.guard("rules"), self.names.type_constant(id));
        let block = indented(&items.join("\n"));
        Some(format!("{guard}pub(crate) const {constant}_RULES: names::Rules = {{\n{block}}};\n"))
    }

    /// The function of a global rule, and its table.
    pub(super) fn global_rule(&self, named: &NamedEntry<'m>) -> Vec<String> {
        let mut items = render::items(self.entry(named));
        let (constant, row) = (global_constant(named), self.row(named));
        items.push(format!("pub(crate) const {constant}: GlobalRule = {row};\n"));
        items
    }

    fn row(&self, named: &NamedEntry<'m>) -> String {
        let function = &named.name;
        match named.entry {
            Entry::Where(owner, rule) => {
                let rule = self.where_rule(&self.rule_name(owner, &rule.label), &rule.doc, rule);
                format!("{rule}\n{INDENT}.checked_by({}, {function})", spelt(&self.names.ty(owner)))
            }
            Entry::Unique(owner, rule) => {
                let key = |&id| format!("({})", spelt(&self.attribute_key(id)));
                let open = format!(".unique_in({}, &[", spelt(&self.names.ty(owner)));
                let attributes = Data::list(&open, rule.attributes.iter().map(key), "])");
                let rule = self.rule(&self.rule_name(owner, &rule.label), &rule.doc, rule.span);
                format!("{rule}\n{INDENT}{}", attributes.laid_out(1))
            }
            Entry::Derivation(id, _) => format!("({}, {function})", spelt(&self.attribute_key(id))),
            Entry::Bound(ref name, _) => format!("({}, {function})", quoted(name)),
            Entry::Global(id) => {
                let (name, clauses) = (quoted(&self.model[id].header.name.key), self.clauses(id));
                let shares = self.shares(id);
                let fields = format!(
                    "name: {name},\nrun: {function},\nshares: {shares},\nclauses: &[\n{clauses}],"
                );
                format!("GlobalRule {{\n{}}}", indented(&fields))
            }
        }
    }

    fn clauses(&self, id: AlgorithmId) -> String {
        let header = &self.model[id].header;
        let AlgorithmKind::Rule { where_rules, .. } = &self.model[id].kind else {
            return String::new();
        };
        let rows = where_rules.iter().map(|clause| {
            let remark = clause.doc.clone().or_else(|| header.doc.clone());
            let name = format!("{}.{}", header.name.key, clause.label);
            indented(&(self.where_rule(&name, &remark, clause) + ","))
        });
        rows.collect()
    }

    /// The entities whose instances a global rule shares out.
    fn shares(&self, id: AlgorithmId) -> String {
        let mut entities = BTreeSet::new();
        ir::for_each_expr(&self.program.algorithms[&id].body, &mut |it| {
            if let Op::SharedExtent(entity) = &it.op {
                entities.insert(spelt(&self.names.ty(*entity)));
            }
        });
        Data::list("&[", entities.into_iter(), "]").laid_out(1)
    }

    fn where_rule(&self, name: &str, remark: &Option<String>, rule: &WhereRule) -> String {
        let slip = self
            .facts
            .never_fails(rule)
            .map(|it| format!("\n{INDENT}.never_failing({})", quoted(it)));
        self.rule(name, remark, rule.span) + &slip.unwrap_or_default()
    }

    fn rule(&self, name: &str, remark: &Option<String>, span: Span) -> String {
        let written = self.sources.text(span);
        let text =
            express_parser::format_rule(written).unwrap_or_else(|| render::dedent(written, 2));
        let arguments = [name, self.file_name(span), &text].map(quoted).join(", ");
        let mut rule = format!("Rule::new({arguments})");
        if self.settings.rule_lines {
            rule += &format!("\n{INDENT}.on_line({})", self.sources.locate(span).line);
        }
        if let Some(remark) = remark {
            rule += &format!("\n{INDENT}.remarked({})", quoted(remark));
        }
        rule
    }

    /// A module for each of [`LISTS`] that is not empty. Its `ALL` joins the tables.
    pub(super) fn rule_lists(&self, global: &[(AlgorithmId, NamedEntry<'m>)]) -> Vec<Module> {
        let local: Vec<_> = self.names.types.iter().map(|&id| (id, self.entries_of(id))).collect();
        let module = |(list, element): (&str, &str)| {
            let has_some = |it: &&(TypeId, Vec<NamedEntry<'_>>)| {
                it.1.iter().any(|named| named.entry.list() == list)
            };
            let local = local.iter().filter(has_some).map(|&(id, _)| Piece {
                key: sort_key(self.model, &self.model[id].header),
                text: format!("rules::{}_RULES.{list},\n", self.names.type_constant(id)),
            });
            let global =
                global.iter().filter(|it| it.1.entry.list() == list).map(|(id, named)| Piece {
                    key: sort_key(self.model, &self.model[*id].header),
                    text: format!("&[rules::{}],\n", global_constant(named)),
                });
            self.rule_list(list, element, local.chain(global).collect())
        };
        LISTS.into_iter().filter_map(module).collect()
    }

    fn rule_list(&self, list: &str, element: &str, parts: Vec<Piece>) -> Option<Module> {
        let all = |parts: String| {
            let parts = indented(&format!("{element};\n{parts}"));
            format!("pub(super) const ALL: &[{element}] = joined![\n{parts}];\n")
        };
        let mut module = Module::new(list, &self.guard("rules")).with(INHERITS);
        let mut volumes = volumes::split(parts, 0);
        if volumes.len() < 2 {
            return volumes.pop().map(|only| module.with(all(only.texts.concat())));
        }
        module.items.push(all(volumes.iter().map(|it| format!("{}::ALL,\n", it.name)).collect()));
        for volume in volumes {
            let child = Module::new(volume.name, "").with(INHERITS);
            module.children.push(child.with(all(volume.texts.concat())));
        }
        Some(module)
    }
}

fn global_constant(named: &NamedEntry<'_>) -> String {
    format!("{}_RULE", named.name.to_ascii_uppercase())
}
