//! A hash map over a list.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash};

use foldhash::fast::RandomState;

use super::HashIndex;

/// A hash map. Its entries are in the order in which they came, until one is removed.
#[derive(Clone, Debug)]
pub struct Map<K, V> {
    entries: Vec<(K, V)>,
    index: HashIndex,
    hasher: RandomState,
}

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Map { entries: Vec::new(), index: HashIndex::default(), hasher: RandomState::default() }
    }
}

impl<K: Hash + Eq, V> Map<K, V> {
    /// Each key with its value.
    pub fn entries(&self) -> &[(K, V)] {
        &self.entries
    }

    /// The value for `key`.
    #[inline]
    pub fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        match self.position(self.hasher.hash_one(key), key) {
            Some(at) => Some(&self.entries[at].1),
            None => None,
        }
    }

    /// The value for `key`, which is `new` if it had none.
    #[inline]
    pub fn or_insert(&mut self, key: K, new: V) -> &mut V {
        let hash = self.hasher.hash_one(&key);
        let at = self.position(hash, &key).unwrap_or(self.entries.len());
        if at == self.entries.len() {
            self.index.insert(hash, at);
            self.entries.push((key, new));
        }
        &mut self.entries[at].1
    }

    /// Sets the value for `key`.
    #[inline]
    pub fn insert(&mut self, key: K, value: V) {
        let hash = self.hasher.hash_one(&key);
        if let Some(at) = self.position(hash, &key) {
            self.entries[at].1 = value;
        } else {
            self.index.insert(hash, self.entries.len());
            self.entries.push((key, value));
        }
    }

    /// Takes out `key`, and gives its value. The last entry takes its place.
    pub fn remove(&mut self, key: &K) -> Option<V> {
        let hash = self.hasher.hash_one(key);
        let (at, last) = (self.position(hash, key)?, self.entries.len() - 1);
        self.index.remove(hash, at);
        if at != last {
            let hash = self.hasher.hash_one(&self.entries[last].0);
            self.index.remove(hash, last);
            self.index.insert(hash, at);
        }
        Some(self.entries.swap_remove(at).1)
    }

    #[inline]
    fn position<Q: Eq + ?Sized>(&self, hash: u64, key: &Q) -> Option<usize>
    where
        K: Borrow<Q>,
    {
        self.index.find(hash, |at| self.entries[at].0.borrow() == key)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    /// Few hashes for many keys, so that runs of slots are long and wrap around.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
    struct Clashing(u16);

    impl Hash for Clashing {
        fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
            state.write_u16(self.0 % 23);
        }
    }

    #[test]
    fn it_agrees_with_a_map_of_std_through_any_changes() {
        let mut random = fastrand::Rng::with_seed(21);
        for keys in [3, 40, 300] {
            let (mut map, mut wanted) = (Map::default(), BTreeMap::new());
            for value in 0..4000 {
                let key = Clashing(random.u16(..keys));
                match random.u8(..4) {
                    0 => assert_eq!(map.remove(&key), wanted.remove(&key)),
                    1 => assert_eq!(map.or_insert(key, value), wanted.entry(key).or_insert(value)),
                    2 => assert_eq!(map.get(&key), wanted.get(&key)),
                    _ => _ = (map.insert(key, value), wanted.insert(key, value)),
                }
                assert_eq!(map.entries().len(), wanted.len());
            }
            assert_eq!(BTreeMap::from_iter(map.entries().iter().copied()), wanted);
        }
    }
}
