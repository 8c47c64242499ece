//! The limits on evaluating one rule. Past one, the rule is reported as not evaluated.

/// How deep calls, derived attributes and comparisons of instances may nest.
pub const MAX_DEPTH: u32 = 10_000;

/// The steps that one rule may take in a file of so many instances. A step is a call, a round of a
/// loop, or an element that an operation visits.
///
/// Published rules compare every point with every context, so the limit has a quadratic part.
pub fn steps(instances: usize) -> u64 {
    let instances = instances as u64;
    100_000_000 + 2_000 * instances + instances.saturating_mul(4 * instances).min(2_000_000_000)
}

/// The most elements in a computed aggregate.
pub const MAX_ELEMENTS: usize = 1 << 25;

/// The most bytes in a computed string.
pub const MAX_TEXT: usize = 1 << 28;

/// How deep computed aggregates and constructed instances may nest.
pub const MAX_VALUE_DEPTH: u16 = 1_000;

/// The stack of each thread that runs rules. Pages that are never touched cost nothing.
pub(crate) const STACK: usize = 512 << 20;

/// Room left on that stack for the frames between two checks of it.
pub(crate) const STACK_MARGIN: usize = 16 << 20;

/// Why a rule was given up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Halt {
    Cycle(&'static str),
    Depth,
    Work,
    Size,
    NoRules,
    Stopped,
}

impl Halt {
    pub fn reason(self) -> String {
        match self {
            Halt::Cycle(name) => {
                format!("`{name}` needs its own result, so it never ends; is the data cyclic?")
            }
            Halt::Depth => {
                format!("it recurses past the limit of {MAX_DEPTH}; is the data cyclic?")
            }
            Halt::Work => "it takes more steps than the work limit allows".to_owned(),
            Halt::Size => "it builds a value past the size limit".to_owned(),
            Halt::Stopped => "the run was stopped".to_owned(),
            Halt::NoRules => "the schema's crate is built without its `rules` feature".to_owned(),
        }
    }
}
