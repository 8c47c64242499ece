//! Turns EXPRESS (ISO 10303-11) text into a syntax tree with spans, and back.

pub mod ast;
mod diagnostic;
mod source;

pub use diagnostic::{Diagnostic, Severity};
pub use source::{FileId, Location, Sources, Span};
