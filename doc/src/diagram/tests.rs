//! Nothing overlaps, whatever the number of neighbours and the length of their names.

use express_codegen::{Builder, Source};
use express_sema::model::SchemaId;

use super::drawing::{Area, Drawing, Rows, Shape};
use super::{Imports, Neighbours};

fn overlap(a: Area, b: Area) -> bool {
    a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height
}

fn assert_tidy(drawing: &Drawing) {
    let boxes = drawing.nodes.iter().map(|(area, node)| (*area, &node.text));
    let areas: Vec<_> = boxes.chain(drawing.labels.iter().map(|it| (it.0, &it.1))).collect();
    for (at, &(area, text)) in areas.iter().enumerate() {
        assert!(text.width() <= area.width && text.height() <= area.height, "{text:?}");
        for (other, other_text) in &areas[..at] {
            assert!(!overlap(area, *other), "{text:?} is on {other_text:?}");
        }
        for step in drawing.lines.iter().flat_map(|line| line.points.windows(2)) {
            let [(x1, y1), (x2, y2)] = [step[0], step[1]];
            let (width, height) = ((x1 - x2).abs(), (y1 - y2).abs());
            let line = Area { x: x1.min(x2), y: y1.min(y2), width, height };
            assert!(!overlap(area, line), "{line:?} crosses {text:?}");
        }
    }
}

fn random_schemas(random: &mut fastrand::Rng) -> String {
    let mut name = |at: usize| format!("n{at}{}", "_word".repeat(random.usize(..4).pow(2)));
    let names: Vec<String> = (0..60).map(&mut name).collect();
    let mut text = String::from("SCHEMA s0; USE FROM s1;\n");
    let parents: Vec<Vec<usize>> = (0..names.len())
        .map(|at| (0..at.min(8)).filter(|&parent| random.usize(..=parent / 2 + 1) == 0).collect())
        .collect();
    for (at, name) in names.iter().enumerate() {
        let children = (0..names.len()).filter(|&child| parents[child].contains(&at));
        let children: Vec<&str> = children.map(|it| names[it].as_str()).collect();
        let groups = children.chunks(random.usize(2..30)).skip(random.usize(..2));
        let groups: Vec<_> = groups.map(|it| format!("ONEOF ({})", it.join(", "))).collect();
        let supertypes: Vec<&str> = parents[at].iter().map(|&it| names[it].as_str()).collect();
        text += &format!("ENTITY {name}");
        for (words, list) in
            [("SUPERTYPE", groups.join(" ANDOR ")), ("SUBTYPE", supertypes.join(", "))]
        {
            if !list.is_empty() {
                text += &format!(" {words} OF ({list})");
            }
        }
        text += &format!("; first{at} : {};", names[0]);
        for number in 0..random.usize(..7).pow(2) {
            let form = ["", "OPTIONAL", "LIST [1:?] OF SET OF"][random.usize(..3)];
            text +=
                &format!("{}_{at}_{number} : {form} {};", names[number], names[random.usize(..20)]);
        }
        text += &format!("INVERSE back_{name} : SET OF {} FOR first1; END_ENTITY;\n", names[1]);
    }
    let members = names[..random.usize(1..60)].join(", ");
    text += &format!("TYPE choice = SELECT ({members}); END_TYPE; END_SCHEMA;\n");
    for at in 1..40 {
        text += &format!("SCHEMA s{at}; REFERENCE FROM s{};", at % 39 + 1);
        for _ in 0..random.usize(..5) {
            let kind = ["USE", "REFERENCE"][random.usize(..2)];
            text += &format!("{kind} FROM s{};", (at + random.usize(..38)) % 39 + 1);
        }
        text += "END_SCHEMA;\n";
    }
    text
}

#[test]
fn no_box_label_or_line_is_on_a_box_or_label() {
    let mut random = fastrand::Rng::with_seed(10303);
    let mut cut_short = 0;
    for _ in 0..8 {
        let source = Source::new("random.exp", random_schemas(&mut random));
        let compiled = Builder::new().schema_source(source).compile().unwrap();
        let (model, (schemas, _)) = (compiled.model(), crate::site::index(&compiled, None));
        let mut syntax: Vec<_> = schemas.iter().collect();
        syntax.sort_by_key(|it| &it.name.key);
        let (neighbours, imports) =
            (Neighbours::new(model, compiled.sources()), Imports::new(model, &syntax));
        let stars = (model.types_with_ids().map(|(id, _)| neighbours.star(id)))
            .chain((0..syntax.len() as u32).map(|at| imports.star(SchemaId(at))));
        for drawing in stars.map(|it| it.lay_out()).chain([imports.chart()]) {
            assert_tidy(&drawing);
            cut_short += drawing.nodes.iter().filter(|it| it.1.shape == Shape::More).count();
        }
    }
    assert!(cut_short > 100, "only {cut_short} crowded diagrams were tried");
}

#[test]
fn long_names_break_between_words() {
    let rows = |text| Rows::new(text).0;
    assert_eq!(rows("short_name"), ["short_name"]);
    assert_eq!(
        rows("IfcRelConnectsWithRealizingElements"),
        ["IfcRelConnectsWith", "RealizingElements"]
    );
    assert_eq!(
        rows("(INV) associated_to_supplier S[0:1]"),
        ["(INV) associated_to_supplier ", "S[0:1]"]
    );
    assert_eq!(rows(&"x".repeat(61)).iter().map(String::len).collect::<Vec<_>>(), [30, 30, 1]);
}
