//! How an evaluation ends, and what it met on the way.

use crate::eval::limits::Halt;
use crate::logical::Logical;

/// How an evaluation ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    Verdict(Logical),
    Halted(Halt),
}

/// What a failed rule read, and the elements that broke it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Explanation {
    pub values: Vec<(&'static str, String)>,
    pub culprits: Vec<u32>,
    /// The instance that holds a faulty value which the rule read.
    pub follows: Option<u32>,
}

/// What computing a value met. Whoever reuses the value meets it too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Met {
    /// Something unreadable, or outside the file.
    pub damage: bool,
    /// The cell of a faulty value.
    pub fault: Option<u32>,
    /// A choice, so that it holds for the first way alone.
    pub choice: bool,
}

/// One of the equal shares into which a global rule's outer queries are split.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Part {
    pub number: usize,
    pub count: usize,
}

impl Part {
    pub const WHOLE: Part = Part { number: 0, count: 1 };
}

/// Called now and then with the rule that is running. It says whether to stop.
pub(crate) type Poll<'p> = Box<dyn Fn(&'static str) -> bool + 'p>;
