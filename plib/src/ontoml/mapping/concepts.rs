//! Suppliers, classes, properties, named types and documents.

use super::Form::*;
use super::{DATA_TYPES, Family, Field, Fields, First, HERE, Kind, Link};
use super::{kind, optional, plain, required};
use crate::identifier::Concept::{self, Class, DataType, Document, Property, Supplier};

const fn identity(concept: Concept) -> Field {
    required("identified_by", Identity(concept)).at(HERE)
}

static DATES: Kind = plain(
    "dates",
    &[&[
        required("date_of_original_definition", Date),
        required("date_of_current_version", Date),
        optional("date_of_current_revision", Date),
    ]],
);

static REVISED: Fields =
    &[optional("time_stamps", Nested(&DATES)).at(HERE), required("revision", Token)];

static TRANSLATION: Kind = plain(
    "translation_data",
    &[&[
        required("language", Language),
        required("responsible_translator", Reference(Supplier, Link::Plain)),
        required("translation_revision", Token),
        optional("date_of_current_translation_revision", Date),
    ]],
);

static STATUS: Fields = &[optional("status", Token)];

static ADMINISTRATION: Kind = plain(
    "administrative_data",
    &[
        STATUS,
        &[
            optional("translation", Each("translation_data", &Nested(&TRANSLATION))),
            optional("source_language", Language),
        ],
    ],
);

static ADMINISTERED: Fields = &[optional("administration", Nested(&ADMINISTRATION)).at(HERE)];

pub static DEPRECATED: Fields =
    &[optional("is_deprecated", Boolean), optional("is_deprecated_interpretation", Paragraph)];

pub static NAMES: Kind = plain(
    "item_names",
    &[&[
        required("preferred_name", PreferredName),
        optional("synonymous_names", Synonyms),
        optional("short_name", ShortName),
        optional("icon", OneOf(&GRAPHICS)),
    ]],
);

pub static NAMED: Fields = &[required("names", Nested(&NAMES)).at(HERE)];

pub static NOTED: Fields = &[optional("note", Paragraph), optional("remark", Paragraph)];

static DEFINED: Fields =
    &[required("definition", Paragraph), optional("source_doc_of_definition", OneOf(&SOURCES))];

pub static FILES: Fields = &[required("content", Files).at(HERE)];

static GRAPHIC_FILES: Kind = plain("graphic_files", &[FILES]);

pub static GRAPHICS: Family = Family {
    first: First::Never,
    kinds: &[
        kind(
            "EXTERNAL_GRAPHICS",
            "external_graphics",
            &[&[required("representation", Nested(&GRAPHIC_FILES))]],
        ),
        kind(
            "REFERENCED_GRAPHICS",
            "referenced_graphics",
            &[&[required("graphics_reference", Reference(Document, Link::Plain))]],
        ),
    ],
};

pub static SOURCES: Family = Family {
    first: First::Never,
    kinds: &[
        kind(
            "IDENTIFIED_DOCUMENT",
            "identified_document",
            &[&[required("document_identifier", Label)]],
        ),
        kind(
            "REFERENCED_DOCUMENT",
            "referenced_document",
            &[&[required("document_reference", Reference(Document, Link::Plain))]],
        ),
    ],
};

static ORGANIZATION: Kind = plain(
    "organization",
    &[&[optional("id", Text), required("name", Text), optional("description", Text)]],
);

static ADDRESS: Kind = plain(
    "address",
    &[&[
        optional("internal_location", Text),
        optional("street_number", Text),
        optional("street", Text),
        optional("postal_box", Text),
        optional("town", Text),
        optional("region", Text),
        optional("postal_code", Text),
        optional("country", Text),
        optional("facsimile_number", Text),
        optional("telephone_number", Text),
        optional("electronic_mail_address", Text),
        optional("telex_number", Text),
    ]],
);

static SUPPLIER_STATUS: Kind = plain("administrative_data", &[STATUS]);

