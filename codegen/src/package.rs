//! The manifest of a generated crate.

use std::path::{MAIN_SEPARATOR, Path};

use crate::Error;
use crate::emit::Settings;
use crate::output::MARK;

/// Names of crates that a generated one, or its user, must be able to refer to.
const TAKEN: [&str; 7] =
    ["alloc", "core", "express_part21", "express_runtime", "proc_macro", "std", "test"];

/// What a generated crate's manifest says.
#[derive(Clone, Debug)]
pub struct Package {
    name: String,
    runtime: String,
}

impl Package {
    /// A package called `name`. `runtime` is the folder of `express-runtime`, as seen from the crate.
    ///
    /// # Errors
    ///
    /// If `name` cannot name a crate.
    pub fn new(name: &str, runtime: impl AsRef<Path>) -> Result<Self, Error> {
        if !is_crate_name(name) {
            let rule = "use a letter, then letters, digits, `-` and `_`, and no name that Rust has";
            let name = name.escape_debug();
            return Err(Error::InvalidName(format!("`{name}` cannot name a crate: {rule}")));
        }
        let runtime = runtime.as_ref().to_string_lossy().replace(MAIN_SEPARATOR, "/");
        Ok(Package { name: name.to_owned(), runtime })
    }

    /// The usual name for the crate of a root schema: `plib-core` for `plib_core`.
    pub fn name_for(root: &str) -> String {
        let name = root.to_ascii_lowercase().replace('_', "-");
        if is_crate_name(&name) { name } else { format!("{name}-schema") }
    }

    pub(crate) fn manifest(&self, root: &str, settings: &Settings) -> String {
        let Package { name, runtime } = self;
        let runtime = toml::Value::from(runtime.as_str());
        let version = env!("CARGO_PKG_VERSION");
        let features = [("types", settings.types), ("rules", settings.rules)];
        let default: Vec<_> = features.iter().filter(|it| it.1).map(|it| it.0).collect();
        format!(
            r#"# {MARK}. Change the schema, not this file.

[package]
name = "{name}"
description = "The EXPRESS schema {root}, compiled to Rust"
version = "{version}"
edition = "2024"

[lib]
doctest = false

[features]
default = {default:?}
# The entity structs, enumerations, selects and defined types.
types = ["express-runtime/model"]
# The rules, functions and derived attributes.
rules = []
# Lets `ReadOptions` name the encoding of a file that is not in Unicode.
code-pages = ["express-runtime/code-pages"]

[dependencies]
express-runtime = {{ path = {runtime}, version = "{version}", default-features = false }}
"#
        )
    }
}

fn is_crate_name(name: &str) -> bool {
    let identifier = name.replace('-', "_");
    name.starts_with(|c: char| c.is_ascii_alphabetic())
        && identifier.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && syn::parse_str::<syn::Ident>(&identifier).is_ok()
        && identifier != "gen"
        && !TAKEN.contains(&identifier.as_str())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_root_that_cannot_name_a_crate_gets_a_suffix() {
        let names = ["Plib_Core", "core", "match", "gen"].map(Package::name_for);
        assert_eq!(names, ["plib-core", "core-schema", "match-schema", "gen-schema"]);
    }

    #[test]
    fn text_cannot_break_out_of_the_manifest() {
        assert!(Package::new("a\"\n[x]", "runtime").is_err());
        let path = "odd \"folder\"\n/it's";
        let settings = Settings {
            features: true,
            types: false,
            rules: true,
            rule_lines: false,
            remembers: true,
        };
        let manifest = Package::new("shop", path).unwrap().manifest("shop", &settings);
        let manifest: toml::Table = manifest.parse().unwrap();
        assert_eq!(manifest["dependencies"]["express-runtime"]["path"].as_str(), Some(path));
        assert_eq!(manifest["features"]["default"], toml::Value::from(vec!["rules"]));
    }
}
