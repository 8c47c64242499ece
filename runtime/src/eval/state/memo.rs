//! The remembered results of functions and derived attributes.

use std::cell::{Cell, RefCell};

use express_part21::lean::{HashIndex, Map};

use super::verdicts::Met;
use crate::schema::Linked;
use crate::schema::tables::Site;
use crate::value::Value;

/// An owner, its derived value, and what deriving that met.
type Constructed = (Value, Value, Met);

pub(in crate::eval) struct Memo {
    pub sites: Vec<SiteState>,
    pub function_count: u32,
    /// Off only in tests, which compare the verdicts.
    pub is_on: bool,
    /// Of cheap calls, and of dear ones.
    pub stores: RefCell<[Store; 2]>,
    pub constants: RefCell<Map<Site, Value>>,
    /// Derived values that hold constructed instances, by site and owner, with the owner. They
    /// are part of the owner, so none is forgotten while a rule runs.
    pub constructed: RefCell<Map<(Site, usize), Constructed>>,
    /// In front of `stores`, for calls on one instance: by site and instance, evicting freely.
    pub recent: RefCell<Vec<((u32, u32), Value)>>,
    /// The calls in progress at the depths that are powers of two (Brent's cycle test).
    pub landmarks: RefCell<Vec<(Site, Vec<Value>)>>,
}

#[derive(Clone, Default)]
pub(in crate::eval) struct SiteState {
    /// What remembering has cost, less what it has saved.
    pub debt: Cell<i16>,
    pub has_dear_calls: Cell<bool>,
    pub constructs: Cell<bool>,
}

#[derive(Default)]
pub(in crate::eval) struct Store {
    pub entries: Vec<Entry>,
    pub index: HashIndex,
    pub arguments: Vec<Value>,
    pub weight: usize,
}

pub(in crate::eval) struct Entry {
    pub site: Site,
    pub first_argument: u32,
    /// What a hit takes off the site's debt.
    pub reward: i16,
    pub met: Met,
    pub result: Value,
}

impl Memo {
    pub fn new(linked: &Linked) -> Self {
        let functions = linked.tables.rules.map_or(0, |rules| rules.sites.len());
        Memo {
            sites: vec![SiteState::default(); functions + linked.attributes.len() + 1],
            function_count: functions as u32,
            is_on: linked.tables.rules.is_none_or(|rules| rules.remembers),
            stores: RefCell::default(),
            constants: RefCell::default(),
            constructed: RefCell::default(),
            recent: RefCell::default(),
            landmarks: RefCell::default(),
        }
    }

    /// The site of copying a stored aggregate.
    pub fn copy_site(&self) -> Site {
        Site(self.sites.len() as u32 - 1)
    }

    /// The site of the derived attribute with this number.
    pub fn attribute_site(&self, number: u32) -> Site {
        Site(self.function_count + number)
    }
}
