//! What the generators of large inputs share: a seeded random source and a Part 21 writer.

use std::fmt::{Arguments, Display, Formatter, Write};

/// The id of an instance, which displays as `#1`.
#[derive(Clone, Copy)]
pub struct Id(u64);

impl Display for Id {
    fn fmt(&self, out: &mut Formatter<'_>) -> std::fmt::Result {
        write!(out, "#{}", self.0)
    }
}

/// A Part 21 file that is being written.
pub struct Data {
    text: String,
    last_id: u64,
    random: u64,
}

/// Adds an instance to a [`Data`], from a format string.
macro_rules! add {
    ($data:expr, $($format:tt)*) => { $data.add(format_args!($($format)*)) };
}
pub(super) use add;

impl Data {
    pub fn new(schema: &str, seed: u64) -> Self {
        let text = format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('benchmark input'),'2;1');\n\
             FILE_NAME('','2026-01-01T00:00:00',(''),(''),'','','');\n\
             FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n"
        );
        Data { text, last_id: 0, random: seed }
    }

    pub fn add(&mut self, instance: Arguments<'_>) -> Id {
        self.last_id += 1;
        _ = writeln!(self.text, "#{}={instance};", self.last_id);
        Id(self.last_id)
    }

    pub fn size(&self) -> usize {
        self.text.len()
    }

    /// A number below `limit`, by SplitMix64.
    pub fn below(&mut self, limit: u64) -> u64 {
        self.random = self.random.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.random ^ self.random >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        (mixed ^ mixed >> 31) % limit
    }

    /// A positive real below `limit`, with so many decimals.
    pub fn real(&mut self, limit: u64, decimals: u32) -> String {
        let fraction = self.below(10u64.pow(decimals));
        format!("{}.{fraction:01$}", 1 + self.below(limit - 1), decimals as usize)
    }

    pub fn finish(self) -> String {
        self.text + "ENDSEC;\nEND-ISO-10303-21;\n"
    }
}

/// `(#1,#2)`
pub fn list(ids: &[Id]) -> String {
    format!("({})", ids.iter().map(Id::to_string).collect::<Vec<_>>().join(","))
}
