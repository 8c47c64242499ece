//! Supplies what the model needs and OntoML leaves out or says in another way.

use std::hash::{BuildHasher, Hash, Hasher};

use super::output::{Record, Spelled, list, real, reference, string, typed};
use super::{NO_REVISION, Reader};
use crate::identifier::Concept;
use crate::ontoml::element::Element;
use crate::ontoml::mapping::{self, Form, Link};

const WHY_DEPRECATED: &str = "is_deprecated_interpretation";

impl<'s> Reader<'s> {
    pub fn complete(&mut self, record: &mut Record) {
        let at = record.at;
        // The model wants even FALSE explained, and the draft has nowhere to explain TRUE.
        match record.get("is_deprecated") {
            None => {}
            Some(_) if record.has(WHY_DEPRECATED) => {}
            Some(".F.") => _ = record.take("is_deprecated"),
            Some(_) if self.is_draft => record.set(WHY_DEPRECATED, typed("TEXT", &string(""))),
            Some(_) => {}
        }
        match record.entity() {
            "item_names" if record.get("preferred_name").is_none() => {
                record.take("short_name");
                record.take("synonymous_names");
            }
            "item_names" | "value_domain" => {
                self.languages_of_name(at).into_iter().for_each(|it| record.set("languages", it));
            }
            "address" if !record.has("country") => record.set("country", string("")),
            "administrative_data" if !record.has("source_language") => {
                record.set("source_language", reference(self.default_language(at)));
            }
            "dic_unit" if !record.has("structured_representation") => {
                let mut unit = Record::new("context_dependent_unit", at).with("name", string(""));
                self.complete(&mut unit);
                record.set("structured_representation", self.output.add(unit));
            }
            "named_unit" | "non_si_unit" | "context_dependent_unit" | "conversion_based_unit"
                if !record.has("dimensions") =>
            {
                let message = "a unit does not give its dimensions, and is taken to have none";
                self.findings.unmapped(at, message.to_owned());
                let mut exponents = Record::new(mapping::EXPONENTS.entity, at);
                mapping::EXPONENTS.fields().for_each(|it| exponents.set(it.attribute, real(0.0)));
                record.set("dimensions", self.output.add(exponents));
            }
            _ => {}
        }
    }

    pub fn complete_catalogue(&mut self, record: &mut Record) {
        // The model has both or neither.
        match (record.has("content_version"), record.has("content_revision")) {
            (true, false) => record.set("content_revision", string(NO_REVISION)),
            (false, true) => record.set("content_version", string(NO_REVISION)),
            _ => {}
        }
        let items = std::mem::take(&mut self.externals.of_catalogue);
        if !items.is_empty() {
            record.set("referenced_external_items", list(&items));
            record.set("used_protocols", list(&[self.http(record.at)]));
        }
    }

    /// XML repeats a constraint that is identified or imported, where the model shares it.
    pub fn constraint(&mut self, element: &Element<'s>, link: Link) -> Option<Spelled> {
        let Some(definition) = element.child("constraint_definition") else {
            let identifier = self.required_attribute(element, "constraint_ref")?;
            return Some(typed("CONSTRAINT_IDENTIFIER", &string(identifier)));
        };
        let mut hasher = self.hasher.build_hasher();
        fingerprint(definition, &mut hasher);
        let key = hasher.finish();
        let is_shared = link == Link::Imports || definition.attribute("constraint_id").is_some();
        if let Some((known, _)) = self.constraints.get(&key).filter(|it| is_shared || it.1) {
            definition.settle();
            return Some(known.clone());
        }
        let constraint = self.value(definition, &Form::OneOf(&mapping::CONSTRAINTS))?;
        self.constraints.entry(key).or_insert_with(|| (constraint.clone(), is_shared));
        Some(constraint)
    }

    /// A mapping may go either way, or both. In the model the first class's property comes first.
    pub fn pairs(
        &mut self,
        element: &Element<'s>,
        classes: [Option<&Element<'s>>; 2],
    ) -> Option<Spelled> {
        let [first, second] = classes.map(|class| {
            let spelling = class?.attribute(Concept::Class.names().reference)?;
            Some(self.identify(Concept::Class, spelling, element.at))
        });
        let mut pairs = Vec::new();
        for mapping in element.each("mapping") {
            let (domain, range) =
                (self.required(mapping, "domain"), self.required(mapping, "range"));
            let sources: Vec<_> =
                mapping.each("domain").iter().flat_map(|it| it.each("property")).collect();
            if domain.is_some() && sources.len() != 1 {
                let message = "a `mapping` that is not from one property has no place in the model";
                self.findings.unmapped(mapping.at, message.to_owned());
            }
            let (&[source], Some(range)) = (&sources[..], range) else {
                mapping.settle();
                continue;
            };
            let keys = [source, range].map(|it| self.referred(it, Concept::Property, Link::Plain));
            let [Some(from), Some(to)] = keys else { continue };
            let sees = |class: Option<u32>, property: u32| {
                let scope = self.concepts[property].scope;
                class.is_some_and(|class| self.concepts.lineage(class).any(|it| Some(it) == scope))
            };
            let is_reversed = (sees(first, to) && !sees(first, from))
                || (sees(second, from) && !sees(second, to));
            pairs.push(self.concepts.references(&if is_reversed {
                [to, from]
            } else {
                [from, to]
            }));
        }
        let mut seen = foldhash::HashSet::default();
        pairs.retain(|pair| seen.insert(pair.clone()));
        Some(list(&pairs))
    }

    /// A document that no class lists belongs to its name scope.
    pub fn attach_documents(&mut self) {
        let concepts = &self.concepts;
        let is_attached = |link: &&(u32, Link, u32)| {
            link.1 == Link::Has && concepts[link.2].concept == Concept::Document
        };
        let mut attached: Vec<_> =
            concepts.links.iter().filter(is_attached).map(|it| (it.0, it.2)).collect();
        let listed: foldhash::HashSet<_> = attached.iter().map(|it| it.1).collect();
        for document in concepts.keys(Concept::Document) {
            let scope = concepts[document].scope.filter(|_| !listed.contains(&document));
            attached.extend(scope.map(|class| (class, document)));
        }
        attached.sort_unstable();
        for group in attached.chunk_by(|one, other| one.0 == other.0) {
            let class = &concepts[group[0].0];
            let Some(definition) = class.definition else { continue };
            let documents: Vec<_> = group.iter().map(|it| it.1).collect();
            let record = Record::new("class_document_relationship", class.at)
                .with("relating_class", reference(definition))
                .with("related_tokens", concepts.references(&documents));
            self.output.add(record);
        }
    }
}

fn fingerprint(element: &Element<'_>, hasher: &mut impl Hasher) {
    (&element.name, element.text.trim(), element.children.len()).hash(hasher);
    element.attributes.iter().for_each(|it| (&it.name, &it.value).hash(hasher));
    element.children.iter().for_each(|child| fingerprint(child, hasher));
}
