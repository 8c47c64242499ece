//! Attributes that are a NUMBER or a REAL at first, and an INTEGER by redeclaration.
//!
//! Part 21 writes a value by its attribute's first declaration, so `23.` is the integer 23 there.

use express_part21::Exchange;

use super::binding::Binding;
use crate::schema::tables::Type;
use crate::schema::{Base, Linked, Slot};

/// Turns the whole reals in such attributes into integers.
pub(super) fn read_narrowed(linked: &Linked, bindings: &[Binding], file: &mut Exchange) {
    let mut by_shape = vec![Vec::new(); bindings.len()];
    for shape in 0..bindings.len() {
        let layout = &bindings[shape].layout;
        for slot in &layout.slots[..layout.width] {
            if is_narrowed(linked, slot) {
                by_shape[shape].push(slot.position);
            }
        }
    }
    if by_shape.iter().all(Vec::is_empty) {
        return;
    }
    for at in 0..file.records().len() {
        let record = file.records()[at];
        for position in &by_shape[record.shape()] {
            file.read_as_integers(record.first_cell() + position);
        }
    }
}

fn is_narrowed(linked: &Linked, slot: &Slot) -> bool {
    let (mut first, mut narrowest) = (&linked.attributes[slot.origin as usize].1.ty, slot.ty);
    // A type may hold itself, but no value is deeper than this.
    for _ in 0..=express_part21::MAX_NESTING {
        match (linked.base(first), linked.base(narrowest)) {
            (Base::Plain(Type::Number | Type::Real), Base::Plain(Type::Integer)) => return true,
            (Base::Plain(Type::Aggregate(wide)), Base::Plain(Type::Aggregate(narrow))) => {
                (first, narrowest) = (&wide.element, &narrow.element);
            }
            _ => break,
        }
    }
    false
}
