//! The kinds of finding, and how much each matters.

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// For information.
    Note,
    /// Against the standard, but the meaning is plain.
    Warning,
    /// The file is not valid.
    Error,
}

impl Severity {
    /// Its name in reports.
    pub fn name(self) -> &'static str {
        match self {
            Severity::Note => "note",
            Severity::Warning => "warning",
            Severity::Error => "error",
        }
    }
}

macro_rules! codes {
    ($($(#[$doc:meta])* $code:ident = $name:literal, $severity:ident;)*) => {
        /// The kinds of finding.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Code { $($(#[$doc])* $code,)* }

        impl Code {
            /// Every code.
            pub const ALL: &[Code] = &[$(Code::$code,)*];

            /// Its name in reports.
            pub fn name(self) -> &'static str {
                match self { $(Code::$code => $name,)* }
            }

            /// How much a finding of this kind matters.
            pub fn severity(self) -> Severity {
                match self { $(Code::$code => Severity::$severity,)* }
            }
        }
    };
}

codes! {
    /// The text breaks Part 21's grammar.
    Syntax = "syntax", Error;
    /// Two instances have one id.
    DuplicateId = "duplicate-id", Error;
    /// The schema has no such entity.
    UnknownEntity = "unknown-entity", Error;
    /// Too many or too few values.
    AttributeCount = "attribute-count", Error;
    /// A value is not of its attribute's type.
    WrongType = "wrong-type", Error;
    /// `$` where a value is required.
    MissingValue = "missing-value", Error;
    /// A reference to an id or a name that nothing defines.
    DanglingReference = "dangling-reference", Error;
    /// An aggregate outside its bounds.
    AggregateSize = "aggregate-size", Error;
    /// A repeat in a SET, or in an aggregate OF UNIQUE.
    DuplicateElement = "duplicate-element", Error;
    /// A string or binary outside its width.
    Width = "width", Error;
    /// An instance of an abstract entity, and of none of its subtypes.
    AbstractEntity = "abstract-entity", Error;
    /// Entities that may not stand together.
    InvalidCombination = "invalid-combination", Error;
    /// An inverse attribute with too many or too few users.
    Inverse = "inverse", Error;
    /// A UNIQUE rule is violated.
    Unique = "unique", Error;
    /// A WHERE rule of an entity or a type is FALSE.
    WhereRule = "where-rule", Error;
    /// A clause of a global rule is FALSE.
    GlobalRule = "global-rule", Error;
    /// A rule was given up at a limit, or the run ended before it.
    NotEvaluated = "not-evaluated", Error;
    /// A doubtful header, or something outside the file that is not followed.
    Header = "header", Warning;
    /// A form that Part 21 forbids, but whose meaning is plain.
    Encoding = "encoding", Warning;
    /// A rule is UNKNOWN.
    Unknown = "unknown", Note;
    /// The file does not keep to the conformance class that it claims.
    Conformance = "conformance", Warning;
    /// A file that is delivered with the exchange file is missing or faulty.
    Delivery = "delivery", Error;
    /// Something in an XML file has no place in the model, or had to be assumed.
    Unmapped = "unmapped", Warning;
    /// An instance of an entity that may only serve another stands alone.
    DependentEntity = "dependent-entity", Error;
    /// A rule that was run can never fail, through a slip in the schema.
    VacuousRule = "vacuous-rule", Warning;
}
