//! The operations of EXPRESS as generated code writes them: methods that read left to right.
//!
//! Each is a thin front on an operation of [`Context`](crate::eval::Context), which is not generic
//! and stays out of line. That keeps rustc's time down.

mod calls;
mod loops;
mod operand;
mod queries;
mod truth;
mod values;
mod variables;

pub use calls::{Blank, Call};
pub use loops::Rounds;
pub use queries::{ByType, Elements, Lazy};
pub use truth::Truth;
pub use variables::Shared;
