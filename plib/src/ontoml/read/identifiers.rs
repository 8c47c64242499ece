//! Reads identifiers: one basic semantic unit for each, however it is spelled.

use std::borrow::Cow;

use express_runtime::Code;

use super::concepts::{Entry, Key};
use super::output::{Record, Spelled, string};
use super::{NO_REVISION, Reader, Shape};
use crate::identifier::{self, Concept, UNKNOWN};
use crate::ontoml::element::Element;
use crate::ontoml::findings::quote;
use crate::ontoml::mapping::Link;

impl<'s> Reader<'s> {
    fn new_entry(&mut self, concept: Concept, supplier: Key, code: Cow<'s, str>, at: u32) -> Key {
        let key = self.concepts.all.len() as Key;
        let first = *self.concepts.by_code.entry((concept, supplier, code.clone())).or_insert(key);
        let next = if first == key { None } else { self.concepts[first].next.replace(key) };
        self.concepts.all.push(Entry {
            concept,
            id: self.output.reserve(),
            at,
            spelling: "".into(),
            code,
            version: "".into(),
            supplier,
            scope: None,
            superclass: None,
            definition: None,
            user: None,
            next,
            is_homonym: false,
        });
        key
    }

    pub fn supplier(&mut self, authority: &str, at: u32) -> Key {
        if let Some(&key) = self.concepts.suppliers.get(authority) {
            return key;
        }
        let code: Cow<'s, str> = identifier::supplier_code(authority).into();
        let known = self.concepts.by_code.get(&(Concept::Supplier, 0, code.clone())).copied();
        let key = known.unwrap_or_else(|| self.new_entry(Concept::Supplier, 0, code, at));
        self.concepts[key].spelling = authority.to_owned().into();
        self.concepts.suppliers.insert(authority.to_owned(), key);
        key
    }

    /// A class by its code alone. The first identifier with that code gives it a version.
    fn class_by_code(&mut self, supplier: Key, code: Cow<'s, str>, at: u32) -> Key {
        let known = self.concepts.by_code.get(&(Concept::Class, supplier, code.clone())).copied();
        known.unwrap_or_else(|| self.new_entry(Concept::Class, supplier, code, at))
    }

    /// What an identifier names.
    #[expect(clippy::ptr_arg, reason = "the parts of borrowed text are borrowed too")]
    pub fn identify(&mut self, concept: Concept, spelling: &Cow<'s, str>, at: u32) -> Key {
        let known = self.concepts.all.len() as Key;
        let key = match (concept, spelling) {
            (Concept::Supplier, _) => self.supplier(spelling, at),
            (_, Cow::Borrowed(text)) => {
                let parts = identifier::split(text, concept);
                let names = [parts.code, parts.version].map(Cow::Borrowed);
                self.entry(concept, parts.authority, parts.class.map(Cow::Borrowed), names, at)
            }
            (_, Cow::Owned(text)) => {
                let (parts, own) =
                    (identifier::split(text, concept), |it: &str| it.to_owned().into());
                let names = [parts.code, parts.version].map(own);
                self.entry(concept, parts.authority, parts.class.map(own), names, at)
            }
        };
        if key >= known || self.concepts[key].spelling.is_empty() {
            self.concepts[key].spelling = spelling.clone();
            if !identifier::is_published(spelling, concept)
                && !identifier::is_draft(spelling, concept)
            {
                let what = concept.names().element;
                let message = format!(
                    "the identifier of a {what} has neither of OntoML's forms, and is read as it stands"
                );
                self.findings.once(Code::Encoding, at, message);
            }
        }
        key
    }

