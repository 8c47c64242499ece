//! A compiled schema: its static tables, and what is worked out from them on first use.

mod combination;
mod layout;
mod linked;
mod rule;
pub mod tables;

use std::fmt;
use std::sync::OnceLock;

pub(crate) use combination::combination_fault;
pub(crate) use layout::{Layout, Slot, Source};
pub(crate) use linked::{Base, Declared, Linked, TypeSet};
pub use rule::Rule;
use tables::Tables;

/// A compiled EXPRESS schema. Each generated crate exports one, as `SCHEMA`.
pub struct Schema {
    tables: Tables,
    linked: OnceLock<Linked>,
}

impl Schema {
    #[doc(hidden)]
    pub const fn new(tables: Tables) -> Self {
        Schema { tables, linked: OnceLock::new() }
    }

    /// The root schema's name, in lower case.
    pub fn name(&self) -> &'static str {
        self.tables.name
    }

    /// Every WHERE rule, UNIQUE rule and clause of a global rule.
    pub fn rules(&self) -> impl Iterator<Item = &'static Rule> + use<> {
        self.tables.rules.into_iter().flat_map(|rules| {
            let local = rules.where_rules.iter().map(|it| &it.rule);
            let unique = rules.unique_rules.iter().map(|it| &it.rule);
            local.chain(unique).chain(rules.global_rules.iter().flat_map(|it| it.clauses))
        })
    }

    #[doc(hidden)]
    pub fn tables(&self) -> &Tables {
        &self.tables
    }

    /// Works out now what the first file would have to wait for.
    #[doc(hidden)]
    pub fn prepare(&'static self) {
        self.linked();
    }

    pub(crate) fn linked(&'static self) -> &'static Linked {
        self.linked.get_or_init(|| Linked::new(&self.tables))
    }
}

impl fmt::Debug for Schema {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Schema").field(&self.name()).finish()
    }
}
