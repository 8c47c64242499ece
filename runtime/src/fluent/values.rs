//! Operations that give a value or a number.

use express_part21::lean::Listing;

use super::operand::Operand;
use crate::eval::{Context, Taker};
use crate::number::Number;
use crate::schema::tables::{AttributeName, Kind, Type, TypeId};
use crate::value::Value;

/// Methods that hand `self` and their arguments to the context's operation of another name.
macro_rules! forward {
    ($(#[doc = $doc:literal] $name:ident($($argument:ident: $ty:ty),*) -> $result:ty = $to:ident;)*) => {
        impl Value {$(
            #[doc = $doc]
            pub fn $name(&self, cx: &Context<'_>, $($argument: $ty),*) -> $result {
                cx.$to(self, $($argument),*)
            }
        )*}
    };
}
pub(super) use forward;

forward! {
    /// `self.name`, where no other attribute is called so or the type of `self` is not known.
    get(name: AttributeName) -> Value = get_any;
    /// `self.name`, where `self` is expected to be an `entity`.
    get_of(entity: TypeId, name: AttributeName) -> Value = get;
    /// `self\entity.name`.
    get_in(entity: TypeId, name: AttributeName) -> Value = get_in;
    /// `self\entity`.
    group(entity: TypeId) -> Value = group;
    /// `self\entity` as an operand of `||`: that part alone.
    part(entity: TypeId) -> Value = part;
    /// SIZEOF.
    size() -> Number = size_of;
    /// LOINDEX.
    lo_index() -> Number = lo_index;
    /// HIINDEX.
    hi_index() -> Number = hi_index;
    /// LOBOUND.
    lo_bound() -> Number = lo_bound;
    /// HIBOUND.
    hi_bound() -> Number = hi_bound;
    /// LENGTH and BLENGTH.
    length() -> Number = length;
    /// VALUE: the number that a string spells.
    parse() -> Number = value;
    /// TYPEOF.
    type_of() -> Value = type_of;
    /// `SIZEOF(['SCHEMA.A', 'SCHEMA.B'] * TYPEOF(self))`.
    count_types(among: &[TypeId]) -> Number = count_types;
    /// ROLESOF.
    roles() -> Value = roles_of;
    /// `USEDIN(self, '')`.
    users() -> Value = users;
    /// `USEDIN(self, 'SCHEMA.ENTITY.NAME')`.
    used_in(entity: TypeId, name: AttributeName) -> Value = used_in;
    /// The elements as a SET, if all are instances of the population.
    instance_set() -> Option<Value> = instance_set;
}

impl Value {
    /// The instances of `entity` and its subtypes.
    pub fn all(cx: &Context<'_>, entity: TypeId) -> Value {
        cx.extent(entity)
    }

    /// The same, for a test that an unreadable instance cannot make fail.
    pub fn all_readable(cx: &Context<'_>, entity: TypeId) -> Value {
        cx.readable_extent(entity)
    }

    /// The share of [`Self::all_readable`] that falls to the running part of a global rule.
    pub fn share_of(cx: &Context<'_>, entity: TypeId) -> Value {
        cx.share_of(entity)
    }

    /// Those instances of `entity` that may be used in one of `roles`. `None` if any may be.
    pub fn all_used_in(
        cx: &Context<'_>,
        entity: TypeId,
        roles: &[(TypeId, AttributeName)],
    ) -> Option<Value> {
        cx.extent_in_roles(entity, roles)
    }

    /// `[]`, as an aggregate of this kind with no bounds.
    pub fn empty(cx: &Context<'_>, kind: Kind) -> Value {
        cx.empty(kind)
    }

    /// `[]`, as a variable or a result of type `ty` holds it.
    pub fn empty_as(cx: &Context<'_>, ty: &'static Type) -> Value {
        cx.empty_as(ty)
    }

    /// `[a, b, c]`.
    #[inline]
    pub fn list<T: Into<Value>, const N: usize>(cx: &Context<'_>, items: [T; N]) -> Value {
        let mut list = Vec::with_capacity(N);
        for item in items {
            list.push(item.into());
        }
        cx.list(list)
    }

    /// `['a', 'b', 'c']`.
    pub fn texts(cx: &Context<'_>, texts: &'static [&'static str]) -> Value {
        cx.list(texts.iter().map(Value::text).to_list())
    }

    /// `[a : n, b : m]`.
    pub fn repeated(cx: &Context<'_>, runs: &[(Value, Number)]) -> Value {
        cx.repeated(runs)
    }

    /// Constructors joined by `||`: `values` are those of all the `parts`, in order.
    #[inline]
    pub fn construct<const N: usize>(
        cx: &Context<'_>,
        parts: &[TypeId],
        values: [Value; N],
    ) -> Value {
        cx.construct(parts, values.into())
    }

    /// `self || entity(values)`.
    #[inline]
    pub fn with_part<const N: usize>(
        &self,
        cx: &Context<'_>,
        entity: TypeId,
        values: [Value; N],
    ) -> Value {
        cx.combine(self, &cx.construct(&[entity], values.into()))
    }

    /// `self || other`.
    #[inline]
    pub fn combine(&self, cx: &Context<'_>, other: impl Operand) -> Value {
        other.with(|other| cx.combine(self, other))
    }

    /// `self[index]`.
    #[inline]
    pub fn at(&self, cx: &Context<'_>, index: impl Into<Number>) -> Value {
        cx.index(self, index.into())
    }

    /// `self[index]`, as a number.
    #[inline]
    pub fn number_at(&self, cx: &Context<'_>, index: impl Into<Number>) -> Number {
        cx.number_at(self, index.into())
    }

    /// `self[start:end]`.
    #[inline]
    pub fn slice(
        &self,
        cx: &Context<'_>,
        start: impl Into<Number>,
        end: impl Into<Number>,
    ) -> Value {
        cx.slice(self, start.into(), end.into())
    }

    /// `self + other`: a sum, a concatenation or a union.
    #[inline]
    pub fn plus(self, cx: &Context<'_>, other: impl Operand) -> Value {
        other.with(|other| cx.add(self, other))
    }

    /// `self - other`, of numbers or aggregates.
    #[inline]
    pub fn minus(self, cx: &Context<'_>, other: impl Operand) -> Value {
        other.with(|other| cx.sub(self, other))
    }

    /// `self * other`: a product or an intersection.
    #[inline]
    pub fn times(&self, cx: &Context<'_>, other: impl Operand) -> Value {
        other.with(|other| cx.mul(self, other))
    }

    /// `self + element`, even if the element is an aggregate too.
    #[inline]
    pub fn with_element(self, cx: &Context<'_>, element: impl Operand) -> Value {
        element.with(|element| cx.append(self, element))
    }

    /// `self - element`, even if the element is an aggregate too.
    #[inline]
    pub fn without_element(self, cx: &Context<'_>, element: impl Operand) -> Value {
        element.with(|element| cx.without(self, element))
    }

    /// `self + aggregate`, where `self` is one element even if it is an aggregate too.
    #[inline]
    pub fn before(self, cx: &Context<'_>, aggregate: impl Operand) -> Value {
        aggregate.with(|aggregate| cx.prepend(self, aggregate))
    }

    /// NVL.
    #[inline(always)]
    pub fn or_else(self, substitute: impl FnOnce() -> Value) -> Value {
        if self.exists() { self } else { substitute() }
    }

    /// FORMAT.
    #[inline]
    pub fn format(&self, cx: &Context<'_>, pattern: impl Operand) -> Value {
        pattern.with(|pattern| cx.format(self, pattern))
    }

    /// USEDIN with a role that is computed or unknown.
    #[inline]
    pub fn used_in_role(&self, cx: &Context<'_>, role: impl Operand) -> Value {
        role.with(|role| cx.used_in_role(self, role))
    }

    /// The instances that steps by `next` lead to, without passing `self` or one of `avoided`.
    /// `None` if a step gives anything but instances.
    pub fn beyond(
        &self,
        cx: &Context<'_>,
        avoided: &Value,
        next: &dyn Fn(&Value) -> Value,
    ) -> Option<Value> {
        cx.beyond(self, avoided, next)
    }

    /// As a variable or a result of type `ty` holds it.
    pub fn typed(self, cx: &Context<'_>, ty: &'static Type) -> Value {
        cx.take_as(Taker::Variable, self, ty)
    }

    /// The same, for a value whose elements may be of another type.
    pub fn converted(self, cx: &Context<'_>, ty: &'static Type) -> Value {
        cx.take_as(Taker::Converter, self, ty)
    }

    /// As a parameter of type `ty` holds it, which gives it no defined type.
    pub fn passed_as(&self, cx: &Context<'_>, ty: &'static Type) -> Value {
        cx.take_as(Taker::Parameter, self.clone(), ty)
    }

    /// [`Self::converted`] where bounds are computed, with one pair for each level.
    pub fn typed_within(
        self,
        cx: &Context<'_>,
        ty: &'static Type,
        bounds: &[[Number; 2]],
    ) -> Value {
        cx.take_within(Taker::Converter, self, ty, bounds)
    }

    /// [`Self::passed_as`] where bounds are computed.
    pub fn passed_within(
        &self,
        cx: &Context<'_>,
        ty: &'static Type,
        bounds: &[[Number; 2]],
    ) -> Value {
        cx.take_within(Taker::Parameter, self.clone(), ty, bounds)
    }

    /// With each element as an aggregate of `element` holds it.
    pub fn each_typed(mut self, cx: &Context<'_>, element: &'static Type) -> Value {
        cx.conform_elements(Taker::Converter, &mut self, element, &Value::Indeterminate);
        self
    }

    /// Passes on a value that a rule reads, and notes it for the report when the rule has failed.
    #[inline]
    pub fn noted(&self, cx: &Context<'_>, expression: &'static str) -> &Value {
        cx.note(expression, self);
        self
    }
}

impl Number {
    /// As [`Value::noted`].
    pub fn noted(self, cx: &Context<'_>, expression: &'static str) -> Number {
        cx.note(expression, &self.into());
        self
    }
}
