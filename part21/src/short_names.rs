//! The short names that a file may write in place of a schema's own.
//!
//! Many programs never use this, so each function is `#[inline]`: it is compiled only if it is used.

use std::fmt;

use crate::cell::{self, pack, tag};
use crate::lean::{self, Map};
use crate::{Exchange, Symbol, encoding};

/// A table of short names for entities and defined types.
///
/// ```
/// let table = express_part21::ShortNames::parse(b"# Geometry\nCARTESIAN_POINT,CRTPNT\n").unwrap();
/// assert_eq!(table.long_name("CRTPNT"), Some("CARTESIAN_POINT"));
/// ```
#[derive(Clone, Debug, Default)]
pub struct ShortNames {
    /// By short name. Both are in upper case.
    long_names: Map<String, String>,
}

/// What is wrong with a table of short names.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ShortNamesError {
    /// The line, from 1.
    pub line: usize,
    /// What is wrong there.
    pub message: String,
}

impl fmt::Display for ShortNamesError {
    #[inline]
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "line {}: {}", self.line, self.message)
    }
}

impl std::error::Error for ShortNamesError {}

impl ShortNames {
    /// Reads lines of `LONG,SHORT`, in any case. Blank lines, and all after a `#`, are left out.
    ///
    /// It may be as a spreadsheet saves it: with quotes, semicolons or tabs, or in UTF-16.
    ///
    /// # Errors
    ///
    /// If a line is not two names, the longer first, or a short name has two meanings.
    #[inline]
    pub fn parse(bytes: &[u8]) -> Result<ShortNames, ShortNamesError> {
        let source = encoding::normalize(bytes.to_vec(), None).source;
        let text = String::from_utf8_lossy(&source).replace("\r\n", "\n");
        let mut table = ShortNames::default();
        for (row, line) in text.split(['\n', '\r']).zip(1..) {
            table.add_row(row).map_err(|message| ShortNamesError { line, message })?;
        }
        Ok(table)
    }

    #[inline]
    fn add_row(&mut self, row: &str) -> Result<(), String> {
        let row = row.split('#').next().unwrap_or_default();
        let fields = row.split([',', ';', '\t']).map(|field| field.trim().trim_matches('"').trim());
        let (long, short) = match fields.filter(|it| !it.is_empty()).collect::<Vec<_>>()[..] {
            [] | ["sep="] => return Ok(()),
            [long, short] => (long.to_ascii_uppercase(), short.to_ascii_uppercase()),
            _ => return Err(format!("expected `LONG,SHORT`, found {}", quoted(row))),
        };
        let is_heading = long.starts_with("LONG") && short.starts_with("SHORT");
        if is_heading && self.is_empty() {
            return Ok(());
        } else if let Some(wrong) = [&long, &short].into_iter().find(|it| !is_name(it)) {
            return Err(format!("{} is not a name in EXPRESS", quoted(wrong)));
        } else if short.len() > long.len() && short.contains('_') {
            return Err(format!("{short} is longer than {long}; the long name comes first"));
        }
        match self.long_names.get(&short) {
            Some(known) if *known != long => Err(format!("{short} stands for {known} already")),
            _ => {
                self.long_names.insert(short, long);
                Ok(())
            }
        }
    }

    /// Adds the names of `other`, which wins where both have a short name.
    #[inline]
    pub fn extend(&mut self, other: &ShortNames) {
        for (short, long) in other.long_names.entries() {
            self.long_names.insert(short.clone(), long.clone());
        }
    }

    #[inline]
    fn in_order(&self) -> Vec<&(String, String)> {
        let mut entries = Vec::from_iter(self.long_names.entries());
        lean::sort_by(&mut entries, &|a, b| a.0.cmp(&b.0));
        entries
    }

    /// Whether it has no names.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.long_names.entries().is_empty()
    }

    /// What a short name in upper case stands for.
    #[inline]
    pub fn long_name(&self, short: &str) -> Option<&str> {
        self.long_names.get(short).map(String::as_str)
    }
}

/// Writes the lines that [`ShortNames::parse`] reads.
impl fmt::Display for ShortNames {
    #[inline]
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.in_order().iter().try_for_each(|(short, long)| writeln!(out, "{long},{short}"))
    }
}

impl PartialEq for ShortNames {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.in_order() == other.in_order()
    }
}

impl Eq for ShortNames {}

#[inline]
fn is_name(text: &str) -> bool {
    text.starts_with(|first: char| first.is_ascii_alphabetic())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

#[inline]
fn quoted(text: &str) -> String {
    format!("{:?}", text.trim().chars().take(60).collect::<String>())
}

impl Exchange {
    /// Gives entities and typed values their long names, and says whether any had a short one.
    ///
    /// `is_long` tells the schema's own names, which keep their meaning whatever the table says.
    #[inline]
    pub fn expand_names(&mut self, table: &ShortNames, is_long: &dyn Fn(&str) -> bool) -> bool {
        let mut long_names = vec![None; self.symbols().len()];
        for (at, long_name) in long_names.iter_mut().enumerate() {
            let name = &self.symbols.names[at];
            if let Some(long) = table.long_name(name).filter(|_| !is_long(name)) {
                *long_name = Some(self.symbols.intern(long.as_bytes()));
            }
        }
        if long_names.iter().all(Option::is_none) {
            return false;
        }
        let expand = |name: Symbol| long_names.get(name.index()).copied().flatten().unwrap_or(name);
        for (name, _) in self.shapes.all.iter_mut().flat_map(|shape| &mut shape.parts) {
            *name = expand(*name);
        }
        for at in 0..self.cells.len() {
            if cell::tag_of(self.cells[at]) == tag::TYPED {
                let name = self.cells[at] as u32 as usize;
                self.cells[name] =
                    pack(tag::ITEM, expand(Symbol(self.cells[name] as u32)).0.into());
            }
        }
        true
    }
}
