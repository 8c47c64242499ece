//! What a dictionary's instances mean together: definitions, identifiers, wordings and units.

use foldhash::{HashMap, HashSet};

use crate::identifier::{self, Concept};
use crate::instances::{Instances, Node};

/// The most named types, aggregates and levels that a data type is followed through.
pub(crate) const MAX_TYPE_STEPS: usize = 32;

pub(crate) struct Dictionary<'f> {
    pub file: &'f Instances<'f>,
    /// By the index of the identifier.
    definitions: HashMap<u32, Node<'f>>,
    /// Identifiers that differ from an earlier one by their class alone.
    homonyms: HashSet<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Language<'f> {
    pub code: &'f str,
    pub country: Option<&'f str>,
}

/// A text, and its language if it names one.
pub(crate) type Wording<'f> = (Option<Language<'f>>, &'f str);

impl<'f> Dictionary<'f> {
    pub fn new(file: &'f Instances<'f>) -> Self {
        let (definitions, homonyms) = Default::default();
        let mut dictionary = Dictionary { file, definitions, homonyms };
        for element in file.all("dictionary_element") {
            if let Some(index) = element.get("identified_by").index() {
                dictionary.definitions.entry(index).or_insert(element);
            }
        }
        let mut seen = HashSet::default();
        for concept in Concept::ALL.into_iter().filter(|it| it.has_scope()) {
            for unit in file.all(concept.names().entity) {
                if !seen.insert(dictionary.identifier(unit)) {
                    dictionary.homonyms.extend(unit.index());
                }
            }
        }
        dictionary
    }

    /// The dictionary element that a basic semantic unit identifies.
    pub fn definition(&self, unit: Node<'f>) -> Node<'f> {
        let found = unit.index().and_then(|index| self.definitions.get(&index));
        found.copied().unwrap_or(self.file.nothing())
    }

    pub fn is_homonym(&self, unit: Node<'f>) -> bool {
        unit.index().is_some_and(|index| self.homonyms.contains(&index))
    }

    /// A basic semantic unit in OntoML's published form.
    pub fn identifier(&self, unit: Node<'f>) -> Option<String> {
        let concept = Concept::ALL.into_iter().find(|it| unit.is_a(it.names().entity))?;
        let code = unit.get("code").text()?;
        if concept == Concept::Supplier {
            return Some(identifier::authority(code));
        }
        let class = if concept.has_scope() { unit.get("name_scope") } else { unit };
        let supplier = class.get("defined_by").get("code").text();
        let authority = identifier::authority(supplier.unwrap_or(identifier::UNKNOWN));
        let (space, version) = (concept.names().code_space, unit.get("version").text()?);
        Some(match class.get("code").text().filter(|_| self.is_homonym(unit)) {
            Some(class) => format!("{authority}#{space}{class}.{code}#{version}"),
            None => format!("{authority}#{space}{code}#{version}"),
        })
    }

    /// A property's data type, then each that it names or is made of.
    pub fn types_of(&self, property: Node<'f>) -> Vec<Node<'f>> {
        let mut types = Vec::new();
        let mut next = self.definition(property).get("domain");
        while next.exists() && types.len() < MAX_TYPE_STEPS {
            types.push(next);
            let named = self.definition(next.get("referred_type")).get("type_definition");
            let members = next.get("type_structure").get("value_type");
            next = [named, members]
                .into_iter()
                .find(|it| it.exists())
                .unwrap_or(next.get("value_type"));
        }
        types
    }

    /// The ways to write a property's unit or currency, the best first.
    pub fn units_of(&self, property: Node<'f>) -> Vec<String> {
        let Some(data_type) = self.types_of(property).pop() else { return Vec::new() };
        let unit = data_type.get("unit");
        let names = [
            unit.get("string_representation").get("text_representation").scalar(),
            symbol(unit.get("structured_representation")),
            data_type.get("unit_id").scalar(),
            data_type.get("currency").scalar(),
        ];
        let names = names.iter().flatten().map(|name| name.trim().to_owned());
        names.filter(|name| !name.is_empty()).collect()
    }

    /// The items that are the value of a property, or a member of one.
    pub fn nested_items(&self) -> HashSet<u32> {
        let mut values = Vec::new();
        for holder in self.file.all("property_value") {
            values.push(holder.get("its_value"));
        }
        for holder in self.file.all("aggregate_value") {
            values.append(&mut holder.get("values").elements());
        }
        values
            .into_iter()
            .filter(|it| it.is_a("dic_class_instance"))
            .filter_map(Node::index)
            .collect()
    }
}

/// A language is a string in the first edition, and an instance in the second.
pub(crate) fn language(node: Node<'_>) -> Option<Language<'_>> {
    let code = node.text().or(node.get("language_id").text())?;
    Some(Language { code, country: node.get("country_id").text() })
}

/// The wordings of a label, a text, a synonym or a string value.
pub(crate) fn wordings(node: Node<'_>) -> Vec<Wording<'_>> {
    if let Some(text) = node.text().or(node.get("l").text()) {
        return vec![(language(node.get("language")), text)];
    }
    let mut languages = node.get("languages").get("language_codes").elements().into_iter();
    let mut wordings = Vec::new();
    for attribute in ["labels", "texts", "string_values"] {
        for text in node.get(attribute).elements() {
            wordings.push((languages.next().and_then(language), text.text().unwrap_or_default()));
        }
    }
    wordings
}

/// Such as `mm`, or `m.s^-2`.
pub(crate) fn symbol(unit: Node<'_>) -> Option<String> {
    if !unit.is_a("derived_unit") {
        return named_symbol(unit);
    }
    let mut factors = Vec::new();
    for element in unit.get("elements").elements() {
        let name = named_symbol(element.get("unit"))?;
        let exponent = element.get("exponent").number()?;
        factors.push(if exponent == 1.0 { name } else { format!("{name}^{exponent}") });
    }
    Some(factors.join("."))
}

fn named_symbol(unit: Node<'_>) -> Option<String> {
    const SYMBOLS: &str = "EXA E PETA P TERA T GIGA G MEGA M KILO k HECTO h DECA da DECI d \
        CENTI c MILLI m MICRO µ NANO n PICO p FEMTO f ATTO a METRE m GRAM g SECOND s AMPERE A \
        KELVIN K MOLE mol CANDELA cd RADIAN rad STERADIAN sr HERTZ Hz NEWTON N PASCAL Pa JOULE J \
        WATT W COULOMB C VOLT V FARAD F OHM Ω SIEMENS S WEBER Wb TESLA T HENRY H \
        DEGREE_CELSIUS °C LUMEN lm LUX lx BECQUEREL Bq GRAY Gy SIEVERT Sv";
    let short = |name: &str| SYMBOLS.split(' ').skip_while(|it| *it != name).nth(1);
    let Some(name) = unit.get("name").item() else { return unit.get("name").scalar() };
    Some([unit.get("prefix").item().map_or(Some(""), short)?, short(name)?].concat())
}
