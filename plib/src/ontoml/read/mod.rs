//! Turns OntoML into Part 21 text for `plib_core_ed2`, as Annex D of ISO 13584-32 describes.

mod complete;
mod concepts;
mod fields;
mod files;
mod header;
mod identifiers;
mod items;
mod order;
mod output;
mod shape;
mod texts;
mod values;

use std::borrow::Cow;
use std::hash::RandomState;
use std::ops::Range;

use concepts::{Concepts, Key, Spellings};
use foldhash::HashMap;
pub(super) use header::{REVISION, VERSION};
pub(super) use output::Places;
use output::{Output, Record, Spelled, list};
use shape::Shape;
pub(super) use texts::UNDETERMINED;

use super::element::Element;
use super::findings::Findings;
use super::mapping::{self, Form, Link};
use super::parse;
use crate::identifier::{Concept, UNKNOWN};

/// For a revision or a version that the model needs and the XML does not give.
pub(super) const NO_REVISION: &str = "0";

/// Room for the concepts that a file mentions and does not define.
const SPARE_CONCEPTS: usize = 256;

/// What reading gives, besides its findings.
#[derive(Default)]
pub(super) struct Reading {
    pub part_21: String,
    pub origin: Origin,
    /// Each unit in which a value is given: the id of its property, its name and its first place.
    pub units: Vec<(u32, String, u32)>,
}

/// The way back from the model to the XML.
#[derive(Default)]
pub(super) struct Origin {
    pub places: Places,
    pub spellings: Spellings,
    /// Each definition and catalogue with the id of its identifier, in the file's order.
    pub owners: Vec<(Range<u32>, u32)>,
    /// The ids of the identifiers that are defined twice.
    pub redefined: Vec<u32>,
    /// The id of a class that no order puts after all that it refers to.
    pub early_class: Option<u32>,
}

#[derive(Default)]
struct Reader<'s> {
    source: &'s str,
    is_draft: bool,
    findings: Findings,
    output: Output,
    concepts: Concepts<'s>,
    languages: texts::Languages,
    externals: files::Externals,
    local_ids: items::LocalIds,
    /// What is being defined, or the class of the catalogue that is being read.
    owner: Option<Key>,
    owners: Vec<(Range<u32>, u32)>,
    redefined: Vec<u32>,
    /// The shape of the values that follow.
    expected: Shape,
    /// The code of each `value_meaning_id`.
    meanings: HashMap<String, String>,
    units: HashMap<(u32, Cow<'s, str>), u32>,
    /// By a hash of its XML: each constraint, and whether it is shared.
    constraints: HashMap<u64, (Spelled, bool)>,
    hasher: RandomState,
}

pub(super) fn read(source: &str, findings: &mut Findings) -> Reading {
    let (outline, is_draft) = parse::outline(source, findings);
    let mut reader =
        Reader { source, is_draft, findings: std::mem::take(findings), ..Reader::default() };
    // Growing these step by step would leave memory behind that the model cannot use.
    let lists = outline.iter().flat_map(|root| &root.children).flat_map(|it| &it.children);
    reader.concepts.reserve(lists.map(|list| list.parts.len()).sum::<usize>() + SPARE_CONCEPTS);
    reader.output.reserve_for(source.len());
    let mut nothing = Element::default();
    nothing.is_cut = true;
    let early_class = reader.root(outline.as_ref().unwrap_or(&nothing).enter(), &nothing);
    reader.output.text.push_str("ENDSEC;\nEND-ISO-10303-21;\n");
    let Reader { output, concepts, mut owners, redefined, units, .. } = reader;
    *findings = reader.findings;
    owners.sort_unstable_by_key(|owner| owner.0.start);
    let spellings = concepts.spellings();
    Reading {
        part_21: output.text,
        origin: Origin { places: output.places, spellings, owners, redefined, early_class },
        units: units.into_iter().map(|((id, unit), at)| (id, unit.into_owned(), at)).collect(),
    }
}

impl<'s> Reader<'s> {
    /// `nothing` stands in for an element that is absent, and lacks its children with no finding.
    fn root(&mut self, root: &Element<'s>, nothing: &Element<'s>) -> Option<u32> {
        let header = self.required(root, "header").unwrap_or(nothing);
        let (dictionary, library) = (root.child("dictionary"), root.child("library"));
        self.file_header(header);
        let at = dictionary.or(library).unwrap_or(root).at;
        let mut record = Record::new(self.container(dictionary, library), at);
        let own = self.information(&mut record, header);
        if let Some(dictionary) = dictionary {
            self.fill(&mut record, dictionary, &mapping::DICTIONARY);
            self.definitions(dictionary);
            self.relationships(&mut record, dictionary);
        }
        library.into_iter().for_each(|library| self.library(&mut record, library));
        self.owner = None;
        if record.get("responsible_supplier").is_none() {
            let defined = self
                .concepts
                .keys(Concept::Supplier)
                .into_iter()
                .find(|&it| self.concepts[it].definition.is_some());
            let supplier = own.as_ref().map(|own| self.concepts[own.0].supplier).or(defined);
            let supplier = supplier.unwrap_or_else(|| self.supplier(UNKNOWN, at));
            record.set("responsible_supplier", self.concepts.reference(supplier));
        }
        record.put("library_structure", self.structure(header), header.at);
        record.set("base_protocols", list(self.externals.protocol.as_slice()));

        self.concepts.links.sort_unstable();
        self.assume_scopes();
        self.attach_documents();
        self.write_identifiers(own);
        let (classes, early) = order::order(&self.concepts);
        record.set("contained_classes", self.concepts.references(&classes));
        record.set(
            "referred_suppliers",
            self.concepts.references(&self.concepts.keys(Concept::Supplier)),
        );
        self.output.add(record);
        self.report_missing_items();
        root.sweep(&mut self.findings);
        early.map(|class| self.concepts[class].id)
    }

