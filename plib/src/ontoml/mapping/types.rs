//! Data types, units and constraints.

use super::Form::*;
use super::{DEPRECATED, GRAPHICS, NAMES, SOURCES, SYMBOL};
use super::{Family, Field, Fields, First, HERE, Kind, Link, kind, optional, plain, required};
use crate::identifier::Concept::{Class, DataType, Property};

static CONSTRAINED: Fields = &[optional("constraints", OwnConstraints)];

static FORMATTED: Fields = &[optional("value_format", Text)];

static MEASURED: Fields = &[
    optional("unit", Nested(&UNIT)),
    optional("alternative_units", Each("dic_unit", &Nested(&UNIT))),
    optional("unit_id", Attribute("dic_unit_ref")),
    optional("alternative_unit_ids", Each("dic_unit", &Attribute("dic_unit_ref"))),
];

static PRICED: Fields = &[optional("currency", Token)];

static MEANING: Fields = &[
    optional("value_meaning_id", Token).at("@value_meaning_id"),
    required("meaning", Nested(&NAMES)).at(HERE),
    optional("source_doc_of_definition", OneOf(&SOURCES)),
    optional("definition", Paragraph),
    optional("status", Token),
];

static ALLOWED_VALUES: Family = Family {
    first: First::Never,
    kinds: &[
        kind(
            "STRING_DIC_VALUE",
            "dic_value",
            &[MEANING, DEPRECATED, &[required("value_code", Typed("VALUE_CODE_TYPE", &Text))]],
        ),
        kind(
            "INT_DIC_VALUE",
            "dic_value",
            &[MEANING, DEPRECATED, &[required("value_code", Typed("INTEGER_TYPE", &Integer))]],
        ),
    ],
};

static VALUE_DOMAIN: Kind = plain(
    "value_domain",
    &[&[
        required("its_values", Each("dic_value", &OneOf(&ALLOWED_VALUES))),
        optional("source_doc_of_value_domain", OneOf(&SOURCES)),
        optional("definition", Paragraph),
        optional("icon", OneOf(&GRAPHICS)),
    ]],
);

static ENUMERATED: Fields = &[required("domain", Nested(&VALUE_DOMAIN)).at(HERE)];

static SIZED: Fields = &[optional("bound_1", Integer), optional("bound_2", Integer)];

static OF_MEMBERS: Fields = &[required("value_type", OneOf(&DATA_TYPES))];

static UNIQUENESS: Fields = &[required("uniqueness", Boolean)];

static LIST: Kind = plain("list_type", &[SIZED, OF_MEMBERS, UNIQUENESS]);
static SET: Kind = plain("set_type", &[SIZED, OF_MEMBERS]);
static BAG: Kind = plain("bag_type", &[SIZED, OF_MEMBERS]);

static ARRAY: Kind = plain(
    "array_type",
    &[
        &[required("bound_1", Integer), required("bound_2", Integer)],
        OF_MEMBERS,
        UNIQUENESS,
        &[required("are_optional", Boolean)],
    ],
);

static CHOICE: Kind = plain(
    "set_with_subset_constraint_type",
    &[SIZED, OF_MEMBERS, &[optional("cardinal_min", Integer), optional("cardinal_max", Integer)]],
);

const fn instances_of(entity: &'static str) -> Field {
    required("type_name", TypeName(entity)).at(HERE)
}

macro_rules! simple {
    ($name:literal, $entity:literal $(, $own:expr)?) => {
        kind($name, $entity, &[CONSTRAINED, FORMATTED, $($own)?])
    };
}

macro_rules! aggregate {
    ($name:literal, $structure:ident) => {
        kind(
            $name,
            "entity_instance_type_for_aggregate",
            &[
                CONSTRAINED,
                &[
                    instances_of("AGGREGATE_TYPE"),
                    required("type_structure", Nested(&$structure)).at(HERE),
                ],
            ],
        )
    };
}

macro_rules! entity_valued {
    ($name:literal, $entity:literal, $values:literal) => {
        kind($name, $entity, &[CONSTRAINED, &[instances_of($values)]])
    };
}

