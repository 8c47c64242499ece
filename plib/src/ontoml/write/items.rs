//! Items and their values, as ISO 29002-10 writes them.

use express_part21::Parameter;

use super::{Tag, Writer};
use crate::dictionary;
use crate::instances::Node;
use crate::ontoml::simple;

/// What a property says about its values.
struct Context<'f> {
    /// The type of a value, or of the members of one.
    data_type: Node<'f>,
    unit: Option<String>,
}

impl<'f> Writer<'f> {
    /// The items that are only values of others come after the members.
    pub fn population(&mut self, tag: &mut Tag, members: &[Node<'f>]) {
        for &member in members {
            tag.children.extend(self.item(member));
        }
        while let Some(nested) = self.pending_items.pop() {
            tag.children.extend(self.item(nested).map(|it| it.with("is_dependent", Some("true"))));
        }
    }

    fn item(&mut self, item: Node<'f>) -> Option<Tag> {
        self.renew_budget();
        let class = self.identifier(item.get("class_def"))?;
        self.losses.carry(item, "class_def");
        let mut tag = Tag::new("cat:item").with("class_ref", Some(&class));
        if self.nested_items.remove(&item.index()?) {
            tag.set("local_id", local_id(item).as_deref());
        }
        let is_global = self.losses.carry(item, "is_global_id").boolean() == Some(true);
        tag.set("is_global_id", is_global.then_some("true"));
        tag.set("is_model", item.is_a("dic_f_model_instance").then_some("true"));
        for case in self.losses.carry(item, "case_of").elements() {
            tag.children
                .extend(self.identifier(case).map(|it| Tag::leaf("cat:classification_ref", &it)));
        }
        let number = self.losses.carry(item, "supplier_identification").text();
        let designation = self.losses.carry(item, "supplier_designation");
        if number.is_some() || designation.exists() {
            let mut reference =
                Tag::new("cat:reference").with("reference_number", number.or(Some("")));
            reference.children.extend(
                designation
                    .exists()
                    .then(|| self.international_text("cat:designation", designation)),
            );
            tag.children.push(reference);
        }
        for value in self.losses.carry(item, "properties").elements() {
            let Some(mut child) = self.property_value("cat:property_value", value) else {
                continue;
            };
            let mut environment = Tag::new("val:environment");
            for condition in self.losses.carry(value, "the_context").elements() {
                environment.children.extend(self.property_value("val:property_value", condition));
            }
            child.children.extend((!environment.children.is_empty()).then_some(environment));
            tag.children.push(child);
        }
        Some(tag)
    }

    fn property_value(&mut self, name: &'static str, holder: Node<'f>) -> Option<Tag> {
        let property = self.identifier(holder.get("prop_def"))?;
        let [unit, value] = ["prop_def", "its_value"].map(|it| self.losses.carry(holder, it));
        Some(
            Tag::new(name)
                .with("property_ref", Some(&property))
                .holding(self.value_of(unit, value)),
        )
    }

    pub fn value_of(&mut self, property: Node<'f>, value: Node<'f>) -> Tag {
        let data_type =
            self.dictionary.types_of(property).pop().unwrap_or(self.dictionary.file.nothing());
        let context =
            Context { data_type, unit: self.dictionary.units_of(property).into_iter().next() };
        self.primitive(value, &context)
    }

    /// What ISO 29002 has no form for is null. It stays uncarried, and so is reported.
    fn primitive(&mut self, value: Node<'f>, context: &Context<'f>) -> Tag {
        let is = |entity: &str| context.data_type.is_a(entity);
        let unit = context.unit.as_deref();
        if let Some(text) = value.scalar() {
            return match number(value) {
                _ if is("non_quantitative_code_type") && value.text().is_some() => {
                    controlled(&text)
                }
                _ if is("non_quantitative_int_type") => controlled(&text),
                Some(number) if is("int_currency_type") || is("real_currency_type") => {
                    Tag::new("val:currency_value").with("currency_code", unit).holding(number)
                }
                Some(number) if unit.is_some() => Tag::new("val:measure_single_number_value")
                    .with("UOM_code", unit)
                    .holding(number),
                Some(number) => number,
                None if is("date_data_type") && simple::date(&text).is_some() => {
                    Tag::leaf("val:date_value", &text)
                }
                None if is("time_data_type") && simple::time(&text).is_some() => {
                    Tag::leaf("val:time_value", &text)
                }
                None if is("date_time_data_type") && simple::date_time(&text).is_some() => {
                    Tag::leaf("val:date_time_value", &text)
                }
                None => Tag::leaf("val:string_value", &text),
            };
        }
        match value.boolean() {
            Some(boolean) => Tag::leaf("val:boolean_value", &boolean.to_string()),
            None => self.compound(value, context).unwrap_or_else(|| Tag::new("val:null_value")),
        }
    }

    fn compound(&mut self, value: Node<'f>, context: &Context<'f>) -> Option<Tag> {
        if value.is_a("translated_string_value") {
            return Some(
                Tag::new("val:localized_text_value")
                    .holding(self.international_text("val:content", value)),
            );
        } else if value.is_a("dic_class_instance") {
            if self.placed_items.insert(value.index()?) {
                self.pending_items.push(value);
            }
            return Some(
                Tag::new("val:item_reference_value")
                    .with("item_local_ref", local_id(value).as_deref()),
            );
        } else if value.is_a("level_spec_value") {
            let mut tag = Tag::new("val:measure_qualified_number_value")
                .with("UOM_code", context.unit.as_deref());
            for (level, given) in
                simple::LEVELS.into_iter().zip(self.losses.carry(value, "values").elements())
            {
                let qualified = Tag::new("val:qualified_value")
                    .with("qualifier_code", Some(&level.to_uppercase()));
                tag.children.extend(number(given).map(|it| qualified.holding(it)));
            }
            return Some(tag).filter(|tag| !tag.children.is_empty());
        } else if value.is_a("null_value") {
            self.losses.carry_all(value);
        }
        value.is_a("aggregate_entity_instance_value").then_some(())?;
        let aggregate = self.losses.carry(value, "the_value");
        let mut tag = Tag::new(match aggregate.entity() {
            "list_value" | "array_value" => "val:sequence_value",
            "bag_value" => "val:bag_value",
            _ => "val:set_value",
        });
        // An array's bounds are those of its type.
        let [members, ..] =
            ["values", "bound_1", "bound_2"].map(|it| self.losses.carry(aggregate, it));
        self.descend()?;
        for member in members.elements() {
            tag.children.push(self.primitive(member, context));
        }
        self.depth -= 1;
        Some(tag)
    }

    fn international_text(&mut self, name: &'static str, value: Node<'f>) -> Tag {
        self.losses.carry_all(value);
        let mut tag = Tag::new(name);
        for (language, text) in dictionary::wordings(value) {
            let mut local = Tag::new("bas:local_string").holding(Tag::leaf("bas:content", text));
            local.children.extend(language.map(|it| Tag::leaf("bas:language_code", it.code)));
            local.children.extend(
                language.and_then(|it| it.country).map(|it| Tag::leaf("bas:country_code", it)),
            );
            tag.children.push(local);
        }
        tag
    }
}

fn local_id(item: Node<'_>) -> Option<String> {
    item.id().map(|id| format!("item{id}"))
}

fn controlled(code: &str) -> Tag {
    Tag::new("val:controlled_value").with("value_code", Some(code))
}

fn number(value: Node<'_>) -> Option<Tag> {
    match value.parameter {
        Parameter::Integer(integer) => Some(Tag::leaf("val:integer_value", &integer.to_string())),
        Parameter::Real(real) => Some(Tag::leaf("val:real_value", &format!("{real:?}"))),
        _ => None,
    }
}
