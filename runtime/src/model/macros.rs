//! The trait implementations of generated types, so that generated files show only the types.
//!
//! They are expanded where `ty`, `attr`, `Id` and `Bindings` are in scope.

/// `Id<E>` and `Bindings`. Each schema has its own `Id`, since only then can it give that methods.
#[doc(hidden)]
#[macro_export]
macro_rules! define_bindings {
    ($schema:path) => {
        /// Ties [`Model`] to this schema.
        #[derive(Clone, Copy, Debug)]
        pub enum Bindings {}

        impl $crate::Bindings for Bindings {
            type Id<E> = Id<E>;

            fn schema() -> &'static $crate::Schema {
                &$schema
            }

            fn typed<E>(id: $crate::AnyId) -> Id<E> {
                Id(id, ::std::marker::PhantomData)
            }
        }

        /// An instance of `E` or of a subtype, in one [`Model`].
        ///
        /// It has a method for each derived and inverse attribute of `E`.
        pub struct Id<E>($crate::AnyId, ::std::marker::PhantomData<fn() -> E>);

        impl<E> Id<E> {
            /// The same instance, as one of a supertype.
            pub fn upcast<S>(self) -> Id<S>
            where
                E: $crate::Is<S>,
            {
                Id(self.0, ::std::marker::PhantomData)
            }

            /// The same instance, with no entity in its type.
            pub fn untyped(self) -> $crate::AnyId {
                self.0
            }
        }

        impl<E> From<Id<E>> for $crate::AnyId {
            fn from(id: Id<E>) -> Self {
                id.0
            }
        }

        impl<E> Copy for Id<E> {}

        impl<E> Clone for Id<E> {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<E> Eq for Id<E> {}

        impl<E> PartialEq for Id<E> {
            fn eq(&self, other: &Self) -> bool {
                self.0 == other.0
            }
        }

        impl<E> Ord for Id<E> {
            fn cmp(&self, other: &Self) -> ::std::cmp::Ordering {
                self.0.cmp(&other.0)
            }
        }

        impl<E> PartialOrd for Id<E> {
            fn partial_cmp(&self, other: &Self) -> Option<::std::cmp::Ordering> {
                Some(self.cmp(other))
            }
        }

        impl<E> ::std::hash::Hash for Id<E> {
            fn hash<H: ::std::hash::Hasher>(&self, state: &mut H) {
                ::std::hash::Hash::hash(&self.0, state);
            }
        }

        impl<E> ::std::fmt::Debug for Id<E> {
            fn fmt(&self, out: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                ::std::fmt::Debug::fmt(&self.0, out)
            }
        }

        impl<E> ::std::fmt::Display for Id<E> {
            fn fmt(&self, out: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                ::std::fmt::Display::fmt(&self.0, out)
            }
        }

        impl<E: $crate::Entity> $crate::Convert for Id<E> {
            fn to_generic(&self) -> $crate::Generic {
                $crate::Generic::Instance(self.0)
            }

            fn from_generic(
                value: $crate::Generic,
                store: &$crate::generated::Store,
            ) -> Option<Self> {
                let $crate::Generic::Instance(id) = value else { return None };
                store.is(id, E::TYPE).then_some(Id(id, ::std::marker::PhantomData))
            }
        }
    };
}

/// An entity's struct, its supertypes, and the attribute that each field holds.
#[doc(hidden)]
#[macro_export]
macro_rules! impl_entity {
    (
        $name:ident = $id:ident,
        [$($supertype:ident),*],
        $($field:ident = $owner:ident . $attribute:ident,)*
    ) => {
        impl $crate::Entity for $name {
            type Bindings = Bindings;

            const TYPE: $crate::generated::TypeId = ty::$id;
            const FIELDS: &'static [$crate::generated::Key] = &[$((ty::$owner, attr::$attribute)),*];

            #[inline]
            fn from_fields(_fields: &mut $crate::generated::Fields<'_>) -> Option<Self> {
                Some(Self { $($field: _fields.take()?),* })
            }

            #[inline]
            fn to_fields(&self) -> Vec<$crate::Generic> {
                Vec::from([$($crate::Generic::of(&self.$field)),*])
            }
        }

        impl $crate::Is<$name> for $name {}
        $(impl $crate::Is<$supertype> for $name {})*
    };
}

