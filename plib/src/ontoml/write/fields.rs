//! Writes an instance by the mapping.

use express_part21::Parameter;

use super::losses::says_something;
use super::{Tag, Writer};
use crate::dictionary::{self, Language};
use crate::identifier::{self, Concept};
use crate::instances::Node;
use crate::ontoml::mapping::{self, Family, Field, Form, HERE, Kind, Link};
use crate::ontoml::read::{NO_REVISION, UNDETERMINED};
use crate::ontoml::{media_type, simple};

impl<'f> Writer<'f> {
    /// `None` if the instance lacks something that the XML needs; the rest is still written.
    pub fn fields(&mut self, tag: &mut Tag, instance: Node<'f>, kind: &Kind) -> Option<()> {
        instance.layout()?;
        self.descend()?;
        // A supplier has no source language in XML, and a reader gives it the file's.
        let is_implied = instance.get("source_language").index() == self.global_language.index()
            || instance.get("source_language").get("language_id").text() == Some(UNDETERMINED);
        let implied = self.losses.carry(instance, if is_implied { "source_language" } else { "" });
        self.losses.carry_all(implied);
        let mut outcome = Some(());
        for field in kind.fields() {
            if self.field(tag, instance, field).is_none() {
                let is_passed_up = field.xml == HERE && field.is_required;
                if !is_passed_up {
                    let (entity, name) = (instance.entity(), field.attribute);
                    self.losses.note(format!(
                        "{entity}.{name} is left out, as OntoML cannot hold its value"
                    ));
                }
                outcome = outcome.filter(|()| !field.is_required);
            }
        }
        self.depth -= 1;
        outcome
    }

    fn field(&mut self, parent: &mut Tag, instance: Node<'f>, field: &Field) -> Option<()> {
        // Any of the three elements will do, and only this one is spelled alike in both classes.
        if field.attribute == mapping::ALL_IMPORTED && !field.xml.ends_with("_models") {
            return Some(());
        }
        let value = match field.form {
            Form::Files => instance,
            Form::Documents | Form::Content => self.attached(instance, field.xml),
            _ => self.losses.carry(instance, field.attribute),
        };
        let is_empty = match (value.parameter, field.form) {
            (Parameter::List(_), _) => !says_something(value),
            (_, Form::Language) => {
                self.losses.carry_all(value);
                dictionary::language(value).is_some_and(|it| it.code == UNDETERMINED)
            }
            _ => false,
        };
        if !value.exists() || (is_empty && !field.is_required) {
            return (!field.is_required).then_some(());
        }
        if let Some(name) = field.xml.strip_prefix('@') {
            parent.set(name, Some(value.text()?));
            return Some(());
        }
        if let Form::Bound(inclusion) = field.form
            && instance.get(inclusion).boolean() == Some(true)
        {
            self.losses.carry(instance, inclusion);
        }
        let mut tag = Tag::new(field.xml);
        let outcome = self.value(&mut tag, value, &field.form);
        match field.xml {
            _ if outcome.is_none() && !field.is_required => {}
            HERE => parent.absorb(tag),
            _ => parent.children.push(tag),
        }
        outcome
    }

