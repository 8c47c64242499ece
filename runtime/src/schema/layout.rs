//! Where the attributes of one combination of entities are, and which rules it has.

use express_part21::lean::{self, Listing};

use super::linked::{Base, Linked, TypeSet};
use super::tables::{
    Attribute, AttributeName, Bound, Compute, Role, Type, TypeId, UNTAGGED, WhereRule, Width,
};

/// Marks a name that [`Layout::by_name`] cannot settle alone.
const AMBIGUOUS: u16 = u16::MAX;

#[derive(Debug, Default)]
pub(crate) struct Layout {
    /// The entities whose attributes are present, in the order of their values.
    pub parts: Vec<TypeId>,
    /// The parts and all their ancestors, supertypes first.
    pub entities: Vec<TypeId>,
    /// The named types in TYPEOF.
    pub types: TypeSet,
    /// One for each attribute: first those that have a value in the instance, in its order.
    pub slots: Vec<Slot>,
    /// How many values an instance has.
    pub width: usize,
    /// The inverse attributes that have bounds, and the derived ones whose types have rules.
    pub checked_slots: Vec<usize>,
    pub where_rules: Vec<(usize, &'static WhereRule)>,
    by_name: Vec<Entry>,
}

/// What an attribute name stands for in one layout.
#[derive(Clone, Copy, Debug)]
struct Entry {
    /// Its slot's position plus one, zero for none, or [`AMBIGUOUS`].
    mark: u16,
    /// The slot's type if it is stored and may hold a reference, else [`UNTAGGED`]. Following a
    /// reference is the commonest operation, and with this it need not look at the slot.
    target: TypeId,
}

#[derive(Debug)]
pub(crate) struct Slot {
    pub position: u32,
    pub source: Source,
    /// The type of the narrowest declaration.
    pub ty: &'static Type,
    /// That type if it is named, else [`UNTAGGED`]; and what it comes to.
    pub tag: TypeId,
    pub base: Base,
    /// The types of redeclarations in unrelated subtypes, which hold as well.
    pub other_types: Vec<&'static Type>,
    /// The other declarations that have limits or rules. A redeclaration only adds to those.
    pub wider: Vec<(TypeId, &'static Attribute)>,
    pub is_optional: bool,
    /// Whether it was a SELECT before redeclaration, so that its value may carry a type's name.
    pub was_select: bool,
    /// Whether a value need only be of that one type, with no rule or other declaration to meet.
    pub is_plain: bool,
    /// Whether it is an inverse attribute that is sound if the file stores no use in its role.
    pub may_be_unused: bool,
    /// The number of its first declaration.
    pub origin: u32,
    /// The owner and name of the narrowest declaration.
    pub owner: TypeId,
    pub name: AttributeName,
    names: Vec<AttributeName>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Source {
    Stored,
    /// Explicit, but in a part that the instance lacks.
    Absent,
    /// The function is absent when the crate is built without its rules.
    Derived(Option<Compute>),
    /// The using entity, and the number of the attribute that it uses.
    Inverse(TypeId, u32),
}

impl Layout {
    /// The layout of an instance that has values for `parts`, in that order.
    pub fn new(linked: &Linked, parts: Vec<TypeId>) -> Layout {
        let entities = linked.lineage(&parts);
        let mut origins = linked.stored_attributes(&parts).iter().map(|it| it.0).to_list();
        let width = origins.len();
        let mut declarations: Vec<Vec<u32>> = vec![Vec::new(); width];
        for &(number, _) in &linked.attributes_of(&entities) {
            let origin = linked.origin(number);
            let position = origins.iter().position(|&known| known == origin).unwrap_or_else(|| {
                origins.push(origin);
                declarations.push(Vec::new());
                origins.len() - 1
            });
            declarations[position].push(number);
        }
        let (mut slots, mut checked_slots) = (Vec::new(), Vec::new());
        for at in 0..declarations.len() {
            slots.push(Slot::new(linked, at, at < width, &declarations[at]));
            if slots[at].needs_check(linked) {
                checked_slots.push(at);
            }
        }

        let mut by_name =
            vec![Entry { mark: 0, target: UNTAGGED }; linked.tables.attribute_names.len()];
        for slot in &slots {
            let mark = u16::try_from(slot.position + 1).unwrap_or(AMBIGUOUS);
            let target = match (slot.source, *slot.ty, linked.base(slot.ty)) {
                (Source::Stored, Type::Named(id), Base::Entity | Base::Select(_)) => id,
                _ => UNTAGGED,
            };
            for name in &slot.names {
                let entry = &mut by_name[name.0 as usize];
                *entry = match mark != AMBIGUOUS && [0, mark].contains(&entry.mark) {
                    true => Entry { mark, target },
                    false => Entry { mark: AMBIGUOUS, target: UNTAGGED },
                };
            }
        }
        let mut where_rules = Vec::new();
        for &entity in &entities {
            where_rules.extend_from_slice(&linked.facts(entity).where_rules);
        }
        let types = linked.closure(&parts);
        Layout { parts, entities, types, slots, width, checked_slots, where_rules, by_name }
    }

    /// The slot called `name`. Between two, the one that `entity` knows, else the first of the
    /// most specific.
    #[inline(always)]
    pub fn slot(
        &self,
        linked: &Linked,
        entity: Option<TypeId>,
        name: AttributeName,
    ) -> Option<&Slot> {
        match self.by_name.get(name.0 as usize)?.mark {
            AMBIGUOUS => self.choose_slot(linked, entity, name),
            mark => self.slots.get(usize::from(mark).wrapping_sub(1)),
        }
    }

    /// The slot called `name`, if there is exactly one.
    #[inline(always)]
    pub fn only_slot(&self, name: AttributeName) -> Option<&Slot> {
        match self.by_name.get(name.0 as usize)?.mark {
            AMBIGUOUS => None,
            mark => self.slots.get(usize::from(mark).wrapping_sub(1)),
        }
    }

    /// The position and type of the one slot called `name`, if it may hold a reference.
    #[inline(always)]
    pub fn reference_slot(&self, name: AttributeName) -> Option<(u32, TypeId)> {
        let entry = self.by_name.get(name.0 as usize).filter(|entry| entry.target != UNTAGGED)?;
        Some((u32::from(entry.mark) - 1, entry.target))
    }

    #[inline(never)]
    fn choose_slot(
        &self,
        linked: &Linked,
        entity: Option<TypeId>,
        name: AttributeName,
    ) -> Option<&Slot> {
        let origin = entity.and_then(|entity| linked.find_origin(entity, name));
        origin.and_then(|origin| self.slot_of(origin)).or_else(|| {
            self.slots.iter().filter(|slot| slot.names.contains(&name)).reduce(|best, slot| {
                if linked.type_set(slot.owner).contains(best.owner) { slot } else { best }
            })
        })
    }

    pub fn slot_of(&self, origin: u32) -> Option<&Slot> {
        self.slots.iter().find(|slot| slot.origin == origin)
    }

    /// The entities that no other one here is a subtype of.
    pub fn leaves(&self, linked: &Linked) -> Vec<TypeId> {
        let has_subtype =
            |id: &TypeId| self.entities.iter().any(|&it| linked.supertypes(it).contains(id));
        self.entities.iter().filter(|id| !has_subtype(id)).copied().to_list()
    }

    /// The name in reports: the entity, or the leaves of a complex instance joined by `+`.
    pub fn name(&self, linked: &Linked) -> String {
        let mut names = linked.names(&self.leaves(linked));
        lean::sort_by(&mut names, &Ord::cmp);
        names.join("+")
    }
}

impl Slot {
    /// Whether its type leaves a value as it is, with no kind or defined type to give it.
    #[inline]
    pub fn keeps_values(&self) -> bool {
        match self.base {
            Base::Entity | Base::Select(_) => true,
            Base::Plain(Type::Aggregate(_)) => false,
            Base::Plain(_) | Base::Enumeration(_) => self.tag == UNTAGGED,
        }
    }

    fn needs_check(&self, linked: &Linked) -> bool {
        match self.source {
            Source::Inverse(..) => has_inverse_bounds(self.ty) || !self.wider.is_empty(),
            Source::Derived(_) => {
                linked.reaches_rules(self.ty)
                    || self.wider.iter().any(|it| linked.reaches_rules(&it.1.ty))
            }
            Source::Stored | Source::Absent => false,
        }
    }

    /// `numbers` are the attribute's declarations, supertypes first.
    fn new(linked: &Linked, position: usize, is_stored: bool, numbers: &[u32]) -> Slot {
        let all = numbers.iter().map(|&it| linked.attributes[it as usize]).to_list();
        let is_overridden = |owner: TypeId| {
            all.iter().any(|&(other, _)| other != owner && linked.type_set(other).contains(owner))
        };
        let narrowest = all.iter().filter(|(owner, _)| !is_overridden(*owner)).to_list();
        let derived = all.iter().rfind(|(_, attribute)| attribute.role == Role::Derived);
        let &(owner, chosen) = derived.unwrap_or(narrowest[narrowest.len() - 1]);
        let source = match chosen.role {
            Role::Derived => {
                Source::Derived(linked.derivations.get(&(owner, chosen.name)).copied())
            }
            Role::Inverse(user, (entity, name)) => {
                Source::Inverse(user, linked.find_origin(entity, name).unwrap_or(u32::MAX))
            }
            _ if is_stored => Source::Stored,
            _ => Source::Absent,
        };
        let others = narrowest.iter().filter(|(other, _)| *other != owner);
        let is_wider = |&&(other, attribute): &&(TypeId, &'static Attribute)| match attribute.role {
            _ if other == owner => false,
            Role::Inverse(..) => has_inverse_bounds(&attribute.ty),
            _ => {
                (derived.is_some() || is_overridden(other))
                    && (linked.reaches_rules(&attribute.ty) || has_limits(linked, &attribute.ty))
            }
        };
        let wider = all.iter().filter(is_wider).copied().to_list();
        let may_be_unused = match (source, chosen.ty) {
            (Source::Inverse(_, role), Type::Aggregate(ty)) => {
                matches!((ty.low, ty.high), (Bound::At(0), Bound::At(0..)))
                    && wider.is_empty()
                    && linked.derived_in.get(role as usize).is_some_and(Vec::is_empty)
            }
            _ => false,
        };
        Slot {
            position: position as u32,
            tag: if let Type::Named(id) = chosen.ty { id } else { UNTAGGED },
            base: linked.base(&chosen.ty),
            is_plain: narrowest.len() == 1 && wider.is_empty() && !linked.reaches_rules(&chosen.ty),
            may_be_unused,
            wider,
            source,
            ty: &chosen.ty,
            other_types: others.map(|(_, attribute)| &attribute.ty).to_list(),
            is_optional: all.iter().all(|(_, attribute)| attribute.role == Role::Optional),
            was_select: all.len() > 1 && all.iter().any(|(_, it)| holds_select(linked, &it.ty)),
            origin: linked.origin(numbers[0]),
            owner,
            name: chosen.name,
            names: all.iter().map(|(_, attribute)| attribute.name).to_list(),
        }
    }
}

fn has_inverse_bounds(ty: &Type) -> bool {
    !matches!(ty, Type::Aggregate(it) if matches!((it.low, it.high), (Bound::At(0), Bound::Open)))
}

/// Whether `ty` limits a size or a width, or forbids repeats.
fn has_limits(linked: &Linked, ty: &'static Type) -> bool {
    match linked.base(ty) {
        Base::Plain(Type::String(width) | Type::Binary(width)) => !matches!(width, Width::Any),
        base => matches!(base, Base::Plain(Type::Aggregate(_))),
    }
}

fn holds_select(linked: &Linked, mut ty: &'static Type) -> bool {
    // A defined type may be an aggregate of itself.
    for _ in 0..express_part21::MAX_NESTING {
        match linked.base(ty) {
            Base::Plain(Type::Aggregate(aggregate)) => ty = &aggregate.element,
            base => return matches!(base, Base::Select(_) | Base::Plain(Type::Generic)),
        }
    }
    false
}
