//! Whether a value is of a type, and its form as one. Bounds, widths and rules are left to validation.

use express_part21::MAX_NESTING;
use express_part21::lean::Listing;

use super::{AnyId, Error, Generic, Store, TypeName};
use crate::Logical;
use crate::schema::tables::{ItemId, Type, TypeId};
use crate::schema::{Base, Slot};

/// The most characters of a string that a message shows.
const MAX_SHOWN: usize = 40;

/// Which way a value is going.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Read,
    /// A typed value names its type everywhere, and a file only in a SELECT.
    Write,
}

#[derive(Clone, Copy)]
struct Fitting<'s> {
    store: &'s Store,
    direction: Direction,
    /// The value names its type since the attribute was a SELECT before it was redeclared.
    was_select: bool,
    depth: usize,
}

/// What is wrong with a value, to follow the name of its attribute.
type Fit = Result<Generic, String>;

impl Store {
    /// `value` as it stands in `slot`.
    pub(super) fn fit_slot(
        &self,
        value: Generic,
        slot: &Slot,
        direction: Direction,
        owner: Option<AnyId>,
    ) -> Result<Generic, Error> {
        if slot.is_optional && value == Generic::Unset {
            return Ok(value);
        }
        let fitting = Fitting { store: self, direction, was_select: slot.was_select, depth: 0 };
        let mut others = slot.other_types.iter();
        let checked = others.try_for_each(|ty| fitting.declared(value.clone(), ty).map(drop));
        let misfit = |why| Error::misfit(owner, &self.place((slot.owner, slot.name)), why);
        checked.and_then(|()| fitting.declared(value, slot.ty)).map_err(misfit)
    }

    /// Whether `value`, which has no type's name, could be of the type `id`.
    pub(super) fn takes(&self, id: TypeId, value: Generic) -> bool {
        let fitting =
            Fitting { store: self, direction: Direction::Write, was_select: false, depth: 0 };
        fitting.named(value, id).is_ok()
    }

    pub(super) fn describe(&self, value: &Generic) -> String {
        match value {
            Generic::Unset => "no value".to_owned(),
            Generic::Logical(value) => value.to_string(),
            Generic::Integer(value) => format!("the integer {value}"),
            Generic::Real(value) => format!("the real {value:?}"),
            Generic::Text(text) => {
                format!("the string {:?}", text.chars().take(MAX_SHOWN).collect::<String>())
            }
            Generic::Binary(_) => "a binary".to_owned(),
            Generic::Item(item) => format!("the item {}", item.escape_debug()),
            Generic::Instance(id) => {
                format!("{id} ({})", self.entity_name(*id).unwrap_or_default())
            }
            Generic::List(_) => "an aggregate".to_owned(),
            Generic::Typed(name, _) => format!("a value of {}", name.as_str()),
        }
    }
}

