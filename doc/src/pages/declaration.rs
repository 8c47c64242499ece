//! The page of an entity, type, constant, function, procedure or global rule.

use express_parser::amend::Change;
use express_sema::index::Target;
use express_sema::model::{Header, TypeId, TypeKind};

use super::Writer;
use crate::amendments::{Entry, file_name};
use crate::code::{self, Anchors};
use crate::html::{Text, put};

impl Writer<'_> {
    pub(super) fn declaration(&mut self, target: Target) {
        let site = self.site;
        let Some(header) = target.header(site.model) else { return };
        let mut amendments: Vec<&Entry> = site.amendments.all().iter().collect();
        amendments.retain(|it| it.touches(site.model, site.sources, header));

        self.title(target);
        self.facts(target, header, !amendments.is_empty());
        self.remarks(header.doc.as_deref());
        if let Target::Type(id) = target {
            self.figure(&header.name.text, &site.neighbours.star(id).lay_out());
            self.attributes(id);
        }
        self.heading("express", "EXPRESS");
        self.listing(header.span, Anchors::Here);
        if let Target::Type(id) = target {
            for &constraint in site.constraints.get(&id).into_iter().flatten() {
                self.listing(constraint, Anchors::Elsewhere);
            }
        }
        if !amendments.is_empty() {
            self.heading("amendments", "Amendments");
            amendments.into_iter().for_each(|it| self.amendment(it));
        }
        if let Target::Type(id) = target {
            self.inherited_rules(id);
            self.relatives(id);
        }
        self.users(target);
    }

    fn facts(&mut self, target: Target, header: &Header, is_amended: bool) {
        let schema = self.link(Target::Schema(header.schema));
        let rust = match self.site.rust_name(target) {
            Some(name) => format!("<code>{}</code>", Text(&name)),
            None if header.needed => "none that is public".to_owned(),
            None => "none, as the root schema does not need it".to_owned(),
        };
        let place = self.site.sources.locate(header.name.span);
        let amended = if is_amended { ", <a href=\"#amendments\">amended</a>" } else { "" };
        let source = format!("{}, line {}{amended}", Text(&file_name(place.file)), place.line);
        self.out.push_str("<dl class=\"facts\">\n");
        for (term, fact) in [("Schema", schema), ("Rust", rust), ("Source", source)] {
            put!(self.out, "<div><dt>{term}</dt><dd>{fact}</dd></div>\n");
        }
        self.out.push_str("</dl>\n");
    }

    pub(super) fn amendment(&mut self, entry: &Entry) {
        let out = &mut self.out;
        let (reason, file) = (Text(entry.amendment.reason.trim()), Text(&entry.file));
        put!(out, "<div class=\"amendment\">\n<p>{reason} <small>{file}</small></p>\n");
        let mut quote = |class: &str, caption: &str, text: &str| {
            put!(out, "<p class=\"caption\">{caption}</p><pre class=\"{class}\">");
            code::plain(out, text.trim());
            out.push_str("</pre>\n");
        };
        match &entry.amendment.change {
            Change::Replace(old, new) if new.trim().is_empty() => quote("old", "Removed", old),
            Change::Replace(old, new) => {
                quote("old", "Was", old);
                quote("new", "Is", new);
            }
            Change::Add(text) => quote("new", "Added", text),
            Change::Drop(name) => quote("old", "Dropped", name),
            Change::Merge(name) => quote("new", "Merged from the schema", name),
            _ => {}
        }
        out.push_str("</div>\n");
    }

    fn relatives(&mut self, id: TypeId) {
        let model = self.site.model;
        let targets = |ids: &[TypeId]| ids.iter().copied().map(Target::Type).collect::<Vec<_>>();
        match &model[id].kind {
            TypeKind::Entity(entity) => {
                let (_, ancestors) = entity.lineage.split_last().unwrap_or((&id, &[]));
                let mut indirect = ancestors.to_vec();
                indirect.retain(|it| !entity.supertypes.contains(it));
                let mut subtypes = entity.subtypes.clone();
                subtypes.sort_by_key(|&it| &model[it].header.name.key);
                self.section("supertypes", "Supertypes", targets(&entity.supertypes));
                self.section("ancestors", "Their supertypes", targets(&indirect));
                self.section("subtypes", "Subtypes", targets(&subtypes));
            }
            TypeKind::Select { members, .. } => {
                self.section("members", "Members", targets(members))
            }
            TypeKind::Enumeration { .. } => {
                self.section("items", "Items", Target::items(model, id))
            }
            TypeKind::Defined(_) => {}
        }
    }

    fn users(&mut self, target: Target) {
        let (site, model) = (self.site, self.site.model);
        let mut users = site.users.get(&target).cloned().unwrap_or_default();
        let mut holders = Vec::new();
        if let Target::Type(id) = target {
            // Its relatives name it too, but have their own sections.
            let entity = model.entity(id);
            for &relative in entity.iter().flat_map(|it| it.supertypes.iter().chain(&it.subtypes)) {
                users.remove(&Target::Type(relative));
            }
            for attribute in site.neighbours.holders(id) {
                let (owner, name) = (model[attribute].owner, Target::Attribute(attribute));
                users.remove(&Target::Type(owner));
                holders.push(format!(
                    "{}.<wbr>{}",
                    self.link(Target::Type(owner)),
                    self.link(name)
                ));
            }
            let wholes = site.neighbours.wholes(id).iter();
            users.extend(wholes.map(|&whole| site.links.page(Target::Type(whole)).target));
        }
        if users.is_empty() && holders.is_empty() {
            return;
        }
        self.heading("users", "Used by");
        if !holders.is_empty() {
            put!(self.out, "<h3>Attributes <small>{}</small></h3>\n", holders.len());
            self.list(&holders);
        }
        self.by_sort(3, users.into_iter().collect());
    }
}
