//! The function of each WHERE rule, global rule, derived attribute and computed bound.

use express_parser::Span;
use express_sema::model::TypeId;
use proc_macro2::TokenStream;
use quote::quote;

use super::body::{Body, Returns};
use super::entries::{Entry, NamedEntry};
use super::identifiers::ident;
use super::names::reported_name;
use super::{Emitter, render};

impl<'m> Emitter<'m> {
    /// Nothing for a UNIQUE rule, which is only data.
    pub(super) fn entry(&self, named: &NamedEntry<'m>) -> TokenStream {
        let function = ident(&named.name);
        let print =
            |routine, returns| Body::new(self, routine, returns).print(&TokenStream::new(), &[]);
        let (docs, value) = match named.entry {
            Entry::Where(owner, rule) => {
                let name = self.rule_name(owner, &rule.label);
                let docs = self.source_docs(&name, rule.doc.as_deref(), rule.span);
                let test = print(&self.program.expressions[&rule.condition.span], Returns::Logical);
                return quote!(#docs fn #function(cx: &Context<'_>, this: &Value) -> Logical { #test });
            }
            Entry::Global(id) => {
                let header = &self.model[id].header;
                let docs = self.source_docs(&header.name.key, header.doc.as_deref(), header.span);
                let statements = print(&self.program.algorithms[&id], Returns::Nothing);
                return quote!(#docs fn #function(cx: &Context<'_>) { #statements });
            }
            Entry::Unique(..) => return TokenStream::new(),
            Entry::Derivation(id, value) => {
                let attribute = &self.model[id];
                let name = self.rule_name(attribute.owner, &attribute.name.key);
                (self.source_docs(&name, attribute.doc.as_deref(), attribute.span), value)
            }
            Entry::Bound(ref name, bound) => (self.source_docs(name, None, bound.span), bound),
        };
        let value = print(&self.program.expressions[&value.span], Returns::Value);
        quote!(#docs fn #function(cx: &Context<'_>, this: &Value) -> Value { #value })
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
