//! Diagrams of the imports between schemas. USE is a solid line, and REFERENCE a dashed one.

use std::collections::BTreeSet;

use express_parser::ast::{self, InterfaceKind};
use express_sema::index::Target;
use express_sema::model::{Model, SchemaId};

use super::drawing::{Area, Drawing, Link, Node, Shape, Stroke, at_most};
use super::star::{Sections, Spoke, Star};

const MOST_SCHEMAS: usize = 36;
const LANE: i32 = 14;

pub(crate) struct Imports<'m> {
    model: &'m Model,
    /// Who imports, from whom, and whether by USE.
    edges: BTreeSet<(SchemaId, SchemaId, bool)>,
}

impl<'m> Imports<'m> {
    /// `syntax` is that of each schema of the model.
    pub fn new(model: &'m Model, syntax: &[&ast::Schema]) -> Self {
        let mut edges = BTreeSet::new();
        for (into, schema) in (0..).map(SchemaId).zip(syntax) {
            for interface in &schema.interfaces {
                let from = model.schemas.iter().position(|it| it.name.key == interface.schema.key);
                let from = from.map(|at| SchemaId(at as u32)).filter(|&from| from != into);
                edges.extend(from.map(|from| (into, from, interface.kind == InterfaceKind::Use)));
            }
        }
        Imports { model, edges }
    }

    /// The schemas that import from `schema`, with whether by USE.
    pub fn importers(&self, schema: SchemaId) -> impl Iterator<Item = (SchemaId, bool)> {
        self.edges.iter().filter(move |edge| edge.1 == schema).map(|edge| (edge.0, edge.2))
    }

    fn imported(&self, schema: SchemaId) -> impl Iterator<Item = (SchemaId, bool)> {
        self.edges.iter().filter(move |edge| edge.0 == schema).map(|edge| (edge.1, edge.2))
    }

    /// One schema, between those that import from it and those that it imports from.
    pub fn star(&self, schema: SchemaId) -> Star {
        let spoke = |(other, is_use)| Spoke::plain(self.node(other), stroke(is_use));
        Star {
            subject: self.node(schema),
            parents: Vec::new(),
            users: self.importers(schema).map(spoke).collect(),
            used: self.imported(schema).map(spoke).collect(),
            branches: Vec::new(),
            tree: Stroke::Thin,
            sections: Sections { parents: "", users: "users", used: "imports", branches: "" },
        }
    }

    /// The schemas nearest the root, in a column. Real imports are dense and cyclic, so in place
    /// of a line for each there is a lane for each imported schema, which its importers join.
    pub fn chart(&self) -> Drawing {
        let nodes = self.nearest_first().into_iter().map(|id| (Some(id), self.node(id)));
        let more = |count| (None, Node::more(count, "schemas"));
        let nodes = at_most(nodes.collect(), MOST_SCHEMAS, more);
        let width = nodes.iter().map(|(_, node)| node.width()).max().unwrap_or(0);
        let (mut drawing, mut placed, mut y) = (Drawing::default(), Vec::new(), 0);
        for (id, mut node) in nodes {
            let area = Area { x: 0, y, width, height: node.height() };
            node.is_subject = id == Some(self.model.root);
            placed.extend(id.map(|id| (id, area)));
            drawing.nodes.push((area, node));
            y += area.height + 6;
        }
        self.lanes(&mut drawing, &placed, true, |lane| -lane);
        self.lanes(&mut drawing, &placed, false, |lane| width + lane);
        drawing
    }

    /// `x_at` turns a distance from the boxes into a place on one side of them.
    fn lanes(
        &self,
        drawing: &mut Drawing,
        placed: &[(SchemaId, Area)],
        is_use: bool,
        x_at: impl Fn(i32) -> i32,
    ) {
        let (entry, exit) = (|it: Area| it.y + 12, |it: Area| it.y + it.height - 8);
        let mut wanted = Vec::new();
        for &(from, area) in placed {
            let importers = (0..placed.len())
                .filter(|&at| self.edges.contains(&(placed[at].0, from, is_use)))
                .collect::<Vec<_>>();
            if let (Some(&first), Some(&last)) = (importers.first(), importers.last()) {
                let y = entry(area);
                wanted.push((
                    y.min(exit(placed[first].1))..=y.max(exit(placed[last].1)),
                    y,
                    importers,
                ));
            }
        }
        wanted.sort_by_key(|(range, ..)| range.end() - range.start());
        let mut taken: Vec<(i32, i32, i32)> = Vec::new();
        let mut furthest = vec![0; placed.len()];
        for (range, y, importers) in wanted {
            let (top, bottom) = range.into_inner();
            let is_free =
                |&lane: &i32| !taken.iter().any(|it| it.0 == lane && it.1 <= bottom && top <= it.2);
            let lane = (2..).map(|it| it * LANE).find(is_free).unwrap_or(0);
            taken.push((lane, top, bottom));
            let x = x_at(lane);
            drawing.line(stroke(is_use), &[(x, top), (x, bottom)]);
            drawing.arrow(stroke(is_use), &[(x, y), (x_at(0), y)]);
            drawing.joints.extend((top < y && y < bottom).then_some((x, y)));
            for at in importers {
                furthest[at] = furthest[at].max(lane);
                drawing.joints.push((x, exit(placed[at].1)));
            }
        }
        for (&(_, area), lane) in placed.iter().zip(furthest).filter(|(_, lane)| *lane > 0) {
            drawing.line(stroke(is_use), &[(x_at(0), exit(area)), (x_at(lane), exit(area))]);
        }
    }

    fn nearest_first(&self) -> Vec<SchemaId> {
        let mut others: BTreeSet<_> = (0..self.model.schemas.len() as u32).map(SchemaId).collect();
        let mut order = Vec::from_iter(others.take(&self.model.root));
        let mut next = 0;
        while let Some(&schema) = order.get(next) {
            order.extend(self.imported(schema).filter_map(|(from, _)| others.take(&from)));
            next += 1;
        }
        order.into_iter().chain(others).collect()
    }

    fn node(&self, id: SchemaId) -> Node {
        Node::new(Shape::Schema, &self.model[id].name.text, Some(Link::To(Target::Schema(id))))
    }
}

fn stroke(is_use: bool) -> Stroke {
    if is_use { Stroke::Thin } else { Stroke::Dashed }
}