    pub fn value(&mut self, tag: &mut Tag, value: Node<'f>, form: &Form) -> Option<()> {
        match *form {
            Form::Text | Form::Token => tag.text = value.text()?.to_owned(),
            Form::Integer | Form::Real | Form::Bound(_) => {
                tag.text = value.number().and(value.scalar())?
            }
            Form::Boolean => tag.text = value.boolean()?.to_string(),
            Form::Date => tag.text = simple::date(value.text()?)?.to_owned(),
            Form::Item => tag.text = value.item()?.to_owned(),
            Form::Typed(_, inner) => self.value(tag, value, inner)?,
            Form::Attribute(name) => tag.set(name, Some(value.text()?)),
            Form::Each(name, inner) => self.each(tag, &value.elements(), name, inner)?,
            Form::Nested(kind) => self.fields(tag, value, kind)?,
            Form::OneOf(family) => self.one_of(tag, value, family)?,
            Form::Identity(concept) => self.identity(tag, value, concept)?,
            Form::Reference(concept, link) => {
                if link == Link::Subject {
                    self.subject = value;
                }
                tag.set(concept.names().reference, Some(&self.identifier(value)?));
            }
            Form::References(concept, link) => {
                self.each(
                    tag,
                    &value.elements(),
                    concept.names().element,
                    &Form::Reference(concept, link),
                )?;
            }
            Form::Documents => {
                self.value(tag, value, &Form::References(Concept::Document, Link::Has))?
            }
            Form::Content => self.fields(tag, value, &mapping::CONTENT)?,
            Form::Pairs(..) => self.pairs(tag, value)?,
            Form::Language => {
                self.losses.carry_all(value);
                set_language(tag, Some(dictionary::language(value)?));
            }
            Form::Label | Form::PreferredName | Form::ShortName => {
                self.wordings(tag, &[value], "label")?
            }
            Form::Synonyms => self.wordings(tag, &value.elements(), "label")?,
            Form::Paragraph => self.wordings(tag, &[value], "text")?,
            Form::TypeName(_) => {}
            Form::Levels => {
                let given: Vec<_> = value.elements().into_iter().filter_map(Node::item).collect();
                let is_given = |level: &&str| given.iter().any(|it| it.eq_ignore_ascii_case(level));
                tag.children.extend(simple::LEVELS.into_iter().filter(is_given).map(Tag::new));
            }
            Form::OwnConstraints => self.value(tag, value, &mapping::DOMAIN_LIST)?,
            Form::Constraint(_) if value.text().is_some() => {
                tag.set("constraint_ref", value.text())
            }
            Form::Constraint(_) => {
                let mut definition = Tag::new("constraint_definition");
                self.one_of(&mut definition, value, &mapping::CONSTRAINTS)?;
                tag.children.push(definition);
            }
            Form::Value => tag.children.push(self.value_of(self.subject, value)),
            Form::Values => {
                for member in value.elements() {
                    tag.children.push(self.value_of(self.dictionary.file.nothing(), member));
                }
            }
            Form::Files => self.files(tag, value)?,
            Form::Illustration(_) => {
                tag.set("standard_size", mapping::SIZES.into_iter().find(|size| value.is_a(size)));
                self.fields(tag, value, &mapping::ILLUSTRATION)?;
            }
            Form::Millimetres => {
                dictionary::symbol(value.get("unit_component")).filter(|unit| unit == "mm")?;
                tag.text = value.get("value_component").number()?.round().to_string();
                self.losses.carry_all(value);
            }
            Form::Population(_) => self.population(tag, &value.elements()),
        }
        Some(())
    }

