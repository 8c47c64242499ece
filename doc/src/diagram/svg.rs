//! A drawing as SVG.

use super::drawing::{Area, Drawing, Line, Link, Node, RADIUS, ROW, Rows, Shape, Stroke};
use crate::html::{Text, put};

pub(crate) const STYLE: &str = include_str!("../../assets/diagram.css");

const MARGIN: i32 = 8;

impl Drawing {
    /// For a page. It shrinks a little to fit, and then scrolls.
    pub fn inline(&self, title: &str, href: &dyn Fn(Link) -> String) -> String {
        let narrowest = self.bounds().width * 3 / 4;
        let mut out =
            self.opening(title, &format!("role=\"group\" style=\"min-width:{narrowest}px\""));
        self.contents(&mut out, Some(href));
        out
    }

    /// A file of its own, on white.
    pub fn standalone(&self, title: &str) -> String {
        let mut out = self.opening(title, "xmlns=\"http://www.w3.org/2000/svg\" role=\"img\"");
        put!(out, "<style>\n{STYLE}</style>\n");
        rectangle(&mut out, self.bounds(), " style=\"fill:#fff;stroke:none\"");
        self.contents(&mut out, None);
        out
    }

    fn bounds(&self) -> Area {
        let areas = self.nodes.iter().map(|it| it.0).chain(self.labels.iter().map(|it| it.0));
        let corners = areas.flat_map(|it| [(it.x, it.y), (it.x + it.width, it.y + it.height)]);
        let (xs, ys): (Vec<i32>, Vec<i32>) =
            corners.chain(self.lines.iter().flat_map(|it| it.points.iter().copied())).unzip();
        let extent = |values: Vec<i32>| {
            let least = values.iter().min().unwrap_or(&0) - MARGIN;
            (least, values.iter().max().unwrap_or(&0) + MARGIN - least)
        };
        let ((x, width), (y, height)) = (extent(xs), extent(ys));
        Area { x, y, width, height }
    }

    fn opening(&self, title: &str, attributes: &str) -> String {
        let Area { x, y, width, height } = self.bounds();
        format!(
            "<svg class=\"express-g\" {attributes} aria-label=\"EXPRESS-G diagram of {}\" \
             width=\"{width}\" height=\"{height}\" viewBox=\"{x} {y} {width} {height}\">\n",
            Text(title)
        )
    }

    fn contents(&self, out: &mut String, href: Option<&dyn Fn(Link) -> String>) {
        self.lines.iter().for_each(|it| line(out, it));
        for (x, y) in &self.joints {
            put!(out, "<circle class=\"joint\" cx=\"{x}\" cy=\"{y}\" r=\"2.5\"/>\n");
        }
        for (area, rows) in &self.labels {
            text(out, area.x + area.width / 2, area.y, rows);
            out.push('\n');
        }
        for (area, it) in &self.nodes {
            let address = it.link.zip(href).map(|(link, href)| href(link));
            let class = if it.is_subject { "box subject" } else { "box" };
            match &address {
                Some(address) => put!(out, "<a class=\"{class}\" href=\"{address}\">"),
                None => put!(out, "<g class=\"{class}\">"),
            }
            node(out, *area, it);
            out.push_str(if address.is_some() { "</a>\n" } else { "</g>\n" });
        }
        out.push_str("</svg>\n");
    }
}

fn line(out: &mut String, line: &Line) {
    let class = match line.stroke {
        Stroke::Thin => "line",
        Stroke::Dashed => "line dashed",
        Stroke::Thick => "line thick",
    };
    let mut points = line.points.clone();
    let mut circle = String::new();
    if let (true, [.., before, end]) = (line.ends_in_circle, &mut points[..]) {
        let back = |from: i32, to: i32| to - (to - from).signum() * RADIUS;
        *end = (back(before.0, end.0), back(before.1, end.1));
        circle = format!("<circle cx=\"{}\" cy=\"{}\" r=\"{RADIUS}\"/>", end.0, end.1);
    }
    let steps: Vec<String> = points.iter().map(|(x, y)| format!("{x} {y}")).collect();
    put!(out, "<path class=\"{class}\" d=\"M{}\"/>{circle}\n", steps.join("L"));
}

fn node(out: &mut String, area: Area, node: &Node) {
    let Area { x, y, width, height } = area;
    let (attributes, bar) = match node.shape {
        Shape::Entity | Shape::Schema => ("", None),
        Shape::Simple => ("", Some(x + width - 6)),
        Shape::Defined => (" class=\"dashed\"", None),
        Shape::Select => (" class=\"dashed\"", Some(x + 6)),
        Shape::Enumeration => (" class=\"dashed\"", Some(x + width - 6)),
        Shape::More => (" rx=\"14\"", None),
    };
    rectangle(out, area, attributes);
    if let Some(bar) = bar {
        put!(out, "<path{attributes} d=\"M{bar} {y}v{height}\"/>");
    }
    let mut room = height;
    if node.shape == Shape::Schema {
        room = (height / 2).max(node.text.height() + 8);
        put!(out, "<path d=\"M{x} {}h{width}\"/>", y + room);
    }
    text(out, x + width / 2, y + (room - node.text.height()) / 2, &node.text);
}

fn rectangle(out: &mut String, Area { x, y, width, height }: Area, attributes: &str) {
    put!(out, "<rect{attributes} x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\"/>");
}

fn text(out: &mut String, x: i32, top: i32, rows: &Rows) {
    let baseline = top + ROW - 3;
    put!(out, "<text x=\"{x}\" y=\"{baseline}\">");
    for (at, row) in (0..).zip(&rows.0) {
        match at {
            0 => put!(out, "{}", Text(row)),
            _ => put!(out, "<tspan x=\"{x}\" y=\"{}\">{}</tspan>", baseline + at * ROW, Text(row)),
        }
    }
    out.push_str("</text>");
}
