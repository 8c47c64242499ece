//! What is known about a schema besides its EXPRESS. It is read at run time, so that changing it
//! rebuilds no validator.

use std::collections::BTreeMap;

use crate::json::{Json, List, Nullable, Reader, Text, texts};

/// The data that goes with a schema. The default suits any schema.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Profile {
    /// The name of the target, if the schema is one.
    pub target: Option<String>,
    /// What headers call it. The schema's own name need not be here.
    pub headers: Vec<String>,
    /// How this edition's object identifiers start, if other editions have the same name.
    pub editions: Vec<String>,
    /// Bare or draft names that are taken to mean it. `A + B` is a header with both.
    pub assumed: Vec<String>,
    /// The topics of its findings, the weightiest first.
    pub topics: Vec<Topic>,
    /// What a rule requires, in a sentence, by the rule's name.
    pub requires: BTreeMap<String, String>,
    /// The text of its table of short entity names.
    pub short_names: Option<String>,
    /// The text of its table of conformance classes.
    pub classes: Option<String>,
    /// Something to say in each report. `{file}` stands for the file's name, quoted for a shell.
    pub note: Option<String>,
    /// The SHA-256 and the name of each source file, for `--version`.
    pub checksums: Vec<String>,
}

/// One subject that findings can be about.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Topic {
    pub(crate) name: String,
    pub(crate) patterns: Vec<String>,
}

impl Topic {
    /// Each pattern names rules, or entities with their subtypes. In it, `*` is any text.
    pub fn new(name: String, patterns: Vec<String>) -> Topic {
        Topic { name, patterns }
    }
}

impl Profile {
    /// The form in which it reaches a compiled validator. Only the same release can read it.
    pub fn to_json(&self) -> String {
        let topics = self.topics.iter().map(|it| {
            format!(r#"{{"name":{},"patterns":{}}}"#, Text(&it.name), texts(&it.patterns))
        });
        let requires = self.requires.iter().map(|it| List([Text(it.0), Text(it.1)].into_iter()));
        let [target, short_names, classes, note] =
            [&self.target, &self.short_names, &self.classes, &self.note]
                .map(|it| Nullable(it.as_deref().map(Text)));
        let [headers, editions, assumed, checksums] =
            [&self.headers, &self.editions, &self.assumed, &self.checksums].map(|it| texts(it));
        format!(
            "{{\"target\":{target},\"headers\":{headers},\"editions\":{editions},\
             \"assumed\":{assumed},\"topics\":{},\"requires\":{},\"short_names\":{short_names},\
             \"classes\":{classes},\"note\":{note},\"checksums\":{checksums}}}",
            List(topics),
            List(requires),
        )
    }

    pub(crate) fn parse(text: &str) -> Result<Profile, String> {
        Reader::new(text).value().map(|json| Profile::from_json(&json))
    }

    pub(crate) fn from_json(json: &Json) -> Profile {
        let topic =
            |it: &Json| Some(Topic::new(it.get("name").string()?, it.get("patterns").strings()));
        let sentence = |it: &Json| <[String; 2]>::try_from(it.strings()).ok().map(Into::into);
        Profile {
            target: json.get("target").string(),
            headers: json.get("headers").strings(),
            editions: json.get("editions").strings(),
            assumed: json.get("assumed").strings(),
            topics: json.get("topics").items().iter().filter_map(topic).collect(),
            requires: json.get("requires").items().iter().filter_map(sentence).collect(),
            short_names: json.get("short_names").string(),
            classes: json.get("classes").string(),
            note: json.get("note").string(),
            checksums: json.get("checksums").strings(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_field_survives_json() {
        let list = |text: &str| vec![text.to_owned(), "\"\n".to_owned()];
        let profile = Profile {
            target: Some("a".into()),
            headers: list("b"),
            editions: list("c"),
            assumed: list("d"),
            topics: vec![Topic::new("e".into(), list("f"))],
            requires: [("g".into(), "h".into())].into(),
            short_names: Some("i".into()),
            classes: Some("l".into()),
            note: Some("j".into()),
            checksums: list("k"),
        };
        for profile in [profile, Profile::default()] {
            assert_eq!(Profile::parse(&profile.to_json()), Ok(profile));
        }
    }
}
