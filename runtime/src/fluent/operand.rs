//! What may stand as an operand: a value, owned or borrowed, or anything that makes one.

use crate::logical::Logical;
use crate::number::Number;
use crate::value::Value;

/// A value, or a literal or a `Copy` type that stands for one.
pub trait Operand {
    /// Calls `run` with it as a value.
    fn with<T>(self, run: impl FnOnce(&Value) -> T) -> T;
}

impl Operand for &Value {
    #[inline(always)]
    fn with<T>(self, run: impl FnOnce(&Value) -> T) -> T {
        run(self)
    }
}

impl<V: Into<Value> + Owned> Operand for V {
    #[inline(always)]
    fn with<T>(self, run: impl FnOnce(&Value) -> T) -> T {
        run(&self.into())
    }
}

/// The operands that are no borrowed value.
pub trait Owned {}

impl Owned for Value {}
impl Owned for Number {}
impl Owned for Logical {}

macro_rules! literals {
    ($($ty:ty => $make:expr,)*) => {$(
        impl Owned for $ty {}

        impl From<$ty> for Value {
            #[inline]
            fn from(literal: $ty) -> Value {
                $make(literal)
            }
        }
    )*};
}

literals! {
    i64 => Value::int,
    f64 => Value::real,
    bool => |it| Value::from(Logical::from(it)),
    &'static &'static str => Value::text,
}
