//! Which warnings become errors, and which errors become warnings.

use express_parser::{Diagnostic, Severity, Sources, ast};
use express_sema::{Analysis, RootError};

const UNREACHED_SYNTAX: &str = "unreached-syntax";

/// The warnings that are found before names are resolved.
const EARLY_CODES: [&str; 7] = [
    "chained-comparison",
    "guessed-encoding",
    "large-integer",
    "loose-syntax",
    "multi-line-string",
    "trailing-text",
    UNREACHED_SYNTAX,
];

/// The warnings about legal EXPRESS. Every other is a breach of the language.
const LEGAL_CODES: [&str; 8] = [
    "countdown-loop",
    "guessed-encoding",
    "impossible-type-test",
    "keyword-clash",
    "large-integer",
    "unassigned-local",
    "unknown-role",
    "unknown-type-name",
];

/// The code of every warning: what can be allowed or denied.
pub fn warning_codes() -> impl Iterator<Item = &'static str> {
    express_sema::WARNING_CODES.iter().copied().chain(EARLY_CODES)
}

/// The warnings that count as errors.
#[derive(Clone, Debug, Default)]
pub(crate) struct Denied {
    pub breaches: bool,
    pub codes: Vec<String>,
}

impl Denied {
    pub fn is_any(&self) -> bool {
        self.breaches || !self.codes.is_empty()
    }

    pub fn apply(&self, diagnostics: &mut [Diagnostic]) {
        for diagnostic in diagnostics {
            let is_named = self.codes.iter().any(|code| code == diagnostic.code);
            if is_named || self.breaches && !LEGAL_CODES.contains(&diagnostic.code) {
                diagnostic.severity = Severity::Error;
            }
        }
    }
}

/// Makes warnings of the syntax errors that cannot touch `root`, and drops pedantry there.
pub(crate) fn excuse_unreached(
    syntax: &mut Vec<Diagnostic>,
    sources: &Sources,
    schemas: &[ast::Schema],
    analysis: &Analysis,
    root: &str,
) {
    let is_reached = |schema: &ast::Schema| analysis.reached.contains(&schema.name.key);
    let is_root_lost = matches!(analysis.root_error, Some(RootError::Unknown { .. }));
    let root = root.to_ascii_lowercase();
    syntax.retain_mut(|diagnostic| {
        let span = diagnostic.span;
        let mut in_file = schemas.iter().filter(|it| it.span.file == span.file);
        // An error at the word SCHEMA says that the schema before it is not closed.
        let is_at_head = in_file.clone().any(|it| it.span.start == span.start);
        let before = in_file.clone().rfind(|it| it.span.start < span.start);
        let holder = before.filter(|it| is_at_head || span.start <= it.span.end);
        // Text outside any schema may have been cut off from one in the same file, and the root
        // may be unknown only because its head is damaged.
        let matters = holder.map_or_else(|| in_file.any(is_reached), is_reached)
            || is_root_lost && sources.file_text(span.file).to_ascii_lowercase().contains(&root);
        if !matters && diagnostic.is_error() {
            diagnostic.severity = Severity::Warning;
            diagnostic.code = UNREACHED_SYNTAX;
            diagnostic.message += " (in a schema that the root does not reach)";
        }
        matters || diagnostic.code != "loose-syntax"
    });
}
