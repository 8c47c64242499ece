//! Places one box among its neighbours: parents above, users to the left, what it uses to the
//! right, and a tree below. The box is as tall as its sides, so the lines there are straight.

use super::drawing::{Area, Drawing, Node, RADIUS, Rows, Stroke, at_most};

const MOST_PARENTS: usize = 5;
const MOST_USERS: usize = 14;
const MOST_USED: usize = 24;
const TREE_COLUMNS: usize = 4;
const TREE_ROWS: usize = 8;

const GAP: i32 = 8;
/// The length of the short lines of a tree.
const TWIG: i32 = 22;

pub(crate) struct Star {
    pub(super) subject: Node,
    pub(super) parents: Vec<Node>,
    pub(super) users: Vec<Spoke>,
    pub(super) used: Vec<Spoke>,
    pub(super) branches: Vec<Branch>,
    /// Of the lines from the parents and to the branches.
    pub(super) tree: Stroke,
    pub(super) sections: Sections,
}

/// The sections of the page that list what a diagram has no room for.
#[derive(Clone, Copy)]
pub(super) struct Sections {
    pub parents: &'static str,
    pub users: &'static str,
    pub used: &'static str,
    pub branches: &'static str,
}

/// A neighbour to one side, with the text above and below its line.
pub(super) struct Spoke {
    pub node: Node,
    pub stroke: Stroke,
    pub above: Rows,
    pub below: Rows,
}

pub(super) struct Branch {
    pub nodes: Vec<Node>,
    pub is_one_of: bool,
}

impl Spoke {
    pub fn plain(node: Node, stroke: Stroke) -> Spoke {
        Spoke { node, stroke, above: Rows::default(), below: Rows::default() }
    }

    /// The room that it takes above its line, and below.
    fn reach(&self) -> (i32, i32) {
        let reach = |text: &Rows| (self.node.height() / 2).max(text.height() + 3) + GAP / 2;
        (reach(&self.above), reach(&self.below))
    }
}

impl Star {
    pub fn lay_out(self) -> Drawing {
        let Star { mut subject, parents, users, used, branches, tree, sections } = self;
        let more = |section| move |count| Spoke::plain(Node::more(count, section), Stroke::Thin);
        let parents = at_most(parents, MOST_PARENTS, |count| Node::more(count, sections.parents));
        let users = at_most(users, MOST_USERS, more(sections.users));
        let used = at_most(used, MOST_USED, more(sections.used));

        let height = (subject.height() + GAP).max(side_height(&users)).max(side_height(&used));
        let width = subject.width().max(TWIG * (parents.len() as i32 + 1));
        let centre = Area { x: -width / 2, y: 0, width, height };
        let mut drawing = Drawing::default();
        place_parents(&mut drawing, parents, tree);
        place_side(&mut drawing, centre, users, Side::Left);
        subject.is_subject = true;
        drawing.nodes.push((centre, subject));
        place_side(&mut drawing, centre, used, Side::Right);
        place_tree(&mut drawing, height, combs(branches, sections.branches), tree);
        drawing
    }
}

fn place_parents(drawing: &mut Drawing, parents: Vec<Node>, stroke: Stroke) {
    let count = parents.len() as i32;
    let bottom = -(2 * TWIG - GAP + (count - 1) / 2 * GAP);
    let mut x = -(parents.iter().map(Node::width).sum::<i32>() + (count - 1) * 2 * GAP) / 2;
    for (at, node) in (0..).zip(parents) {
        let (width, height) = (node.width(), node.height());
        let port = (2 * at + 1 - count) * TWIG / 2;
        if (x + GAP..=x + width - GAP).contains(&port) {
            drawing.arrow(stroke, &[(port, bottom), (port, 0)]);
        } else {
            // The outer lines turn lower, and so pass under the inner ones.
            let (from, turn) = (x + width / 2, -(TWIG - 2 + at.min(count - 1 - at) * GAP));
            drawing.arrow(stroke, &[(from, bottom), (from, turn), (port, turn), (port, 0)]);
        }
        drawing.nodes.push((Area { x, y: bottom - height, width, height }, node));
        x += width + 2 * GAP;
    }
}

#[derive(Clone, Copy)]
enum Side {
    Left,
    Right,
}

fn side_height(spokes: &[Spoke]) -> i32 {
    spokes.iter().map(Spoke::reach).map(|(above, below)| above + below).sum()
}

fn place_side(drawing: &mut Drawing, centre: Area, spokes: Vec<Spoke>, side: Side) {
    let width = spokes.iter().map(|it| it.node.width()).max().unwrap_or(0);
    let widest = spokes.iter().map(|it| it.above.width().max(it.below.width())).max();
    let length = widest.unwrap_or(0).max(TWIG) + 2 * GAP + 2 * RADIUS;
    let (from, x) = match side {
        Side::Left => (centre.x - length, centre.x - length - width),
        Side::Right => (centre.x + centre.width, centre.x + centre.width + length),
    };
    let mut y = (centre.height - side_height(&spokes)) / 2;
    let mut previous = None;
    for spoke in spokes {
        let ((above, below), height) = (spoke.reach(), spoke.node.height());
        y += above;
        drawing.arrow(spoke.stroke, &[(from, y), (from + length, y)]);
        let middle = from + length / 2 - RADIUS;
        drawing.label(middle, y - 3 - spoke.above.height(), spoke.above);
        drawing.label(middle, y + 3, spoke.below);
        // Lines that follow each other to one neighbour share its box.
        let link = spoke.node.link;
        match drawing.nodes.last_mut().filter(|_| link.is_some() && link == previous) {
            Some((area, _)) => area.height = y + height / 2 - area.y,
            None => drawing.nodes.push((Area { x, y: y - height / 2, width, height }, spoke.node)),
        }
        previous = link;
        y += below;
    }
}

