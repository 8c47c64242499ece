//! Writes a dictionary of either edition as OntoML, in its published form.

mod fields;
mod items;
mod losses;
mod tag;

use foldhash::{HashMap, HashSet};
use losses::Losses;
use tag::{Tag, Xml};

use super::findings::quote;
use super::mapping::{self, Form};
use super::read::{REVISION, VERSION};
use super::simple;
use crate::dictionary::Dictionary;
use crate::identifier::{self, UNKNOWN};
use crate::instances::{Instances, Node};
use crate::{Error, Remark};

const NAMESPACES: [(&str, &str); 5] = [
    ("xmlns:ontoml", "urn:iso:std:iso:is:13584:-32:ed-1:tech:xml-schema:ontoml"),
    ("xmlns:bas", "urn:iso:std:iso:ts:29002:-4:ed-1:tech:xml-schema:basic"),
    ("xmlns:cat", "urn:iso:std:iso:ts:29002:-10:ed-1:tech:xml-schema:catalogue"),
    ("xmlns:val", "urn:iso:std:iso:ts:29002:-10:ed-1:tech:xml-schema:value"),
    ("xmlns:xsi", "http://www.w3.org/2001/XMLSchema-instance"),
];

/// How deep instances may nest. Each takes at most two levels of XML.
const MAX_NESTING: usize = 56;
/// XML repeats what Part 21 shares. One definition may hold the whole file this many times.
const MOST_REPEATS: usize = 8;
const NO_TIME: &str = "1970-01-01T00:00:00";

struct Writer<'f> {
    dictionary: &'f Dictionary<'f>,
    xml: Xml,
    losses: Losses,
    /// By the element that needs it and by a definition: the instance that refers to the latter.
    attachments: HashMap<(&'static str, u32), Node<'f>>,
    /// The property whose value follows.
    subject: Node<'f>,
    global_language: Node<'f>,
    /// The items that are values, until they have their `local_id`.
    nested_items: HashSet<u32>,
    /// The items that are in a population, or will be.
    placed_items: HashSet<u32>,
    pending_items: Vec<Node<'f>>,
    depth: usize,
    budget: usize,
    is_endless: bool,
}

/// The XML, and what it lacks.
pub(crate) fn write(file: &Instances<'_>) -> Result<(String, Vec<Remark>), Error> {
    let dictionary = Dictionary::new(file);
    let mut writer = Writer {
        dictionary: &dictionary,
        xml: Xml::default(),
        losses: Losses::new(file),
        attachments: attachments(&dictionary),
        subject: file.nothing(),
        global_language: file.nothing(),
        nested_items: dictionary.nested_items(),
        placed_items: HashSet::default(),
        pending_items: Vec::new(),
        depth: 0,
        budget: 0,
        is_endless: false,
    };
    writer.root();
    if writer.is_endless {
        return Err(Error::Endless);
    }
    let mut notes = writer.losses.finish(file);
    if writer.xml.replaced > 0 {
        notes.push((
            "a character that XML does not allow is replaced".to_owned(),
            writer.xml.replaced,
        ));
    }
    Ok((
        writer.xml.text,
        notes.into_iter().map(|(note, count)| Remark::counted(note, count)).collect(),
    ))
}