/// A select's enum, and the type that each variant holds.
#[doc(hidden)]
#[macro_export]
macro_rules! impl_select {
    ($name:ident, $($variant:ident($held:ty) = $id:ident,)*) => {
        impl $crate::Convert for $name {
            #[inline]
            fn to_generic(&self) -> $crate::Generic {
                match *self {
                    $(Self::$variant(ref it) => $crate::Generic::of(it),)*
                }
            }

            #[inline]
            fn from_generic(value: $crate::Generic, store: &$crate::generated::Store) -> Option<Self> {
                match store.choose(&value, &[$(ty::$id),*])? {
                    $(ty::$id => $crate::Convert::from_generic(value, store).map(Self::$variant),)*
                    _ => None,
                }
            }
        }

        $(impl From<$held> for $name {
            #[inline]
            fn from(value: $held) -> Self {
                Self::$variant(value)
            }
        })*
    };
}

/// An enumeration's enum, and the item that each variant is.
#[doc(hidden)]
#[macro_export]
macro_rules! impl_enumeration {
    ($name:ident = $id:ident, $($variant:ident = $item:literal,)*) => {
        impl $name {
            /// Every item, in the schema's order.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// The item's name in the schema, in lower case.
            #[inline]
            pub fn as_str(self) -> &'static str {
                match self {
                    $(Self::$variant => $item,)*
                }
            }
        }

        impl ::std::fmt::Display for $name {
            #[inline]
            fn fmt(&self, out: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                out.pad(self.as_str())
            }
        }

        impl $crate::Convert for $name {
            #[inline]
            fn to_generic(&self) -> $crate::Generic {
                let schema = <Bindings as $crate::Bindings>::schema();
                $crate::Generic::Item(self.as_str()).typed(schema, ty::$id)
            }

            #[inline]
            fn from_generic(value: $crate::Generic, _: &$crate::generated::Store) -> Option<Self> {
                let $crate::Generic::Item(name) = value.untyped() else { return None };
                Self::ALL.iter().copied().find(|item| item.as_str() == name)
            }
        }
    };
}

/// A defined type's newtype, the defined types that it is made from, and its further conversions.
#[doc(hidden)]
#[macro_export]
macro_rules! impl_defined {
    ($name:ident($held:ty) = $id:ident, [$($general:ident),*] $(, $extra:ident)*) => {
        impl $crate::Convert for $name {
            #[inline]
            fn to_generic(&self) -> $crate::Generic {
                $crate::Generic::of(&self.0).typed(<Bindings as $crate::Bindings>::schema(), ty::$id)
            }

            #[inline]
            fn from_generic(value: $crate::Generic, store: &$crate::generated::Store) -> Option<Self> {
                $crate::Convert::from_generic(value, store).map(Self)
            }

            #[inline]
            fn is_absent(value: &$crate::Generic) -> bool {
                <$held as $crate::Convert>::is_absent(value)
            }
        }

        impl From<$held> for $name {
            #[inline]
            fn from(value: $held) -> Self {
                Self(value)
            }
        }

        impl From<$name> for $held {
            #[inline]
            fn from(value: $name) -> Self {
                value.0
            }
        }

        impl ::std::ops::Deref for $name {
            type Target = $held;

            #[inline]
            fn deref(&self) -> &$held {
                &self.0
            }
        }

        impl ::std::ops::DerefMut for $name {
            #[inline]
            fn deref_mut(&mut self) -> &mut $held {
                &mut self.0
            }
        }

        $(impl From<$name> for $general {
            #[inline]
            fn from(value: $name) -> Self {
                Self(value.0)
            }
        })*

        $($crate::impl_defined!($extra for $name);)*
    };
    (display for $name:ident) => {
        impl ::std::fmt::Display for $name {
            #[inline]
            fn fmt(&self, out: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                ::std::fmt::Display::fmt(&self.0, out)
            }
        }
    };
    (text for $name:ident) => {
        impl From<&str> for $name {
            #[inline]
            fn from(value: &str) -> Self {
                Self(value.into())
            }
        }

        impl AsRef<str> for $name {
            #[inline]
            fn as_ref(&self) -> &str {
                &self.0
            }
        }

        impl PartialEq<&str> for $name {
            #[inline]
            fn eq(&self, other: &&str) -> bool {
                self.0 == *other
            }
        }
    };
}
