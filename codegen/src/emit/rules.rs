//! WHERE, UNIQUE and global rules, derived attributes and computed bounds: for each, a function and
//! the table entry that the runtime finds it by.

use std::collections::HashMap;

use express_parser::Span;
use express_sema::model::{
    AlgorithmId, AlgorithmKind, AttributeId, AttributeKind, Expr, SchemaId, TypeId, TypeKind,
    UniqueRule, WhereRule,
};
use proc_macro2::TokenStream;
use quote::quote;

use super::body::Body;
use super::identifiers::{Namespace, ident, snake};
use super::names::{nested_name, precedence, reported_name};
use super::{Emitter, render};

/// One thing that the runtime's tables list.
pub(super) enum Entry<'m> {
    Where(TypeId, &'m WhereRule),
    Unique(TypeId, &'m UniqueRule),
    Derivation(AttributeId, &'m Expr),
    Bound(String, &'m Expr),
    Global(AlgorithmId),
}

/// An entry, with its schema and the name of its function. Its constant is that in capitals.
pub(super) struct NamedEntry<'m> {
    pub schema: SchemaId,
    pub entry: Entry<'m>,
    pub name: String,
    /// Where its declaration starts, to keep the schema's order.
    pub place: Span,
}

impl<'m> Emitter<'m> {
    /// Every entry, by the name of its declaration.
    pub(super) fn entries(&self) -> Vec<NamedEntry<'m>> {
        let model = self.model;
        let mut global_rules: Vec<_> = self.algorithms().filter(|&id| self.is_rule(id)).collect();
        global_rules.sort_by_cached_key(|&id| precedence(model, &model[id].header));
        let local = self.names.types.iter().flat_map(|&id| {
            self.entries_of(id)
                .into_iter()
                .map(move |(part, entry)| (&model[id].header, part, entry))
        });
        let global =
            global_rules.iter().map(|&id| (&model[id].header, String::new(), Entry::Global(id)));
        let mut spaces: HashMap<SchemaId, Namespace> = HashMap::new();
        let named = local.chain(global).map(|(header, part, entry)| {
            let wanted = snake(&format!("{}_{part}", nested_name(model, header)));
            let name = spaces.entry(header.schema).or_default().claim(wanted);
            NamedEntry { schema: header.schema, entry, name, place: header.span }
        });
        named.collect()
    }

    /// The entries of one type, each with the part of its name after the type's.
    fn entries_of(&self, id: TypeId) -> Vec<(String, Entry<'m>)> {
        let declared = &self.model[id];
        let mut entries = Vec::new();
        let mut bounds = Vec::new();
        match &declared.kind {
            TypeKind::Defined(ty) => {
                bounds = self.computed_bounds(ty, &self.bound_prefix(id, None))
            }
            TypeKind::Entity(entity) => {
                for &attribute in &entity.attributes {
                    let it = &self.model[attribute];
                    bounds.extend(
                        self.computed_bounds(&it.ty, &self.bound_prefix(id, Some(attribute))),
                    );
                    if let AttributeKind::Derived(value) = &it.kind {
                        entries.push((it.name.text.clone(), Entry::Derivation(attribute, value)));
                    }
                }
                let unique = entity.unique_rules.iter();
                entries.extend(unique.map(|rule| (rule.label.clone(), Entry::Unique(id, rule))));
            }
            _ => {}
        }
        for (name, bound) in bounds {
            let part = name.split_once('.').map_or("", |(_, part)| part).to_owned();
            entries.push((part, Entry::Bound(name, bound)));
        }
        let rules = declared.where_rules.iter();
        entries.extend(rules.map(|rule| (rule.label.clone(), Entry::Where(id, rule))));
        entries
    }

    pub(super) fn entry(&self, named: &NamedEntry<'m>) -> TokenStream {
        let (function, constant) = (ident(&named.name), ident(&named.name.to_ascii_uppercase()));
        let mut body = Body::new(self, named.schema, !matches!(named.entry, Entry::Global(_)));
        match named.entry {
            Entry::Where(owner, rule) => {
                let name = self.rule_name(owner, &rule.label);
                let docs = self.source_docs(&name, rule.doc.as_deref(), rule.span);
                let condition =
                    body.rule_condition(&rule.condition, self.model.entity(owner).is_none());
                let (owner, rule) = (self.names.ty(owner), self.rule(&name, &rule.doc, rule.span));
                quote! {
                    #docs
                    fn #function(cx: &Context<'_>, this: &Value) -> Logical { #condition }
                    pub(crate) const #constant: WhereRule =
                        WhereRule { owner: #owner, check: #function, rule: #rule };
                }
            }
            Entry::Unique(owner, rule) => {
                let attributes = rule.attributes.iter().map(|&id| self.attribute_key(id));
                let rule = self.rule(&self.rule_name(owner, &rule.label), &rule.doc, rule.span);
                let owner = self.names.ty(owner);
                quote! {
                    pub(crate) const #constant: UniqueRule =
                        UniqueRule { owner: #owner, attributes: &[#((#attributes)),*], rule: #rule };
                }
            }
            Entry::Derivation(id, value) => {
                let attribute = &self.model[id];
                let name = self.rule_name(attribute.owner, &attribute.name.key);
                let docs = self.source_docs(&name, attribute.doc.as_deref(), attribute.span);
                let (key, value) = (self.attribute_key(id), body.value(value));
                quote! {
                    #docs
                    fn #function(cx: &Context<'_>, this: &Value) -> Value { #value }
                    pub(crate) const #constant: (TypeId, AttributeName, Compute) = (#key, #function);
                }
            }
            Entry::Bound(ref name, bound) => {
                let (docs, value) = (self.source_docs(name, None, bound.span), body.value(bound));
                quote! {
                    #docs
                    fn #function(cx: &Context<'_>, this: &Value) -> Value { #value }
                    pub(crate) const #constant: (&str, Compute) = (#name, #function);
                }
            }
            Entry::Global(id) => {
                let header = &self.model[id].header;
                let name = &header.name.key;
                let clauses = match &self.model[id].kind {
                    AlgorithmKind::Rule { where_rules, .. } => where_rules.as_slice(),
                    _ => &[],
                };
                let docs = self.source_docs(name, header.doc.as_deref(), header.span);
                let statements = body.global_rule(id, clauses);
                let clauses = clauses.iter().map(|clause| {
                    let remark = clause.doc.clone().or_else(|| header.doc.clone());
                    self.rule(&format!("{name}.{}", clause.label), &remark, clause.span)
                });
                quote! {
                    #docs
                    fn #function(cx: &Context<'_>) { #statements }
                    pub(crate) const #constant: GlobalRule =
                        GlobalRule { name: #name, run: #function, clauses: &[#(#clauses),*] };
                }
            }
        }
    }

    fn rule_name(&self, owner: TypeId, label: &str) -> String {
        format!("{}.{label}", reported_name(&self.model[owner]))
    }

    fn rule(&self, name: &str, remark: &Option<String>, span: Span) -> TokenStream {
        let (file, text) = (self.file_name(span), render::dedent(self.sources.text(span), 2));
        let line = self.settings.rule_lines.then(|| self.sources.locate(span).line);
        let line = line.map(proc_macro2::Literal::u32_unsuffixed).into_iter();
        let remark = remark.iter();
        quote!(Rule::new(#name, #file, #text) #(.on_line(#line))* #(.remarked(#remark))*)
    }

    /// Docs that give a declaration's name, file, remark and text.
    pub(super) fn source_docs(&self, name: &str, remark: Option<&str>, span: Span) -> TokenStream {
        let summary = format!("`{name}`, from `{}`.", self.file_name(span).replace('`', "'"));
        let text = self.sources.text(span);
        let ends_a_block = text.lines().last().is_some_and(|it| it.to_uppercase().contains("END_"));
        render::docs(
            &summary,
            remark,
            Some(&render::dedent(text, if ends_a_block { 0 } else { 2 })),
        )
    }

    /// Without its folder, so that the code is the same on any machine.
    fn file_name(&self, span: Span) -> &'m str {
        self.sources.locate(span).file.rsplit(['/', '\\']).next().unwrap_or_default()
    }
}