    /// A member that cannot be written is left out, unless all are.
    pub fn each(
        &mut self,
        tag: &mut Tag,
        members: &[Node<'f>],
        name: &'static str,
        form: &Form,
    ) -> Option<()> {
        for &member in members {
            let mut child = Tag::new(name);
            match self.value(&mut child, member, form) {
                Some(()) => tag.children.push(child),
                None => {
                    self.losses.note(format!("a `{name}` is left out, as OntoML cannot hold it"))
                }
            }
        }
        (members.is_empty() || !tag.children.is_empty()).then_some(())
    }

    fn one_of(&mut self, tag: &mut Tag, instance: Node<'f>, family: &Family) -> Option<()> {
        let entity = instance.layout()?.entity;
        let Some(kind) = family.kinds.iter().rfind(|kind| fits(instance, kind)) else {
            // A property is worth more than its type.
            std::ptr::eq(family, &mapping::DATA_TYPES).then_some(())?;
            self.losses.carry_all(instance);
            self.losses
                .note(format!("{entity} is written as STRING_TYPE, as OntoML has no such type"));
            tag.set_kind("STRING_TYPE");
            return Some(());
        };
        if entity != kind.entity && !instance.is_a("class_instance_type") {
            self.losses.note(format!("{entity} is written as {}", kind.name));
        }
        tag.set_kind(kind.name);
        self.fields(tag, instance, kind)
    }

    pub fn identifier(&mut self, unit: Node<'f>) -> Option<String> {
        let identifier = self.dictionary.identifier(unit)?;
        if Concept::ALL.into_iter().all(|concept| !identifier::is_published(&identifier, concept)) {
            let allowed = "OntoML's schema allows only capitals, digits, `_`, `.` and `:`";
            self.losses.note(format!("a code is written as it is, though {allowed}"));
        }
        // What is not defined has no `name_scope` in the XML, but its supplier is in its identifier.
        let class =
            if unit.position("name_scope").is_some() { unit.get("name_scope") } else { unit };
        let supplier = self.losses.carry(class, "defined_by");
        for (instance, attribute) in [(unit, "code"), (unit, "version"), (supplier, "code")] {
            self.losses.carry(instance, attribute);
        }
        if unit.get("revision").text() == Some(NO_REVISION) {
            self.losses.carry(unit, "revision");
        }
        Some(identifier)
    }

    fn identity(&mut self, tag: &mut Tag, unit: Node<'f>, concept: Concept) -> Option<()> {
        let identifier = self.identifier(unit)?;
        if self.dictionary.is_homonym(unit) {
            self.losses.note("a code that two classes use is written as CLASS.CODE".to_owned());
        }
        tag.set("id", Some(&identifier));
        if concept.has_scope() {
            let scope = self.losses.carry(unit, "name_scope");
            tag.children
                .push(Tag::new("name_scope").with("class_ref", Some(&self.identifier(scope)?)));
        }
        Some(())
    }

    fn wordings(&mut self, tag: &mut Tag, values: &[Node<'f>], name: &'static str) -> Option<()> {
        for &value in values {
            self.losses.carry_all(value);
            for (language, text) in dictionary::wordings(value) {
                let mut wording = Tag::leaf(name, text);
                set_language(&mut wording, language);
                tag.children.push(wording);
            }
        }
        tag.children.first().map(drop)
    }

    fn pairs(&mut self, tag: &mut Tag, pairs: Node<'f>) -> Option<()> {
        for pair in pairs.elements() {
            let [from, to] = pair.elements()[..] else { return None };
            let from = Tag::new("property").with("property_ref", Some(&self.identifier(from)?));
            let to = Tag::new("range").with("property_ref", Some(&self.identifier(to)?));
            tag.children
                .push(Tag::new("mapping").holding(Tag::new("domain").holding(from)).holding(to));
        }
        Some(())
    }

    fn files(&mut self, tag: &mut Tag, item: Node<'f>) -> Option<()> {
        if item.get("used_protocol").is_a("http_protocol") {
            let protocol = self.losses.carry(item, "used_protocol");
            self.losses.carry_all(protocol);
        }
        let content = self.losses.carry(item, "content");
        self.losses.carry_all(content.get("languages"));
        let mut languages = content.get("languages").get("language_codes").elements().into_iter();
        for group in self.losses.carry(content, "consists_of").elements() {
            let language = languages.next().and_then(dictionary::language);
            if group
                .get("character_encoding")
                .text()
                .is_some_and(|it| it.eq_ignore_ascii_case("utf-8"))
            {
                self.losses.carry(group, "character_encoding");
            }
            let mut files = self.losses.carry(group, "content_files").elements();
            files.sort_by_key(|file| file.index() != group.get("main_file").index());
            for file in files {
                let mut child = self.file(file)?;
                set_language(&mut child, language);
                tag.children.push(child);
            }
        }
        Some(())
    }

    fn file(&mut self, file: Node<'f>) -> Option<Tag> {
        let (address, name) =
            (file.get("file").text()?, self.losses.carry(file, "http_file_name").text());
        let remote = self.losses.carry(file, "remote_access").text();
        if remote.is_none() || name == Some(address) {
            self.losses.carry(file, "file");
        }
        let (mime, format) = media_type(name.unwrap_or(address));
        for (attribute, implied) in [("mime", mime), ("exchange_format", format)] {
            if file.get(attribute).text() == Some(implied) {
                self.losses.carry(file, attribute);
            }
        }
        let directory = self.losses.carry(file, "http_directory");
        self.losses.carry(directory, "class");
        let mut tag = Tag::new("file").holding(Tag::leaf("http_file", remote.unwrap_or(address)));
        tag.children.extend(name.map(|name| Tag::leaf("file_name", name)));
        tag.children.extend(
            self.losses.carry(directory, "name").text().map(|it| Tag::leaf("dir_name", it)),
        );
        Some(tag)
    }
}

/// Kinds of one entity differ in the kind of a value.
fn fits(instance: Node<'_>, kind: &Kind) -> bool {
    let agrees = |field: &Field| match field.form {
        Form::Nested(inner) if field.attribute == "type_structure" => {
            instance.get(field.attribute).is_a(inner.entity)
        }
        Form::Typed(_, Form::Integer) => instance.get(field.attribute).number().is_some(),
        _ => true,
    };
    kind.name != mapping::DRAFT_ONLY && instance.is_a(kind.entity) && kind.fields().all(agrees)
}

fn set_language(tag: &mut Tag, language: Option<Language<'_>>) {
    tag.set("language_code", language.map(|it| it.code));
    tag.set("country_code", language.and_then(|it| it.country));
}
