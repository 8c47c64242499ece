//! What an entity has from its supertypes: attributes and rules.

use std::collections::BTreeSet;

use express_sema::index::{Member, Target, members};
use express_sema::model::{AlgorithmKind, AttributeKind, TypeId};

use super::Writer;
use crate::code::Anchors;
use crate::html::put;

impl Writer<'_> {
    pub(super) fn attributes(&mut self, id: TypeId) {
        let members = members(self.site.model, id);
        if members.is_empty() {
            return;
        }
        self.heading("attributes", "Attributes");
        self.out.push_str(
            "<div class=\"scrolls\"><table>\n<thead><tr><th title=\"Place in a Part 21 instance\">#</th>\
             <th>Attribute</th><th>Type</th><th>From</th></tr></thead>\n",
        );
        members.into_iter().for_each(|member| self.attribute(member));
        self.out.push_str("</table></div>\n");
    }

    fn attribute(&mut self, Member { origin, narrowest, position, .. }: Member) {
        let model = self.site.model;
        let (place, before) = match (position, &model[narrowest].kind) {
            (Some(at), AttributeKind::Explicit { optional: true }) => (at.to_string(), "OPTIONAL "),
            (Some(at), AttributeKind::Explicit { .. }) => (at.to_string(), ""),
            (Some(at), _) => (format!("{at} <small>derived: written <code>*</code></small>"), ""),
            (None, AttributeKind::Inverse { .. }) => ("<small>inverse</small>".to_owned(), ""),
            (None, _) => ("<small>derived</small>".to_owned(), ""),
        };
        let name = self.link(Target::Attribute(narrowest));
        put!(self.out, "<tr><td>{place}</td><td>{name}</td><td><code>");
        if !before.is_empty() {
            put!(self.out, "<span class=\"k\">{before}</span>");
        }
        self.inline_code(self.site.index.written_type(narrowest), Anchors::Elsewhere);
        if let AttributeKind::Inverse { attribute, .. } = model[narrowest].kind {
            let followed = self.link(Target::Attribute(attribute));
            put!(self.out, " <span class=\"k\">FOR</span> {followed}");
        }
        self.out.push_str("</code>");
        self.remarks(model[narrowest].doc.as_deref().or(model[origin].doc.as_deref()));
        let [first, last] = [origin, narrowest].map(|it| self.link(Target::Type(model[it].owner)));
        put!(self.out, "</td><td>{first}");
        if origin != narrowest {
            put!(self.out, "<br><small>redeclared in</small> {last}");
        }
        self.out.push_str("</td></tr>\n");
    }

    pub(super) fn inherited_rules(&mut self, id: TypeId) {
        let (site, model) = (self.site, self.site.model);
        let mut is_first = true;
        for &ancestor in model.lineage(id).iter().filter(|&&it| it != id) {
            let unique = model.entity(ancestor).into_iter().flat_map(|it| &it.unique_rules);
            let rules: Vec<_> = (unique.map(|it| ("UNIQUE", it.span, &it.doc)))
                .chain(model[ancestor].where_rules.iter().map(|it| ("WHERE", it.span, &it.doc)))
                .collect();
            if rules.is_empty() {
                continue;
            }
            if std::mem::take(&mut is_first) {
                self.heading("rules", "Inherited rules");
            }
            let from = self.link(Target::Type(ancestor));
            put!(self.out, "<h3>From {from}</h3>\n");
            for (keyword, span, doc) in rules {
                self.remarks(doc.as_deref());
                put!(self.out, "<pre><span class=\"k\">{keyword}</span> ");
                self.inline_code(span, Anchors::Elsewhere);
                self.out.push_str("</pre>\n");
            }
        }
        let ranges_over_it = |user: &Target| match *user {
            Target::Algorithm(rule) => match &model[rule].kind {
                AlgorithmKind::Rule { entities, .. } => {
                    entities.iter().any(|&it| model.inherits(id, it))
                }
                _ => false,
            },
            _ => false,
        };
        let users = model.lineage(id).iter().filter_map(|&it| site.users.get(&Target::Type(it)));
        let global: BTreeSet<Target> = users.flatten().copied().filter(ranges_over_it).collect();
        self.section("global-rules", "Global rules for it or its supertypes", global);
    }
}
