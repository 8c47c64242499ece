//! The reverse-reference index, behind USEDIN, ROLESOF and INVERSE.

use std::ops::Range;

use express_part21::lean::{self, Map};
use express_part21::parallel;

use super::Population;
use super::edit::EditedUses;
use crate::schema::Source;
use crate::stop::Stop;

/// Targets in one page. Pages are built side by side, and each fits in cache.
const PAGE: usize = 1 << 14;

/// One reference to an instance. A target's uses are sorted, and repeat if the reference does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Use {
    /// The number of the attribute's first declaration, or [`Use::UNREADABLE`].
    pub attribute: u32,
    pub user: u32,
}

impl Use {
    /// Stands for the attribute when the user could not be read. It sorts last.
    pub const UNREADABLE: u32 = u32::MAX;
}

#[derive(Debug)]
pub(crate) struct Uses {
    pages: Vec<Page>,
    /// By target. These stand in for what the pages say.
    edited: Map<u32, EditedUses>,
}

#[derive(Debug)]
struct Page {
    /// Where each target's uses start, and where the last one's end.
    starts: Vec<u32>,
    uses: Vec<Use>,
}

/// References from a run of users, by the page of their target.
type Found = Vec<Vec<(u32, Use)>>;

impl Uses {
    /// The index is incomplete, and must not be used, if `stop` is due by the end.
    pub fn new(population: &Population, jobs: usize, stop: &Stop) -> Uses {
        let page_count = population.file.records().len().div_ceil(PAGE);
        let mut found =
            parallel::map(jobs, population.runs(PAGE, 64), |users| match stop.is_due() {
                true => Found::new(),
                false => find(population, users, page_count),
            });
        let mut by_page: Vec<Found> = vec![Vec::new(); page_count];
        for run in &mut found {
            for at in 0..run.len() {
                by_page[at].push(std::mem::take(&mut run[at]));
            }
        }
        let page = |found| Page::new(if stop.is_due() { Found::new() } else { found });
        Uses { pages: parallel::map(jobs, by_page, page), edited: Map::default() }
    }

    #[inline]
    pub fn of(&self, target: u32) -> &[Use] {
        if self.edited.entries().is_empty() {
            self.as_built(target)
        } else {
            self.as_edited(target)
        }
    }

    /// Whether anything uses `target` in the attribute with this number.
    #[inline]
    pub fn has(&self, target: u32, attribute: u32) -> bool {
        self.of(target).binary_search_by_key(&attribute, |it| it.attribute).is_ok()
    }

    #[cold]
    fn as_edited(&self, target: u32) -> &[Use] {
        self.edited.get(&target).map_or_else(|| self.as_built(target), EditedUses::sorted)
    }

    pub(super) fn edit(&mut self, target: u32) -> &mut EditedUses {
        let is_new = self.edited.get(&target).is_none();
        let first = EditedUses::new(if is_new { self.as_built(target) } else { &[] });
        self.edited.or_insert(target, first)
    }

    pub(super) fn make_room_for(&mut self, target: u32) {
        self.pages.resize_with(target as usize / PAGE + 1, || Page::new(Vec::new()));
    }

    #[inline]
    fn as_built(&self, target: u32) -> &[Use] {
        let (page, at) = (&self.pages[target as usize / PAGE], target as usize % PAGE);
        &page.uses[page.starts[at] as usize..page.starts[at + 1] as usize]
    }
}

fn find(population: &Population, users: Range<u32>, page_count: usize) -> Found {
    let mut found = vec![Vec::new(); page_count];
    // Most references are to instances nearby.
    found[users.start as usize / PAGE].reserve(users.len() * 2);
    for user in users {
        population.for_each_use_by(user, &mut |target, it| {
            found[target as usize / PAGE].push((target % PAGE as u32, it));
        });
    }
    found
}

impl Population {
    /// Calls `visit` with the target of each reference that `user` stores in one attribute.
    pub(crate) fn for_each_target_of(
        &self,
        user: u32,
        attribute: u32,
        visit: &mut impl FnMut(u32),
    ) {
        let slot = self.layout(user).slot_of(attribute);
        if let Some(slot) = slot.filter(|it| matches!(it.source, Source::Stored)) {
            let first = self.file.records()[user as usize].first_cell();
            self.file.for_each_reference(first + slot.position, visit);
        }
    }

    /// Calls `visit` with the target of each reference in `user`.
    #[inline]
    pub(crate) fn for_each_use_by(&self, user: u32, visit: &mut impl FnMut(u32, Use)) {
        let (record, binding) = (&self.file.records()[user as usize], self.binding(user));
        let mut scan = |cell, attribute| {
            self.file
                .for_each_reference(cell, &mut |target| visit(target, Use { attribute, user }));
        };
        if !binding.is_readable {
            return self.file.parameters(record).for_each(|cell| scan(cell, Use::UNREADABLE));
        }
        for slot in &binding.layout.slots[..binding.layout.width] {
            if matches!(slot.source, Source::Stored) {
                scan(record.first_cell() + slot.position, slot.origin);
            }
        }
    }
}

impl Page {
    fn new(found: Found) -> Page {
        let mut starts = vec![0u32; PAGE + 2];
        for run in &found {
            for &(target, _) in run {
                starts[target as usize + 2] += 1;
            }
        }
        for at in 1..starts.len() {
            starts[at] += starts[at - 1];
        }
        // Filling moves each entry from its target's start to its end, one place to the right.
        let mut uses = vec![Use::default(); starts[PAGE + 1] as usize];
        for run in &found {
            for &(target, it) in run {
                let next = &mut starts[target as usize + 1];
                uses[*next as usize] = it;
                *next += 1;
            }
        }
        for target in 0..PAGE {
            let (start, end) = (starts[target] as usize, starts[target + 1] as usize);
            if end > start + 1 {
                sort_by_attribute(&mut uses[start..end]);
            }
        }
        Page { starts, uses }
    }
}

/// A stable sort. Nearly every instance has only a few uses, which it sorts by insertion.
#[inline]
fn sort_by_attribute(uses: &mut [Use]) {
    const FEW: usize = 32;
    for mut at in 1..uses.len() {
        while at > 0 && uses[at - 1].attribute > uses[at].attribute {
            if uses.len() > FEW {
                return lean::sort_by_key(uses, &|it| it.attribute);
            }
            uses.swap(at - 1, at);
            at -= 1;
        }
    }
}
