//! The items of a catalogue, as ISO 29002-10 writes them.

use express_runtime::Code;
use foldhash::HashMap;

use super::output::{Record, Spelled, boolean, list, reference, string};
use super::{Reader, Shape, texts};
use crate::identifier::Concept;
use crate::ontoml::element::Element;
use crate::ontoml::findings::quote;
use crate::ontoml::mapping::Link;
use crate::ontoml::simple;

/// By `local_id`: an item's instance, and the first reference to it until it is met.
pub(super) type LocalIds = HashMap<String, (u32, Option<u32>)>;

impl<'s> Reader<'s> {
    pub fn population(&mut self, population: &Element<'s>, entity: &str) -> Spelled {
        let mut members = Vec::new();
        self.each_part(population, "item", &mut |reader, item| {
            let instance = reader.item(item, entity);
            // A dependent item is there only to be the value of another's property.
            members.extend((!reader.flag(item, "is_dependent")).then_some(instance));
        });
        list(&members)
    }

    fn flag(&mut self, element: &Element<'s>, name: &str) -> bool {
        let Some(text) = element.attribute(name) else { return false };
        simple::boolean(text).unwrap_or_else(|| {
            self.misfit(element, &format!("true or false as its {name}"), text);
            false
        })
    }

    fn item(&mut self, item: &Element<'s>, entity: &str) -> Spelled {
        let mut record = Record::new(entity, item.at);
        let class = self.referred(item, Concept::Class, Link::Plain).or(self.owner);
        record.put("class_def", class.map(|class| self.concepts.reference(class)), item.at);
        let mut cases = Vec::new();
        for case in item.each("classification_ref") {
            cases.push(self.identify(
                Concept::Class,
                &case.text().trim().to_owned().into(),
                case.at,
            ));
        }
        record.set("case_of", self.concepts.references(&cases));
        record.set("properties", self.property_values(item, "property_value"));
        // The kind of catalogue says as much.
        item.attribute("is_model");
        if record.takes("is_global_id") {
            record.set("is_global_id", boolean(self.flag(item, "is_global_id")));
            self.designate(&mut record, item);
        }
        let id = self.item_id(item);
        self.output.write(id, record);
        reference(id)
    }

    /// The model has one name and number from the supplier; further references stay unread.
    fn designate(&mut self, record: &mut Record, item: &Element<'s>) {
        let references = item.each("reference");
        for other in references.iter().skip(1) {
            other.settle();
            self.findings
                .unmapped(other.at, "a second `reference` has no place in the model".to_owned());
        }
        let number = references.first().and_then(|it| it.attribute("reference_number"));
        let number = number.filter(|it| !it.is_empty());
        if let Some(number) =
            number.or_else(|| item.attribute("information_supplier_reference_string"))
        {
            record.set("supplier_identification", string(number));
        }
        if let Some(designation) = references.first().and_then(|it| it.child("designation")) {
            let label = self.international_text(designation, texts::LABEL);
            record.put("supplier_designation", label, designation.at);
        }
    }

    fn item_id(&mut self, item: &Element<'s>) -> u32 {
        let Some(local) = item.attribute("local_id") else { return self.output.reserve() };
        let id = match self.local_ids.get(&**local) {
            Some(&(id, Some(_))) => id,
            Some(_) => {
                self.findings.add(
                    Code::DuplicateId,
                    item.at,
                    format!("two items are {}", quote(local)),
                );
                return self.output.reserve();
            }
            None => self.output.reserve(),
        };
        self.local_ids.insert(local.to_string(), (id, None));
        id
    }

    pub fn item_reference(&mut self, element: &Element<'s>) -> Option<Spelled> {
        let local = self.required_attribute(element, "item_local_ref")?.to_string();
        let entry = self
            .local_ids
            .entry(local)
            .or_insert_with(|| (self.output.reserve(), Some(element.at)));
        Some(reference(entry.0))
    }

    pub fn report_missing_items(&mut self) {
        for (local, &(_, mention)) in &self.local_ids {
            if let Some(at) = mention {
                self.findings.add(
                    Code::DanglingReference,
                    at,
                    format!("no item has the local_id {}", quote(local)),
                );
            }
        }
    }

    /// An item that is written where it is used.
    pub fn composite(&mut self, element: &Element<'s>, shape: &Shape) -> Option<Spelled> {
        let &Shape::Item(class) = shape else { return None };
        let record = Record::new("dic_item_instance", element.at)
            .with("class_def", self.concepts.reference(class));
        let record = record.with("properties", self.property_values(element, "field"));
        Some(self.output.add(record))
    }

    fn property_values(&mut self, parent: &Element<'s>, name: &str) -> Spelled {
        let mut values = Vec::new();
        for element in parent.each(name) {
            let Some(property) = self.referred(element, Concept::Property, Link::Subject) else {
                element.settle();
                continue;
            };
            let environment = element.child("environment");
            let entity = if environment.is_some() {
                "context_dependent_property_value"
            } else {
                "property_value"
            };
            let mut record =
                Record::new(entity, element.at).with("prop_def", self.concepts.reference(property));
            record.put("its_value", self.held_value(element, &Shape::Named(property)), element.at);
            if let Some(environment) = environment {
                record.put(
                    "the_context",
                    Some(self.property_values(environment, "property_value")),
                    environment.at,
                );
            }
            values.push(self.output.add(record));
        }
        list(&values)
    }
}
