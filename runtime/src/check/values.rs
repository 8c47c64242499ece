//! Checks a stored value against its declared type.

use std::ops::Range;

use express_part21::lean::HashIndex;
use express_part21::{MAX_NESTING, Parameter, ShapeKind};

use super::checker::{Checker, between, not_evaluated};
use super::report::Finding;
use crate::code::Code;
use crate::eval::Context;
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
                self.aggregate(list, ty, site);
                true
            }
            (Parameter::Typed(name, inner), _) => {
                match self.cx.typed_as(name, tag, base, site.was_select) {
                    Some(id) if self.cx.linked.facts(id).is_not_imported => {
                        let (schema, name) =
                            (self.cx.linked.tables.name, self.cx.linked.named(id).name);
                        let message = format!("has a {name}, which {schema} does not import");
                        self.value_fault(Code::WrongType, site, &message);
                        return false;
                    }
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
            (Parameter::Outside(_), _) if file.constant(cell).is_some() => {
                return self.constant(cell, tag, base, site);
            }
            // Of what is in another file, it is known only whether it is an instance.
            (Parameter::Outside(_), Base::Entity) => false,
            (Parameter::Reference(target), Base::Plain(_) | Base::Enumeration(_))
                if self.is_outside(target) && !matches!(base, Base::Plain(Type::Generic)) =>
            {
                false
            }
            // These have their own findings.
            (Parameter::Reference(target), _) if !self.population.binding(target).is_readable => {
                return false;
            }
            (Parameter::Outside(_), _) => return false,
            (Parameter::Dangling(_), _) if file.is_cut_short() => return false,
            (Parameter::Item(_) | Parameter::Reference(_), _) | (_, Base::Plain(Type::Generic)) => {
                self.cx.decode_as(cell, tag, base, false, site.owner).is_known()
            }
            _ => false,
        };
        if !fits {
            self.misfit(cell, tag, base, site);
        }
        fits
    }

    fn is_outside(&self, instance: u32) -> bool {
        let file = &self.population.file;
        file.shapes()[file.records()[instance as usize].shape()].kind == ShapeKind::Outside
    }

    /// [`Self::fits`] for edition 3's `#NAME` and `@NAME`.
    #[cold]
    fn constant(&mut self, cell: u32, tag: Tag, base: Base, site: &Site<'_>) -> bool {
        let (cx, written) = (&self.cx, self.cx.describe_cell(cell));
        cx.begin();
        let Some(value) = self.population.file.constant(cell).and_then(|it| cx.named_constant(it))
        else {
            let schema = cx.linked.tables.name;
            let message = format!("refers to {written}, which is not a constant of {schema}");
            self.value_fault(Code::DanglingReference, site, &message);
            return false;
        };
        let is_of_type = cx.decode_as(cell, tag, base, false, site.owner).is_known();
        let (sign, kind) = match value {
            Value::Built(_) => ('#', "an instance"),
            _ => ('@', "a value"),
        };
        if let Some(halt) = cx.halted() {
            self.fault(not_evaluated(&format!("the constant {written}"), halt));
        } else if !is_of_type {
            self.misfit(cell, tag, base, site);
        } else if !written.starts_with(sign) {
            let message =
                format!("has {written}, but that is {kind}, which is written with `{sign}`");
            self.value_fault(Code::WrongType, site, &message);
        } else {
            self.limits(&value, base, site, 0);
            return true;
        }
        false
    }

    /// Checks the widths, sizes, repeats and elements of a computed value of the right type.
    fn limits(&mut self, value: &Value, base: Base, site: &Site<'_>, depth: usize) {
        let linked = self.cx.linked;
        match (base, value.tag()) {
            _ if depth > MAX_NESTING => {}
            (Base::Select(_), Some(own)) => {
                self.limits(value, linked.facts(own).base, site, depth + 1)
            }
            (Base::Plain(Type::String(width) | Type::Binary(width)), _) => {
                let unit = if matches!(value, Value::Binary(..)) { "bits" } else { "characters" };
                if let Some(text) = self.cx.characters(value).map(str::to_owned) {
                    self.width(&text, *width, unit, site);
                }
            }
            (Base::Plain(Type::Aggregate(ty)), _) => {
                let Some(items) = self.cx.items(value) else { return };
                let (items, first): (Vec<Value>, _) = (items.to_vec(), self.pending.len());
                self.size(items.len(), ty, site);
                for item in &items {
                    let known = self.pending.len();
                    self.limits(item, linked.base(&ty.element), site, depth + 1);
                    if let Type::Named(id) = ty.element {
                        self.type_rules(item, id);
                    }
                    self.fold_repeats(first, known);
                }
                if ty.unique || ty.kind == Kind::Set {
                    self.repeats(items.len(), &|_, at| items[at].clone(), site);
                }
            }
            _ => {}
        }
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
                    (Parameter::Reference(_) | Parameter::Outside(_), _)
                    | (Parameter::Typed(..), Base::Select(_)) => "",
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
    pub fn width(&mut self, text: &str, width: Width, unit: &str, site: &Site<'_>) {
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

    pub fn size(&mut self, size: usize, ty: &AggregateType, site: &Site<'_>) {
        let (mut low, mut high) = (self.bound(ty.low, site), self.bound(ty.high, site));
        if ty.kind == Kind::Array {
            low = low.zip(high).map(|(low, high)| high.saturating_sub(low).saturating_add(1));
            high = low;
        }
        let size = size as i64;
        if low.is_some_and(|low| size < low) || high.is_some_and(|high| size > high) {
            let noun = if high.or(low) == Some(1) { "element" } else { "elements" };
            let message = format!("needs {} {noun}, but has {size}", between(low, high));
            self.value_fault(Code::AggregateSize, site, &message);
        }
    }

    fn aggregate(&mut self, list: u32, ty: &'static AggregateType, site: &Site<'_>) {
        let file = &self.population.file;
        let cells = file.elements(list);
        self.size(cells.len(), ty, site);
        let first = self.pending.len();
        for element in self.first_to_check(cells.clone(), &ty.element)..cells.end {
            let known = self.pending.len();
            if !(ty.optional && file.parameter(element) == Parameter::Unset) {
                self.value(element, &ty.element, site);
            }
            if self.pending.len() > known {
                self.located(known, element - cells.start);
                self.fold_repeats(first, known);
            }
        }
        let is_new_reference = |cell: u32| {
            let target = file.reference(cell);
            target.is_some() && (cells.start..cell).all(|earlier| file.reference(earlier) != target)
        };
        if (ty.unique || ty.kind == Kind::Set)
            && cells.len() > 1
            && !(cells.len() <= FEW && cells.clone().all(is_new_reference))
        {
            let read = |cx: &Context<'_>, at: usize| {
                cx.decode(cells.start + at as u32, &ty.element, site.was_select, site.owner)
            };
            self.repeats(cells.len(), &read, site);
        }
    }

    /// The first of `cells` that is not plainly a `ty` with no rule to run. Most lists have none.
    #[inline]
    fn first_to_check(&self, mut cells: Range<u32>, ty: &'static Type) -> u32 {
        let (linked, file) = (self.cx.linked, &self.population.file);
        let first = match (*ty, linked.base(ty)) {
            _ if linked.reaches_rules(ty) => return cells.start,
            (_, Base::Plain(Type::Real)) => {
                cells.find(|&it| !matches!(file.parameter(it), Parameter::Real(_)))
            }
            (Type::Named(id), _) => cells.find(|&it| self.cx.reference_to(it, id).is_none()),
            _ => return cells.start,
        };
        first.unwrap_or(cells.end)
    }

    /// Reports the first of `count` elements that repeats an earlier one.
    pub fn repeats(
        &mut self,
        count: usize,
        read: &dyn Fn(&Context<'_>, usize) -> Value,
        site: &Site<'_>,
    ) {
        let cx = &self.cx;
        cx.begin();
        let (mut seen, mut repeat) = (HashIndex::with_capacity(count), None);
        for at in 0..count {
            let value = read(cx, at);
            let hash = cx.hash(&value);
            let is_it = |earlier: usize| cx.is_one_element(&read(cx, earlier), &value, true);
            if seen.find(hash, is_it).is_some() || cx.halted().is_some() {
                repeat = Some((at, value));
                break;
            } else if value.is_known() {
                seen.insert(hash, at);
            }
        }
        if let Some(halt) = cx.halted() {
            self.fault(not_evaluated("the search for repeats in a list", halt));
        } else if let Some((at, value)) = repeat {
            let known = self.pending.len();
            let message =
                format!("may hold each element once, but repeats {}", cx.describe(&value));
            self.value_fault(Code::DuplicateElement, site, &message);
            self.located(known, at as u32);
        }
    }
}