    /// The model has one instance for the dictionary and the library.
    fn container(
        &mut self,
        dictionary: Option<&Element<'s>>,
        library: Option<&Element<'s>>,
    ) -> &'static str {
        let mut is_standard = true;
        for element in dictionary.into_iter().chain(library) {
            let name = element.name.to_uppercase();
            let rest = element.kind().map_or(Some(""), |kind| kind.strip_prefix(&name));
            is_standard &= rest == Some("_IN_STANDARD_FORMAT");
            if !matches!(rest, Some("" | "_IN_STANDARD_FORMAT")) {
                self.unknown_kind(element, element.kind().unwrap_or_default(), &name);
            }
        }
        match (library.is_some(), is_standard) {
            (true, true) => "library_in_standard_format",
            (true, false) => "library",
            (false, true) => "dictionary_in_standard_format",
            (false, false) => "dictionary",
        }
    }

    /// Types and properties come before classes, whose constraints have values of them.
    fn definitions(&mut self, dictionary: &Element<'s>) {
        self.required(dictionary, "contained_suppliers");
        for (container, name, form) in mapping::DEFINITIONS {
            let Some(container) = dictionary.child(container) else { continue };
            self.each_part(container, name, &mut |reader, element| {
                reader.definition(element, &form)
            });
        }
    }

    fn definition(&mut self, element: &Element<'s>, form: &Form) {
        let kind = match *form {
            Form::OneOf(family) => self.choose(element, family),
            Form::Nested(kind) => {
                if let Some(named) =
                    element.kind().filter(|it| !it.eq_ignore_ascii_case(&element.name))
                {
                    self.unknown_kind(element, named, &element.name.to_uppercase());
                }
                Some(kind)
            }
            _ => None,
        };
        let Some(record) = kind.map(|kind| self.record(element, kind)) else { return };
        let id = self.output.reserve();
        self.output.write(id, record);
        let Some(key) = self.owner.take() else { return };
        self.concepts[key].definition.get_or_insert(id);
        self.owners.push((element.at..element.end, self.concepts[key].id));
        if let Some(data_type) = element.peek("domain").or(element.peek("type_definition")) {
            let shape = self.shape(data_type);
            self.concepts.shapes.insert(key, shape);
            self.note_meanings(data_type);
        }
    }

    fn relationships(&mut self, record: &mut Record, dictionary: &Element<'s>) {
        let Some(element) = dictionary.child(mapping::RELATED.xml) else { return };
        record.put(
            mapping::RELATED.attribute,
            self.value(element, &mapping::RELATED.form),
            element.at,
        );
        self.owner = None;
    }

    fn library(&mut self, record: &mut Record, library: &Element<'s>) {
        self.required(library, "contained_class_extensions");
        for container in library.each("contained_class_extensions") {
            for element in container.each("class_extension") {
                let Some(kind) = self.choose(element, &mapping::CATALOGUES) else { continue };
                let mut catalogue = self.record(element, kind);
                self.complete_catalogue(&mut catalogue);
                self.output.add(catalogue);
                let class = self.owner.take().map(|class| self.concepts[class].id);
                self.owners.extend(class.map(|class| (element.at..element.end, class)));
            }
        }
        let Some(element) = self.required(library, "responsible_supplier") else { return };
        let supplier = self.value(element, &Form::Reference(Concept::Supplier, Link::Plain));
        match record.get("responsible_supplier") {
            None => record.put("responsible_supplier", supplier, element.at),
            Some(known) if supplier.is_some_and(|it| it != known) => {
                let message = "the model has one responsible supplier, which is the dictionary's";
                self.findings.unmapped(element.at, message.to_owned());
            }
            Some(_) => {}
        }
    }

    /// Parses and reads the children called `name` of a long list, one at a time.
    fn each_part(
        &mut self,
        list: &Element<'s>,
        name: &str,
        read: &mut dyn FnMut(&mut Self, &Element<'s>),
    ) {
        for range in &list.parts {
            let part = parse::part(self.source, range, &mut self.findings);
            if part.name == name {
                read(self, part.enter());
            }
            part.sweep(&mut self.findings);
        }
    }
}
