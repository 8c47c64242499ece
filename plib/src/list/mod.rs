//! The classes, properties and items of a file, alike for OntoML and both editions of Part 21.

mod items;

use foldhash::HashSet;
pub use items::{Item, ItemValue, Value};

use crate::dictionary::{self, Dictionary, Language, Wording};
use crate::instances::{Instances, Node};
use crate::{File, identifier};

/// A class that the file defines.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Class {
    /// As OntoML writes it.
    pub identifier: String,
    /// The identifier of its superclass, which the file need not define.
    pub parent: Option<String>,
    /// Its preferred name.
    pub name: String,
    /// Empty if it has none.
    pub short_name: String,
    /// Its other names.
    pub synonyms: Vec<String>,
}

/// A property that the file defines.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Property {
    /// As OntoML writes it.
    pub identifier: String,
    /// Its preferred name.
    pub name: String,
    /// The identifier of its name scope.
    pub class: String,
    /// Such as `real_measure`, or `list of string`. Named types are looked up.
    pub data_type: String,
    /// Its unit or its currency.
    pub unit: Option<String>,
    /// What its type allows; empty if it does not say.
    pub values: Vec<AllowedValue>,
}

/// One of the values that a property may have.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AllowedValue {
    /// The value, or a range such as `1..5`.
    pub code: String,
    /// What it means; empty if the file does not say.
    pub name: String,
}

/// A file's contents in one language, from [`File::listing`]. Each list is in the file's order.
pub struct Listing<'f> {
    file: &'f File,
    instances: Instances<'f>,
    language: Option<&'f str>,
}

struct Lister<'f> {
    listing: &'f Listing<'f>,
    dictionary: Dictionary<'f>,
}

impl File {
    /// `language` is a code such as `fr` or `en-GB`. A name that lacks it is given in English, or
    /// else in any language.
    pub fn listing<'f>(&'f self, language: Option<&'f str>) -> Listing<'f> {
        Listing { file: self, instances: Instances::new(self.exchange()), language }
    }
}

impl Listing<'_> {
    fn lister(&self) -> Lister<'_> {
        Lister { listing: self, dictionary: Dictionary::new(&self.instances) }
    }

    /// The codes of the languages that the file names, sorted, without their countries.
    pub fn languages(&self) -> Vec<&str> {
        let mut named = Vec::new();
        for list in self.instances.all("present_translations") {
            named.append(&mut list.get("language_codes").elements());
        }
        named.extend(
            self.instances.all("global_language_assignment").iter().map(|it| it.get("language")),
        );
        let mut codes: Vec<_> =
            named.into_iter().filter_map(dictionary::language).map(|it| it.code).collect();
        codes.sort_unstable();
        codes.dedup();
        codes
    }

    /// The classes.
    pub fn classes(&self) -> Vec<Class> {
        let lister = self.lister();
        self.instances.all("class").into_iter().map(|it| lister.class(it)).collect()
    }

    /// The properties.
    pub fn properties(&self) -> Vec<Property> {
        let lister = self.lister();
        self.instances.all("property_det").into_iter().map(|it| lister.property(it)).collect()
    }

    /// The items of each catalogue, then any that are in none and are not the value of another.
    pub fn items(&self) -> Vec<Item> {
        self.lister().items()
    }
}

impl<'f> Lister<'f> {
    fn identifier(&self, unit: Node<'f>) -> Option<String> {
        let spelling = match self.listing.file {
            File::Ontoml(document) => document.spelling(unit.id()?).map(str::to_owned),
            File::Part21(_) => None,
        };
        Some(identifier::shown(&spelling.or_else(|| self.dictionary.identifier(unit))?))
    }

    /// Lower is better. The code comes last, so that the order in the file makes no difference.
    fn rank(&self, language: Option<Language<'f>>) -> (u8, &'f str, Option<&'f str>) {
        let Some(Language { code, country }) = language else { return (0, "", None) };
        let mut wanted = self.listing.language.unwrap_or_default().split(['-', '_']);
        let is_wanted = wanted.next().is_some_and(|it| it.eq_ignore_ascii_case(code));
        let rank = match wanted.next().zip(country) {
            Some((wanted, country)) if is_wanted && wanted.eq_ignore_ascii_case(country) => 1,
            _ if is_wanted => 2,
            _ if code.eq_ignore_ascii_case("en") || code.eq_ignore_ascii_case("eng") => 3,
            _ => 4,
        };
        (rank, code, country)
    }