pub static DATA_TYPES: Family = Family {
    first: First::Never,
    kinds: &[
        simple!("STRING_TYPE", "string_type"),
        simple!("TRANSLATABLE_STRING_TYPE", "translatable_string_type"),
        simple!("NON_TRANSLATABLE_STRING_TYPE", "non_translatable_string_type"),
        simple!("URI_TYPE", "uri_type"),
        simple!("DATE_TIME_DATA_TYPE", "date_time_data_type"),
        simple!("DATE_DATA_TYPE", "date_data_type"),
        simple!("TIME_DATA_TYPE", "time_data_type"),
        simple!("NON_QUANTITATIVE_CODE_TYPE", "non_quantitative_code_type", ENUMERATED),
        simple!("BOOLEAN_TYPE", "boolean_type"),
        simple!("NUMBER_TYPE", "number_type"),
        simple!("INT_TYPE", "int_type"),
        simple!("INT_MEASURE_TYPE", "int_measure_type", MEASURED),
        simple!("INT_CURRENCY_TYPE", "int_currency_type", PRICED),
        simple!("NON_QUANTITATIVE_INT_TYPE", "non_quantitative_int_type", ENUMERATED),
        simple!("REAL_TYPE", "real_type"),
        simple!("REAL_MEASURE_TYPE", "real_measure_type", MEASURED),
        simple!("REAL_CURRENCY_TYPE", "real_currency_type", PRICED),
        simple!("RATIONAL_TYPE", "rational_type"),
        simple!("RATIONAL_MEASURE_TYPE", "rational_measure_type", MEASURED),
        kind("LEVEL_TYPE", "level_type", &[CONSTRAINED, &[required("levels", Levels)], OF_MEMBERS]),
        kind(
            "CLASS_REFERENCE_TYPE",
            "class_reference_type",
            &[CONSTRAINED, &[required("domain", Reference(Class, Link::InType))]],
        ),
        kind(
            "NAMED_TYPE",
            "named_type",
            &[CONSTRAINED, &[required("referred_type", Reference(DataType, Link::InType))]],
        ),
        aggregate!("LIST_TYPE", LIST),
        aggregate!("SET_TYPE", SET),
        aggregate!("BAG_TYPE", BAG),
        aggregate!("ARRAY_TYPE", ARRAY),
        aggregate!("SET_WITH_SUBSET_CONSTRAINT_TYPE", CHOICE),
        entity_valued!("PLACEMENT_TYPE", "placement_type", "PLACEMENT"),
        entity_valued!("AXIS1_PLACEMENT_TYPE", "axis1_placement_type", "AXIS1_PLACEMENT"),
        entity_valued!("AXIS2_PLACEMENT_2D_TYPE", "axis2_placement_2d_type", "AXIS2_PLACEMENT_2D"),
        entity_valued!("AXIS2_PLACEMENT_3D_TYPE", "axis2_placement_3d_type", "AXIS2_PLACEMENT_3D"),
        entity_valued!("PROGRAM_REFERENCE_TYPE", "program_reference_type", "PROGRAM_REFERENCE"),
        entity_valued!(
            "REPRESENTATION_REFERENCE_TYPE",
            "representation_reference_type",
            "REPRESENTATION_REFERENCE"
        ),
    ],
};

static UNIT: Kind = plain(
    "dic_unit",
    &[&[
        optional("structured_representation", OneOf(&UNITS)),
        optional("string_representation", Nested(&SYMBOL)),
    ]],
);

pub static EXPONENTS: Kind = plain(
    "dimensional_exponents",
    &[&[
        required("length_exponent", Real),
        required("mass_exponent", Real),
        required("time_exponent", Real),
        required("electric_current_exponent", Real),
        required("thermodynamic_temperature_exponent", Real),
        required("amount_of_substance_exponent", Real),
        required("luminous_intensity_exponent", Real),
    ]],
);

static DIMENSIONS: Fields = &[optional("dimensions", Nested(&EXPONENTS))];

static UNIT_NAME: Fields = &[required("name", Text)];

static FACTOR: Kind = plain(
    "measure_with_unit",
    &[&[
        required("value_component", Typed("NUMERIC_MEASURE", &Real)),
        required("unit_component", OneOf(&UNITS)),
    ]],
);

