//! Reads an element by the mapping.

use std::borrow::Cow;

use express_runtime::Code;

use super::Reader;
use super::output::{Record, Spelled, boolean, list, real, string, typed};
use crate::convert::ISO_SCHEMA;
use crate::identifier::Concept;
use crate::ontoml::element::Element;
use crate::ontoml::findings::quote;
use crate::ontoml::mapping::{self, Family, Field, First, Form, HERE, Kind, Link};
use crate::ontoml::simple;

impl<'s> Reader<'s> {
    pub fn record(&mut self, element: &Element<'s>, kind: &Kind) -> Record {
        let mut record = Record::new(kind.entity, element.at);
        self.fill(&mut record, element, kind);
        self.complete(&mut record);
        record
    }

    pub fn instance(&mut self, element: &Element<'s>, kind: &Kind) -> Spelled {
        let record = self.record(element, kind);
        self.store_instance(record)
    }

    pub fn fill(&mut self, record: &mut Record, element: &Element<'s>, kind: &Kind) {
        for field in kind.fields() {
            self.field(record, element, field);
        }
    }

    /// The kind that an element's `xsi:type` names.
    pub fn choose(&mut self, element: &Element<'s>, family: &Family) -> Option<&'static Kind> {
        let (named, first) = (element.kind(), family.kinds.first());
        let found = family.kinds.iter().find(|kind| Some(kind.name) == named);
        if found.is_some() || (named.is_none() && family.first == First::ByDefault) {
            return found.or(first);
        }
        let example = first?.name;
        match named {
            Some(named) => self.unknown_kind(element, named, example),
            None => {
                let message =
                    format!("{} needs an xsi:type, such as {example}_Type", quote(&element.name));
                self.findings.add(Code::MissingValue, element.at, message);
            }
        }
        if family.first != First::AsStandIn {
            element.settle();
            return None;
        }
        first
    }

    pub fn unknown_kind(&mut self, element: &Element<'s>, named: &str, example: &str) {
        let (name, named) = (quote(&element.name), quote(&format!("{named}_Type")));
        let message = format!("{named} is not a type of {name}, as {example}_Type is");
        self.findings.add(Code::UnknownEntity, element.at, message);
    }

    fn field(&mut self, record: &mut Record, parent: &Element<'s>, field: &Field) {
        if let Some(name) = field.xml.strip_prefix('@') {
            return parent
                .attribute(name)
                .into_iter()
                .for_each(|it| record.set(field.attribute, string(it)));
        }
        let element = if field.xml == HERE { Some(parent) } else { parent.peek(field.xml) };
        let Some(element) = element else {
            if field.is_required {
                self.missing(parent, field.xml);
                record.put(field.attribute, None, parent.at);
            }
            return;
        };
        let is_absent = match field.form {
            Form::Nested(kind) if field.xml == HERE && !field.is_required => {
                kind.fields().all(|inner| parent.peek(inner.xml).is_none())
            }
            _ => false,
        };
        if is_absent || !(field.attribute.is_empty() || record.takes(field.attribute)) {
            return;
        }
        element.enter();
        let value = match field.form {
            Form::Files => return self.files(record, element),
            Form::Pairs(first, second) => {
                self.pairs(element, [first, second].map(|it| parent.peek(it)))
            }
            Form::Bound(inclusion) => {
                record.set(inclusion, boolean(true));
                self.bound(element, parent)
            }
            Form::OwnConstraints => {
                self.expected = self.shape(parent);
                self.value(element, &mapping::DOMAIN_LIST)
            }
            _ => self.value(element, &field.form),
        };
        let value = match (record.take(field.attribute), value) {
            (Some(earlier), Some(later)) => Some(joined(&earlier, &later)),
            (earlier, later) => earlier.or(later),
        };
        record.put(field.attribute, value, element.at);
    }

    /// `None` if there is none to store, for a reason that has been reported if it is a fault.
    pub fn value(&mut self, element: &Element<'s>, form: &Form) -> Option<Spelled> {
        Some(match *form {
            Form::Text => string(element.text()),
            Form::Token => string(element.text().trim()),
            Form::Integer => self.integer(element)?.to_string(),
            Form::Real => real(self.real(element)?),
            Form::Boolean => boolean(self.boolean(element)?),
            Form::Date => {
                string(self.parsed(element, "a date, such as 2010-12-31", simple::date)?)
            }
            Form::Item => {
                format!(".{}.", self.parsed(element, "a name in capitals", simple::item)?)
            }
            Form::Typed(name, inner) => typed(name, &self.value(element, inner)?),
            Form::Attribute(name) => string(self.required_attribute(element, name)?),
            Form::Each(name, inner) => return self.each(element, name, inner),
            Form::Nested(kind) => self.instance(element, kind),
            Form::OneOf(family) => {
                let kind = self.choose(element, family)?;
                self.instance(element, kind)
            }
            Form::Identity(concept) => self.identity(element, concept),
            Form::Reference(concept, link) => {
                let key = self.referred(element, concept, link)?;
                self.concepts.reference(key)
            }
            Form::References(concept, link) => {
                return self.each(
                    element,
                    concept.names().element,
                    &Form::Reference(concept, link),
                );
            }
            Form::Documents => {
                return self.value(element, &Form::References(Concept::Document, Link::Has));
            }
            Form::Content => {
                let record = self.record(element, &mapping::CONTENT);
                self.output
                    .add(record.with("dictionary_definition", self.concepts.reference(self.owner?)))
            }
            Form::Language => return self.stated_language(element),
            Form::Label => return self.label(element),
            Form::PreferredName => return self.preferred_name(element),
            Form::ShortName => return self.short_name(element),
            Form::Paragraph => return self.paragraph(element),
            Form::Synonyms => self.synonyms(element),
            Form::TypeName(entity) => {
                // The published schema fixes this attribute's value by the type.
                element.attribute("class_ref");
                let supertype = entity.starts_with("AXIS").then_some("PLACEMENT");
                let names = supertype.into_iter().chain([entity]);
                list(&names.map(|name| string(&format!("{ISO_SCHEMA}.{name}"))).collect::<Vec<_>>())
            }
            Form::Levels => {
                let given = simple::LEVELS.iter().filter(|level| element.child(level).is_some());
                list(&given.map(|level| format!(".{}.", level.to_uppercase())).collect::<Vec<_>>())
            }
            Form::Constraint(link) => return self.constraint(element, link),
            Form::Value => return self.assigned_value(element),
            Form::Values => self.subset(element)?,
            Form::Illustration(entity) => self.illustration(element, entity),
            Form::Millimetres => return self.millimetres(element),
            Form::Population(entity) => self.population(element, entity),
            Form::Files | Form::Pairs(..) | Form::Bound(_) | Form::OwnConstraints => {
                unreachable!("`field` reads the forms that need their parent")
            }
        })
    }

    fn each(&mut self, element: &Element<'s>, name: &str, form: &Form) -> Option<Spelled> {
        let children = element.each(name);
        let members: Vec<_> = children.iter().filter_map(|child| self.value(child, form)).collect();
        (children.is_empty() || !members.is_empty()).then(|| list(&members))
    }

    pub fn missing(&mut self, parent: &Element<'s>, name: &str) {
        if !parent.is_cut {
            let message = format!("{} lacks the element `{name}`", quote(&parent.name));
            self.findings.add(Code::MissingValue, parent.at, message);
        }
    }

    pub fn required<'e>(&mut self, parent: &'e Element<'s>, name: &str) -> Option<&'e Element<'s>> {
        let child = parent.child(name);
        if child.is_none() {
            self.missing(parent, name);
        }
        child
    }