fn attachments<'f>(dictionary: &Dictionary<'f>) -> HashMap<(&'static str, u32), Node<'f>> {
    let mut found = HashMap::default();
    for relationship in dictionary.file.all("class_document_relationship") {
        found.extend(
            relationship
                .get("relating_class")
                .index()
                .map(|it| (("defined_documents", it), relationship)),
        );
    }
    for content in dictionary.file.all("document_content") {
        let document = dictionary.definition(content.get("dictionary_definition"));
        found.extend(document.index().map(|it| (("content", it), content)));
    }
    found
}

impl<'f> Writer<'f> {
    fn renew_budget(&mut self) {
        self.budget = self.dictionary.file.exchange.records().len() * MOST_REPEATS + 1000;
    }

    /// Enters an instance. The caller lowers the depth again.
    fn descend(&mut self) -> Option<()> {
        self.is_endless |= self.depth == MAX_NESTING || self.budget == 0;
        if self.is_endless {
            return None;
        }
        (self.depth, self.budget) = (self.depth + 1, self.budget - 1);
        Some(())
    }

    /// The documents of a class, or the content of a document.
    fn attached(&mut self, definition: Node<'f>, element: &'static str) -> Node<'f> {
        let found = definition.index().and_then(|index| self.attachments.get(&(element, index)));
        let found = found.copied().unwrap_or(self.dictionary.file.nothing());
        self.losses.carry(found, "dictionary_definition");
        if found.is_a("document_content") {
            found
        } else {
            self.losses.carry(found, "related_tokens")
        }
    }

    fn root(&mut self) {
        let file = self.dictionary.file;
        let container = file.all("dictionary").first().copied().unwrap_or(file.nothing());
        let catalogues = file.all("explicit_model_class_extension");
        for catalogue in &catalogues {
            self.placed_items
                .extend(catalogue.get("population").elements().into_iter().filter_map(Node::index));
        }
        self.note_suppliers();
        self.renew_budget();
        self.xml.text.push_str("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        let mut root =
            Tag::new("ontoml:ontoml").holding(self.header(container, !catalogues.is_empty()));
        NAMESPACES.iter().for_each(|(name, value)| root.set(name, Some(value)));
        self.xml.open(&root);

        let [mut dictionary, mut library] = ["dictionary", "library"].map(Tag::new);
        if container.is_a("dictionary_in_standard_format") {
            dictionary.set_kind("DICTIONARY_IN_STANDARD_FORMAT");
            library.set_kind("LIBRARY_IN_STANDARD_FORMAT");
        }
        self.fields(&mut dictionary, container, &mapping::DICTIONARY);
        let suppliers =
            [container.get("responsible_supplier")].into_iter().chain(file.all("supplier_bsu"));
        let supplier = suppliers.filter_map(|it| self.dictionary.identifier(it)).next();
        let supplier = supplier.unwrap_or_else(|| identifier::authority(UNKNOWN));
        self.xml.open(&dictionary);
        self.dictionary_contents(container, &supplier);
        self.xml.close();
        if !catalogues.is_empty() {
            self.xml.open(&library);
            self.list(
                "contained_class_extensions",
                "class_extension",
                &catalogues,
                &Form::OneOf(&mapping::CATALOGUES),
            );
            self.xml.write(&Tag::new("responsible_supplier").with("supplier_ref", Some(&supplier)));
            self.xml.close();
        }
        self.xml.close();
    }

    fn note_suppliers(&mut self) {
        for supplier in self.dictionary.file.all("supplier_bsu") {
            let code = supplier.get("code").text().unwrap_or_default();
            let written = identifier::authority(code);
            if written.replace('-', "/") != code {
                self.losses
                    .note(format!("the supplier code {} is written as `{written}`", quote(code)));
            }
        }
    }

    fn dictionary_contents(&mut self, container: Node<'f>, supplier: &str) {
        let [suppliers, types, properties, classes, documents] = &mapping::DEFINITIONS;
        self.definitions(classes, "class");
        let related = self.losses.carry(container, mapping::RELATED.attribute);
        let mut relationships = Tag::new(mapping::RELATED.xml);
        self.renew_budget();
        self.value(&mut relationships, related, &mapping::RELATED.form);
        for (number, child) in (1..).zip(&mut relationships.children) {
            child.name = format!("ontoml:{}", child.name).into();
            child.set("id", Some(&format!("{supplier}#CE-{number}#1")));
        }
        if !relationships.children.is_empty() {
            self.xml.write(&relationships);
        }
        if !self.definitions(suppliers, "supplier_element") {
            self.losses.note(
                "OntoML needs a supplier's definition, so an empty one is written".to_owned(),
            );
            let empty = Tag::new("ontoml:supplier")
                .with("id", Some(supplier))
                .holding(Tag::leaf("revision", "0"));
            self.xml.write(
                &Tag::new(suppliers.0)
                    .holding(empty.holding(Tag::new("org").holding(Tag::new("name")))),
            );
        }
        self.definitions(properties, "property_det");
        self.definitions(documents, "document_element");
        self.definitions(types, "data_type_element");
    }

    fn definitions(
        &mut self,
        (list, name, form): &(&'static str, &str, Form),
        entity: &str,
    ) -> bool {
        self.list(list, &format!("ontoml:{name}"), &self.dictionary.file.all(entity), form)
    }

    /// Writes one member at a time, and says whether there was any.
    fn list(&mut self, list: &'static str, name: &str, members: &[Node<'f>], form: &Form) -> bool {
        let mut is_open = false;
        for &member in members {
            self.renew_budget();
            let mut tag = Tag::new(name.to_owned());
            let is_whole = self.value(&mut tag, member, form).is_some();
            if tag.children.is_empty() {
                continue;
            } else if !is_whole {
                self.losses
                    .note(format!("a `{name}` is written without something that OntoML requires"));
            }
            if !std::mem::replace(&mut is_open, true) {
                self.xml.open(&Tag::new(list));
            }
            self.xml.write(&tag);
        }
        if is_open {
            self.xml.close();
        }
        is_open
    }

    fn header(&mut self, container: Node<'f>, has_items: bool) -> Tag {
        let file = self.dictionary.file;
        let mut fields = file.exchange.header_fields();
        let mut line = |label: &str| {
            let at = fields
                .description
                .iter()
                .rposition(|it| it.starts_with(label))
                .filter(|&at| at > 0);
            at.map(|at| fields.description.remove(at).split_off(label.len())).unwrap_or_default()
        };
        let (version, revision) = (line(VERSION), line(REVISION));
        let identity = self.losses.carry(container, "identified_by");
        let mut header = Tag::new("header").with("id", self.identifier(identity).as_deref());
        if let Some(&assignment) = file.all("global_language_assignment").first() {
            let (mut tag, language) =
                (Tag::new("global_language"), self.losses.carry(assignment, "language"));
            self.global_language = language;
            self.value(&mut tag, language, &Form::Language);
            header.children.push(tag);
        }
        let stamp = simple::date_time(&fields.time_stamp).unwrap_or_else(|| {
            let found = if fields.time_stamp.is_empty() { "none".to_owned() } else { quote(&fields.time_stamp) };
            self.losses.note(format!("OntoML needs a date and a time, and the header has {found}, so {NO_TIME} is written"));
            NO_TIME
        });
        let mut add = |name: &'static str, text: &str| header.children.push(Tag::leaf(name, text));
        add("description", &fields.description.join("\n"));
        add("version", &version);
        add("name", &fields.name);
        add("date_time_stamp", stamp);
        for (name, texts) in [("author", &fields.author), ("organisation", &fields.organization)] {
            (0..texts.len().max(1))
                .for_each(|at| add(name, texts.get(at).map_or("", String::as_str)));
        }
        add("pre_processor_version", &fields.preprocessor_version);
        add("originating_system", &fields.originating_system);
        add("authorisation", &fields.authorization);

        let revision = self.losses.carry(identity, "revision").text().unwrap_or(&revision);
        let mut information =
            Tag::new("ontoml_information").holding(Tag::leaf("revision", revision));
        if self.fields(&mut information, container, &mapping::INFORMATION).is_none() {
            information.children.truncate(1);
            information.children.push(Tag::new("preferred_name").holding(Tag::new("label")));
        }
        header.children.extend([information, self.structure(container, has_items)]);
        self.fields(&mut header, container, &mapping::VIEW_PROTOCOLS);
        header
    }

    /// A claim to follow another library model does not hold for the XML.
    fn structure(&mut self, container: Node<'f>, has_items: bool) -> Tag {
        let (mut tag, claim) =
            (Tag::new("ontoml_structure"), self.losses.carry(container, "library_structure"));
        if claim.get("name").text() == Some("ONTOML") {
            self.fields(&mut tag, claim, &mapping::STRUCTURE);
            return tag;
        }
        let has_models = !self.dictionary.file.all("abstract_functional_model_class").is_empty();
        let class = (1 + u8::from(has_models) + 2 * u8::from(has_items)).to_string();
        let fields =
            [("status", "IS"), ("name", "ONTOML"), ("date", "2010"), ("application", &class)];
        tag.children.extend(fields.map(|(name, text)| Tag::leaf(name, text)));
        tag
    }
}