    fn entry(
        &mut self,
        concept: Concept,
        authority: &str,
        class: Option<Cow<'s, str>>,
        [code, version]: [Cow<'s, str>; 2],
        at: u32,
    ) -> Key {
        let supplier = self.supplier(authority, at);
        let mut next = self.concepts.by_code.get(&(concept, supplier, code.clone())).copied();
        let mut is_homonym = false;
        while let Some(key) = next {
            let entry = &self.concepts[key];
            let own_class = entry.scope.map(|scope| &self.concepts[scope].code);
            let is_elsewhere =
                class.as_ref().zip(own_class).is_some_and(|(one, other)| one != other);
            if entry.version == version && !is_elsewhere {
                return key;
            } else if entry.version.is_empty() && entry.spelling.is_empty() {
                self.concepts[key].version = version;
                return key;
            }
            is_homonym |= entry.version == version;
            next = entry.next;
        }
        let scope = class.map(|class| self.class_by_code(supplier, class, at));
        let key = self.new_entry(concept, supplier, code, at);
        let entry = &mut self.concepts[key];
        (entry.version, entry.scope, entry.is_homonym) = (version, scope, is_homonym);
        key
    }

    /// What an element such as `<its_superclass class_ref=".."/>` refers to.
    pub fn referred(&mut self, element: &Element<'s>, concept: Concept, link: Link) -> Option<Key> {
        let spelling = self.required_attribute(element, concept.names().reference)?;
        let key = self.identify(concept, spelling, element.at);
        match (link, self.owner) {
            (Link::Owner, _) => self.owner = Some(key),
            (Link::Superclass, Some(owner)) => self.concepts[owner].superclass = Some(key),
            (Link::Subject, _) => self.expected = Shape::Named(key),
            (Link::Plain, _) | (_, None) => {}
            (_, Some(owner)) => self.concepts.links.push((owner, link, key)),
        }
        let entry = &mut self.concepts[key];
        if entry.user.is_none_or(|(earlier, _)| link < earlier) {
            entry.user = self.owner.map(|owner| (link, owner)).or(entry.user);
        }
        Some(key)
    }

    /// Reads the `id` of a definition, which becomes the owner of what follows.
    pub fn identity(&mut self, element: &Element<'s>, concept: Concept) -> Spelled {
        let key = match self.required_attribute(element, "id") {
            Some(spelling) => self.identify(concept, spelling, element.at),
            None if concept == Concept::Supplier => self.supplier(UNKNOWN, element.at),
            None => {
                let names = [format!("AT_{}", element.at).into(), "1".into()];
                self.entry(concept, UNKNOWN, None, names, element.at)
            }
        };
        self.owner = Some(key);
        if self.concepts[key].definition.is_some() {
            let message = format!("{} is defined twice", quote(&self.concepts[key].spelling));
            self.findings.add(Code::DuplicateId, element.at, message);
            self.redefined.push(self.concepts[key].id);
        } else {
            self.concepts[key].at = element.at;
        }
        if concept.has_scope() {
            self.name_scope(element, key);
        }
        self.concepts.reference(key)
    }

    fn name_scope(&mut self, element: &Element<'s>, key: Key) {
        let Some(child) = element.child("name_scope") else {
            if self.concepts[key].scope.is_none() {
                self.missing(element, "name_scope");
            }
            return;
        };
        let Some(scope) = self.referred(child, Concept::Class, Link::Plain) else { return };
        let (entry, class) = (&self.concepts[key], &self.concepts[scope]);
        if class.supplier != entry.supplier {
            let message = "the name scope is of another supplier than the identifier, and the model keeps only the former";
            self.findings.unmapped(child.at, message.to_owned());
        }
        if entry.scope.is_some_and(|named| self.concepts[named].code != class.code) {
            let message = "the name scope is not the class that the identifier names".to_owned();
            return self.findings.add(Code::WrongType, child.at, message);
        }
        self.concepts[key].scope = Some(scope);
    }

    /// The published form of identifier does not name the class of what a file does not define.
    pub fn assume_scopes(&mut self) {
        for key in 0..self.concepts.all.len() as Key {
            let Entry { concept, scope, supplier, at, definition, .. } = self.concepts[key];
            if !concept.has_scope() || scope.is_some() {
                continue;
            }
            let likely = self.concepts.likely_scope(key);
            let scope = likely.unwrap_or_else(|| self.class_by_code(supplier, UNKNOWN.into(), at));
            self.concepts[key].scope = Some(scope);
            if definition.is_none() {
                let what = concept.names().element;
                let message =
                    format!("a {what} is used but not defined, so its name scope is assumed");
                self.findings.unmapped(at, message);
            }
        }
    }

    /// `revision` is that of the file's own dictionary, which has this key.
    pub fn write_identifiers(&mut self, own: Option<(Key, Option<Spelled>, u32)>) {
        for (key, entry) in (0..).zip(&self.concepts.all) {
            let mut record = Record::new(entry.concept.names().entity, entry.at);
            let class = entry.scope.filter(|_| entry.is_homonym).map(|it| &self.concepts[it].code);
            record.set(
                "code",
                match class {
                    Some(class) => string(&format!("{class}.{}", entry.code)),
                    None => string(&entry.code),
                },
            );
            if entry.concept != Concept::Supplier {
                let is_unstated = entry.spelling.is_empty() && entry.version.is_empty();
                record.set("version", string(if is_unstated { "1" } else { &entry.version }));
            }
            match (entry.concept, entry.scope) {
                (Concept::Supplier, _) => {}
                (_, Some(scope)) => record.set("name_scope", self.concepts.reference(scope)),
                (_, None) => record.set("defined_by", self.concepts.reference(entry.supplier)),
            }
            match &own {
                Some((own, revision, at)) if *own == key => {
                    record.put("revision", revision.clone(), *at)
                }

                _ if entry.concept == Concept::Dictionary => {
                    record.set("revision", string(NO_REVISION))
                }
                _ => {}
            }
            self.output.write(entry.id, record);
        }
    }
}
