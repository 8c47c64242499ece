//! Says what each finding is about.

use std::collections::HashMap;
use std::sync::Arc;

use express_runtime::generated::{Definition, NamedType};
use express_runtime::{Code, Population, Schema};

use crate::{Profile, Topic};

/// What is wrong with the text, whatever the schema.
pub(crate) const FILE_STRUCTURE: &str = "file structure";
/// For a schema with no topics of its own.
const ATTRIBUTES: &str = "attributes";
const RULES: &str = "rules";
/// For what none of a schema's topics covers.
const OTHER: &str = "other";

/// The topics that a report has a line for, the weightiest first.
pub(crate) fn names(profile: &Profile) -> Vec<&str> {
    match &profile.topics[..] {
        [] => vec![FILE_STRUCTURE, ATTRIBUTES, RULES],
        own => [FILE_STRUCTURE].into_iter().chain(own.iter().map(|it| &*it.name)).collect(),
    }
}

/// Whether `given` is a topic that findings can have under this profile.
pub(crate) fn is_one(profile: &Profile, given: &str) -> bool {
    names(profile).into_iter().chain([OTHER]).any(|topic| is_called(topic, given))
}

/// Whether `given` is `topic`, in any case and with anything between its words.
pub(crate) fn is_called(topic: &str, given: &str) -> bool {
    given.replace(['-', '_'], " ").eq_ignore_ascii_case(topic)
}

pub(crate) struct Topics<'a> {
    own: &'a [Topic],
    schema: &'static Schema,
    population: &'a Population,
    /// By code, rule and entity.
    known: HashMap<(Code, String, String), Arc<str>>,
}

impl<'a> Topics<'a> {
    pub fn new(profile: &'a Profile, population: &'a Population) -> Self {
        let schema = population.schema();
        Topics { own: &profile.topics, schema, population, known: HashMap::new() }
    }

    pub fn of(&mut self, finding: &express_runtime::Finding) -> Arc<str> {
        let entity = finding.entity.clone().or_else(|| self.entity(*finding.related.first()?));
        let rule = finding.rule.as_deref().unwrap_or_default().to_owned();
        let key = (finding.code, rule, entity.unwrap_or_default());
        if let Some(topic) = self.known.get(&key) {
            return Arc::clone(topic);
        }
        let topic: Arc<str> = self.decide(key.0, &key.1, &key.2).into();
        self.known.insert(key, Arc::clone(&topic));
        topic
    }

    pub fn decide(&self, code: Code, rule: &str, entity: &str) -> &'a str {
        use Code::{DuplicateId, Encoding, Header, Syntax, UnknownEntity};
        if matches!(code, Syntax | DuplicateId | UnknownEntity | Header | Encoding)
            || (rule.is_empty() && entity.is_empty())
        {
            return FILE_STRUCTURE;
        }
        if self.own.is_empty() {
            return if rule.is_empty() { ATTRIBUTES } else { RULES };
        }
        let (owner, leaves) = (rule.split('.').next().unwrap_or(rule), entity.split('+'));
        // A rule of a supertype or of a defined type says less than the instance does.
        let owner_tells = || {
            entity.is_empty() || leaves.clone().any(|it| it == owner) || self.named(owner).is_none()
        };
        let by_rule = self.own.iter().position(|topic| topic.patterns.iter().any(|it| it == rule));
        let topic = by_rule
            .or_else(|| (!rule.is_empty() && owner_tells()).then(|| self.nearest(owner))?)
            // An annotation is geometry too, but the later topic is the narrower.
            .or_else(|| leaves.filter_map(|leaf| self.nearest(leaf)).max());
        topic.map_or(OTHER, |at| &self.own[at].name)
    }

    /// The place of the topic of `name`, or else of its nearest supertypes that have one.
    fn nearest(&self, name: &str) -> Option<usize> {
        self.covering(&[name]).or_else(|| {
            let mut types = vec![self.named(name)?];
            while !types.is_empty() {
                types = types.iter().flat_map(|it| self.supertypes(it)).collect();
                types.sort_unstable_by_key(|it| it.name);
                types.dedup_by_key(|it| it.name);
                let names: Vec<_> = types.iter().map(|it| it.name).collect();
                if let Some(topic) = self.covering(&names) {
                    return Some(topic);
                }
            }
            None
        })
    }

    /// The place of the first topic that has one of `names`, or else a pattern that fits one.
    fn covering(&self, names: &[&str]) -> Option<usize> {
        let find = |test: fn(&str, &str) -> bool| {
            let covers = |pattern: &String| names.iter().any(|name| test(pattern, name));
            self.own.iter().position(|topic| topic.patterns.iter().any(covers))
        };
        find(|pattern, name| pattern == name).or_else(|| find(matches))
    }

    fn supertypes(&self, ty: &NamedType) -> impl Iterator<Item = &'static NamedType> + use<> {
        let above = match &ty.definition {
            Definition::Entity(entity) => entity.supertypes,
            _ => &[],
        };
        let types = self.schema.tables().types;
        above.iter().map(move |id| types[usize::from(id.0)])
    }

    fn named(&self, name: &str) -> Option<&'static NamedType> {
        self.schema.tables().types.iter().copied().find(|it| it.name == name)
    }

    /// An instance's entity as findings give it: its leaves in lower case, joined by `+`.
    pub fn entity(&self, id: u64) -> Option<String> {
        let file = self.population.file();
        let shape = &file.shapes()[file.records()[file.find(id)? as usize].shape()];
        let mut names: Vec<_> =
            shape.parts.iter().map(|it| file.name(it.0).to_ascii_lowercase()).collect();
        if names.len() > 1 {
            let types = names.iter().filter_map(|name| self.named(name));
            let above: Vec<_> =
                types.flat_map(|it| self.supertypes(it)).map(|it| it.name).collect();
            names.retain(|name| !above.contains(&name.as_str()));
        }
        Some(names.join("+"))
    }
}

/// `*` in the pattern is any text.
fn matches(pattern: &str, name: &str) -> bool {
    express_runtime::generated::matches_stars(name.as_bytes(), pattern.as_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_star_is_any_text() {
        for pattern in ["si_unit", "*", "*_unit", "si_*", "*i*u*", "si_unit*"] {
            assert!(matches(pattern, "si_unit"), "{pattern}");
        }
        for pattern in ["unit", "si_", "*_uni", "i_*", "*u*s*"] {
            assert!(!matches(pattern, "si_unit"), "{pattern}");
        }
    }
}
