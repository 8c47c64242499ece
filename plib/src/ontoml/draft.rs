//! Rewrites the 2007 draft's names and forms, and other ways to say a thing, as the mapping has them.

use super::element::{Element, TYPE};

pub(super) fn upgrade(element: &mut Element<'_>) {
    for attribute in &mut element.attributes {
        let published = match &*attribute.name {
            "language" => "language_code",
            "uom_code" => "UOM_code",
            "uom_ref" => "UOM_ref",
            _ => continue,
        };
        attribute.name = published.into();
    }
    match element.kind() {
        Some("CLASS_INSTANCE_TYPE") => set_kind(element, "CLASS_REFERENCE_TYPE"),
        Some("REMOTE_HTTP_ADDRESS") => set_kind(element, "URI_TYPE"),
        Some("SUBSET_CONSTRAINT") => set_kind(element, "ENUMERATION_CONSTRAINT"),
        Some("PROPERTY_TYPE_REDEFINITION") => redefinition(element),
        _ => {}
    }
    identified_unit(element);
    for child in &mut element.children {
        if let Some(name) = published_name(&element.name, &child.name) {
            child.name = name.into();
        }
        upgrade(child);
    }
    if element.name == "data_type" {
        element.name = "datatype".into();
    }
}

fn published_name(parent: &str, name: &str) -> Option<&'static str> {
    const RELATIONSHIP: &str = "a_posteriori_semantic_relationship";
    Some(match (parent, name) {
        (_, "contained_named_types") => "contained_datatypes",
        (_, "http_file_name") => "http_file",
        (_, "is_DEPRECATED") => "is_deprecated",
        (_, "measure_number_value") => "measure_single_number_value",
        (_, "range_hbound") => "range_hibound",
        (_, "range_lbound") => "range_lobound",
        (_, "source_doc_of_value") => "source_doc_of_definition",
        (_, "subclass") => "subclasses",
        // The published schema has this slip in one of its two classes of models.
        (_, "imported_cosntraints_from_view") => "imported_constraints_from_view",
        ("create_icon", "a6_illustration") => "illustration",
        (RELATIONSHIP, "source") => "case_of_sub",
        (RELATIONSHIP, "is_case_of") => "case_of_super",
        (RELATIONSHIP, "functional_model") => "model",
        (RELATIONSHIP, "is_view_of") => "item",
        _ => return None,
    })
}

fn set_kind(element: &mut Element<'_>, kind: &'static str) {
    element.attributes.retain(|attribute| attribute.name != TYPE);
    element.add_attribute(TYPE.into(), kind.into());
}

fn remove<'s>(element: &mut Element<'s>, name: &str) -> Option<Element<'s>> {
    let position = element.children.iter().position(|child| child.name == name)?;
    Some(element.children.remove(position))
}

/// The draft names the constrained property inside the domain, and has no `constraint_definition`.
fn redefinition(constraint: &mut Element<'_>) {
    constraint.attributes.retain(|attribute| attribute.name != TYPE);
    let domain = remove(constraint, "redefined_domain");
    let definition = property_constraint("constraint_definition", constraint.at, domain);
    constraint.children.push(definition);
}

fn property_constraint<'s>(
    name: &'static str,
    at: u32,
    domain: Option<Element<'s>>,
) -> Element<'s> {
    let mut constraint = Element::new(name.into(), at);
    set_kind(&mut constraint, "INTEGRITY_CONSTRAINT");
    let Some(mut domain) = domain else { return constraint };
    if let Some(mut property) = remove(&mut domain, "constrained_entity") {
        property.name = "constrained_property".into();
        constraint.children.push(property);
    }
    if domain.kind() == Some("CONTEXT_RESTRICTION_CONSTRAINT") {
        set_kind(&mut constraint, "CONTEXT_RESTRICTION_CONSTRAINT");
        let inner = remove(&mut domain, "context_restriction");
        domain.children.push(property_constraint("integrity_constraint", domain.at, inner));
        domain.name = "context_parameter_constraints".into();
    } else {
        domain.name = "redefined_domain".into();
    }
    constraint.children.push(domain);
    constraint
}

/// `<unit unit_ref="..">` says what `<unit_id dic_unit_ref="..">` does.
fn identified_unit(data_type: &mut Element<'_>) {
    let Some(unit) = data_type.peek("unit") else { return };
    if data_type.peek("unit_id").is_some() {
        return;
    }
    let Some(reference) = unit.attribute("unit_ref").cloned() else { return };
    let mut identified = Element::new("unit_id".into(), unit.at);
    identified.add_attribute("dic_unit_ref".into(), reference);
    if unit.children.is_empty() && unit.attributes.len() == 1 {
        remove(data_type, "unit");
    }
    data_type.children.push(identified);
}
