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

            fn from_generic(value: $crate::Generic, store: &$crate::typed::Store) -> Option<Self> {
                let $crate::Generic::Instance(id) = value else { return None };
                store.is(id, E::TYPE).then_some(Id(id, ::std::marker::PhantomData))
            }
        }
    };
}

/// An entity's struct: its supertypes and its fields.
///
/// It is a subtype of the `parent` and of all that the parent is one of, and of the `others`.
/// A schema has thousands of fields, and each mention of one costs rustc time. So `Clone`,
/// `Debug` and `PartialEq` are not derived, and the fields are read as tuples, in groups of at most twelve.
#[doc(hidden)]
#[macro_export]
macro_rules! impl_entity {
    ($name:ident = $id:ident $(: $parent:ident)? $(+ $other:ident)*; $([$($field:ident),+]),* $(,)?) => {
        impl $crate::Entity for $name {
            type Bindings = Bindings;

            const TYPE: $crate::generated::TypeId = ty::$id;

            #[inline]
            fn from_fields(_fields: &mut $crate::typed::Fields<'_>) -> Option<Self> {
                $(let Some(($($field,)+)) = $crate::typed::Group::take(_fields) else { return None };)*
                Some(Self { $($($field,)+)* })
            }

            #[inline]
            fn row(&self) -> $crate::typed::Row<'_> {
                $crate::typed::Row::of(&[$($(&self.$field,)+)*])
            }
        }

        impl ::std::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, out: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                $crate::typed::Row::debug(self, stringify!($name $($($field)+)*), out)
            }
        }

        impl Clone for $name {
            #[inline]
            fn clone(&self) -> Self {
                $crate::typed::Row::copy(self)
            }
        }

        impl PartialEq for $name {
            #[inline]
            fn eq(&self, other: &Self) -> bool {
                $crate::typed::Row::equal(self, other)
            }
        }

        $(
            #[diagnostic::do_not_recommend]
            impl<Supertype_> $crate::Is<Supertype_> for $name where $parent: $crate::Is<Supertype_> {}
        )?
        $(impl $crate::Is<$other> for $name {})*
    };
}

/// The method for an inherited attribute whose name means something else in another entity.
#[doc(hidden)]
#[macro_export]
macro_rules! inherited {
    ($name:ident: $ty:ty = $owner:ident . $attribute:ident) => {
        #[doc = concat!("The inherited attribute `", stringify!($name), "`.")]
        #[inline]
        pub fn $name(self, model: &Model) -> Result<$ty, $crate::Error> {
            model.attribute(self, ty::$owner, attr::$attribute)
        }
    };
}

/// A select's enum, and the type that each variant holds. With `display for`, its `Display`.
#[doc(hidden)]
#[macro_export]
macro_rules! impl_select {
    (display for $name:ident, $($variant:ident($held:ty) = $id:ident,)*) => {
        $crate::impl_select!($name, $($variant($held) = $id,)*);

        impl ::std::fmt::Display for $name {
            #[inline]
            fn fmt(&self, out: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                let held: &dyn ::std::fmt::Display = match self { $(Self::$variant(it) => it,)* };
                held.fmt(out)
            }
        }
    };
    ($name:ident, $($variant:ident($held:ty) = $id:ident,)*) => {
        impl $crate::Convert for $name {
            #[inline]
            fn to_generic(&self) -> $crate::Generic {
                let held: &dyn $crate::typed::Field = match *self { $(Self::$variant(ref it) => it,)* };
                held.generic()
            }

            #[inline]
            fn from_generic(value: $crate::Generic, store: &$crate::typed::Store) -> Option<Self> {
                store.select(value, &[$(ty::$id),*], &[$($crate::typed::member::<$held, Self>),*])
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

/// An enumeration's enum, whose variants are in the order of its items.
#[doc(hidden)]
#[macro_export]
macro_rules! impl_enumeration {
    ($name:ident = $id:ident; $($variant:ident),* $(,)?) => {
        impl $name {
            /// Every item, in the schema's order.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// The item's name in the schema, in lower case.
            #[inline]
            pub fn as_str(self) -> &'static str {
                $crate::typed::item_name::<Bindings>(ty::$id, self as usize)
            }
        }

        impl Eq for $name {}

        impl ::std::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, out: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                $crate::typed::write_word(stringify!($($variant)*), *self as usize, out)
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
                $crate::typed::item::<Bindings>(Self::as_str(*self), ty::$id)
            }

            #[inline]
            fn from_generic(value: $crate::Generic, _: &$crate::typed::Store) -> Option<Self> {
                $crate::typed::find_item(value, Self::ALL, Self::as_str)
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
                $crate::typed::defined::<Bindings>(&self.0, ty::$id)
            }

            #[inline]
            fn from_generic(value: $crate::Generic, store: &$crate::typed::Store) -> Option<Self> {
                $crate::typed::member::<$held, Self>(value, store)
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
    (display_generic for $name:ident) => {
        impl ::std::fmt::Display for $name {
            #[inline]
            fn fmt(&self, out: &mut ::std::fmt::Formatter<'_>) -> ::std::fmt::Result {
                ::std::fmt::Display::fmt(&$crate::Generic::of(&self.0), out)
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
