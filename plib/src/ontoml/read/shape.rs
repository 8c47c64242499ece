//! What a property's values look like. ISO 29002's values do not say all that the model's do.

use super::Reader;
use super::concepts::Key;
use crate::dictionary::MAX_TYPE_STEPS;
use crate::identifier::Concept;
use crate::ontoml::element::Element;

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) enum Shape {
    Integer,
    Real,
    /// Levels of this.
    Levels(Box<Shape>),
    /// Items of this class.
    Item(Key),
    /// An array with this lower bound.
    Array(i64, Box<Shape>),
    /// A choice from a set.
    Choice(Box<Shape>),
    Aggregate(Box<Shape>),
    /// That of this property or named type.
    Named(Key),
    #[default]
    Other,
}

impl<'s> Reader<'s> {
    /// The shape of the values of a data type.
    pub fn shape(&mut self, data_type: &Element<'s>) -> Shape {
        let inner =
            Box::new(data_type.peek("value_type").map(|it| self.shape(it)).unwrap_or_default());
        let mut referred = |child: &str, concept: Concept| {
            let child = data_type.peek(child)?;
            let spelling =
                child.attribute(concept.names().reference).filter(|it| !it.is_empty())?;
            Some(self.identify(concept, spelling, child.at))
        };
        match data_type.kind().unwrap_or_default() {
            "LEVEL_TYPE" => Shape::Levels(inner),
            "CLASS_REFERENCE_TYPE" => {
                referred("domain", Concept::Class).map(Shape::Item).unwrap_or_default()
            }
            "NAMED_TYPE" => {
                referred("referred_type", Concept::DataType).map(Shape::Named).unwrap_or_default()
            }
            "ARRAY_TYPE" => {
                let bound = data_type.peek("bound_1").and_then(|it| it.text.trim().parse().ok());
                Shape::Array(bound.unwrap_or(1), inner)
            }
            "SET_WITH_SUBSET_CONSTRAINT_TYPE" => Shape::Choice(inner),
            "LIST_TYPE" | "SET_TYPE" | "BAG_TYPE" => Shape::Aggregate(inner),
            name if name.starts_with("INT_") || name.ends_with("_INT_TYPE") => Shape::Integer,
            name if name.starts_with("REAL_") || name.starts_with("RATIONAL_") => Shape::Real,
            _ => Shape::Other,
        }
    }

    /// A shape with any names looked up.
    pub fn resolved<'a>(&'a self, mut shape: &'a Shape) -> Shape {
        for _ in 0..MAX_TYPE_STEPS {
            let Shape::Named(key) = shape else { return shape.clone() };
            shape = self.concepts.shapes.get(key).unwrap_or(&Shape::Other);
        }
        Shape::Other
    }
}
