//! The dictionary as a whole, a posteriori relationships, and catalogues.

use super::Form::*;
use super::{CLASSES, DOCUMENT, FILES, NAMED, NAMED_TYPE, NOTED, PROPERTIES, SUPPLIER, UNITS};
use super::{Family, Field, Fields, First, Kind, Link, kind, optional, plain, required};
use crate::identifier::Concept::{Class, Dictionary, Property, Supplier};

/// The header's `ontoml_information`, after its revision.
pub static INFORMATION: Kind = plain("dictionary", &[NAMED, NOTED]);

static SPECIFICATION: Fields = &[
    optional("source_document_identifier", Text),
    required("status", Token),
    required("name", Token),
    required("date", Integer),
    optional("application", Token),
    optional("level", Token),
];

/// The header's `ontoml_structure`.
pub static STRUCTURE: Kind = plain("library_iim_identification", &[SPECIFICATION]);

static VIEW_PROTOCOL: Kind = plain("view_exchange_protocol_identification", &[SPECIFICATION]);

/// The end of the header.
pub static VIEW_PROTOCOLS: Kind = plain(
    "dictionary",
    &[&[optional(
        "supported_vep",
        Each("view_exchange_protocol_identification", &Nested(&VIEW_PROTOCOL)),
    )]],
);

/// The start of the `dictionary` element.
pub static DICTIONARY: Kind = plain(
    "dictionary",
    &[&[
        optional("is_complete", Boolean),
        optional("updates", Reference(Dictionary, Link::Plain)),
        optional("update_agreement", Text),
        optional("referenced_dictionaries", References(Dictionary, Link::Plain)),
        optional("responsible_supplier", Reference(Supplier, Link::Plain)),
    ]],
);

pub static RELATIONSHIPS: Family = Family {
    first: First::Never,
    kinds: &[
        kind(
            "A_POSTERIORI_CASE_OF",
            "a_posteriori_case_of",
            &[&[
                required("is_case_of", Reference(Class, Link::Plain)).at("case_of_super"),
                required("source", Reference(Class, Link::Owner)).at("case_of_sub"),
                optional("corresponding_properties", Pairs("case_of_sub", "case_of_super")),
            ]],
        ),
        kind(
            "A_POSTERIORI_VIEW_OF",
            "a_posteriori_view_of",
            &[&[
                required("is_view_of", Reference(Class, Link::Plain)).at("item"),
                required("functional_model", Reference(Class, Link::Owner)).at("model"),
                optional("corresponding_properties", Pairs("model", "item")),
            ]],
        ),
    ],
};

static CODED: Fields = &[required("code", Token)];

static MESSAGE: Kind = plain("message", &[FILES, CODED]);

pub static ILLUSTRATION: Kind = plain(
    "illustration",
    &[
        FILES,
        CODED,
        &[
            required("kind_of_content", Item),
            optional("width", Millimetres),
            optional("height", Millimetres),
        ],
    ],
);

/// The entities that `standard_size` may name.
pub const SIZES: [&str; 2] = [A6, A9];
const A6: &str = "a6_illustration";
const A9: &str = "a9_illustration";

static PRESENTATION: Kind = plain(
    "property_value_recommended_presentation",
    &[&[
        required("prop_def", Reference(Property, Link::Plain)),
        required("recommended_presentation_unit", OneOf(&UNITS)),
        required("recommended_presentation_format", Text),
    ]],
);

static CLASSIFICATION: Kind = plain(
    "property_classification",
    &[&[required("its_value", Integer), required("prop_def", Reference(Property, Link::Plain))]],
);

static CATALOGUE: Fields = &[
    required("dictionary_definition", Reference(Class, Link::Owner)),
    optional("content_version", Token),
    optional("content_revision", Token),
    optional(
        "recommended_presentation",
        Each("property_value_recommended_presentation", &Nested(&PRESENTATION)),
    ),
    optional("classification", Each("property_classification", &Nested(&CLASSIFICATION))),
    required("instance_identification", References(Property, Link::Plain)),
];

static OF_ITEMS: Fields = &[
    required("population", Population("lib_item_instance")),
    required("table_like", Boolean),
    optional("access_icon", Illustration(A9)),
    optional("content_msg", Nested(&MESSAGE)),
    optional("create_icon", Each("illustration", &Illustration(A6))),
    optional("create_msg", Nested(&MESSAGE)),
    optional("class_presentation_on_paper", Each("illustration", &Illustration("illustration"))),
    optional("class_presentation_on_screen", Each("illustration", &Illustration("illustration"))),
];

static OF_MODELS: Fields = &[
    required("population", Population("lib_f_model_instance")),
    required("table_like", Boolean),
    optional("required_item_values", References(Property, Link::Plain)),
    optional("available_views_icon", Illustration(A6)),
    optional("available_views_msg", Nested(&MESSAGE)),
    optional("context_param_icon", Each(A6, &Illustration(A6))),
    optional("context_param_msg", Nested(&MESSAGE)),
];

pub static CATALOGUES: Family = Family {
    first: First::AsStandIn,
    kinds: &[
        kind(
            "EXPLICIT_ITEM_CLASS_EXTENSION",
            "explicit_item_class_extension",
            &[CATALOGUE, OF_ITEMS],
        ),
        kind(
            "EXPLICIT_FUNCTIONAL_MODEL_CLASS_EXTENSION",
            "explicit_functional_model_class_extension",
            &[CATALOGUE, OF_MODELS],
        ),
    ],
};

/// The lists of definitions, each with the name and the form of its members, in the order in which
/// they are read.
pub static DEFINITIONS: [(&str, &str, super::Form); 5] = [
    ("contained_suppliers", "supplier", Nested(&SUPPLIER)),
    ("contained_datatypes", "datatype", Nested(&NAMED_TYPE)),
    ("contained_properties", "property", OneOf(&PROPERTIES)),
    ("contained_classes", "class", OneOf(&CLASSES)),
    ("contained_documents", "document", Nested(&DOCUMENT)),
];

pub static RELATED: Field = optional(
    "a_posteriori_semantic_relationships",
    Each("a_posteriori_semantic_relationship", &OneOf(&RELATIONSHIPS)),
);
