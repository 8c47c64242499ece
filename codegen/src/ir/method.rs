//! The runtime's operations on a value, and the Rust types that code deals in.

/// The Rust type of an expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Value,
    Number,
    /// An `i64` or an `f64`: a literal, or the counter of a short loop.
    Primitive,
    Logical,
    Bool,
}

impl Sort {
    pub fn is_number(self) -> bool {
        matches!(self, Sort::Number | Sort::Primitive)
    }

    pub fn is_truth(self) -> bool {
        matches!(self, Sort::Logical | Sort::Bool)
    }
}

/// What a method does with an operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Want {
    Read,
    Take,
    /// It reads it as a number, and anything else as `?`.
    Number,
}

/// A method of the runtime's `Value`.
pub(crate) struct Signature {
    pub name: &'static str,
    /// The receiver first.
    pub operands: &'static [Want],
    pub result: Sort,
}

macro_rules! methods {
    ($($method:ident = $name:ident($($want:ident),*) -> $result:ident;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Method { $($method,)* }

        impl Method {
            pub fn signature(self) -> Signature {
                match self {$(
                    Method::$method => Signature {
                        name: stringify!($name),
                        operands: &[$(Want::$want),*],
                        result: Sort::$result,
                    },
                )*}
            }
        }
    };
}

methods! {
    Index = at(Read, Number) -> Value;
    Slice = slice(Read, Number, Number) -> Value;
    Plus = plus(Take, Read) -> Value;
    Minus = minus(Take, Read) -> Value;
    Times = times(Read, Read) -> Value;
    WithElement = with_element(Take, Read) -> Value;
    WithoutElement = without_element(Take, Read) -> Value;
    Before = before(Take, Read) -> Value;
    Combine = combine(Read, Read) -> Value;
    Format = format(Read, Read) -> Value;
    TypeOf = type_of(Read) -> Value;
    Roles = roles(Read) -> Value;
    Users = users(Read) -> Value;
    UsedInRole = used_in_role(Read, Read) -> Value;
    // This is an attempt, and gives an `Option`.
    InstanceSet = instance_set(Read) -> Value;
    Size = size(Read) -> Number;
    LoIndex = lo_index(Read) -> Number;
    HiIndex = hi_index(Read) -> Number;
    LoBound = lo_bound(Read) -> Number;
    HiBound = hi_bound(Read) -> Number;
    Length = length(Read) -> Number;
    Parse = parse(Read) -> Number;
    IsEmpty = is_empty(Read) -> Logical;
    HasUniqueValues = has_unique_values(Read) -> Logical;
    HasValue = has_value(Read, Read) -> Logical;
    IsSame = is_same(Read, Read) -> Logical;
    IsIn = is_in(Read, Read) -> Logical;
    IsLike = is_like(Read, Read) -> Logical;
    IsNamed = is_named(Read, Read) -> Logical;
    // These change a variable, which is not among their operands.
    Insert = insert(Take, Number) -> Value;
    Remove = remove(Number) -> Value;
    Allocate = allocate(Number, Number) -> Value;
}
