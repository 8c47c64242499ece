//! The values of ISO 29002-10, as the model's primitive values.

use express_runtime::Code;

use super::output::{Record, Spelled, boolean, list, real, string, typed};
use super::{Reader, Shape, texts};
use crate::ontoml::element::Element;
use crate::ontoml::findings::quote;
use crate::ontoml::simple;

#[derive(Clone, Copy)]
enum Number {
    Integer(i64),
    Real(f64),
}

impl Number {
    /// An integer is also a real, if that is what the property has.
    fn fitted(self, shape: &Shape) -> Number {
        match (self, shape) {
            (Number::Integer(integer), Shape::Real) => Number::Real(integer as f64),
            _ => self,
        }
    }

    fn spelled(self) -> Spelled {
        match self {
            Number::Integer(integer) => integer.to_string(),
            Number::Real(number) => real(number),
        }
    }

    fn value(self) -> Spelled {
        let is_integer = matches!(self, Number::Integer(_));
        typed(if is_integer { "INTEGER_VALUE" } else { "REAL_VALUE" }, &self.spelled())
    }
}

impl<'s> Reader<'s> {
    /// One end of a range. XML has decimals, and the model has the kind of number of the type.
    pub fn bound(&mut self, element: &Element<'s>, range: &Element<'s>) -> Option<Spelled> {
        let number = self.real(element)?;
        let mut shape = self.resolved(&self.expected);
        if let Shape::Levels(inner) = shape {
            shape = self.resolved(&inner);
        }
        let fits = |end: &Element<'s>| match shape {
            Shape::Real => false,
            Shape::Integer => end.text.trim().parse().is_ok_and(|it: f64| it.fract() == 0.0),
            _ => end.text.trim().parse::<i64>().is_ok(),
        };
        if !range.children.iter().all(fits) {
            return Some(real(number));
        }
        Some(element.text().trim().parse().unwrap_or(number as i64).to_string())
    }

    /// The draft has a code where the published form has a value.
    pub fn assigned_value(&mut self, element: &Element<'s>) -> Option<Spelled> {
        let shape = self.resolved(&self.expected);
        match element.children.is_empty() && !element.text().is_empty() {
            true => Some(coded(element.text(), &shape)),
            false => self.held_value(element, &shape),
        }
    }

    pub fn subset(&mut self, element: &Element<'s>) -> Option<Spelled> {
        let shape = self.expected.clone();
        let members: Vec<_> =
            element.children.iter().filter_map(|it| self.primitive(it, &shape)).collect();
        (element.children.is_empty() || !members.is_empty()).then(|| list(&members))
    }

    /// The one value in an element.
    pub fn held_value(&mut self, holder: &Element<'s>, shape: &Shape) -> Option<Spelled> {
        let mut values = holder.children.iter().filter(|child| child.name != "environment");
        let Some(value) = values.next() else {
            self.findings.add(
                Code::MissingValue,
                holder.at,
                format!("{} lacks a value", quote(&holder.name)),
            );
            return None;
        };
        if let Some(other) = values.next() {
            other.settle();
            let message = format!("{} takes one value, and this is another", quote(&holder.name));
            self.findings.add(Code::AttributeCount, other.at, message);
        }
        self.primitive(value, shape)
    }

    fn primitive(&mut self, element: &Element<'s>, shape: &Shape) -> Option<Spelled> {
        let shape = &self.resolved(shape);
        let text = |text: &str| typed(texts::STRING.0, &string(text));
        Some(match &*element.enter().name {
            "null_value" => return None,
            "string_value" => text(element.text()),
            "year_value" | "year_month_value" => text(element.text().trim()),
            "date_value" => {
                text(self.parsed(element, "a date", |it| simple::date(it).map(|_| it))?)
            }
            "time_value" => text(self.parsed(element, "a time", simple::time)?),
            "date_time_value" => {
                text(self.parsed(element, "a date and a time", simple::date_time)?)
            }
            "file_value" => text(self.required(element, "URI")?.text().trim()),
            "boolean_value" => typed("BOOLEAN_VALUE", &boolean(self.boolean(element)?)),
            "integer_value" | "real_value" | "rational_value" => {
                self.number(element)?.fitted(shape).value()
            }
            "measure_single_number_value" | "currency_value" => {
                self.note_unit(element);
                self.held_number(element)?.fitted(shape).value()
            }
            "measure_range_value" | "measure_qualified_number_value" => {
                self.levels(element, shape)?
            }
            "controlled_value" => self.controlled(element, shape)?,
            "localized_text_value" => {
                let content = self.required(element, "content")?;
                self.international_text(content, texts::STRING)?
            }
            "sequence_value" | "set_value" | "bag_value" => self.aggregate(element, shape),
            "item_reference_value" => self.item_reference(element)?,
            "composite_value" if matches!(shape, Shape::Item(_)) => {
                self.composite(element, shape)?
            }
            "complex_value" | "composite_value" | "one_of" | "combination" => {
                return self.no_place(element);
            }
            _ => return self.no_value(element, "a kind of value"),
        })
    }

    fn no_place<T>(&mut self, element: &Element<'s>) -> Option<T> {
        element.settle();
        let message = format!("the value {} has no place in the model", quote(&element.name));
        self.findings.unmapped(element.at, message);
        None
    }

    fn no_value<T>(&mut self, element: &Element<'s>, wanted: &str) -> Option<T> {
        element.settle();
        self.findings.add(
            Code::UnknownEntity,
            element.at,
            format!("{} is not {wanted}", quote(&element.name)),
        );
        None
    }

    fn held_number(&mut self, holder: &Element<'s>) -> Option<Number> {
        if holder.children.is_empty() {
            self.missing(holder, "real_value");
        }
        self.number(holder.children.first()?.enter())
    }

    fn number(&mut self, element: &Element<'s>) -> Option<Number> {
        match &*element.name {
            "integer_value" => self.integer(element).map(Number::Integer),
            "real_value" => self.real(element).map(Number::Real),
            "rational_value" => self.rational(element).map(Number::Real),
            "complex_value" => self.no_place(element),
            _ => self.no_value(element, "a kind of number"),
        }
    }

    fn rational(&mut self, element: &Element<'s>) -> Option<f64> {
        let whole = element.child("whole_part").map_or(Some(0), |it| self.integer(it));
        let numerator = self.required(element, "numerator").and_then(|it| self.integer(it));
        let denominator = self.required(element, "denominator")?;
        let nonzero = |text: &str| text.parse().ok().filter(|it: &i64| *it != 0);
        let denominator = self.parsed(denominator, "an integer other than 0", nonzero)?;
        let (whole, fraction) = (whole? as f64, numerator? as f64 / denominator as f64);
        Some(if whole < 0.0 { whole - fraction.abs() } else { whole + fraction })
    }

    /// The model keeps a number with no unit, so this one is compared with its property's later.
    fn note_unit(&mut self, measure: &Element<'s>) {
        let names = ["UOM_code", "currency_code", "UOM_ref", "currency_ref"];
        let given = names.map(|name| measure.attribute(name));
        if let (Some(unit), Shape::Named(property)) =
            (given.into_iter().flatten().next(), &self.expected)
        {
            self.units.entry((self.concepts[*property].id, unit.clone())).or_insert(measure.at);
        }
    }

    fn levels(&mut self, element: &Element<'s>, shape: &Shape) -> Option<Spelled> {
        self.note_unit(element);
        let mut holders = [None; simple::LEVELS.len()];
        if element.name == "measure_range_value" {
            holders[0] = self.required(element, "lower_value");
            holders[3] = self.required(element, "upper_value");
        }
        for holder in element.each("qualified_value") {
            let code =
                holder.attribute("qualifier_code").map(|it| it.to_lowercase()).unwrap_or_default();
            match simple::LEVELS.iter().position(|level| code.starts_with(level)) {
                Some(level) if holders[level].is_none() => holders[level] = Some(holder),
                _ => _ = self.no_place::<()>(holder),
            }
        }
        let numbers = holders.map(|holder| self.held_number(holder?));
        numbers.iter().flatten().next()?;
        let inner =
            if let Shape::Levels(inner) = shape { self.resolved(inner) } else { Shape::Other };
        let is_real =
            inner == Shape::Real || numbers.iter().any(|it| matches!(it, Some(Number::Real(_))));
        let (entity, shape) = match is_real {
            true => ("real_level_spec_value", Shape::Real),
            false => ("int_level_spec_value", Shape::Integer),
        };
        let values = numbers.map(|it| it.map_or("$".to_owned(), |it| it.fitted(&shape).spelled()));
        Some(self.output.add(Record::new(entity, element.at).with("values", list(&values))))
    }

    fn controlled(&mut self, element: &Element<'s>, shape: &Shape) -> Option<Spelled> {
        let (code, meaning) = (element.attribute("value_code"), element.attribute("value_ref"));
        let Some(meaning) = meaning.filter(|_| code.is_none()) else {
            return Some(coded(self.required_attribute(element, "value_code")?, shape));
        };
        let value = self.meanings.get(&**meaning).map(|code| coded(code, shape));
        if value.is_none() {
            let message = "a `value_ref` names no value of this file, so its code is not known";
            self.findings.unmapped(element.at, message.to_owned());
        }
        value
    }

    /// Notes the code of each allowed value that a `value_ref` may name.
    pub fn note_meanings(&mut self, element: &Element<'s>) {
        if let (Some(code), Some(meaning)) =
            (element.peek("value_code"), element.attribute("value_meaning_id"))
        {
            self.meanings.insert(meaning.to_string(), code.text().to_owned());
        }
        element.children.iter().for_each(|child| self.note_meanings(child));
    }

    pub fn international_text(
        &mut self,
        element: &Element<'s>,
        storage: texts::Storage,
    ) -> Option<Spelled> {
        self.required(element, "local_string");
        let mut wordings = Vec::new();
        for local in element.each("local_string") {
            let [code, country] =
                ["language_code", "country_code"].map(|it| Some(local.child(it)?.text().trim()));
            let language = code.map(|code| self.language(code, country, local.at));
            wordings
                .extend(self.required(local, "content").map(|content| (language, content.text())));
        }
        self.arrange(element, &mut wordings);
        self.store(&wordings, storage, element.at)
    }

    fn aggregate(&mut self, element: &Element<'s>, shape: &Shape) -> Spelled {
        let (entity, inner) = match (&*element.name, shape) {
            ("sequence_value", Shape::Array(_, inner)) => ("array_value", &**inner),
            ("set_value", Shape::Choice(inner)) => ("set_with_subset_constraint_value", &**inner),
            (name, Shape::Aggregate(inner) | Shape::Array(_, inner) | Shape::Choice(inner)) => {
                (name, &**inner)
            }
            (name, _) => (name, &Shape::Other),
        };
        let mut record =
            Record::new(if entity == "sequence_value" { "list_value" } else { entity }, element.at);
        let mut members = Vec::new();
        for child in &element.children {
            let is_gap = child.name == "null_value" || entity == "array_value";
            let gap = Record::new("null_value", child.at);
            members.extend(
                self.primitive(child, inner).or_else(|| is_gap.then(|| self.output.add(gap))),
            );
        }
        if let (Shape::Array(low, _), "array_value") = (shape, entity) {
            record.set("bound_1", low.to_string());
            record.set("bound_2", low.saturating_add(members.len() as i64 - 1).to_string());
        }
        let aggregate = self.output.add(record.with("values", list(&members)));
        self.output.add(
            Record::new("aggregate_entity_instance_value", element.at).with("the_value", aggregate),
        )
    }
}

/// The code of an allowed value.
fn coded(code: &str, shape: &Shape) -> Spelled {
    match code.trim().parse() {
        Ok(integer) if *shape == Shape::Integer => Number::Integer(integer).value(),
        _ => typed(texts::STRING.0, &string(code)),
    }
}
