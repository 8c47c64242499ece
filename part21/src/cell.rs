//! One parameter in eight bytes.
//!
//! A real is its own bits. Part 21 has no infinity or NaN, so the patterns that start with twelve
//! ones are free to hold a four-bit tag and a 48-bit payload.

use crate::Symbol;

/// One value of an instance. Indices point into the [`Exchange`](crate::Exchange) that holds it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Parameter {
    /// `$`
    Unset,
    /// `*`
    Derived,
    /// An integer.
    Integer(i64),
    /// A finite real.
    Real(f64),
    /// A string, for [`Exchange::text`](crate::Exchange::text).
    Text(u32),
    /// A binary, as a text of `0` and `1`.
    Binary(u32),
    /// `.ITEM.`, logical values included.
    Item(Symbol),
    /// A reference, as an index into [`Exchange::records`](crate::Exchange::records).
    Reference(u32),
    /// A reference to an id that the file does not define.
    Dangling(u64),
    /// Edition 3's `@1`, `@NAME` or `#NAME`, as a text. Its value is in another file, or is a
    /// [constant](crate::Exchange::constant) of the schema.
    Outside(u32),
    /// A list, for [`Exchange::elements`](crate::Exchange::elements).
    List(u32),
    /// `NAME(value)`: the name, and the cell of the value.
    Typed(Symbol, u32),
}

pub(crate) mod tag {
    pub const UNSET: u16 = 0xFFF0;
    pub const DERIVED: u16 = 0xFFF1;
    pub const INTEGER: u16 = 0xFFF2;
    /// An integer that needs more than 48 bits, as an index into the wide numbers.
    pub const WIDE_INTEGER: u16 = 0xFFF3;
    pub const TEXT: u16 = 0xFFF4;
    pub const BINARY: u16 = 0xFFF5;
    pub const OUTSIDE: u16 = 0xFFF6;
    pub const ITEM: u16 = 0xFFF7;
    pub const REFERENCE: u16 = 0xFFF8;
    /// An id that is not, or not yet, resolved.
    pub const ID: u16 = 0xFFF9;
    pub const WIDE_ID: u16 = 0xFFFA;
    /// Points at an integer cell with the length; the elements follow that.
    pub const LIST: u16 = 0xFFFB;
    /// Points at an item cell with the name; the value follows that.
    pub const TYPED: u16 = 0xFFFC;
}

pub(crate) const PAYLOAD: u64 = (1 << 48) - 1;

#[inline]
pub(crate) const fn pack(tag: u16, payload: u64) -> u64 {
    (tag as u64) << 48 | payload
}

#[inline]
pub(crate) const fn tag_of(cell: u64) -> u16 {
    (cell >> 48) as u16
}

/// The payload as a signed number.
#[inline]
pub(crate) const fn integer_of(cell: u64) -> i64 {
    (cell << 16) as i64 >> 16
}

/// The cell for `value`, which goes to `wide` if it does not fit.
#[inline]
pub(crate) fn pack_integer(value: i64, wide: &mut Vec<u64>) -> u64 {
    if integer_of(value as u64) == value {
        return pack(tag::INTEGER, value as u64 & PAYLOAD);
    }
    wide.push(value as u64);
    pack(tag::WIDE_INTEGER, wide.len() as u64 - 1)
}
