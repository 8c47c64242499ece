//! Whether a file keeps to the conformance class that it claims.
//!
//! A class lists what a receiver must be able to read. A file that goes beyond it breaks no rule,
//! but a receiver of that class may refuse it.

mod classes;
#[cfg(test)]
mod tests;
mod usage;

use std::fmt;

use express_runtime::part21::Exchange;

pub(crate) use classes::Classes;
use usage::Usage;

/// A claim of a conformance class, in a file that uses entities outside that class.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct BrokenClaim {
    /// The id of the instance that makes the claim.
    pub instance: u64,
    /// The class that is claimed.
    pub claimed: String,
    /// The entities that the file uses and the class lacks, in upper case and in order.
    pub outside: Vec<String>,
    /// The classes that the file does keep to.
    pub fits: Vec<String>,
}

impl Classes<'_> {
    /// The first claim that `file` does not keep, if any.
    ///
    /// Only the names of entities are read, so the schema does not matter. Unknown entities and
    /// unknown classes are passed over, since validation reports them.
    pub fn check(&self, file: &Exchange) -> Option<BrokenClaim> {
        let usage = Usage::of(file);
        usage.claims(&self.claim).find_map(|(instance, claimed)| {
            let outside = self.outside(self.get(claimed)?, &usage.entities);
            (!outside.is_empty()).then(|| BrokenClaim {
                instance,
                claimed: claimed.to_owned(),
                outside,
                fits: self.fitting(&usage),
            })
        })
    }

    fn fitting(&self, usage: &Usage) -> Vec<String> {
        let fitting = self.iter().filter(|class| {
            self.outside(class, &usage.entities).is_empty()
                && !class
                    .deepest_nesting
                    .is_some_and(|depth| usage.nests_deeper_than(self.aggregate, depth))
        });
        fitting.map(|class| class.name.to_owned()).collect()
    }
}

impl fmt::Display for BrokenClaim {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (claimed, outside) = (&self.claimed, in_words(&self.outside));
        write!(out, "the file claims conformance class {claimed} but uses {outside}; it fits ")?;
        match self.fits.len() {
            0 => write!(out, "no class"),
            1 => write!(out, "class {}", self.fits[0]),
            _ => write!(out, "classes {}", in_words(&self.fits)),
        }
    }
}

/// `a, b and c`
fn in_words(items: &[String]) -> String {
    match items {
        [before @ .., last] if !before.is_empty() => format!("{} and {last}", before.join(", ")),
        _ => items.concat(),
    }
}
