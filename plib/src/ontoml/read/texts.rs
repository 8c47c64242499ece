//! Labels, texts and their languages. Equal languages, and equal lists of them, are one instance.

use express_runtime::Code;
use foldhash::HashMap;

use super::Reader;
use super::output::{Record, Spelled, list, reference, string, typed};
use crate::ontoml::element::Element;
use crate::ontoml::findings::quote;

/// The id of a `language_code`. Lists are sorted by it, so the order in the XML makes no difference.
pub(super) type Language = u32;

/// ISO 639's code for a language that is not stated.
pub(in crate::ontoml) const UNDETERMINED: &str = "und";

#[derive(Default)]
pub(super) struct Languages {
    codes: HashMap<String, Language>,
    lists: HashMap<Vec<Language>, u32>,
    pub global: Option<Language>,
    /// Those of the last preferred name, each with whether it is empty there.
    of_name: Vec<(Language, bool)>,
}

pub(super) type Wording<'e> = (Option<Language>, &'e str);

/// How one kind of text is stored: plain, then the entity and attribute of its translations.
pub(super) type Storage = (&'static str, &'static str, &'static str);

pub(super) const LABEL: Storage = ("LABEL", "translated_label", "labels");
const TEXT: Storage = ("TEXT", "translated_text", "texts");
pub(super) const STRING: Storage = ("STRING_VALUE", "translated_string_value", "string_values");

impl<'s> Reader<'s> {
    pub fn language(&mut self, code: &str, country: Option<&str>, at: u32) -> Language {
        let with_country = country.map(|country| format!("{code}\0{country}"));
        let key = with_country.as_deref().unwrap_or(code);
        if let Some(&known) = self.languages.codes.get(key) {
            return known;
        }
        let mut record = Record::new("language_code", at).with("language_id", string(code));
        country.into_iter().for_each(|country| record.set("country_id", string(country)));
        let id = self.output.reserve();
        self.output.write(id, record);
        self.languages.codes.insert(key.to_owned(), id);
        id
    }

    /// The language that an element's attributes name.
    pub fn language_of(&mut self, element: &Element<'s>) -> Option<Language> {
        let code = element.attribute("language_code").filter(|it| !it.is_empty())?;
        let country = element.attribute("country_code").filter(|it| !it.is_empty());
        Some(self.language(code, country.map(|it| &**it), element.at))
    }

    /// For an element that is only a language.
    pub fn stated_language(&mut self, element: &Element<'s>) -> Option<Spelled> {
        let language = self.language_of(element);
        Some(reference(language.unwrap_or_else(|| self.language(UNDETERMINED, None, element.at))))
    }

    pub fn default_language(&mut self, at: u32) -> Language {
        self.languages.global.unwrap_or_else(|| self.language(UNDETERMINED, None, at))
    }

    /// A `present_translations`.
    pub fn translations(&mut self, languages: Vec<Language>, at: u32) -> Spelled {
        if let Some(&known) = self.languages.lists.get(&languages) {
            return reference(known);
        }
        let codes: Vec<_> = languages.iter().map(|&language| reference(language)).collect();
        let id = self.output.reserve();
        self.output.write(
            id,
            Record::new("present_translations", at).with("language_codes", list(&codes)),
        );
        self.languages.lists.insert(languages, id);
        reference(id)
    }

    /// The languages of the last preferred name, if it is translated.
    pub fn languages_of_name(&mut self, at: u32) -> Option<Spelled> {
        let languages: Vec<_> = self.languages.of_name.iter().map(|it| it.0).collect();
        (!languages.is_empty()).then(|| self.translations(languages, at))
    }

    /// The children called `name`, or else the element's own text, as the draft has it.
    fn wordings<'e>(&mut self, element: &'e Element<'s>, name: &str) -> Vec<Wording<'e>> {
        let children = element.each(name);
        if children.is_empty() {
            return vec![(None, element.text())];
        }
        children.into_iter().map(|child| (self.language_of(child), child.text())).collect()
    }

    /// Leaves one wording with no language, or one for each language, in order.
    pub fn arrange(&mut self, element: &Element<'s>, wordings: &mut Vec<Wording<'_>>) {
        if wordings.len() < 2 {
            return;
        }
        let is_translated = wordings.iter().any(|it| it.0.is_some());
        if is_translated {
            wordings.retain(|it| it.0.is_some() || !it.1.is_empty());
            wordings.iter_mut().for_each(|it| it.0 = it.0.or(self.languages.global));
        }
        wordings.sort_by_key(|it| (it.0, it.1.is_empty()));
        let mut is_ambiguous = false;
        wordings.dedup_by(|later, first| {
            is_ambiguous |= later.0 == first.0 && !later.1.is_empty();
            later.0 == first.0
        });
        let name = || quote(&element.name);
        if is_ambiguous {
            let message = format!("{} has two wordings in one language", name());
            self.findings.add(Code::DuplicateElement, element.at, message);
        }
        if is_translated && wordings[0].0.is_none() {
            let message = format!("{} is translated, but one wording names no language", name());
            self.findings.add(Code::MissingValue, element.at, message);
            wordings.remove(0);
        }
    }

    pub fn store(
        &mut self,
        wordings: &[Wording<'_>],
        storage: Storage,
        at: u32,
    ) -> Option<Spelled> {
        let (plain, entity, attribute) = storage;
        if let (None, text) = wordings.first()? {
            return Some(typed(plain, &string(text)));
        }
        let texts: Vec<_> = wordings.iter().map(|it| string(it.1)).collect();
        let languages = self.translations(wordings.iter().filter_map(|it| it.0).collect(), at);
        Some(self.output.add(
            Record::new(entity, at).with(attribute, list(&texts)).with("languages", languages),
        ))
    }

    /// `None` if there is not even an empty one.
    fn arranged<'e>(&mut self, element: &'e Element<'s>, name: &str) -> Option<Vec<Wording<'e>>> {
        if element.peek(name).is_none() && element.text().trim().is_empty() {
            self.missing(element, name);
            return None;
        }
        let mut wordings = self.wordings(element, name);
        self.arrange(element, &mut wordings);
        Some(wordings)
    }

    pub fn label(&mut self, element: &Element<'s>) -> Option<Spelled> {
        let wordings = self.arranged(element, "label")?;
        self.store(&wordings, LABEL, element.at)
    }

    pub fn paragraph(&mut self, element: &Element<'s>) -> Option<Spelled> {
        let wordings = self.arranged(element, "text")?;
        self.store(&wordings, TEXT, element.at)
    }

    /// The names of something that has none in the XML.
    pub fn made_names(&mut self, name: &str, short_name: Option<&str>, at: u32) -> Spelled {
        let mut record =
            Record::new("item_names", at).with("preferred_name", typed(LABEL.0, &string(name)));
        short_name.into_iter().for_each(|it| record.set("short_name", typed(LABEL.0, &string(it))));
        self.output.add(record)
    }

    pub fn preferred_name(&mut self, element: &Element<'s>) -> Option<Spelled> {
        self.languages.of_name.clear();
        let wordings = self.arranged(element, "label")?;
        let languages = wordings.iter().filter_map(|it| Some((it.0?, it.1.is_empty())));
        self.languages.of_name.extend(languages);
        self.store(&wordings, LABEL, element.at)
    }

    /// It must have the languages of the preferred name, but an empty label says nothing either way.
    pub fn short_name(&mut self, element: &Element<'s>) -> Option<Spelled> {
        let mut wordings = self.wordings(element, "label");
        let of_name = &self.languages.of_name;
        wordings.retain(|it| !it.1.is_empty() || of_name.iter().any(|name| Some(name.0) == it.0));
        if wordings.iter().all(|it| it.1.is_empty()) {
            return None;
        }
        if wordings.iter().all(|it| it.0.is_some()) {
            wordings.extend(of_name.iter().filter(|name| name.1).map(|name| (Some(name.0), "")));
        }
        self.arrange(element, &mut wordings);
        self.store(&wordings, LABEL, element.at)
    }

    pub fn synonyms(&mut self, element: &Element<'s>) -> Spelled {
        let mut members = Vec::new();
        for (language, text) in self.wordings(element, "label") {
            members.push(match language {
                _ if text.is_empty() => continue,
                None => typed(LABEL.0, &string(text)),
                Some(language) => {
                    let record =
                        Record::new("label_with_language", element.at).with("l", string(text));
                    self.output.add(record.with("language", reference(language)))
                }
            });
        }
        list(&members)
    }
}
