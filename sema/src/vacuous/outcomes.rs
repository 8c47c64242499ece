//! Sets of values, just fine enough to follow `?` through a rule.

use std::cmp::Ordering;
use std::ops::BitOr;

use crate::model::BinaryOp;

/// What an expression may evaluate to.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Outcomes(u8);

impl Outcomes {
    pub const NONE: Outcomes = Outcomes(0);
    // The three truth values are in their order.
    pub const FALSE: Outcomes = Outcomes(1);
    pub const UNKNOWN: Outcomes = Outcomes(1 << 1);
    pub const TRUE: Outcomes = Outcomes(1 << 2);
    /// `?`
    pub const UNSET: Outcomes = Outcomes(1 << 3);
    pub const ZERO: Outcomes = Outcomes(1 << 4);
    /// An aggregate with no element.
    pub const EMPTY: Outcomes = Outcomes(1 << 5);
    pub const OTHER: Outcomes = Outcomes(1 << 6);
    pub const LOGICAL: Outcomes = Outcomes(0b111);
    pub const ANY: Outcomes = Outcomes(0b111_1111);

    pub fn of(holds: bool) -> Outcomes {
        if holds { Self::TRUE } else { Self::FALSE }
    }

    pub fn has(self, other: Outcomes) -> bool {
        self.0 & other.0 != 0
    }

    /// Whether it is `other` whenever it is not `?`.
    pub fn is_unset_or(self, other: Outcomes) -> bool {
        self.0 & !(other | Self::UNSET).0 == 0
    }

    /// All that `each` makes of its members.
    pub fn map(self, each: impl Fn(Outcomes) -> Outcomes) -> Outcomes {
        let members = (0..7).map(|bit| Outcomes(1 << bit)).filter(|&it| self.has(it));
        members.map(each).fold(Self::NONE, Outcomes::bitor)
    }

    /// In logic, what is no truth value counts as UNKNOWN.
    pub fn truth(self) -> Outcomes {
        self.map(|it| if Self::LOGICAL.has(it) { it } else { Self::UNKNOWN })
    }

    pub fn negated(self) -> Outcomes {
        self.truth().map(|it| if it == Self::UNKNOWN { it } else { Self::of(it == Self::FALSE) })
    }

    /// `self op other`, for any operator.
    pub fn combine(self, op: BinaryOp, other: Outcomes) -> Outcomes {
        match op {
            _ if self == Self::ANY && other == Self::ANY && op.precedence() > 1 => Self::ANY,
            BinaryOp::And | BinaryOp::Or | BinaryOp::Xor => {
                self.truth().map(|a| other.truth().map(|b| connect(op, a, b)))
            }
            _ if op.precedence() == 1 => self.map(|a| other.map(|b| compare(op, a, b))),
            _ => self.map(|a| other.map(|b| calculate(op, a, b))),
        }
    }
}

impl BitOr for Outcomes {
    type Output = Outcomes;

    fn bitor(self, other: Outcomes) -> Outcomes {
        Outcomes(self.0 | other.0)
    }
}

/// Whether the comparison `op` holds of two values in this order.
pub(super) fn holds(op: BinaryOp, order: Ordering) -> Option<bool> {
    Some(match op {
        BinaryOp::Equal | BinaryOp::Same => order.is_eq(),
        BinaryOp::NotEqual | BinaryOp::NotSame => order.is_ne(),
        BinaryOp::Less => order.is_lt(),
        BinaryOp::LessEqual => order.is_le(),
        BinaryOp::Greater => order.is_gt(),
        BinaryOp::GreaterEqual => order.is_ge(),
        _ => return None,
    })
}

fn connect(op: BinaryOp, a: Outcomes, b: Outcomes) -> Outcomes {
    match op {
        BinaryOp::And => Outcomes(a.0.min(b.0)),
        BinaryOp::Or => Outcomes(a.0.max(b.0)),
        _ if (a | b).has(Outcomes::UNKNOWN) => Outcomes::UNKNOWN,
        _ => Outcomes::of(a != b),
    }
}

fn compare(op: BinaryOp, a: Outcomes, b: Outcomes) -> Outcomes {
    let is_known = (a | b).is_unset_or(Outcomes::LOGICAL) || a == b && a != Outcomes::OTHER;
    match holds(op, a.0.cmp(&b.0)) {
        _ if (a | b).has(Outcomes::UNSET) => Outcomes::UNKNOWN,
        Some(holds) if is_known => Outcomes::of(holds),
        None if op == BinaryOp::In && b == Outcomes::EMPTY => Outcomes::FALSE,
        _ => Outcomes::LOGICAL,
    }
}

fn calculate(op: BinaryOp, a: Outcomes, b: Outcomes) -> Outcomes {
    match op {
        _ if (a | b).has(Outcomes::UNSET) => Outcomes::UNSET,
        BinaryOp::Multiply if (a | b).has(Outcomes::EMPTY) => Outcomes::EMPTY | Outcomes::UNSET,
        BinaryOp::Add if a == b && (Outcomes::ZERO | Outcomes::EMPTY).has(a) => a,
        _ => Outcomes::ANY,
    }
}