    fn best(&self, wordings: &[Wording<'f>]) -> Option<Wording<'f>> {
        let given = wordings.iter().filter(|it| !it.1.trim().is_empty());
        given.min_by_key(|it| self.rank(it.0)).copied()
    }

    fn text(&self, label: Node<'f>) -> String {
        self.best(&dictionary::wordings(label)).map_or("", |it| it.1.trim()).to_owned()
    }

    /// The preferred name of what a basic semantic unit identifies.
    fn name(&self, unit: Node<'f>) -> String {
        self.text(self.dictionary.definition(unit).get("names").get("preferred_name"))
    }

    fn class(&self, class: Node<'f>) -> Class {
        let names = class.get("names");
        let language =
            self.best(&dictionary::wordings(names.get("preferred_name"))).and_then(|it| it.0);
        let mut synonyms = Vec::new();
        for (own, text) in
            names.get("synonymous_names").elements().into_iter().flat_map(dictionary::wordings)
        {
            let is_shown =
                (own.is_none() || language.is_none() || own == language) && !text.trim().is_empty();
            synonyms.extend(is_shown.then(|| text.trim().to_owned()));
        }
        Class {
            identifier: self.identifier(class.get("identified_by")).unwrap_or_default(),
            parent: self.identifier(class.get("its_superclass")),
            name: self.text(names.get("preferred_name")),
            short_name: self.text(names.get("short_name")),
            synonyms,
        }
    }

    fn property(&self, property: Node<'f>) -> Property {
        let unit = property.get("identified_by");
        let types = self.dictionary.types_of(unit);
        let words = types
            .iter()
            .enumerate()
            .filter(|(at, it)| !it.is_a("named_type") || at + 1 == types.len());
        Property {
            identifier: self.identifier(unit).unwrap_or_default(),
            name: self.text(property.get("names").get("preferred_name")),
            class: self.identifier(unit.get("name_scope")).unwrap_or_default(),
            data_type: words.map(|(_, &it)| self.type_name(it)).collect::<Vec<_>>().join(" of "),
            unit: self.dictionary.units_of(unit).into_iter().next(),
            values: self.allowed_values(&types),
        }
    }

    fn type_name(&self, data_type: Node<'f>) -> String {
        let structure = data_type.get("type_structure");
        let entity = if structure.exists() { structure.entity() } else { data_type.entity() };
        let name = entity.trim_end_matches("_type").trim_end_matches("_data");
        let referred =
            |attribute: &str| self.identifier(data_type.get(attribute)).unwrap_or_default();
        match name {
            "class_instance" | "class_reference" => {
                format!("class_reference to {}", referred("domain"))
            }
            "named" => format!("named {}", referred("referred_type")),
            _ => name.to_owned(),
        }
    }

    /// The innermost type's own values, as the constraints on the way there narrow them.
    fn allowed_values(&self, types: &[Node<'f>]) -> Vec<AllowedValue> {
        let mut values = Vec::new();
        for data_type in types.iter().rev() {
            for value in data_type.get("domain").get("its_values").elements() {
                let code = value.get("value_code").scalar().unwrap_or_default().trim().to_owned();
                values.push(AllowedValue {
                    code,
                    name: self.text(value.get("meaning").get("preferred_name")),
                });
            }
            for constraint in data_type.get("constraints").elements() {
                let mut codes: Vec<_> = constraint
                    .get("subset")
                    .elements()
                    .into_iter()
                    .filter_map(Node::scalar)
                    .collect();
                if constraint.is_a("range_constraint") && values.is_empty() {
                    let ends = ["min_value", "max_value"]
                        .map(|it| constraint.get(it).scalar().unwrap_or_default());
                    codes.push(ends.join(".."));
                }
                if values.is_empty() {
                    values.extend(
                        codes.into_iter().map(|code| AllowedValue { code, name: String::new() }),
                    );
                } else if !codes.is_empty() {
                    let codes: HashSet<_> = codes.into_iter().collect();
                    values.retain(|value| codes.contains(&value.code));
                }
            }
        }
        values
    }
}
