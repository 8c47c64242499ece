//! Positions in a list, found by hash.

const FREE: u32 = u32::MAX;
const FEWEST_SLOTS: usize = 16;
/// Below this many slots a table grows fourfold, and not twofold.
const SMALL: usize = 1 << 12;

/// A table with linear probing, at most half full. The caller keeps the elements, and compares them.
#[derive(Clone, Debug, Default)]
pub struct HashIndex {
    /// As many as a power of two, or none.
    slots: Vec<Slot>,
    len: usize,
}

#[derive(Clone, Copy, Debug)]
struct Slot {
    hash: u32,
    position: u32,
}

/// Every bit of `hash` counts in the result.
#[inline]
fn shortened(hash: u64) -> u32 {
    (hash.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32
}

impl HashIndex {
    /// One that takes `count` positions without growing.
    pub fn with_capacity(count: usize) -> HashIndex {
        let slots = (2 * count).max(FEWEST_SLOTS).next_power_of_two();
        HashIndex { slots: vec![Slot { hash: 0, position: FREE }; slots], len: 0 }
    }

    /// A position that was added with `hash` and that `is_it` accepts.
    #[inline(always)]
    pub fn find(&self, hash: u64, mut is_it: impl FnMut(usize) -> bool) -> Option<usize> {
        let (hash, mask) = (shortened(hash), self.slots.len().wrapping_sub(1));
        let mut at = hash as usize;
        loop {
            match self.slots.get(at & mask) {
                None | Some(Slot { position: FREE, .. }) => return None,
                Some(slot) if slot.hash == hash && is_it(slot.position as usize) => {
                    return Some(slot.position as usize);
                }
                Some(_) => at = at.wrapping_add(1),
            }
        }
    }

    /// Adds a position, which must be below `u32::MAX`.
    #[inline]
    pub fn insert(&mut self, hash: u64, position: usize) {
        if 2 * self.len >= self.slots.len() {
            self.grow();
        }
        self.place(Slot { hash: shortened(hash), position: position as u32 });
    }

    /// Takes out a position that was added with `hash`.
    pub fn remove(&mut self, hash: u64, position: usize) {
        let mask = self.slots.len() - 1;
        let mut at = shortened(hash) as usize & mask;
        while self.slots[at].position != position as u32 {
            at = (at + 1) & mask;
        }
        self.take(at);
        // Those that follow may have passed over it.
        loop {
            at = (at + 1) & mask;
            if self.slots[at].position == FREE {
                return;
            }
            let slot = self.take(at);
            self.place(slot);
        }
    }

    /// Forgets all, and keeps the memory.
    pub fn clear(&mut self) {
        self.slots.fill(Slot { hash: 0, position: FREE });
        self.len = 0;
    }

    fn take(&mut self, at: usize) -> Slot {
        self.len -= 1;
        std::mem::replace(&mut self.slots[at], Slot { hash: 0, position: FREE })
    }

    #[inline]
    fn place(&mut self, slot: Slot) {
        let mask = self.slots.len() - 1;
        let mut at = slot.hash as usize & mask;
        while self.slots[at].position != FREE {
            at = (at + 1) & mask;
        }
        self.slots[at] = slot;
        self.len += 1;
    }

    #[cold]
    fn grow(&mut self) {
        let count = if self.slots.len() < SMALL { 2 * self.slots.len() } else { self.slots.len() };
        let old = std::mem::replace(self, HashIndex::with_capacity(count));
        for &slot in &old.slots {
            if slot.position != FREE {
                self.place(slot);
            }
        }
    }
}
