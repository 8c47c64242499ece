//! Interned keywords and instance shapes.

use std::hash::BuildHasher;

use foldhash::HashMap;
use foldhash::fast::RandomState;
use hashbrown::HashTable;

use crate::{Shape, ShapeKind};

/// An entity name, type name or enumeration item of one file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(pub(crate) u32);

impl Symbol {
    /// Its position in [`Exchange::symbols`](crate::Exchange::symbols).
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Symbols {
    pub names: Vec<Box<str>>,
    table: HashTable<u32>,
    hasher: RandomState,
}

impl Symbols {
    /// `name` must be ASCII, in upper case.
    #[inline]
    pub fn intern(&mut self, name: &[u8]) -> Symbol {
        let hash = self.hasher.hash_one(name);
        match self.table.find(hash, |&at| self.names[at as usize].as_bytes() == name) {
            Some(&at) => Symbol(at),
            None => self.add(hash, name),
        }
    }

    #[cold]
    fn add(&mut self, hash: u64, name: &[u8]) -> Symbol {
        let at = self.names.len() as u32;
        self.names.push(String::from_utf8_lossy(name).into());
        let rehash = |&at: &u32| self.hasher.hash_one(self.names[at as usize].as_bytes());
        self.table.insert_unique(hash, at, rehash);
        Symbol(at)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Shapes {
    pub all: Vec<Shape>,
    known: HashMap<Shape, u32>,
    /// By symbol: the parameter count and shape that a simple instance of that name last had.
    recent: Vec<Option<(u32, u32)>>,
}

impl Shapes {
    pub fn intern(&mut self, shape: Shape) -> u32 {
        *self.known.entry(shape).or_insert_with_key(|shape| {
            self.all.push(shape.clone());
            self.all.len() as u32 - 1
        })
    }

    #[inline]
    pub fn simple(&mut self, name: Symbol, count: u32) -> u32 {
        if let Some(&Some((known_count, shape))) = self.recent.get(name.index())
            && known_count == count
        {
            return shape;
        }
        let shape = self.intern(Shape { kind: ShapeKind::Simple, parts: vec![(name, count)] });
        if self.recent.len() <= name.index() {
            self.recent.resize(name.index() + 1, None);
        }
        self.recent[name.index()] = Some((count, shape));
        shape
    }
}