static POWER: Kind = plain(
    "derived_unit_element",
    &[&[required("unit", OneOf(&UNITS)), required("exponent", Real)]],
);

pub static UNITS: Family = Family {
    first: First::ByDefault,
    kinds: &[
        kind("NAMED_UNIT", "named_unit", &[DIMENSIONS]),
        kind("SI_UNIT", "si_unit", &[&[optional("prefix", Item), required("name", Item)]]),
        kind("NON_SI_UNIT", "non_si_unit", &[DIMENSIONS, UNIT_NAME]),
        kind("CONTEXT_DEPENDENT_UNIT", "context_dependent_unit", &[DIMENSIONS, UNIT_NAME]),
        kind(
            "CONVERSION_BASED_UNIT",
            "conversion_based_unit",
            &[DIMENSIONS, UNIT_NAME, &[required("conversion_factor", Nested(&FACTOR)).at(HERE)]],
        ),
        kind(
            "DERIVED_UNIT",
            "derived_unit",
            &[&[required("elements", Each("derived_unit_element", &Nested(&POWER))).at(HERE)]],
        ),
    ],
};

static VALUE_MEANING: Kind =
    plain("non_quantitative_int_type", &[CONSTRAINED, FORMATTED, ENUMERATED]);

static ENUMERATION: Fields =
    &[required("subset", Values), optional("value_meaning", Nested(&VALUE_MEANING))];

pub static DOMAINS: Family = Family {
    first: First::Never,
    kinds: &[
        kind("ENUMERATION_CONSTRAINT", "enumeration_constraint", &[ENUMERATION]),
        kind(
            "RANGE_CONSTRAINT",
            "range_constraint",
            &[&[
                optional("min_value", Bound("min_inclusive")),
                optional("max_value", Bound("max_inclusive")),
            ]],
        ),
        kind("CARDINALITY_CONSTRAINT", "cardinality_constraint", &[SIZED]),
        kind(
            "STRING_PATTERN_CONSTRAINT",
            "string_pattern_constraint",
            &[&[required("pattern", Text)]],
        ),
        kind(
            "STRING_SIZE_CONSTRAINT",
            "string_size_constraint",
            &[&[optional("min_length", Integer), optional("max_length", Integer)]],
        ),
        kind(
            "SUBCLASS_CONSTRAINT",
            "subclass_constraint",
            &[&[required("subclasses", References(Class, Link::Plain))]],
        ),
    ],
};

/// The form of [`OwnConstraints`].
pub static DOMAIN_LIST: super::Form = Each("constraint", &OneOf(&DOMAINS));

static IDENTIFIED: Fields = &[optional("constraint_id", Token).at("@constraint_id")];

static ON_PROPERTY: Fields =
    &[required("constrained_property", Reference(Property, Link::Subject))];

static REDEFINING: Fields = &[required("redefined_domain", OneOf(&DOMAINS))];

static CONDITION: Kind = plain("integrity_constraint", &[IDENTIFIED, ON_PROPERTY, REDEFINING]);

static FILTER_DOMAIN: Kind = plain("enumeration_constraint", &[ENUMERATION]);

static FILTER: Kind = plain(
    "filter",
    &[&[
        required("referenced_property", Reference(Property, Link::Subject)),
        required("domain", Nested(&FILTER_DOMAIN)),
    ]],
);

pub static CONSTRAINTS: Family = Family {
    first: First::Never,
    kinds: &[
        kind(
            "INTEGRITY_CONSTRAINT",
            "integrity_constraint",
            &[IDENTIFIED, ON_PROPERTY, REDEFINING],
        ),
        kind(
            "CONTEXT_RESTRICTION_CONSTRAINT",
            "context_restriction_constraint",
            &[
                IDENTIFIED,
                ON_PROPERTY,
                &[required(
                    "context_parameter_constraints",
                    Each("integrity_constraint", &Nested(&CONDITION)),
                )],
            ],
        ),
        kind(
            "CONFIGURATION_CONTROL_CONSTRAINT",
            "configuration_control_constraint",
            &[
                IDENTIFIED,
                &[
                    required("precondition", Each("filter", &Nested(&FILTER))),
                    required("postcondition", Each("filter", &Nested(&FILTER))),
                ],
            ],
        ),
    ],
};
