//! Results of built-in operations that a context keeps.

use std::cell::{Cell, OnceCell, RefCell};
use std::rc::Rc;
use std::sync::Arc;

use express_part21::lean::Map;

use super::closures::Table;
use super::verdicts::Met;
use crate::logical::Logical;
use crate::schema::Layout;
use crate::schema::tables::{AttributeName, Site, TypeId};
use crate::value::{Aggregate, Value};

#[derive(Default)]
#[allow(
    clippy::redundant_allocation,
    clippy::type_complexity,
    reason = "each field says what it holds"
)]
pub(in crate::eval) struct Caches {
    /// One shared empty aggregate for each kind and sort of members.
    pub empties: [[OnceCell<Rc<Aggregate>>; 3]; 5],
    /// The layouts of constructed instances, by their parts.
    pub layouts: RefCell<Map<Vec<TypeId>, Rc<Layout>>>,
    /// Results of TYPEOF, by the address of the named types and a bit for each simple type.
    pub type_sets: RefCell<Map<(usize, u16), Value>>,
    pub extents: RefCell<Map<TypeId, Value>>,
    pub origins: RefCell<Map<(TypeId, AttributeName), Option<u32>>>,
    /// By instance and attribute number; a later entry evicts an earlier one.
    pub inverses: RefCell<Vec<((u32, u32), Value)>>,
    pub derived_uses: RefCell<Map<u32, Rc<DerivedUses>>>,
    /// The shared tables that this context has used, to spare it their locks and counts.
    pub tables: RefCell<Vec<(Site, Rc<Arc<Table>>)>>,
    /// The last union whose targets were asked for, the entity and attribute, and those targets.
    pub targets: RefCell<Option<(Rc<Aggregate>, (TypeId, u32), Value)>>,
    /// Shared sets of instances as values, by address; a later entry evicts an earlier one.
    pub reached: RefCell<Vec<(usize, Value)>>,
    /// The lists whose bounds are being computed.
    pub bounding: RefCell<Vec<u32>>,
    /// The pairs that the comparison in progress has met. It takes an unfinished one as equal,
    /// which is how it ends on cycles.
    pub compared: RefCell<Map<(usize, usize), Logical>>,
    /// The same pairs in order, to withdraw those that rest on a failed one.
    pub compared_in_order: RefCell<Vec<(usize, usize)>>,
    pub unequal: OnceCell<Vec<Cell<(u32, u32)>>>,
}

/// The uses through one attribute by the instances that derive it.
#[derive(Default)]
pub(in crate::eval) struct DerivedUses {
    /// Target and user, sorted.
    pub pairs: Vec<(u32, u32)>,
    pub met: Met,
}