pub static SUPPLIER: Kind = plain(
    "supplier_element",
    &[
        &[identity(Supplier)],
        REVISED,
        &[optional("administration", Nested(&SUPPLIER_STATUS)).at(HERE)],
        DEPRECATED,
        &[required("org", Nested(&ORGANIZATION)), required("addr", Nested(&ADDRESS)).at(HERE)],
    ],
);

static ASSIGNMENT: Kind = plain(
    "class_value_assignment",
    &[&[
        required("super_class_defined_property", Reference(Property, Link::Subject)),
        required("assigned_value", Value),
    ]],
);

static CLASS_MEMBERS: Fields = &[
    optional("its_superclass", Reference(Class, Link::Superclass)),
    optional("described_by", References(Property, Link::Has)),
    optional("defined_types", References(DataType, Link::Has)),
    optional("", Documents).at("defined_documents"),
    optional("constraints", Each("constraint", &Constraint(Link::Has))),
    optional("hierarchical_position", Token),
    optional("keywords", Synonyms),
    optional("sub_class_properties", References(Property, Link::Plain)),
    optional("class_constant_values", Each("class_value_assignment", &Nested(&ASSIGNMENT))),
];

/// A kind of class: what all have, then its own.
macro_rules! class {
    ($name:literal, $entity:literal, $($own:expr),*) => {
        kind($name, $entity, &[
            &[identity(Class)], REVISED, ADMINISTERED, DEPRECATED, NAMED, DEFINED, NOTED,
            CLASS_MEMBERS, $($own),*
        ])
    };
}

static ITEM: Fields = &[
    optional("simplified_drawing", OneOf(&GRAPHICS)),
    optional("coded_name", Token),
    optional("instance_sharable", Boolean),
];

static CASE_OF: Fields = &[
    required("is_case_of", References(Class, Link::Source)),
    optional("imported_properties", References(Property, Link::Imports)),
    optional("imported_types", References(DataType, Link::Imports)),
    optional("imported_documents", References(Document, Link::Imports)),
    imported_constraints("imported_constraints"),
];

const fn imported_constraints(attribute: &'static str) -> Field {
    optional(attribute, Each("constraint", &Constraint(Link::Imports)))
}

static VARIABLE_RANGE: Kind = plain(
    "view_control_variable_range",
    &[&[
        required("parameter_type", Reference(Property, Link::Plain)),
        required("range_lobound", Integer),
        required("range_hibound", Integer),
    ]],
);

/// The model has one set for a functional model's imported constraints, wherever they are from.
pub const ALL_IMPORTED: &str = "referenced_constraints";

static MODEL: Fields = &[
    required("created_view", Reference(Class, Link::Source)),
    optional("v_c_v_range", Each("view_control_variable_range", &Nested(&VARIABLE_RANGE))),
    optional("imported_properties_from_view", References(Property, Link::Imports)),
    optional("imported_types_from_view", References(DataType, Link::Imports)),
    optional("imported_documents_from_view", References(Document, Link::Imports)),
    imported_constraints(ALL_IMPORTED).at("imported_constraints_from_view"),
    optional("case_of", References(Class, Link::Source)),
    optional("imported_properties_from_models", References(Property, Link::Imports)),
    optional("imported_types_from_models", References(DataType, Link::Imports)),
    optional("imported_documents_from_models", References(Document, Link::Imports)),
    imported_constraints(ALL_IMPORTED).at("imported_constraints_from_models"),
];

static VIEW_OF: Fields = &[
    required("view_of", Reference(Class, Link::Source)),
    optional("imported_properties_from_item", References(Property, Link::Imports)),
    optional("imported_types_from_item", References(DataType, Link::Imports)),
    optional("imported_documents_from_item", References(Document, Link::Imports)),
    imported_constraints(ALL_IMPORTED).at("imported_constraints_from_item"),
];