    pub fn required_attribute<'e>(
        &mut self,
        element: &'e Element<'s>,
        name: &str,
    ) -> Option<&'e Cow<'s, str>> {
        let value = element.attribute(name).filter(|value| !value.is_empty());
        if value.is_none() {
            let message = format!("{} lacks the attribute `{name}`", quote(&element.name));
            self.findings.add(Code::MissingValue, element.at, message);
        }
        value
    }

    /// The text of an element, as `parse` gives it.
    pub fn parsed<'e, T>(
        &mut self,
        element: &'e Element<'s>,
        wanted: &str,
        parse: fn(&'e str) -> Option<T>,
    ) -> Option<T> {
        let text = element.text().trim();
        let value = parse(text);
        if value.is_none() {
            self.misfit(element, wanted, text);
        }
        value
    }

    pub fn misfit(&mut self, element: &Element<'s>, wanted: &str, text: &str) {
        let found =
            if text.is_empty() { "is empty".to_owned() } else { format!("has {}", quote(text)) };
        let message = format!("{} needs {wanted}, but {found}", quote(&element.name));
        self.findings.add(Code::WrongType, element.at, message);
    }

    pub fn integer(&mut self, element: &Element<'s>) -> Option<i64> {
        self.parsed(element, "an integer", |text| text.parse().ok())
    }

    pub fn real(&mut self, element: &Element<'s>) -> Option<f64> {
        self.parsed(element, "a number", |text| text.parse().ok().filter(|it: &f64| it.is_finite()))
    }

    pub fn boolean(&mut self, element: &Element<'s>) -> Option<bool> {
        self.parsed(element, "true or false", simple::boolean)
    }
}

/// Two lists of references as one, with no repeats.
fn joined(first: &str, second: &str) -> Spelled {
    let mut members: Vec<Spelled> = Vec::new();
    for spelled in [first, second] {
        members.extend(spelled[1..spelled.len() - 1].split(',').map(str::to_owned));
    }
    members.retain(|member| !member.is_empty());
    members.sort_unstable();
    members.dedup();
    list(&members)
}
