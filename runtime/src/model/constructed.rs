//! Instances that functions and derivations made. They are kept so that an id can name them.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use express_part21::lean::Map;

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
    indexes: Map<(Vec<TypeId>, Vec<Generic>), u32>,
    layouts: Map<Vec<TypeId>, Arc<Layout>>,
}

impl Constructions {
    pub fn get(&self, index: u32) -> Arc<Constructed> {
        Arc::clone(&self.lock().instances[index as usize])
    }

    pub fn keep(&self, linked: &Linked, parts: &[TypeId], values: Vec<Generic>) -> u32 {
        let Kept { instances, indexes, layouts } = &mut *self.lock();
        let index = *indexes.or_insert((parts.to_vec(), values.clone()), instances.len() as u32);
        if index as usize == instances.len() {
            let layout = match layouts.get(parts) {
                Some(known) => known,
                None => {
                    layouts.or_insert(parts.to_vec(), Arc::new(Layout::new(linked, parts.to_vec())))
                }
            };
            instances.push(Arc::new(Constructed { layout: Arc::clone(layout), values }));
        }
        index
    }

    fn lock(&self) -> MutexGuard<'_, Kept> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
