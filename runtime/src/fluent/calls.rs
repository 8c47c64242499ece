//! The start and the end of a function, a constant and a global rule's clause.

use crate::eval::{Context, Frame};
use crate::logical::Logical;
use crate::schema::tables::Site;
use crate::value::Value;

/// Starts a function. It returns at once if the result is remembered or a limit is passed, and
/// else gives the [`Call`] that each result goes through.
#[doc(hidden)]
#[macro_export]
macro_rules! enter {
    ($cx:ident, $site:path $(, $argument:ident)*) => {
        match $crate::generated::Call::open($cx, $site, [$($argument),*]) {
            ::core::result::Result::Ok(call) => call,
            ::core::result::Result::Err(result) => return result,
        }
    };
}

/// Starts an algorithm whose result cannot be remembered. It returns `?` if a limit is passed.
#[doc(hidden)]
#[macro_export]
macro_rules! descend {
    ($cx:ident) => {
        let ::core::option::Option::Some(_level) = $cx.descend() else {
            return $crate::generated::Blank::BLANK;
        };
    };
}

/// A call in progress of a function that reads only its arguments.
pub struct Call<'c, const N: usize> {
    cx: &'c Context<'c>,
    arguments: [&'c Value; N],
    frame: Frame,
}

impl<'c, const N: usize> Call<'c, N> {
    /// Starts the call.
    ///
    /// # Errors
    ///
    /// With the result, if that is known already.
    #[inline]
    pub fn open(cx: &'c Context<'c>, site: Site, arguments: [&'c Value; N]) -> Result<Self, Value> {
        cx.open(site, &arguments).map(|frame| Call { cx, arguments, frame })
    }

    /// Ends the call with this result.
    #[inline]
    pub fn give(&self, result: impl Into<Value>) -> Value {
        let mut result = result.into();
        self.cx.close(&self.frame, &self.arguments, &mut result);
        result
    }
}

/// The result of an algorithm that was given up.
pub trait Blank {
    /// All `?`.
    const BLANK: Self;
}

impl Blank for Value {
    const BLANK: Value = Value::Indeterminate;
}

impl<const N: usize> Blank for [Value; N] {
    const BLANK: Self = [Value::BLANK; N];
}

impl Context<'_> {
    /// The value of a constant, computed once.
    #[inline(always)]
    pub fn constant(&self, site: Site, value: impl Fn() -> Value) -> Value {
        self.kept_constant(site, &value)
    }

    /// Evaluates one WHERE clause of a global rule.
    #[inline(always)]
    pub fn clause(&self, condition: impl Fn() -> Logical) {
        self.clause_in_first_part(&condition);
    }

    /// Names the element on which a function gives FALSE, for the report of a global rule.
    pub fn blame(&self, element: &Value) {
        self.blame_if_explaining(element);
    }

    /// As [`Self::clause`], for one that goes through a [share](Value::share_of) of some instances.
    #[inline(always)]
    pub fn shared_clause(&self, condition: impl Fn() -> Logical) {
        self.clause_in_each_part(&condition);
    }
}