/// An upright line with boxes to its right, and perhaps to its left. A lone box hangs below it.
struct Comb {
    left: Vec<Node>,
    right: Vec<Node>,
    is_one_of: bool,
}

/// Shares the columns among the branches, and leaves out what does not fit.
fn combs(mut branches: Vec<Branch>, section: &'static str) -> Vec<Comb> {
    branches.retain(|it| !it.nodes.is_empty());
    if branches.len() > TREE_COLUMNS {
        let hidden = branches.drain(TREE_COLUMNS - 1..).map(|it| it.nodes.len()).sum();
        branches.push(Branch { nodes: vec![Node::more(hidden, section)], is_one_of: false });
    }
    if let [Branch { nodes, is_one_of: false }] = &mut branches[..]
        && nodes.len() > TREE_ROWS
    {
        let second = nodes.split_off((nodes.len().div_ceil(4) * 2).min(2 * TREE_ROWS));
        branches.push(Branch { nodes: second, is_one_of: false });
    }
    let mut by_size: Vec<usize> = (0..branches.len()).collect();
    by_size.sort_by_key(|&at| std::cmp::Reverse(branches[at].nodes.len()));
    by_size.truncate(TREE_COLUMNS - branches.len());
    let comb = |(at, branch): (usize, Branch)| {
        let columns = if by_size.contains(&at) { 2 } else { 1 };
        let mut left = at_most(branch.nodes, columns * TREE_ROWS, |it| Node::more(it, section));
        let in_left = if columns == 2 && left.len() > 1 { left.len().div_ceil(2) } else { 0 };
        Comb { right: left.split_off(in_left), left, is_one_of: branch.is_one_of }
    };
    branches.into_iter().enumerate().map(comb).collect()
}

impl Comb {
    fn is_lone(&self) -> bool {
        self.left.len() + self.right.len() == 1
    }

    /// How far it reaches to the left of its line, and to the right.
    fn reach(&self) -> (i32, i32) {
        let reach = |nodes: &[Node]| nodes.iter().map(|it| it.width() + TWIG).max().unwrap_or(0);
        match &self.right[..] {
            [node] if self.is_lone() => (node.width() / 2, node.width() / 2),
            right => (reach(&self.left), reach(right)),
        }
    }

    fn place(mut self, drawing: &mut Drawing, x: i32, top: i32, stroke: Stroke) {
        let (to_left, to_right) = self.reach();
        let mut y = top + TWIG;
        if self.is_one_of {
            drawing.label(x + GAP + 2, top + 4, Rows::new("1"));
        }
        if self.is_lone() {
            let node = self.right.remove(0);
            drawing.arrow(stroke, &[(x, top), (x, y)]);
            let area = Area { x: x - to_left, y, width: node.width(), height: node.height() };
            return drawing.nodes.push((area, node));
        }
        let (mut left, mut right) = (self.left.into_iter(), self.right.into_iter());
        let mut middle = y;
        loop {
            let row = [left.next(), right.next()];
            let Some(tallest) = row.iter().flatten().map(Node::height).max() else { break };
            middle = y + tallest / 2;
            let sides = [(x - to_left, to_left, x - TWIG), (x + TWIG, to_right, x + TWIG)];
            for (node, (start, reach, edge)) in row.into_iter().zip(sides) {
                let Some(node) = node else { continue };
                let (width, height) = (reach - TWIG, node.height());
                drawing.arrow(stroke, &[(x, middle), (edge, middle)]);
                drawing
                    .nodes
                    .push((Area { x: start, y: middle - height / 2, width, height }, node));
            }
            y += tallest + GAP;
        }
        drawing.line(stroke, &[(x, top), (x, middle)]);
    }
}

fn place_tree(drawing: &mut Drawing, top: i32, combs: Vec<Comb>, stroke: Stroke) {
    let mut end = 0;
    let mut next = |comb: &Comb| {
        let (to_left, to_right) = comb.reach();
        end += to_left + to_right + TWIG;
        end - to_right - TWIG
    };
    let lines: Vec<i32> = combs.iter().map(&mut next).collect();
    let (Some(&first), Some(&last)) = (lines.first(), lines.last()) else { return };
    let (shift, bar) = match combs.len() {
        1 => (first, top + GAP),
        _ => (((end - TWIG) / 2).clamp(first, last), top + TWIG),
    };
    // A line that nearly continues the trunk would look like a slip.
    let shift = lines.iter().copied().find(|it| (it - shift).abs() < 2 * TWIG).unwrap_or(shift);
    drawing.line(stroke, &[(0, top), (0, bar)]);
    if first < last {
        drawing.line(stroke, &[(first - shift, bar), (last - shift, bar)]);
    }
    for (comb, x) in combs.into_iter().zip(lines) {
        comb.place(drawing, x - shift, bar, stroke);
    }
}
