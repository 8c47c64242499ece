//! The pages, and the frame that they share.

mod declaration;
mod entity;
mod overview;

use express_codegen::Output;
use express_parser::Span;
use express_sema::index::Target;

use crate::code::{self, Anchors};
use crate::diagram::{self, Drawing, Imports, Link};
use crate::html::{Text, put};
use crate::links::Page;
use crate::site::Site;

/// Each sort of declaration with its heading, in the order in which pages list them.
const SORTS: [(&str, &str); 8] = [
    ("entity", "Entities"),
    ("select", "Selects"),
    ("enumeration", "Enumerations"),
    ("type", "Defined types"),
    ("rule", "Global rules"),
    ("function", "Functions"),
    ("procedure", "Procedures"),
    ("constant", "Constants"),
];

pub(crate) fn all(site: &Site<'_>) -> Output {
    let mut output = Output::default();
    let imports = Imports::new(site.model, &site.syntax);
    for page in site.links.pages() {
        let mut writer = Writer { site, page: Some(page), out: String::new() };
        match page.target {
            Target::Schema(id) => writer.schema(id, &imports),
            target => writer.declaration(target),
        }
        output.add(site.links.path(page), writer.framed());
    }
    let mut writer = Writer { site, page: None, out: String::new() };
    writer.overview(&imports);
    output.add("index.html", writer.framed());
    output.add("names.js", names(site));
    output.add("site.js", include_str!("../../assets/site.js"));
    output.add("site.css", [include_str!("../../assets/site.css"), diagram::STYLE].concat());
    output
}

/// What the search reads. Names and paths have only letters, digits and `_-./`.
fn names(site: &Site<'_>) -> String {
    let mut script = "const NAMES = [\n".to_owned();
    for page in site.links.pages() {
        let (name, sort) = (&page.target.name(site.model).text, page.target.sort(site.model));
        put!(script, "[\"{name}\",\"{sort}\",\"{}\"],\n", site.links.path(page));
    }
    script + "];\n"
}

struct Writer<'s> {
    site: &'s Site<'s>,
    /// `None` for the front page.
    page: Option<&'s Page>,
    out: String,
}

impl Writer<'_> {
    fn framed(self) -> String {
        let model = self.site.model;
        let root = &model[model.root].name.text;
        let (top, title) = match self.page {
            Some(page) => ("../../", format!("{} - {root}", page.target.name(model).text)),
            None => ("", root.clone()),
        };
        format!(
            include_str!("../../assets/page.html"),
            top = top,
            title = title,
            root = root,
            main = self.out
        )
    }

    fn title(&mut self, target: Target) {
        let (sort, name) = (target.sort(self.site.model), &target.name(self.site.model).text);
        put!(self.out, "<h1><span class=\"sort\">{sort}</span> {name}</h1>\n");
    }

    fn heading(&mut self, id: &str, text: &str) {
        put!(self.out, "<h2 id=\"{id}\">{text}</h2>\n");
    }

    fn remarks(&mut self, doc: Option<&str>) {
        let paragraphs = doc.into_iter().flat_map(|it| it.split("\n\n"));
        for paragraph in paragraphs.map(str::trim).filter(|it| !it.is_empty()) {
            put!(self.out, "<p class=\"remark\">{}</p>\n", Text(paragraph));
        }
    }

    fn link(&self, target: Target) -> String {
        let name = &target.name(self.site.model).text;
        format!("<a href=\"{}\">{name}</a>", self.site.links.href(self.page, target))
    }

    fn list(&mut self, items: &[String]) {
        self.out.push_str("<ul class=\"names\">\n");
        items.iter().for_each(|item| put!(self.out, "<li>{item}</li>\n"));
        self.out.push_str("</ul>\n");
    }

    /// A section of links, unless there are none.
    fn section(&mut self, id: &str, heading: &str, targets: impl IntoIterator<Item = Target>) {
        let links: Vec<String> = targets.into_iter().map(|it| self.link(it)).collect();
        if !links.is_empty() {
            self.heading(id, heading);
            self.list(&links);
        }
    }

    /// A list for each sort of declaration, under headings of this `level`.
    fn by_sort(&mut self, level: u8, mut targets: Vec<Target>) {
        let model = self.site.model;
        targets.sort_by_key(|it| &it.name(model).key);
        for (sort, heading) in SORTS {
            let of_sort = targets.iter().filter(|it| it.sort(model) == sort);
            let links: Vec<String> = of_sort.map(|&it| self.link(it)).collect();
            if !links.is_empty() {
                put!(self.out, "<h{level}>{heading} <small>{}</small></h{level}>\n", links.len());
                self.list(&links);
            }
        }
    }

    fn inline_code(&mut self, span: Span, anchors: Anchors) {
        if let Some(page) = self.page {
            code::linked(&mut self.out, self.site, page, span, anchors);
        }
    }

    fn listing(&mut self, span: Span, anchors: Anchors) {
        self.out.push_str("<pre>");
        self.inline_code(span, anchors);
        self.out.push_str("</pre>\n");
    }

    fn figure(&mut self, title: &str, drawing: &Drawing) {
        let svg = drawing.inline(title, &|link| match link {
            Link::To(target) => self.site.links.href(self.page, target),
            Link::Section(id) => format!("#{id}"),
        });
        put!(self.out, "<figure>\n{svg}</figure>\n");
    }
}
