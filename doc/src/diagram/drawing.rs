//! Boxes, labels and lines, with their sizes and places in pixels.

use express_sema::index::Target;

/// The text is 12 px and monospaced. The common fonts are at most 0.61 em wide.
const CHARACTER_TENTHS: i32 = 74;
pub(super) const ROW: i32 = 15;
pub(super) const RADIUS: i32 = 4;
const LONGEST_ROW: usize = 30;

#[derive(Default)]
pub(crate) struct Drawing {
    pub(super) nodes: Vec<(Area, Node)>,
    pub(super) labels: Vec<(Area, Rows)>,
    pub(super) lines: Vec<Line>,
    /// Where lines meet and do not just cross.
    pub(super) joints: Vec<Point>,
}

pub(super) type Point = (i32, i32);

#[derive(Clone, Copy, Debug)]
pub(super) struct Area {
    pub x: i32,
    pub y: i32,
    pub width: i32,
    pub height: i32,
}

pub(super) struct Node {
    pub shape: Shape,
    pub text: Rows,
    pub link: Option<Link>,
    pub is_subject: bool,
}

/// Where a box leads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Link {
    To(Target),
    /// The section of this page that has this `id`.
    Section(&'static str),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Entity,
    Defined,
    Select,
    Enumeration,
    Simple,
    Schema,
    /// Stands for those that are not drawn.
    More,
}

pub(super) struct Line {
    pub stroke: Stroke,
    /// Each is level with the one before, or straight above or below it.
    pub points: Vec<Point>,
    pub ends_in_circle: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stroke {
    Thin,
    Dashed,
    Thick,
}

/// A text cut into rows. Joined, they are the text again.
#[derive(Clone, Debug, Default)]
pub(super) struct Rows(pub Vec<String>);

impl Drawing {
    /// A line with a circle at its last point.
    pub(super) fn arrow(&mut self, stroke: Stroke, points: &[Point]) {
        self.lines.push(Line { stroke, points: points.to_vec(), ends_in_circle: true });
    }

    pub(super) fn line(&mut self, stroke: Stroke, points: &[Point]) {
        self.lines.push(Line { stroke, points: points.to_vec(), ends_in_circle: false });
    }

    pub(super) fn label(&mut self, centre: i32, top: i32, text: Rows) {
        let (width, height) = (text.width(), text.height());
        if height > 0 {
            self.labels.push((Area { x: centre - width / 2, y: top, width, height }, text));
        }
    }
}

impl Node {
    pub fn new(shape: Shape, text: &str, link: Option<Link>) -> Node {
        Node { shape, text: Rows::new(text), link, is_subject: false }
    }

    pub fn more(count: usize, section: &'static str) -> Node {
        Node::new(Shape::More, &format!("{count} more"), Some(Link::Section(section)))
    }

    /// Always even, so that a box has a middle.
    pub fn width(&self) -> i32 {
        (self.text.width() + 25) / 2 * 2
    }

    pub fn height(&self) -> i32 {
        let lower_half = if self.shape == Shape::Schema { 14 } else { 0 };
        (self.text.height() + 13 + lower_half) / 2 * 2
    }
}

impl Rows {
    /// Breaks at a space if that takes no more rows, else after a `_` or before a capital.
    pub fn new(text: &str) -> Rows {
        let mut rest: &[char] = &text.chars().collect::<Vec<_>>();
        let mut rows = Vec::new();
        while !rest.is_empty() {
            let can_break = |&at: &usize| {
                matches!(rest[at - 1], '_' | ' ')
                    || rest[at - 1].is_lowercase() && rest[at].is_uppercase()
            };
            // Rows of about equal length make the narrowest box.
            let count = rest.len().div_ceil(LONGEST_ROW);
            let even = rest.len().div_ceil(count);
            let cost = |&at: &usize| {
                let adds_a_row = rest.len() - at > (count - 1) * LONGEST_ROW;
                (adds_a_row, rest[at - 1] != ' ', at.abs_diff(even + 1))
            };
            let length = match rest.len() <= LONGEST_ROW {
                true => rest.len(),
                false => {
                    let breaks = (4..=LONGEST_ROW).filter(can_break);
                    breaks.min_by_key(cost).unwrap_or(LONGEST_ROW)
                }
            };
            rows.push(rest[..length].iter().collect());
            rest = &rest[length..];
        }
        Rows(rows)
    }

    pub fn width(&self) -> i32 {
        let longest = self.0.iter().map(|row| row.len() as i32).max().unwrap_or(0);
        (longest * CHARACTER_TENTHS + 9) / 10
    }

    pub fn height(&self) -> i32 {
        self.0.len() as i32 * ROW
    }
}

/// The first of `items`, with one that stands for the rest if there are more than `most`.
pub(super) fn at_most<T>(mut items: Vec<T>, most: usize, more: impl FnOnce(usize) -> T) -> Vec<T> {
    if items.len() > most {
        let hidden = items.split_off(most - 1).len();
        items.push(more(hidden));
    }
    items
}
