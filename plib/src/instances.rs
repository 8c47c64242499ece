//! A Part 21 file of either edition, read by the names of its entities and attributes.

use std::collections::BTreeMap;

use express_part21::{Exchange, Parameter, Shape, ShapeKind};

use crate::layout::{FIRST_EDITION, Layout, Layouts, SECOND_EDITION};

pub(crate) struct Instances<'e> {
    pub exchange: &'e Exchange,
    /// By shape; `None` for what fits neither edition.
    layouts: Vec<Option<Layout>>,
    /// Whether any instance fits the first edition alone.
    pub is_first_edition: bool,
}

/// Any value, without the name of its type. Reading from one of the wrong kind gives nothing.
#[derive(Clone, Copy)]
pub(crate) struct Node<'f> {
    file: &'f Instances<'f>,
    pub parameter: Parameter,
}

impl<'e> Instances<'e> {
    pub fn new(exchange: &'e Exchange) -> Self {
        let (mut layouts, mut is_first_edition) = (Vec::new(), false);
        for shape in exchange.shapes() {
            layouts.push(fit(exchange, shape, &SECOND_EDITION).or_else(|| {
                fit(exchange, shape, &FIRST_EDITION).inspect(|_| is_first_edition = true)
            }));
        }
        Instances { exchange, layouts, is_first_edition }
    }

    pub fn node(&self, index: u32) -> Node<'_> {
        Node { file: self, parameter: Parameter::Reference(index) }
    }

    pub fn nothing(&self) -> Node<'_> {
        Node { file: self, parameter: Parameter::Unset }
    }

    /// Every record, readable or not.
    pub fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        (0..self.exchange.records().len() as u32).map(|index| self.node(index))
    }

    /// The instances of an entity and its subtypes, in the file's order.
    pub fn all(&self, entity: &str) -> Vec<Node<'_>> {
        let mut fits = Vec::new();
        for layout in &self.layouts {
            fits.push(layout.as_ref().is_some_and(|it| it.lineage.contains(&entity)));
        }
        let records = (0..).zip(self.exchange.records());
        records.filter(|(_, it)| fits[it.shape()]).map(|(index, _)| self.node(index)).collect()
    }

    /// The entities of the instances that fit neither edition, each with its count.
    pub fn unknown_entities(&self) -> BTreeMap<String, usize> {
        let mut counts = BTreeMap::new();
        for record in self.exchange.records() {
            let shape = &self.exchange.shapes()[record.shape()];
            if self.layouts[record.shape()].is_none() && is_parsed(shape) {
                let names: Vec<_> = shape.parts.iter().map(|it| self.exchange.name(it.0)).collect();
                *counts.entry(names.join("+").to_ascii_lowercase()).or_default() += 1;
            }
        }
        counts
    }

    fn cell(&self, cell: u32) -> Node<'_> {
        match self.exchange.parameter(cell) {
            Parameter::Typed(_, inner) => self.cell(inner),
            parameter => Node { file: self, parameter },
        }
    }
}

fn is_parsed(shape: &Shape) -> bool {
    matches!(shape.kind, ShapeKind::Simple | ShapeKind::Complex)
}

fn fit(exchange: &Exchange, shape: &Shape, edition: &Layouts) -> Option<Layout> {
    let mut whole = Layout::default();
    for &(name, count) in &shape.parts {
        let mut part = edition.get(exchange.name(name).to_ascii_lowercase().as_str())?.clone();
        if shape.kind == ShapeKind::Complex {
            part.slots.retain(|slot| slot.owner == part.entity);
        }
        if part.slots.len() != count as usize {
            return None;
        }
        whole.entity = part.entity;
        whole.lineage.append(&mut part.lineage);
        whole.slots.append(&mut part.slots);
    }
    is_parsed(shape).then_some(whole)
}

impl<'f> Node<'f> {
    /// The place of an instance among the records.
    pub fn index(self) -> Option<u32> {
        match self.parameter {
            Parameter::Reference(index) => Some(index),
            _ => None,
        }
    }

    /// The number after an instance's `#`.
    pub fn id(self) -> Option<u64> {
        Some(self.file.exchange.records()[self.index()? as usize].id())
    }

    pub fn layout(self) -> Option<&'f Layout> {
        self.file.layouts[self.file.exchange.records()[self.index()? as usize].shape()].as_ref()
    }

    pub fn entity(self) -> &'static str {
        self.layout().map_or("", |layout| layout.entity)
    }

    /// Whether it is an instance of `entity`, which is named as in the second edition.
    pub fn is_a(self, entity: &str) -> bool {
        let earlier = if entity == "class_reference_type" { "class_instance_type" } else { entity };
        self.layout().is_some_and(|it| it.lineage.iter().any(|&it| it == entity || it == earlier))
    }

    /// The position of `attribute`, which is named as in the second edition.
    pub fn position(self, attribute: &str) -> Option<usize> {
        let layout = self.layout()?;
        layout.position(attribute).or_else(|| match attribute {
            "source_doc_of_definition" => layout.position("source_doc_of_value"),
            _ => None,
        })
    }

    pub fn get(self, attribute: &str) -> Node<'f> {
        self.position(attribute).map_or(self.file.nothing(), |position| self.at(position))
    }

    /// The value at a position of an instance's layout.
    pub fn at(self, position: usize) -> Node<'f> {
        let record = self.index().map(|index| &self.file.exchange.records()[index as usize]);
        record.map_or(self.file.nothing(), |it| self.file.cell(it.first_cell() + position as u32))
    }

    /// All the values of an instance.
    pub fn values(self) -> Vec<Node<'f>> {
        (0..self.layout().map_or(0, |it| it.slots.len())).map(|at| self.at(at)).collect()
    }

    pub fn exists(self) -> bool {
        !matches!(self.parameter, Parameter::Unset | Parameter::Derived | Parameter::Dangling(_))
    }

    pub fn text(self) -> Option<&'f str> {
        match self.parameter {
            Parameter::Text(text) => Some(self.file.exchange.text(text)),
            _ => None,
        }
    }

    /// An enumeration item, in upper case.
    pub fn item(self) -> Option<&'f str> {
        match self.parameter {
            Parameter::Item(name) => Some(self.file.exchange.name(name)),
            _ => None,
        }
    }

    pub fn boolean(self) -> Option<bool> {
        self.item().filter(|it| matches!(*it, "T" | "F")).map(|it| it == "T")
    }

    pub fn number(self) -> Option<f64> {
        match self.parameter {
            Parameter::Integer(integer) => Some(integer as f64),
            Parameter::Real(real) => Some(real),
            _ => None,
        }
    }

    /// A string as it is, or a number with no exponent.
    pub fn scalar(self) -> Option<String> {
        match self.parameter {
            Parameter::Integer(integer) => Some(integer.to_string()),
            Parameter::Real(real) => Some(real.to_string()),
            _ => self.text().map(str::to_owned),
        }
    }

    pub fn elements(self) -> Vec<Node<'f>> {
        let Parameter::List(list) = self.parameter else { return Vec::new() };
        self.file.exchange.elements(list).map(|cell| self.file.cell(cell)).collect()
    }
}
