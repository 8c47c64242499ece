//! What the reader finds wrong with a file.

use std::ops::Range;

/// The kinds of fault that need no schema to see.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ProblemKind {
    /// The text breaks the grammar.
    Syntax,
    /// A second instance with the same id.
    DuplicateId,
    /// A doubtful header, or something outside the file that is not followed.
    Header,
    /// A form that the standard forbids but whose meaning is plain.
    Encoding,
    /// A name in one of edition 3's forms, or an id in an anchor, that nothing defines.
    Undefined,
}

/// One fault in a file.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The kind of fault.
    pub kind: ProblemKind,
    /// The bytes at fault, in [`Exchange::source`](crate::Exchange::source).
    pub range: Range<usize>,
    /// The id of the instance that holds the fault.
    pub instance: Option<u64>,
    /// What is wrong.
    pub message: String,
}

impl Problem {
    pub(crate) fn new(kind: ProblemKind, range: Range<usize>, message: impl Into<String>) -> Self {
        Problem { kind, range, instance: None, message: message.into() }
    }

    pub(crate) fn syntax(range: Range<usize>, message: impl Into<String>) -> Self {
        Self::new(ProblemKind::Syntax, range, message)
    }
}
