//! Spells instances and values. All but the strings that keep their old spelling is in the ASCII
//! that every edition of Part 21 reads.
//!
//! Many programs never use this, so each function is `#[inline]`: it is compiled only if it is used.

use std::ops::Range;

use crate::{Exchange, Parameter, Record, ShapeKind};

impl Exchange {
    #[inline]
    pub(crate) fn push_instance(&self, record: &Record, out: &mut Vec<u8>) {
        out.extend(format!("#{}=", record.id).bytes());
        self.push_body(record, out);
    }

    #[inline]
    pub(crate) fn push_body(&self, record: &Record, out: &mut Vec<u8>) {
        let shape = &self.shapes()[record.shape()];
        let is_complex = shape.kind == ShapeKind::Complex;
        out.extend(is_complex.then_some(b'('));
        let mut first = record.first_cell;
        for &(name, count) in &shape.parts {
            out.extend(self.name(name).bytes());
            self.push_list(first..first + count, out);
            first += count;
        }
        out.extend(is_complex.then_some(b')'));
        out.push(b';');
    }

    #[inline]
    fn push_list(&self, cells: Range<u32>, out: &mut Vec<u8>) {
        out.push(b'(');
        for cell in cells.clone() {
            out.extend((cell > cells.start).then_some(b','));
            self.push_value(cell, out);
        }
        out.push(b')');
    }

    #[inline]
    fn push_value(&self, cell: u32, out: &mut Vec<u8>) {
        let mut token = String::new();
        match self.parameter(cell) {
            Parameter::Unset => out.push(b'$'),
            Parameter::Derived => out.push(b'*'),
            Parameter::Integer(value) if self.edits.whole_reals.get(&cell).is_some() => {
                token = format!("{value}.")
            }
            Parameter::Integer(value) => token = value.to_string(),
            Parameter::Real(value) => push_real(value, &mut token),
            Parameter::Text(text) => match self.edits.spellings.get(&text) {
                Some(spelling) => out.extend_from_slice(&self.source[spelling.clone()]),
                None => push_string(self.text(text), &mut token),
            },
            Parameter::Binary(bits) => push_binary(self.text(bits), &mut token),
            Parameter::Item(name) => token.extend([".", self.name(name), "."]),
            Parameter::Reference(to) => token = format!("#{}", self.records[to as usize].id),
            Parameter::Dangling(id) => token = format!("#{id}"),
            Parameter::Outside(text) => token.push_str(self.text(text)),
            Parameter::List(list) => self.push_list(self.elements(list), out),
            Parameter::Typed(name, inner) => {
                out.extend(self.name(name).bytes());
                self.push_list(inner..inner + 1, out);
            }
        }
        out.extend_from_slice(token.as_bytes());
    }
}

/// Appends a finite real.
#[inline]
pub fn push_real(value: f64, out: &mut String) {
    // `Debug` gives the fewest digits that read back as the same bits. Part 21 also wants a point.
    let text = format!("{value:?}");
    match text.split_once('e') {
        Some((digits, exponent)) => {
            out.extend([digits, if digits.contains('.') { "E" } else { ".E" }, exponent]);
        }
        None => out.push_str(&text),
    }
}

/// Appends a string, with its quotes and escapes.
#[inline]
pub fn push_string(text: &str, out: &mut String) {
    out.push('\'');
    // The hex digits for each character of the escape that is open, or zero.
    let mut open = 0;
    for character in text.chars() {
        let width = match character {
            ' '..='~' => 0,
            ..='\u{FFFF}' => 4,
            _ => 8,
        };
        if width != open {
            out.extend((open > 0).then_some(r"\X0\"));
            out.extend((width > 0).then_some(if width == 4 { r"\X2\" } else { r"\X4\" }));
            open = width;
        }
        match character {
            '\'' | '\\' => out.extend([character; 2]),
            _ if width == 0 => out.push(character),
            _ => out.push_str(&format!("{:0width$X}", u32::from(character))),
        }
    }
    out.push_str(if open > 0 { r"\X0\'" } else { "'" });
}

/// `bits` are `0` and `1`. The first digit counts the zeros that pad them to whole hex digits.
#[inline]
fn push_binary(bits: &str, out: &mut String) {
    let unused = bits.len().next_multiple_of(4) - bits.len();
    let padded = "0".repeat(unused) + bits;
    let nibble = |bits: &[u8]| bits.iter().fold(0, |all, bit| all << 1 | usize::from(bit & 1));
    let digits = [unused].into_iter().chain(padded.as_bytes().chunks(4).map(nibble));
    out.push('"');
    out.extend(digits.map(|digit| char::from(b"0123456789ABCDEF"[digit])));
    out.push('"');
}
