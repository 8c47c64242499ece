//! The function of each WHERE rule, global rule, derived attribute and computed bound.

use express_parser::Span;
use express_sema::model::{AlgorithmKind, TypeId};
use proc_macro2::TokenStream;
use quote::quote;

use super::body::Body;
use super::entries::{Entry, NamedEntry};
use super::identifiers::ident;
use super::names::reported_name;
use super::{Emitter, render};

impl<'m> Emitter<'m> {
    /// Nothing for a UNIQUE rule, which is only data.
    pub(super) fn entry(&self, named: &NamedEntry<'m>) -> TokenStream {
        let function = ident(&named.name);
        let mut body = Body::new(self, !matches!(named.entry, Entry::Global(_)));
        match named.entry {
            Entry::Where(owner, rule) => {
                let name = self.rule_name(owner, &rule.label);
                let docs = self.source_docs(&name, rule.doc.as_deref(), rule.span);
                let condition =
                    body.rule_condition(&rule.condition, self.model.entity(owner).is_none());
                quote!(#docs fn #function(cx: &Context<'_>, this: &Value) -> Logical { #condition })
            }
            Entry::Unique(..) => TokenStream::new(),
            Entry::Derivation(id, value) => {
                let attribute = &self.model[id];
                let name = self.rule_name(attribute.owner, &attribute.name.key);
                let docs = self.source_docs(&name, attribute.doc.as_deref(), attribute.span);
                let value = body.value(value);
                quote!(#docs fn #function(cx: &Context<'_>, this: &Value) -> Value { #value })
            }
            Entry::Bound(ref name, bound) => {
                let (docs, value) = (self.source_docs(name, None, bound.span), body.value(bound));
                quote!(#docs fn #function(cx: &Context<'_>, this: &Value) -> Value { #value })
            }
            Entry::Global(id) => {
                let header = &self.model[id].header;
                let clauses = match &self.model[id].kind {
                    AlgorithmKind::Rule { where_rules, .. } => where_rules.as_slice(),
                    _ => &[],
                };
                let docs = self.source_docs(&header.name.key, header.doc.as_deref(), header.span);
                let statements = body.global_rule(id, clauses);
                quote!(#docs fn #function(cx: &Context<'_>) { #statements })
            }
        }
    }

    pub(super) fn rule_name(&self, owner: TypeId, label: &str) -> String {
        format!("{}.{label}", reported_name(&self.model[owner]))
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
    pub(super) fn file_name(&self, span: Span) -> &'m str {
        self.sources.locate(span).file.rsplit(['/', '\\']).next().unwrap_or_default()
    }
}
