//! The names and the order of each entity's attributes, from the built-in schemas' tables.

use std::sync::LazyLock;

use express_runtime::Schema;
use express_runtime::generated::{Definition, Entity, Role, Tables, Type};
use foldhash::HashMap;

/// How the instances of one entity are written.
#[derive(Clone, Default)]
pub(crate) struct Layout {
    pub entity: &'static str,
    pub keyword: String,
    /// The entity and its ancestors, supertypes first.
    pub lineage: Vec<&'static str>,
    pub slots: Vec<Slot>,
}

#[derive(Clone, Copy)]
pub(crate) struct Slot {
    pub name: &'static str,
    pub owner: &'static str,
    /// What is written when there is no value: `$`, `()` or [`DERIVED`].
    pub blank: &'static str,
}

pub(crate) const DERIVED: &str = "*";

pub(crate) type Layouts = HashMap<&'static str, Layout>;

/// `plib_core` lacks functional models, which add the same attributes in both editions.
pub(crate) static FIRST_EDITION: LazyLock<Layouts> =
    LazyLock::new(|| layouts(&[&plib_core_ed2::SCHEMA, &plib_core::SCHEMA]));

pub(crate) static SECOND_EDITION: LazyLock<Layouts> =
    LazyLock::new(|| layouts(&[&plib_core_ed2::SCHEMA]));

type Entities = HashMap<&'static str, (&'static Tables, &'static Entity)>;

/// A later schema's entities replace an earlier one's.
fn layouts(schemas: &[&'static Schema]) -> Layouts {
    let mut entities = Entities::default();
    for tables in schemas.iter().map(|schema| schema.tables()) {
        for named in tables.types {
            if let Definition::Entity(entity) = &named.definition {
                entities.insert(named.name, (tables, entity));
            }
        }
    }
    let mut layouts = Layouts::default();
    for &entity in entities.keys() {
        let keyword = entity.to_ascii_uppercase();
        let mut layout = Layout { entity, keyword, ..Layout::default() };
        layout.inherit(entity, &entities);
        layouts.insert(entity, layout);
    }
    layouts
}

impl Layout {
    fn inherit(&mut self, owner: &'static str, entities: &Entities) {
        if self.lineage.contains(&owner) {
            return;
        }
        let (tables, entity) = entities[owner];
        for supertype in entity.supertypes {
            self.inherit(tables.types[usize::from(supertype.0)].name, entities);
        }
        self.lineage.push(owner);
        for attribute in entity.attributes {
            let name = tables.attribute_names[attribute.name.0 as usize];
            let blank = match (attribute.role, attribute.ty) {
                (Role::Required, Type::Aggregate(_)) => "()",
                (Role::Required | Role::Optional, _) => "$",
                (Role::Derived, _) => DERIVED,
                _ => continue,
            };
            if attribute.redeclares.is_none() {
                self.slots.extend((blank != DERIVED).then_some(Slot { name, owner, blank }));
            } else if let Some(position) = self.position(name) {
                self.slots[position].blank = blank;
            }
        }
    }

    pub fn position(&self, attribute: &str) -> Option<usize> {
        self.slots.iter().position(|slot| slot.name == attribute)
    }
}
