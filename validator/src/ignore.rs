//! Checks the names given to `--ignore`, since a misspelt one would silently do nothing.

use express_runtime::generated::{Definition, Role};
use express_runtime::{Code, Schema};

const MOST_SUGGESTIONS: usize = 8;

/// An error for the first name that no finding could have.
pub(crate) fn check(schema: &Schema, ignored: &[String]) -> Result<(), String> {
    if ignored.is_empty() {
        return Ok(());
    }
    let rules: Vec<String> =
        schema.rules().map(|rule| rule.name.to_owned()).chain(inverses(schema)).collect();
    for given in ignored {
        let name = given.to_ascii_lowercase();
        let is_code = Code::ALL.iter().any(|code| code.name() == name);
        if is_code || rules.iter().any(|rule| *rule == name || owner(rule) == name) {
            continue;
        }
        let near = rules.iter().filter(|rule| owner(rule) == owner(&name));
        let near: Vec<&str> = near.take(MOST_SUGGESTIONS).map(String::as_str).collect();
        let help = match near[..] {
            [] => "give a rule as reports name it, the part before its dot, or a code".to_owned(),
            _ => format!("did you mean {}?", near.join(" or ")),
        };
        let (given, schema) = (given.escape_debug(), schema.name());
        return Err(format!("cannot ignore `{given}`: {schema} has no such rule; {help}"));
    }
    Ok(())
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
