//! The front page, and the page of each schema.

use express_sema::index::Target;
use express_sema::model::SchemaId;

use super::Writer;
use crate::code::Anchors;
use crate::diagram::Imports;
use crate::html::{Text, put};

impl Writer<'_> {
    pub(super) fn overview(&mut self, imports: &Imports<'_>) {
        let model = self.site.model;
        let root = &model[model.root];
        self.title(Target::Schema(model.root));
        self.remarks(root.doc.as_deref());
        self.figure(&format!("the imports of {}", root.name.text), &imports.chart());
        if model.schemas.len() > 1 {
            self.out.push_str(
                "<p class=\"caption\">A line leaves the lower half of a schema, turns at a dot, and ends \
                 in a circle at a schema that it imports from. Solid lines are USE, and dashed ones REFERENCE.</p>\n",
            );
        }
        let schemas = (0..model.schemas.len() as u32).map(|it| Target::Schema(SchemaId(it)));
        self.section("schemas", "Schemas", schemas);
        self.by_sort(2, self.declarations(None));
        self.all_amendments();
    }

    pub(super) fn schema(&mut self, id: SchemaId, imports: &Imports<'_>) {
        let (schema, syntax) = (&self.site.model[id], self.site.syntax[id.0 as usize]);
        self.title(Target::Schema(id));
        if let Some(version) = &schema.version {
            put!(self.out, "<p>Version <code>{}</code></p>\n", Text(version));
        }
        self.remarks(schema.doc.as_deref());
        self.figure(&schema.name.text, &imports.star(id).lay_out());
        self.by_sort(2, self.declarations(Some(id)));
        if !syntax.interfaces.is_empty() {
            self.heading("imports", "Imports");
            self.out.push_str("<pre>");
            for interface in &syntax.interfaces {
                self.inline_code(interface.span, Anchors::Elsewhere);
                self.out.push('\n');
            }
            self.out.push_str("</pre>\n");
        }
        let mut importers: Vec<_> = imports.importers(id).map(|it| Target::Schema(it.0)).collect();
        importers.dedup();
        self.section("users", "Imported by", importers);
    }

    fn declarations(&self, schema: Option<SchemaId>) -> Vec<Target> {
        let pages = self.site.links.pages().iter();
        let pages = pages.filter(|page| schema.is_none_or(|it| it == page.schema));
        pages.map(|page| page.target).filter(|it| it.header(self.site.model).is_some()).collect()
    }

    /// Links to what was amended. An entry that left no page to show it on is shown here.
    fn all_amendments(&mut self) {
        let site = self.site;
        if site.amendments.all().is_empty() {
            return;
        }
        self.heading("amendments", "Amendments");
        let (declarations, mut amended) = (self.declarations(None), Vec::new());
        for entry in site.amendments.all() {
            let is_touched = |it: &&Target| {
                it.header(site.model).is_some_and(|it| entry.touches(site.model, site.sources, it))
            };
            let before = amended.len();
            amended.extend(declarations.iter().filter(is_touched).copied());
            if amended.len() == before {
                self.amendment(entry);
            }
        }
        amended.sort_unstable();
        amended.dedup();
        self.by_sort(3, amended);
    }
}
