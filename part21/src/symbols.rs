//! Interned keywords and instance shapes.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;

use crate::lean::{HashIndex, Map};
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
    table: HashIndex,
    hasher: RandomState,
}

impl Symbols {
    /// `name` must be ASCII, in upper case.
    #[inline(always)]
    pub fn intern(&mut self, name: &[u8]) -> Symbol {
        let hash = self.hasher.hash_one(name);
        match self.table.find(hash, |at| self.names[at].as_bytes() == name) {
            Some(at) => Symbol(at as u32),
            None => self.add(hash, name),
        }
    }

    #[cold]
    fn add(&mut self, hash: u64, name: &[u8]) -> Symbol {
        let at = self.names.len() as u32;
        self.names.push(String::from_utf8_lossy(name).into());
        self.table.insert(hash, at as usize);
        Symbol(at)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Shapes {
    pub all: Vec<Shape>,
    known: Map<Shape, u32>,
    /// By symbol: the parameter count and shape that a simple instance of that name last had.
    recent: Vec<Option<(u32, u32)>>,
}

impl Shapes {
    pub fn intern(&mut self, shape: Shape) -> u32 {
        if let Some(&known) = self.known.get(&shape) {
            return known;
        }
        self.all.push(shape.clone());
        *self.known.or_insert(shape, self.all.len() as u32 - 1)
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
