//! The table of conformance classes.

use std::collections::BTreeSet;
use std::str::FromStr;

/// The conformance classes of a standard. `schemas/conformance_classes.txt` describes the text.
#[derive(Clone, Debug, Default)]
pub(crate) struct Classes {
    classes: Vec<Class>,
    pub(super) claim: Claim,
    /// The entity whose nesting a class may limit, in upper case.
    pub(super) aggregate: String,
}

/// How a file claims a class.
#[derive(Clone, Debug, Default)]
pub(super) struct Claim {
    /// In upper case.
    pub entity: String,
    /// The name by which it refers to the standard.
    pub standard: String,
    /// The places of that name and of the class among its values.
    pub places: [usize; 2],
}

#[derive(Clone, Debug, Default)]
pub(super) struct Class {
    pub name: String,
    /// In upper case.
    entities: BTreeSet<String>,
    pub deepest_nesting: Option<usize>,
}

impl Classes {
    pub(super) fn iter(&self) -> impl Iterator<Item = &Class> {
        self.classes.iter()
    }

    pub(super) fn get(&self, name: &str) -> Option<&Class> {
        self.iter().find(|class| class.name == name)
    }

    /// Those of `used` that `class` lacks and another class has.
    pub(super) fn outside(&self, class: &Class, used: &BTreeSet<&str>) -> Vec<String> {
        let is_listed = |name: &str| self.iter().any(|other| other.entities.contains(name));
        let outside = used.iter().filter(|&&it| !class.entities.contains(it) && is_listed(it));
        outside.map(|&it| it.to_owned()).collect()
    }

    /// Takes in a heading, and returns the places of the classes that the lines below it add to.
    fn begin(&mut self, heading: &[&str]) -> Option<Vec<usize>> {
        let (name, class) = match *heading {
            ["claim", entity, name_at, standard, class_at] => {
                let (entity, standard) = (entity.to_ascii_uppercase(), standard.to_owned());
                let places = [name_at.parse().ok()?, class_at.parse().ok()?];
                self.claim = Claim { entity, standard, places };
                return Some(Vec::new());
            }
            ["aggregate", entity] => {
                self.aggregate = entity.to_ascii_uppercase();
                return Some(Vec::new());
            }
            ["with", entity] => {
                let entity = entity.to_ascii_uppercase();
                let has_it = |at: &usize| self.classes[*at].entities.contains(&entity);
                let places: Vec<_> = (0..self.classes.len()).filter(has_it).collect();
                return (!places.is_empty()).then_some(places);
            }
            ["class", name] => (name, Class::default()),
            ["class", name, "extends", base] => (name, self.get(base)?.clone()),
            ["class", name, "extends", base, "nests", depth] => {
                let deepest_nesting = Some(depth.parse().ok()?);
                (name, Class { deepest_nesting, ..self.get(base)?.clone() })
            }
            _ => return None,
        };
        self.classes.push(Class { name: name.to_owned(), ..class });
        Some(vec![self.classes.len() - 1])
    }
}

impl FromStr for Classes {
    type Err = String;

    fn from_str(table: &str) -> Result<Classes, String> {
        let (mut parsed, mut places) = (Classes::default(), Vec::new());
        let fault =
            |line| format!("line {line} of the table of conformance classes cannot be read");
        for (line, text) in (1..).zip(table.lines()) {
            let words: Vec<_> = text.split_whitespace().collect();
            if words.is_empty() || text.starts_with(';') {
                continue;
            }
            if !text.starts_with(' ') {
                places = parsed.begin(&words).ok_or_else(|| fault(line))?;
                continue;
            }
            if places.is_empty() {
                return Err(fault(line));
            }
            for &at in &places {
                parsed.classes[at].entities.extend(words.iter().map(|it| it.to_ascii_uppercase()));
            }
        }
        Ok(parsed)
    }
}