static CATEGORY: Fields =
    &[optional("categorization_class_superclasses", References(Class, Link::Source))];

static VIEW: Fields = &[optional("view_control_variables", References(Property, Link::Has))];

static DRAFT_VIEW: Fields = &[
    optional("representation_type", Token),
    optional("view_properties", References(Property, Link::Has)),
];

/// Only the draft has this kind of class, so it is read and never written.
pub const DRAFT_ONLY: &str = "FUNCTIONAL_VIEW_CLASS";

pub static CLASSES: Family = Family {
    first: First::AsStandIn,
    kinds: &[
        class!("ITEM_CLASS", "item_class", ITEM),
        class!("ITEM_CLASS_CASE_OF", "item_class_case_of", ITEM, CASE_OF),
        class!("CATEGORIZATION_CLASS", "categorization_class", CATEGORY),
        class!("FUNCTIONAL_MODEL_CLASS", "functional_model_class", MODEL),
        class!("FM_CLASS_VIEW_OF", "fm_class_view_of", MODEL, VIEW_OF),
        class!("FUNCTIONAL_VIEW_CLASS", "functional_view_class", VIEW, DRAFT_VIEW),
        class!(
            "NON_INSTANTIABLE_FUNCTIONAL_VIEW_CLASS",
            "non_instantiable_functional_view_class",
            VIEW
        ),
    ],
};

pub static SYMBOL: Kind = plain("mathematical_string", &[&[required("text_representation", Text)]]);

static PROPERTY_MEMBERS: Fields = &[
    optional("preferred_symbol", Nested(&SYMBOL)),
    optional("synonymous_symbols", Each("mathematical_string", &Nested(&SYMBOL))),
    optional("figure", OneOf(&GRAPHICS)),
    optional("det_classification", Token),
    required("domain", OneOf(&DATA_TYPES)),
    optional("formula", Nested(&SYMBOL)),
];

/// A kind of property: what all have, then its own.
macro_rules! property {
    ($name:literal, $entity:literal $(, $own:expr)?) => {
        kind($name, $entity, &[
            &[identity(Property)], REVISED, ADMINISTERED, DEPRECATED, NAMED, DEFINED, NOTED,
            PROPERTY_MEMBERS, $($own)?
        ])
    };
}

static DEPENDENT: Fields = &[required("depends_on", References(Property, Link::Plain))];

pub static PROPERTIES: Family = Family {
    first: First::AsStandIn,
    kinds: &[
        property!("NON_DEPENDENT_P_DET", "non_dependent_p_det"),
        property!("CONDITION_DET", "condition_det"),
        property!("DEPENDENT_P_DET", "dependent_p_det", DEPENDENT),
        property!("REPRESENTATION_P_DET", "representation_p_det"),
    ],
};

pub static NAMED_TYPE: Kind = plain(
    "data_type_element",
    &[
        &[identity(DataType)],
        REVISED,
        ADMINISTERED,
        DEPRECATED,
        NAMED,
        &[required("type_definition", OneOf(&DATA_TYPES))],
    ],
);

static PERSON: Kind = plain(
    "person",
    &[&[
        required("id", Text),
        optional("last_name", Text),
        optional("first_name", Text),
        optional("middle_names", Each("value", &Text)),
        optional("prefix_titles", Each("value", &Text)),
        optional("suffix_titles", Each("value", &Text)),
    ]],
);

pub static CONTENT: Kind = plain("document_content", &[FILES, &[required("revision", Token)]]);

pub static DOCUMENT: Kind = plain(
    "document_element",
    &[
        &[identity(Document)],
        REVISED,
        ADMINISTERED,
        DEPRECATED,
        NAMED,
        &[required("definition", Paragraph)],
        NOTED,
        &[
            optional("authors", Each("person", &Nested(&PERSON))),
            required("publishing_organisation", Nested(&ORGANIZATION)),
            optional("", Content).at("content"),
        ],
    ],
);
