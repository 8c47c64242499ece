//! Instances that functions and derivations made. They are kept so that an id can name them.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use foldhash::HashMap;

use super::Generic;
use crate::schema::tables::TypeId;
use crate::schema::{Layout, Linked};

pub(super) struct Constructed {
    pub layout: Arc<Layout>,
    pub values: Vec<Generic>,
}

/// Equal instances are kept once, so asking for the same attribute again costs no memory.
#[derive(Default)]
pub(super) struct Constructions(Mutex<Kept>);

#[derive(Default)]
struct Kept {
    instances: Vec<Arc<Constructed>>,
    indexes: HashMap<(Vec<TypeId>, Vec<Generic>), u32>,
    layouts: HashMap<Vec<TypeId>, Arc<Layout>>,
}

impl Constructions {
    pub fn get(&self, index: u32) -> Arc<Constructed> {
        Arc::clone(&self.lock().instances[index as usize])
    }

    pub fn keep(&self, linked: &Linked, parts: &[TypeId], values: Vec<Generic>) -> u32 {
        let Kept { instances, indexes, layouts } = &mut *self.lock();
        *indexes.entry((parts.to_vec(), values)).or_insert_with_key(|(parts, values)| {
            let lay_out = || Arc::new(Layout::new(linked, parts.clone()));
            let layout = Arc::clone(layouts.entry(parts.clone()).or_insert_with(lay_out));
            instances.push(Arc::new(Constructed { layout, values: values.clone() }));
            instances.len() as u32 - 1
        })
    }

    fn lock(&self) -> MutexGuard<'_, Kept> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
