//! What is reached from each instance, shared by all the tasks of one validation.
//!
//! Many programs never use this, so each function is `#[inline]`: it is compiled only if it is used.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use crate::schema::tables::Site;

const PAGE: usize = 1 << 10;

/// The union of something over an instance and all that it reaches.
#[derive(Clone, Debug)]
pub(in crate::eval) enum Reached {
    /// With no `members`, keeping them would have taken too much memory.
    Set { members: Option<Arc<[u32]>>, passes: Passes },
    /// Something on the way is no aggregate of instances.
    Irregular,
}

/// What lies on the way from an instance.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::eval) struct Passes {
    pub cycle: bool,
    /// Something unreadable, which the union leaves out.
    pub damage: bool,
}

/// A table for each function that needs one. An entry depends only on the file, so it does not
/// matter which task fills it.
#[derive(Debug, Default)]
pub(crate) struct Closures(Mutex<Vec<(Site, Arc<Table>)>>);

type Page = Box<[OnceLock<Reached>]>;

#[derive(Debug)]
pub(in crate::eval) struct Table {
    pages: Vec<OnceLock<Page>>,
    /// How many more members its sets may hold.
    pub room: std::sync::atomic::AtomicIsize,
    /// Held while the entries of a cycle go in, so that all come from one task.
    pub cycles: Mutex<()>,
}

impl Closures {
    #[inline]
    pub(in crate::eval) fn table(&self, site: Site, instances: usize) -> Arc<Table> {
        let mut tables = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, table)) = tables.iter().find(|it| it.0 == site) {
            return Arc::clone(table);
        }
        let table = Arc::new(Table {
            pages: (0..instances.div_ceil(PAGE)).map(|_| OnceLock::new()).collect(),
            room: ((1 << 20) + 32 * instances as isize).into(),
            cycles: Mutex::new(()),
        });
        tables.push((site, Arc::clone(&table)));
        table
    }
}

impl Table {
    #[inline]
    pub fn get(&self, instance: u32) -> Option<&Reached> {
        self.pages[instance as usize / PAGE].get()?[instance as usize % PAGE].get()
    }

    /// The first entry for an instance stays.
    #[inline]
    pub fn set(&self, instance: u32, reached: Reached) {
        let blank = || (0..PAGE).map(|_| OnceLock::new()).collect();
        let page = self.pages[instance as usize / PAGE].get_or_init(blank);
        _ = page[instance as usize % PAGE].set(reached);
    }
}
