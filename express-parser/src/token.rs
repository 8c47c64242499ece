//! The words and symbols of EXPRESS.

/// One word, literal or symbol, as a range of bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub kind: Kind,
    pub start: u32,
    pub end: u32,
}

macro_rules! kinds {
    (
        classes { $($class:ident $class_text:literal,)* }
        symbols { $($symbol:ident $symbol_text:literal,)* }
        keywords { $($keyword:ident $keyword_text:literal,)* }
    ) => {
        /// What a token is.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Kind { $($class,)* $($symbol,)* $($keyword,)* }

        impl Kind {
            pub const KEYWORDS: &[Kind] = &[$(Kind::$keyword,)*];

            /// How the grammar writes it.
            pub fn spelling(self) -> &'static str {
                match self {
                    $(Kind::$class => $class_text,)*
                    $(Kind::$symbol => $symbol_text,)*
                    $(Kind::$keyword => $keyword_text,)*
                }
            }

            /// The longest symbol that `text` starts with.
            pub fn symbol_at(text: &[u8]) -> Option<Kind> {
                $(if text.starts_with($symbol_text.as_bytes()) { return Some(Kind::$symbol); })*
                None
            }

            fn from_upper_case(word: &str) -> Kind {
                match word {
                    $($keyword_text => Kind::$keyword,)*
                    _ => Kind::Name,
                }
            }

            pub fn is_keyword(self) -> bool {
                matches!(self, $(Kind::$keyword)|*)
            }
        }
    };
}

// Built-in functions and procedures are names here: listings also use them for attributes.
kinds! {
    classes {
        Name "name", IntegerLiteral "integer", RealLiteral "real", BinaryLiteral "binary",
        StringLiteral "string", EncodedLiteral "encoded", Stray "stray",
        UnclosedString "unclosed-string", UnclosedRemark "unclosed-remark", EndOfFile "eof",
    }
    symbols {
        NotSame ":<>:", Same ":=:", Assign ":=", Colon ":", Semicolon ";", Comma ",", Dot ".",
        Backslash "\\", Open "(", Close ")", OpenBracket "[", CloseBracket "]", OpenBrace "{",
        CloseBrace "}", LessEqual "<=", NotEqual "<>", Member "<*", Less "<", GreaterEqual ">=",
        Greater ">", Equal "=", Plus "+", Minus "-", Power "**", Star "*", Slash "/", Combine "||",
        Bar "|", Question "?",
    }
    keywords {
        Abstract "ABSTRACT", Aggregate "AGGREGATE", Alias "ALIAS", And "AND", Andor "ANDOR",
        Array "ARRAY", As "AS", Bag "BAG", BasedOn "BASED_ON", Begin "BEGIN", Binary "BINARY",
        Boolean "BOOLEAN", By "BY", Case "CASE", ConstE "CONST_E", Constant "CONSTANT",
        Derive "DERIVE", Div "DIV", Else "ELSE", End "END", EndAlias "END_ALIAS",
        EndCase "END_CASE", EndConstant "END_CONSTANT", EndEntity "END_ENTITY",
        EndFunction "END_FUNCTION", EndIf "END_IF", EndLocal "END_LOCAL",
        EndProcedure "END_PROCEDURE", EndRepeat "END_REPEAT", EndRule "END_RULE",
        EndSchema "END_SCHEMA", EndSubtypeConstraint "END_SUBTYPE_CONSTRAINT", EndType "END_TYPE",
        Entity "ENTITY", Enumeration "ENUMERATION", Escape "ESCAPE", Extensible "EXTENSIBLE",
        False "FALSE", Fixed "FIXED", For "FOR", From "FROM", Function "FUNCTION",
        Generic "GENERIC", GenericEntity "GENERIC_ENTITY", If "IF", In "IN", Integer "INTEGER",
        Inverse "INVERSE", Like "LIKE", List "LIST", Local "LOCAL", Logical "LOGICAL", Mod "MOD",
        Not "NOT", Number "NUMBER", Of "OF", Oneof "ONEOF", Optional "OPTIONAL", Or "OR",
        Otherwise "OTHERWISE", Pi "PI", Procedure "PROCEDURE", Query "QUERY", Real "REAL",
        Reference "REFERENCE", Renamed "RENAMED", Repeat "REPEAT", Return "RETURN", Rule "RULE",
        Schema "SCHEMA", Select "SELECT", SelfValue "SELF", Set "SET", Skip "SKIP",
        String "STRING", Subtype "SUBTYPE", SubtypeConstraint "SUBTYPE_CONSTRAINT",
        Supertype "SUPERTYPE", Then "THEN", To "TO", TotalOver "TOTAL_OVER", True "TRUE",
        Type "TYPE", Unique "UNIQUE", Unknown "UNKNOWN", Until "UNTIL", Use "USE", Var "VAR",
        Where "WHERE", While "WHILE", With "WITH", Xor "XOR",
    }
}

impl Kind {
    /// The keyword that `word` is, in any case, or else `Name`.
    pub fn of_word(word: &str) -> Kind {
        let mut buffer = [0; "END_SUBTYPE_CONSTRAINT".len()];
        let Some(upper) = buffer.get_mut(..word.len()) else {
            return Kind::Name;
        };
        upper.copy_from_slice(word.as_bytes());
        upper.make_ascii_uppercase();
        str::from_utf8(upper).map_or(Kind::Name, Kind::from_upper_case)
    }

    /// Whether it can be a name. The words reserved in 2004 are names in older schemas.
    pub fn is_name(self) -> bool {
        use Kind::*;
        matches!(
            self,
            Name | BasedOn
                | Extensible
                | GenericEntity
                | Renamed
                | SubtypeConstraint
                | TotalOver
                | With
        )
    }

    /// The keyword that closes the declaration which this one opens.
    pub fn declaration_end(self) -> Option<Kind> {
        Some(match self {
            Kind::Entity => Kind::EndEntity,
            Kind::Type => Kind::EndType,
            Kind::SubtypeConstraint => Kind::EndSubtypeConstraint,
            Kind::Function => Kind::EndFunction,
            Kind::Procedure => Kind::EndProcedure,
            Kind::Rule => Kind::EndRule,
            _ => return None,
        })
    }

    pub fn ends_declaration(self) -> bool {
        use Kind::*;
        matches!(
            self,
            EndEntity | EndType | EndSubtypeConstraint | EndFunction | EndProcedure | EndRule
        )
    }
}
