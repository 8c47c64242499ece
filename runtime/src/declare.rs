//! The words in which generated code fills in its tables.

use crate::Logical;
use crate::generated::{
    Attribute, AttributeName, Context, Definition, Entity, NamedType, Rule, Rules, Subtypes,
    TypeId, UniqueRule, Value, WhereRule,
};

type Names = &'static [&'static str];

#[allow(missing_docs, reason = "only generated code sees these")]
impl Entity {
    pub const CONCRETE: Entity =
        Entity { is_abstract: false, supertypes: &[], constraints: &[], attributes: &[] };
    pub const ABSTRACT: Entity = Entity { is_abstract: true, ..Entity::CONCRETE };

    pub const fn subtype_of(self, supertypes: &'static [TypeId]) -> Self {
        Entity { supertypes, ..self }
    }

    pub const fn supertype_of(self, constraints: &'static [Subtypes]) -> Self {
        Entity { constraints, ..self }
    }

    pub const fn with(self, attributes: &'static [Attribute]) -> Self {
        Entity { attributes, ..self }
    }

    pub const fn named(self, name: &'static str, keyword: Keyword, type_names: Names) -> NamedType {
        Definition::Entity(self).named(name, keyword, type_names)
    }
}

type Keyword = Option<&'static str>;

#[allow(missing_docs, reason = "only generated code sees this")]
impl Definition {
    pub const fn named(self, name: &'static str, keyword: Keyword, type_names: Names) -> NamedType {
        NamedType { name, keyword, type_names, definition: self }
    }
}

#[allow(missing_docs, reason = "only generated code sees this")]
impl Rules {
    pub const NONE: Rules = Rules {
        where_rules: &[],
        unique_rules: &[],
        global_rules: &[],
        derivations: &[],
        bounds: &[],
        sites: &[],
        constants: &[],
        dependent: &[],
        not_imported: &[],
        remembers: true,
    };
}

#[doc(hidden)]
impl Rule {
    pub const fn checked_by(
        self,
        owner: TypeId,
        check: fn(&Context<'_>, &Value) -> Logical,
    ) -> WhereRule {
        WhereRule { owner, rule: self, check }
    }

    pub const fn unique_in(
        self,
        owner: TypeId,
        attributes: &'static [(TypeId, AttributeName)],
    ) -> UniqueRule {
        UniqueRule { owner, rule: self, attributes }
    }
}

/// A constant for each name, and `ENTRIES`, the list that the constants index.
///
/// An id is a place in an enum, so that adding one renumbers no line. A long list comes in parts,
/// each of which starts at `END_OF_IDS` of the one before.
#[doc(hidden)]
#[macro_export]
macro_rules! ids {
    ($id:ident($width:ty) from $start:expr => $entry:ty; $($name:ident => $value:expr,)*) => {
        #[allow(dead_code)]
        enum Place {
            Before = $start - 1,
            $($name,)*
            After,
        }

        $(pub const $name: $id = $id(Place::$name as $width);)*
        pub const END_OF_IDS: isize = Place::After as isize;
        pub const ENTRIES: &[$entry] = &[$($value),*];
    };
}

/// Slices as one, at compile time. The first is not empty.
#[doc(hidden)]
#[macro_export]
macro_rules! joined {
    ($element:ty; $($part:expr,)+) => {{
        const PARTS: &[&[$element]] = &[$($part),+];
        const ALL: [$element; $crate::declare::total_length(PARTS)] = $crate::declare::join(PARTS);
        &ALL
    }};
}

/// How many elements `parts` have.
pub const fn total_length<T>(mut parts: &[&[T]]) -> usize {
    let mut length = 0;
    while let [part, rest @ ..] = parts {
        (length, parts) = (length + part.len(), rest);
    }
    length
}

/// The `LENGTH` elements of `parts`, in order.
pub const fn join<T: Copy, const LENGTH: usize>(mut parts: &[&[T]]) -> [T; LENGTH] {
    let (mut all, mut next) = ([parts[0][0]; LENGTH], 0);
    while let [part, rest @ ..] = parts {
        all.split_at_mut(next).1.split_at_mut(part.len()).0.copy_from_slice(part);
        (next, parts) = (next + part.len(), rest);
    }
    all
}

#[cfg(test)]
mod tests {
    use crate::generated::ItemId;

    mod first {
        use super::ItemId;
        crate::ids! { ItemId(u32) from 0 => &str; A => "a", B => "b", }
    }

    mod second {
        use super::ItemId;
        crate::ids! { ItemId(u32) from super::first::END_OF_IDS => &str; C => "c", }
    }

    #[test]
    fn the_ids_of_each_part_index_the_joined_list() {
        let all: &[&str] = crate::joined![&str; first::ENTRIES, &[], second::ENTRIES,];
        assert_eq!([first::A, first::B, second::C].map(|id| all[id.0 as usize]), ["a", "b", "c"]);
        assert_eq!(second::END_OF_IDS, 3);
    }
}
