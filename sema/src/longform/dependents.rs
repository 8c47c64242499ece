//! A long form declares everything itself, so a rule must say what REFERENCE said: that some
//! instances may exist only to serve others.

use express_parser::ast;

use super::declarations_in;
use super::naming::Naming;
use crate::analysis::Resolution;
use crate::declared::Symbol;
use crate::model::{Attribute, AttributeKind, Standing, TypeId};

/// The rule and its function, or nothing if every entity may stand alone.
pub(super) fn declarations(
    resolution: &Resolution<'_, '_>,
    naming: &Naming,
    schema: &str,
) -> Vec<ast::Declaration> {
    let model = resolution.model;
    let entities = model.types_with_ids().filter_map(|(id, _)| {
        let is_kept = model.entity(id).is_some() && super::is_kept(resolution, Symbol::Type(id));
        Some((id, naming.of(Symbol::Type(id)).filter(|_| is_kept)?))
    });
    let [it, other] = ["instance", "holder"].map(|name| naming.unused(name));
    let writer = Writer { resolution, naming, schema, entities: entities.collect(), it, other };
    let is_concrete = |id| model.entity(id).is_some_and(|it| !it.is_abstract);
    let dependents = writer.with_standing(Standing::Dependent).filter(|it| is_concrete(it.0));
    match Vec::from_iter(dependents) {
        dependents if dependents.is_empty() => Vec::new(),
        dependents => declarations_in(&writer.text(&dependents)),
    }
}

struct Writer<'w> {
    resolution: &'w Resolution<'w, 'w>,
    naming: &'w Naming,
    schema: &'w str,
    entities: Vec<(TypeId, &'w str)>,
    /// The names of two variables.
    it: String,
    other: String,
}

impl<'w> Writer<'w> {
    fn text(&self, dependents: &[(TypeId, &str)]) -> String {
        let Writer { it, other, .. } = self;
        let [rule, holders_of, found, waiting, before] =
            ["dependent_instances_serve_others", "holders_of", "found", "waiting", "waited"]
                .map(|name| self.naming.unused(name));
        let names = Vec::from_iter(dependents.iter().map(|it| it.1)).join(", ");
        let gather = |&(id, name): &(TypeId, &str)| {
            format!("{waiting} := {waiting} + {};\n", self.instances_that_must_serve(id, name))
        };
        let gathered: String = dependents.iter().map(gather).collect();
        let attributes = self.resolution.model.attributes.iter();
        let inverses: String =
            attributes.filter_map(|it| self.inverse_holders(it, dependents, &found)).collect();
        format!(
            "-- The instances that have this one in an explicit or an inverse attribute.
            FUNCTION {holders_of}({it} : GENERIC:any) : SET OF GENERIC:any;
            LOCAL {found} : SET OF GENERIC:any := []; END_LOCAL;
            {found} := {found} + USEDIN({it}, '');
            {inverses}RETURN ({found});
            END_FUNCTION;

            -- The short forms do not USE these entities, so their instances may not stand alone.
            RULE {rule} FOR ({names});
            LOCAL {waiting} : SET OF GENERIC := []; {before} : INTEGER := 0; END_LOCAL;
            {gathered}REPEAT WHILE SIZEOF({waiting}) <> {before};
            {before} := SIZEOF({waiting});
            {waiting} := QUERY({it} <* {waiting} |
                SIZEOF(QUERY({other} <* {holders_of}({it}) | NOT ({other} IN {waiting}))) = 0);
            END_REPEAT;
            WHERE wr1 : SIZEOF({waiting}) = 0;
            END_RULE;"
        )
    }

    /// An instance is free if it is also of a subtype that may stand alone.
    fn instances_that_must_serve(&self, entity: TypeId, name: &str) -> String {
        let independent = self.with_standing(Standing::Independent);
        let subtypes = independent.filter(|it| self.resolution.model.inherits(it.0, entity));
        let (it, free) = (&self.it, Vec::from_iter(subtypes.map(|it| self.quoted(it.1))));
        match free.join(", ") {
            free if free.is_empty() => name.to_owned(),
            free => format!("QUERY({it} <* {name} | SIZEOF([{free}] * TYPEOF({it})) = 0)"),
        }
    }

    /// The statement that adds those who hold an instance in `inverse`, if it may hold a dependent.
    fn inverse_holders(
        &self,
        inverse: &Attribute,
        dependents: &[(TypeId, &str)],
        found: &str,
    ) -> Option<String> {
        let (Writer { it, other, .. }, model) = (self, self.resolution.model);
        let AttributeKind::Inverse { entity, attribute } = inverse.kind else {
            return None;
        };
        dependents.iter().find(|it| model.inherits(it.0, entity))?;
        let name = |id| self.entities.iter().find(|it| it.0 == id).map(|it| it.1);
        let (holder, held) = (self.quoted(name(inverse.owner)?), self.quoted(name(entity)?));
        let role = &model[attribute];
        let value = format!("{it}\\{}.{}", name(role.owner)?, role.name.text);
        let (is_found, holders) = match model.aggregate(&role.ty) {
            Some(_) => (
                format!("EXISTS({value})"),
                format!("QUERY({other} <* {value} | {holder} IN TYPEOF({other}))"),
            ),
            None => (format!("({holder} IN TYPEOF({value}))"), value),
        };
        Some(format!(
            "IF ({held} IN TYPEOF({it})) AND {is_found} THEN {found} := {found} + {holders}; END_IF;\n"
        ))
    }

    fn with_standing(&self, standing: Standing) -> impl Iterator<Item = (TypeId, &'w str)> {
        let entities = self.entities.iter().copied();
        entities.filter(move |it| self.resolution.facts.standing(it.0) == standing)
    }

    fn quoted(&self, name: &str) -> String {
        format!("'{}.{name}'", self.schema).to_ascii_uppercase()
    }
}
