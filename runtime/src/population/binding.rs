//! What a file's names and shapes mean under a schema.

use express_part21::lean::Listing;
use express_part21::{Exchange, Shape, ShapeKind, Symbol};

use crate::schema::tables::{ItemId, TypeId};
use crate::schema::{Layout, Linked, TypeSet, combination_fault};
use crate::{Code, Logical};

/// What one name in a file may stand for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Meaning {
    pub ty: Option<TypeId>,
    pub item: Option<ItemId>,
    pub logical: Option<Logical>,
}

impl Meaning {
    pub fn of(linked: &Linked, name: &str) -> Meaning {
        let logical = match name {
            "T" => Some(Logical::True),
            "F" => Some(Logical::False),
            "U" => Some(Logical::Unknown),
            _ => None,
        };
        let (ty, item) = (linked.keywords.get(name).copied(), linked.items.get(name).copied());
        Meaning { ty, item, logical }
    }
}

/// What holds for all the instances of one shape.
#[derive(Debug, Default)]
pub(crate) struct Binding {
    /// Empty unless they are readable.
    pub layout: Layout,
    pub is_readable: bool,
    /// The error that each of them gets.
    pub fault: Option<(Code, String)>,
    /// For unreadable ones, the types that they were meant to have.
    pub intended: TypeSet,
    /// The name in reports: the entity, or the leaves of a complex instance joined by `+`.
    pub entity: String,
}

impl Binding {
    pub fn new(linked: &Linked, file: &Exchange, meanings: &[Meaning], shape: &Shape) -> Binding {
        let entity_of =
            |name: Symbol| meanings[name.index()].ty.filter(|&id| linked.entity(id).is_some());
        let known = shape.parts.iter().filter_map(|it| entity_of(it.0)).to_list();
        let unreadable = |fault| {
            let names = shape.parts.iter().map(|&(name, _)| file.name(name)).to_list();
            let entity = names.join("+").to_ascii_lowercase();
            Binding { fault, intended: linked.closure(&known), entity, ..Binding::default() }
        };
        if !matches!(shape.kind, ShapeKind::Simple | ShapeKind::Complex) {
            return unreadable(None);
        }
        if let Some(&(name, _)) = shape.parts.iter().find(|it| entity_of(it.0).is_none()) {
            let message = unknown_entity(linked, file.name(name));
            return unreadable(Some((Code::UnknownEntity, message)));
        }
        if let Some(at) = (1..known.len()).find(|&at| known[..at].contains(&known[at])) {
            let message = format!("the part {} is given twice", linked.named(known[at]).name);
            return unreadable(Some((Code::InvalidCombination, message)));
        }
        let is_simple = shape.kind == ShapeKind::Simple;
        for (&entity, &(_, count)) in known.iter().zip(&shape.parts) {
            let owners = if is_simple { linked.lineage(&[entity]) } else { vec![entity] };
            if let Some(message) = count_fault(linked, entity, &owners, count as usize) {
                return unreadable(Some((Code::AttributeCount, message)));
            }
        }
        let layout = Layout::new(linked, if is_simple { linked.lineage(&known) } else { known });
        let (fault, entity) = (combination_fault(linked, &layout), layout.name(linked));
        Binding { layout, is_readable: true, fault, entity, ..Binding::default() }
    }
}

fn unknown_entity(linked: &Linked, name: &str) -> String {
    let schema = linked.tables.name;
    if name.starts_with('!') {
        format!("{name} is a user-defined entity, which no schema can check")
    } else if linked.keywords.get(name).is_some() {
        format!("{name} is a defined type of {schema}, not an entity")
    } else {
        format!("{name} is not an entity of {schema}")
    }
}

fn count_fault(linked: &Linked, entity: TypeId, owners: &[TypeId], count: usize) -> Option<String> {
    let stored = linked.stored_attributes(owners);
    if stored.len() == count {
        return None;
    }
    let names = stored.iter().map(|it| linked.attribute_name(it.1.name)).to_list();
    let takes = match names.len() {
        0 => "no values".to_owned(),
        1 => format!("1 value ({})", names[0]),
        wanted => format!("{wanted} values ({})", names.join(", ")),
    };
    Some(format!("{} takes {takes}, but has {count}", linked.named(entity).name))
}
