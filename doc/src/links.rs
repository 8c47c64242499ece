//! The file of each page, and the address of each name.

use std::collections::HashMap;

use express_parser::Span;
use express_sema::index::Target;
use express_sema::model::{Model, SchemaId};

/// File systems take 255 bytes for a name, and Windows little more for a whole path.
const LONGEST_STEM: usize = 120;

/// The page of a schema, or of a declaration that is not nested.
pub(crate) struct Page {
    pub target: Target,
    pub schema: SchemaId,
    /// Of a declaration, all its text. Of a schema, its name.
    pub span: Span,
    file: String,
}

pub(crate) struct Links<'m> {
    model: &'m Model,
    /// In source order.
    pages: Vec<Page>,
    folders: Vec<String>,
}

impl<'m> Links<'m> {
    pub fn new(model: &'m Model) -> Self {
        let mut stems = Stems::default();
        let folders = model.schemas.iter().map(|it| stems.of(&it.name.key)).collect();
        let mut pages = Vec::new();
        for (schema, it) in (0..).map(SchemaId).zip(&model.schemas) {
            let (target, file) = (Target::Schema(schema), "index.html".to_owned());
            pages.push(Page { target, schema, span: it.name.span, file });
        }
        for target in Target::declarations(model) {
            if let Some(header) = target.header(model).filter(|it| it.parent.is_none()) {
                let file = stems.of(&header.name.key) + ".html";
                pages.push(Page { target, schema: header.schema, span: header.span, file });
            }
        }
        pages.sort_by_key(|page| page.span);
        Links { model, pages, folders }
    }

    pub fn pages(&self) -> &[Page] {
        &self.pages
    }

    /// The page that declares `target`.
    pub fn page(&self, target: Target) -> &Page {
        let Span { file, start, .. } = target.name(self.model).span;
        let after = self.pages.partition_point(|it| (it.span.file, it.span.start) <= (file, start));
        &self.pages[after.saturating_sub(1)]
    }

    /// Its path from the top of the site.
    pub fn path(&self, page: &Page) -> String {
        format!("schemas/{}/{}", self.folders[page.schema.0 as usize], page.file)
    }

    /// The `id` of `target` on its page, unless the page is its own.
    pub fn anchor(&self, target: Target) -> Option<String> {
        let (page, name) = (self.page(target), target.name(self.model));
        let is_first = |owner, key: &str| {
            let mut own = self.model.own_attributes(owner).iter().map(|&it| &self.model[it].name);
            own.find(|it| it.key == key).is_some_and(|it| it.span == name.span)
        };
        match (page.target, target) {
            _ if page.target == target => None,
            (Target::Type(owner), Target::Attribute(_)) if is_first(owner, &name.key) => {
                Some(format!("attribute.{}", name.key))
            }
            _ => Some(format!("{}.{}", name.key, name.span.start - page.span.start)),
        }
    }

    /// The address of `target` from `from`, or from the top of the site.
    pub fn href(&self, from: Option<&Page>, target: Target) -> String {
        let (page, anchor) = (self.page(target), self.anchor(target));
        let path = match from {
            None => self.path(page),
            Some(from) if from.target == page.target && anchor.is_some() => String::new(),
            Some(from) if from.schema == page.schema => page.file.clone(),
            Some(_) => format!("../{}/{}", self.folders[page.schema.0 as usize], page.file),
        };
        match anchor {
            Some(anchor) => format!("{path}#{anchor}"),
            None => path,
        }
    }
}

/// Names of files. No EXPRESS name has a `-`, so one that is changed meets no other.
#[derive(Default)]
struct Stems<'m>(HashMap<&'m str, usize>);

impl<'m> Stems<'m> {
    fn of(&mut self, key: &'m str) -> String {
        let is_device = matches!(key, "con" | "prn" | "aux" | "nul")
            || matches!(key.as_bytes(), [b'c', b'o', b'm', n] | [b'l', b'p', b't', n] if n.is_ascii_digit());
        if key.len() > LONGEST_STEM {
            let next = self.0.len() + 1;
            format!("{}-{}", &key[..LONGEST_STEM], self.0.entry(key).or_insert(next))
        } else if is_device || key == "index" {
            format!("{key}-")
        } else {
            key.to_owned()
        }
    }
}