impl Fitting<'_> {
    fn declared(self, value: Generic, ty: &'static Type) -> Fit {
        match *ty {
            Type::Named(id) => self.named(value, id),
            _ => self.fit(value, None, Base::Plain(ty)),
        }
    }

    fn named(self, value: Generic, id: TypeId) -> Fit {
        self.fit(value, Some(id), self.store.population.linked.facts(id).base)
    }

    fn inside(self, was_select: bool) -> Result<Self, String> {
        if self.depth > MAX_NESTING {
            return Err(format!("nests more than {MAX_NESTING} deep"));
        }
        Ok(Fitting { was_select, depth: self.depth + 1, ..self })
    }

    /// Settles whether the value names its type.
    fn fit(self, value: Generic, tag: Option<TypeId>, base: Base) -> Fit {
        let (store, linked) = (self.store, self.store.population.linked);
        let is_choice = matches!(base, Base::Select(_) | Base::Plain(Type::Generic));
        match value {
            Generic::Typed(name, inner) if is_choice || self.was_select => {
                let fits = |&id: &TypeId| tag.is_none_or(|tag| linked.type_set(id).contains(tag));
                let Some(id) = store.own_type(name).filter(fits) else {
                    return Err(self.misfit(&Generic::Typed(name, inner), tag, base));
                };
                if !is_choice && tag.is_none() {
                    self.inside(false)?.plain((*inner).clone(), tag, base)?;
                }
                Ok(self.inside(false)?.named(*inner, id)?.typed(name.schema, id))
            }
            Generic::Typed(_, inner) if self.direction == Direction::Write => {
                self.plain(inner.untyped(), tag, base)
            }
            Generic::Instance(id) => self.instance(id, tag, base),
            value => match tag.filter(|_| self.was_select && !is_choice) {
                Some(id) => {
                    let name = TypeName { schema: store.population.schema(), id };
                    Ok(Generic::Typed(name, self.inside(false)?.plain(value, tag, base)?.into()))
                }
                None => self.plain(value, tag, base),
            },
        }
    }

    fn instance(self, id: AnyId, tag: Option<TypeId>, base: Base) -> Fit {
        self.store.index(id).map_err(|why| format!("cannot refer there: {why}"))?;
        let is_generic = matches!(base, Base::Plain(Type::Generic));
        if is_generic || tag.is_some_and(|tag| self.store.is(id, tag)) {
            Ok(Generic::Instance(id))
        } else {
            Err(self.misfit(&Generic::Instance(id), tag, base))
        }
    }

    fn plain(self, value: Generic, tag: Option<TypeId>, base: Base) -> Fit {
        let ty = match base {
            Base::Plain(ty) => ty,
            Base::Enumeration(items) => {
                return self.item(&value, items).ok_or_else(|| self.misfit(&value, tag, base));
            }
            Base::Entity | Base::Select(_) => return Err(self.misfit(&value, tag, base)),
        };
        match (value, ty) {
            (Generic::Real(value), _) if !value.is_finite() => {
                Err(format!("needs a finite real, but has {value}"))
            }
            (Generic::Integer(value), Type::Real) => Ok(Generic::Real(value as f64)),
            (Generic::List(elements), Type::Aggregate(aggregate)) => {
                self.elements(elements, &aggregate.element, aggregate.optional)
            }
            (Generic::List(elements), Type::Generic) => self.elements(elements, ty, true),
            (Generic::Instance(id), _) => self.instance(id, tag, base),
            (value, ty) if is_simple(&value, ty) => Ok(value),
            (value, _) => Err(self.misfit(&value, tag, base)),
        }
    }

    fn elements(self, elements: Vec<Generic>, ty: &'static Type, has_gaps: bool) -> Fit {
        let inside = self.inside(self.was_select)?;
        let fit = |element| match element {
            Generic::Unset if has_gaps => Ok(element),
            element => inside.declared(element, ty),
        };
        elements.into_iter().map(fit).try_list().map(Generic::List)
    }

    fn item(self, value: &Generic, items: &[ItemId]) -> Option<Generic> {
        let name = match *value {
            Generic::Item(name) => name,
            // A file writes these items as it does the logical values.
            Generic::Logical(value) => letter(value),
            _ => return None,
        };
        let names = self.store.population.linked.tables.item_names;
        items.iter().any(|item| names[item.0 as usize] == name).then_some(Generic::Item(name))
    }

    fn misfit(self, value: &Generic, tag: Option<TypeId>, base: Base) -> String {
        let wanted = match (tag, base) {
            (Some(id), _) => self.store.population.linked.named(id).name,
            (_, Base::Plain(Type::Number)) => "a NUMBER",
            (_, Base::Plain(Type::Integer)) => "an INTEGER",
            (_, Base::Plain(Type::Real)) => "a REAL",
            (_, Base::Plain(Type::Boolean)) => "a BOOLEAN",
            (_, Base::Plain(Type::Logical)) => "a LOGICAL",
            (_, Base::Plain(Type::String(_))) => "a STRING",
            (_, Base::Plain(Type::Binary(_))) => "a BINARY",
            (_, Base::Plain(Type::Aggregate(_))) => "an aggregate",
            _ => "a value of this schema",
        };
        format!("needs {wanted}, but has {}", self.store.describe(value))
    }
}

fn is_simple(value: &Generic, ty: &Type) -> bool {
    matches!(
        (value, ty),
        (Generic::Integer(_), Type::Integer | Type::Number | Type::Generic)
            | (Generic::Real(_), Type::Real | Type::Number | Type::Generic)
            | (Generic::Text(_), Type::String(_) | Type::Generic)
            | (Generic::Binary(_), Type::Binary(_) | Type::Generic)
            | (Generic::Logical(_), Type::Logical | Type::Generic)
            | (Generic::Logical(Logical::True | Logical::False), Type::Boolean)
    )
}

/// What a file writes between dots for a logical value, in lower case.
pub(super) fn letter(value: Logical) -> &'static str {
    match value {
        Logical::True => "t",
        Logical::False => "f",
        Logical::Unknown => "u",
    }
}
