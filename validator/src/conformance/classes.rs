//! The table of conformance classes.

use std::collections::{BTreeSet, HashMap};

/// The conformance classes of a standard. `schemas/conformance_classes.txt` describes the text.
#[derive(Clone, Debug, Default)]
pub(crate) struct Classes<'t> {
    classes: Vec<Class<'t>>,
    /// Each entity, in lower case, with the bit of each class that has it.
    entities: HashMap<&'t str, u64>,
    pub(super) claim: Claim<'t>,
    /// The entity whose nesting a class may limit.
    pub(super) aggregate: &'t str,
}

/// How a file claims a class.
#[derive(Clone, Debug, Default)]
pub(super) struct Claim<'t> {
    pub entity: &'t str,
    /// The name by which it refers to the standard.
    pub standard: &'t str,
    /// The places of that name and of the class among its values.
    pub places: [usize; 2],
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Class<'t> {
    pub name: &'t str,
    pub deepest_nesting: Option<usize>,
    bit: u64,
}

impl<'t> Classes<'t> {
    pub fn parse(table: &'t str) -> Result<Self, String> {
        let (mut parsed, mut owners) = (Classes::default(), 0);
        let fault =
            |line| format!("line {line} of the table of conformance classes cannot be read");
        for (line, text) in (1..).zip(table.lines()) {
            let words = text.split_ascii_whitespace();
            if text.trim_ascii().is_empty() || text.starts_with(';') {
                continue;
            } else if !text.starts_with(' ') {
                owners = parsed.begin(&words.collect::<Vec<_>>()).ok_or_else(|| fault(line))?;
            } else if owners == 0 {
                return Err(fault(line));
            } else {
                words.for_each(|entity| *parsed.entities.entry(entity).or_default() |= owners);
            }
        }
        Ok(parsed)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Class<'t>> {
        self.classes.iter()
    }

    pub(super) fn get(&self, name: &str) -> Option<&Class<'t>> {
        self.iter().find(|class| class.name == name)
    }

    /// Those of `used` that `class` lacks and another class has.
    pub(super) fn outside(&self, class: &Class<'_>, used: &BTreeSet<&str>) -> Vec<String> {
        let owners = |name: &str| self.entities.get(&*name.to_ascii_lowercase()).copied();
        let outside = used.iter().filter(|it| owners(it).is_some_and(|it| it & class.bit == 0));
        outside.map(|&it| it.to_owned()).collect()
    }

    /// Takes in a heading, and returns the bits of the classes that the lines below it add to.
    fn begin(&mut self, heading: &[&'t str]) -> Option<u64> {
        let (name, base, deepest_nesting) = match *heading {
            ["claim", entity, name_at, standard, class_at] => {
                let places = [name_at.parse().ok()?, class_at.parse().ok()?];
                self.claim = Claim { entity, standard, places };
                return Some(0);
            }
            ["aggregate", entity] => {
                self.aggregate = entity;
                return Some(0);
            }
            ["with", entity] => return self.entities.get(entity).copied(),
            ["class", name] => (name, 0, None),
            ["class", name, "extends", base] => {
                self.get(base).map(|base| (name, base.bit, base.deepest_nesting))?
            }
            ["class", name, "extends", base, "nests", depth] => {
                (name, self.get(base)?.bit, Some(depth.parse().ok()?))
            }
            _ => return None,
        };
        let bit = 1u64.checked_shl(self.classes.len() as u32)?;
        self.entities.values_mut().filter(|it| **it & base != 0).for_each(|it| *it |= bit);
        self.classes.push(Class { name, deepest_nesting, bit });
        Some(bit)
    }
}
