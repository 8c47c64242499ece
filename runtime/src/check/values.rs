//! Checks a stored value against its declared type.

use express_part21::Parameter;
use hashbrown::HashTable;

use super::checker::{Checker, between, not_evaluated};
use super::report::Finding;
use crate::code::Code;
use crate::schema::tables::{AggregateType, Bound, Kind, Type, Width};
use crate::schema::{Base, Slot};
use crate::value::{Tag, UNTAGGED, Value};

/// Up to this many references are searched for a repeat pair by pair.
const FEW: usize = 16;

/// The attribute that a value belongs to.
pub(super) struct Site<'s> {
    pub owner: &'s Value,
    pub slot: &'s Slot,
    /// Whether the value may carry a type's name that it does not need.
    pub was_select: bool,
}

impl Checker<'_> {
    #[inline(always)]
    pub fn value(&mut self, cell: u32, ty: &'static Type, site: &Site<'_>) {
        let Type::Named(id) = *ty else {
            self.fits(cell, UNTAGGED, Base::Plain(ty), site);
            return;
        };
        let facts = self.cx.linked.facts(id);
        // Most of any file is references and reals that are fine and have no rule to run.
        let is_fine = match (self.population.file.parameter(cell), facts.base) {
            (Parameter::Reference(target), _) => self.population.layout(target).types.contains(id),
            (Parameter::Real(_), Base::Plain(Type::Real)) => true,
            _ => false,
        };
        if (is_fine || self.fits(cell, id, facts.base, site)) && facts.reaches_rules {
            self.cx.begin();
            let value = self.cx.decode(cell, ty, site.was_select, site.owner);
            self.type_rules(&value, id);
        }
    }

    /// Reports what is wrong with the value, and says whether it is of the type at all.
    fn fits(&mut self, cell: u32, tag: Tag, base: Base, site: &Site<'_>) -> bool {
        let file = &self.population.file;
        let fits = match (file.parameter(cell), base) {
            (Parameter::Real(_), Base::Plain(Type::Real | Type::Number))
            | (Parameter::Integer(_), Base::Plain(Type::Integer | Type::Number)) => true,
            (Parameter::Integer(_), Base::Plain(Type::Real)) => {
                if let Value::Instance(instance) = *site.owner {
                    self.integer_for_real.get_or_insert((instance, cell));
                }
                true
            }
            (Parameter::Text(text), Base::Plain(Type::String(width))) => {
                self.width(file.text(text), *width, "characters", site);
                true
            }
            (Parameter::Binary(bits), Base::Plain(Type::Binary(width))) => {
                self.width(file.text(bits), *width, "bits", site);
                true
            }
            (Parameter::List(list), Base::Plain(Type::Aggregate(ty))) => {
                self.aggregate(cell, list, ty, site);
                true
            }
            (Parameter::Typed(name, inner), _) => {
                match self.cx.typed_as(name, tag, base, site.was_select) {
                    Some(id) => {
                        let known = self.pending.len();
                        let fits = self.fits(
                            inner,
                            id,
                            self.cx.linked.facts(id).base,
                            &Site { was_select: false, ..*site },
                        );
                        self.located(known, 0);
                        return fits;
                    }
                    None => false,
                }
            }
            // These have their own findings.
            (Parameter::Reference(target), _) if !self.population.binding(target).is_readable => {
                return false;
            }
            (Parameter::Outside(_), _) => return false,
            (Parameter::Dangling(_), _) if file.is_cut_short() => return false,
            (Parameter::Item(_) | Parameter::Reference(_), _) | (_, Base::Plain(Type::Generic)) => {
                self.cx.decode_as(cell, tag, base, false, site.owner).exists()
            }
            _ => false,
        };
        if !fits {
            self.misfit(cell, tag, base, site);
        }
        fits
    }

    #[cold]
    fn misfit(&mut self, cell: u32, tag: Tag, base: Base, site: &Site<'_>) {
        let cx = &self.cx;
        let named = (tag != UNTAGGED).then(|| cx.linked.named(tag).name);
        let wanted = match (named, base) {
            (Some(name), Base::Plain(plain)) => format!("{name} ({})", cx.describe_type(plain)),
            (None, Base::Plain(plain)) => cx.describe_type(plain),
            (name, Base::Enumeration(_)) => format!("an item of {}", name.unwrap_or_default()),
            (name, _) => name.unwrap_or_default().to_owned(),
        };
        let found = cx.describe_cell(cell);
        let (code, message) = match (self.population.file.parameter(cell), base) {
            (Parameter::Unset, _) => (Code::MissingValue, format!("needs {wanted}, but has `$`")),
            (Parameter::Dangling(_), _) => {
                (Code::DanglingReference, format!("refers to {found}, which is not in the file"))
            }
            (parameter, base) => {
                let hint = match (parameter, base) {
                    (Parameter::Derived, _) => "; `*` is for derived attributes only",
                    (Parameter::Reference(_), _) | (Parameter::Typed(..), Base::Select(_)) => "",
                    (Parameter::Typed(..), _) => "; a type's name is written only in a SELECT",
                    (_, Base::Select(_)) => "; a value in a SELECT is written `TYPE_NAME(value)`",
                    _ => "",
                };
                (Code::WrongType, format!("needs {wanted}, but has {found}{hint}"))
            }
        };
        self.value_fault(code, site, &message);
    }

    #[cold]
    pub fn value_fault(&mut self, code: Code, site: &Site<'_>, predicate: &str) {
        let attribute = self.cx.linked.attribute_name(site.slot.name);
        self.fault(Finding::new(code, format!("{attribute} {predicate}")));
    }

    #[inline]
    fn bound(&mut self, bound: Bound, site: &Site<'_>) -> Option<i64> {
        match bound {
            Bound::Open => None,
            Bound::At(value) => Some(value),
            Bound::Computed(name) => {
                self.cx.begin();
                let value = self.cx.bound(bound, site.owner);
                let Some(halt) = self.cx.halted() else { return value };
                self.fault(not_evaluated(&format!("the bound {name}"), halt));
                None
            }
        }
    }

    #[inline]
    fn width(&mut self, text: &str, width: Width, unit: &str, site: &Site<'_>) {
        let (bound, is_exact) = match width {
            Width::Any => return,
            // A character is at least one byte.
            Width::AtMost(Bound::At(limit)) if text.len() as i64 <= limit => return,
            Width::AtMost(bound) => (bound, false),
            Width::Exactly(bound) => (bound, true),
        };
        let length = text.chars().count() as i64;
        if let Some(limit) = self.bound(bound, site)
            && (length > limit || (is_exact && length < limit))
        {
            let wanted = between(is_exact.then_some(limit), Some(limit));
            self.value_fault(
                Code::Width,
                site,
                &format!("needs {wanted} {unit}, but has {length}"),
            );
        }
    }

    fn aggregate(&mut self, cell: u32, list: u32, ty: &'static AggregateType, site: &Site<'_>) {
        let file = &self.population.file;
        let cells = file.elements(list);
        let (mut low, mut high) = (self.bound(ty.low, site), self.bound(ty.high, site));
        if ty.kind == Kind::Array {
            low = low.zip(high).map(|(low, high)| high.saturating_sub(low).saturating_add(1));
            high = low;
        }
        let size = cells.len() as i64;
        if low.is_some_and(|low| size < low) || high.is_some_and(|high| size > high) {
            let noun = if high.or(low) == Some(1) { "element" } else { "elements" };
            let message = format!("needs {} {noun}, but has {size}", between(low, high));
            self.value_fault(Code::AggregateSize, site, &message);
        }
        let first = self.pending.len();
        for element in cells.clone() {
            let known = self.pending.len();
            if !(ty.optional && file.parameter(element) == Parameter::Unset) {
                self.value(element, &ty.element, site);
            }
            if self.pending.len() > known {
                self.located(known, element - cells.start);
                self.fold_repeats(first, known);
            }
        }
        if (ty.unique || ty.kind == Kind::Set) && cells.len() > 1 {
            self.repeats(cell, list, ty, site);
        }
    }

    fn repeats(&mut self, cell: u32, list: u32, ty: &'static AggregateType, site: &Site<'_>) {
        let file = &self.population.file;
        let cells = file.elements(list);
        let is_new_reference = |cell: u32| {
            let target = file.reference(cell);
            target.is_some() && (cells.start..cell).all(|earlier| file.reference(earlier) != target)
        };
        if cells.len() <= FEW && cells.clone().all(is_new_reference) {
            return;
        }
        let cx = &self.cx;
        cx.begin();
        let read = |cell| cx.decode(cell, &ty.element, site.was_select, site.owner);
        // In a SELECT, equal values of two types are two elements.
        let is_same = |a: &Value, b: &Value| a.tag() == b.tag() && cx.same(a, b).is_true();
        let mut seen: HashTable<(u64, u32)> = HashTable::with_capacity(cells.len());
        let repeat = cells.clone().map(|cell| (cell, read(cell))).find(|(cell, value)| {
            let hash = cx.hash(value);
            let is_repeat =
                seen.find(hash, |it| it.0 == hash && is_same(&read(it.1), value)).is_some();
            if value.exists() {
                seen.insert_unique(hash, (hash, *cell), |it| it.0);
            }
            is_repeat || cx.halted().is_some()
        });
        if let Some(halt) = cx.halted() {
            let what = format!("the search for repeats in {}", cx.describe_cell(cell));
            self.fault(not_evaluated(&what, halt));
        } else if let Some((cell, value)) = repeat {
            let known = self.pending.len();
            let message =
                format!("may hold each element once, but repeats {}", cx.describe(&value));
            self.value_fault(Code::DuplicateElement, site, &message);
            self.located(known, cell - cells.start);
        }
    }
}
