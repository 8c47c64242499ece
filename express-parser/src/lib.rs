//! Turns EXPRESS (ISO 10303-11) text into a syntax tree with spans, and back.
//!
//! ```
//! use express_parser::{Sources, decode, parse};
//!
//! let mut sources = Sources::default();
//! let text = decode(b"SCHEMA shop; ENTITY bolt; length : REAL; END_ENTITY; END_SCHEMA;");
//! let file = sources.add("shop.exp", text);
//! let parsed = parse(&sources, file);
//! assert!(parsed.diagnostics.is_empty());
//! assert_eq!(parsed.schemas[0].declarations[0].name.key, "bolt");
//! ```

pub mod amend;
pub mod ast;
mod decode;
mod diagnostic;
mod extract;
mod format;
mod grammar;
mod lexemes;
mod lexer;
mod limits;
mod lower;
mod parser;
mod print;
mod render;
mod source;
mod token;
pub mod visit;

pub use decode::{Decoded, Encoding, UnknownEncoding, decode};
pub use diagnostic::{Diagnostic, Severity};
pub use extract::extract;
pub use format::{format, format_rule};
pub use lexemes::{Lexeme, LexemeKind, keywords, lexemes};
pub use limits::{MAX_DEPTH, MAX_NESTING, with_deep_stack};
pub use parser::{Parsed, parse, parse_pedantic};
pub use print::{print_declaration, print_expr, print_schema, print_type};
pub use source::{FileId, Location, Sources, Span};
