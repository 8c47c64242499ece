//! The names given to `--ignore`. They are checked, since a misspelt one would silently do nothing.

use express_runtime::generated::{Definition, Role};
use express_runtime::{Code, Schema};

use crate::{Finding, Profile, topics};

const MOST_SUGGESTIONS: usize = 8;

/// Whether one of `ignored` names the finding's code, topic or rule, or the rule's declaration.
pub(crate) fn covers(ignored: &[String], finding: &Finding) -> bool {
    let rule = finding.rule.as_deref();
    ignored.iter().any(|given| {
        let mut names = [Some(&*finding.code), rule, rule.map(owner)].into_iter().flatten();
        names.any(|it| it.eq_ignore_ascii_case(given)) || topics::is_called(&finding.topic, given)
    })
}

/// Why no finding could have the name `given`, if none could.
pub(crate) fn objection(schema: &Schema, profile: &Profile, given: &str) -> Option<String> {
    let (name, topics) = (given.to_ascii_lowercase(), topics::names(profile));
    let rules: Vec<String> =
        schema.rules().map(|rule| rule.name.to_owned()).chain(inverses(schema)).collect();
    if Code::ALL.iter().any(|code| code.name() == name)
        || topics::is_one(profile, given)
        || rules.iter().any(|rule| *rule == name || owner(rule) == name)
    {
        return None;
    }
    let near = rules.iter().filter(|rule| owner(rule) == owner(&name));
    let near: Vec<&str> = near.take(MOST_SUGGESTIONS).map(String::as_str).collect();
    let help = match near[..] {
        [] => format!(
            "give a rule as reports name it, the part before its dot, a code, or a topic: {}",
            topics.iter().map(|it| it.replace(' ', "-")).collect::<Vec<_>>().join(", ")
        ),
        _ => format!("did you mean {}?", near.join(" or ")),
    };
    let (given, schema) = (given.escape_debug(), schema.name());
    Some(format!("cannot ignore `{given}`: {schema} has no such rule; {help}"))
}

fn owner(rule: &str) -> &str {
    rule.split_once('.').map_or(rule, |(owner, _)| owner)
}

/// `entity.attribute` for each inverse attribute.
fn inverses(schema: &Schema) -> impl Iterator<Item = String> {
    let tables = schema.tables();
    tables.types.iter().flat_map(|named| {
        let attributes = match &named.definition {
            Definition::Entity(entity) => entity.attributes,
            _ => &[],
        };
        let inverses = attributes.iter().filter(|it| matches!(it.role, Role::Inverse(..)));
        inverses.map(|it| format!("{}.{}", named.name, tables.attribute_names[it.name.0 as usize]))
    })
}
