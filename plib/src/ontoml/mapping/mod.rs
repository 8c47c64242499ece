//! The mapping between OntoML's types and the entities of `plib_core_ed2`, as data.
//!
//! Reading and writing both follow it. Fields are in the order of the published XML schema.

mod concepts;
mod library;
mod types;

pub(super) use concepts::*;
pub(super) use library::*;
pub(super) use types::*;

use crate::identifier::Concept;

/// An XML type, and the entity that holds the same.
pub(super) struct Kind {
    /// Its `xsi:type`, less `_Type`; empty if an element can be of no other.
    pub name: &'static str,
    pub entity: &'static str,
    pub groups: &'static [Fields],
}

/// The kinds among which `xsi:type` chooses. Each comes after those of its entity's supertypes.
pub(super) struct Family {
    pub kinds: &'static [Kind],
    pub first: First,
}

/// When a family's first kind is taken for an element that does not name it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum First {
    Never,
    /// When the element has no type.
    ByDefault,
    /// After a missing or unknown type is reported, so that the rest is still checked.
    AsStandIn,
}

pub(super) type Fields = &'static [Field];

pub(super) struct Field {
    /// A child element, an `@attribute`, or [`HERE`].
    pub xml: &'static str,
    /// Empty if the value is not stored in the instance itself.
    pub attribute: &'static str,
    pub form: Form,
    pub is_required: bool,
}

/// For a field whose form reads the element itself, and not one child.
pub(super) const HERE: &str = "";

/// How a value is written.
#[derive(Clone, Copy)]
pub(super) enum Form {
    Text,
    /// Text in which white space has no place.
    Token,
    Integer,
    Real,
    Boolean,
    Date,
    /// An enumeration item.
    Item,
    /// A member of a SELECT, which Part 21 writes with this name.
    Typed(&'static str, &'static Form),
    /// Text in this attribute of the element.
    Attribute(&'static str),
    /// A list, from the children of this name.
    Each(&'static str, &'static Form),
    /// An instance.
    Nested(&'static Kind),
    OneOf(&'static Family),

    /// The `id` of a definition, with its `name_scope` if it has one.
    Identity(Concept),
    Reference(Concept, Link),
    References(Concept, Link),
    /// The documents of a class, which the model keeps in a relationship.
    Documents,
    /// The content of a document, which in the model refers to the document.
    Content,
    /// The pairs of properties in an a posteriori relationship between the classes in two children.
    Pairs(&'static str, &'static str),

    Language,
    Label,
    PreferredName,
    ShortName,
    Paragraph,
    Synonyms,

    /// The entity that the values of a data type are instances of.
    TypeName(&'static str),
    Levels,
    /// The constraints of a data type, whose values are of that type.
    OwnConstraints,
    /// A constraint of a class, or its identifier.
    Constraint(Link),
    /// One end of a range, whose inclusion is stated in this attribute.
    Bound(&'static str),
    Value,
    Values,

    Files,
    /// A picture of this entity, unless it names a size.
    Illustration(&'static str),
    Millimetres,
    /// The items of a catalogue, as this entity.
    Population(&'static str),
}

/// What a reference means for the order of classes, and for what the reader has to work out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Link {
    Superclass,
    /// A class to import from.
    Source,
    /// What a class has, and so must be able to see.
    Has,
    Imports,
    /// A class or a named type within a data type.
    InType,
    /// The property whose values follow.
    Subject,
    /// The class whose catalogue follows.
    Owner,
    Plain,
}

impl Kind {
    pub fn fields(&self) -> impl Iterator<Item = &'static Field> + use<> {
        self.groups.iter().copied().flatten()
    }
}

const fn kind(name: &'static str, entity: &'static str, groups: &'static [Fields]) -> Kind {
    Kind { name, entity, groups }
}

/// A kind that needs no `xsi:type`.
const fn plain(entity: &'static str, groups: &'static [Fields]) -> Kind {
    kind("", entity, groups)
}

const fn required(name: &'static str, form: Form) -> Field {
    Field { xml: name, attribute: name, form, is_required: true }
}

const fn optional(name: &'static str, form: Form) -> Field {
    Field { xml: name, attribute: name, form, is_required: false }
}

impl Field {
    /// For a field whose name in XML is not its attribute's.
    const fn at(self, xml: &'static str) -> Field {
        Field { xml, ..self }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::SECOND_EDITION;

    #[test]
    fn every_entity_and_attribute_is_in_the_schema() {
        let mut kinds = vec![&CONTENT, &ILLUSTRATION, &DOCUMENT, &SUPPLIER, &NAMED_TYPE];
        kinds.extend([&INFORMATION, &STRUCTURE, &DICTIONARY]);
        for family in [&CLASSES, &PROPERTIES, &CONSTRAINTS, &DOMAINS, &RELATIONSHIPS, &CATALOGUES] {
            kinds.extend(family.kinds);
        }
        let mut done = 0;
        while let Some(&kind) = kinds.get(done) {
            done += 1;
            let layout = SECOND_EDITION.get(kind.entity).expect(kind.entity);
            for field in kind.fields() {
                let is_known =
                    field.attribute.is_empty() || layout.position(field.attribute).is_some();
                assert!(is_known, "{}.{}", kind.entity, field.attribute);
                let inner = match field.form {
                    Form::Nested(kind) | Form::Each(_, &Form::Nested(kind)) => {
                        std::slice::from_ref(kind)
                    }
                    Form::OneOf(family) | Form::Each(_, &Form::OneOf(family)) => family.kinds,
                    _ => &[],
                };
                for kind in inner {
                    if !kinds.iter().any(|known| std::ptr::eq(*known, kind)) {
                        kinds.push(kind);
                    }
                }
            }
        }
        assert!(done > 90, "{done}");
    }
}
