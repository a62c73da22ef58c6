//! Lays a graph out with layout-rs, as numbers. The browser makes the elements, so no label becomes markup.

use indexmap::IndexMap;
use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::Point;
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use serde_json::{Value, json};

/// Characters of a label; of a longer one, which is probably a key, the end is shown.
const LONGEST: usize = 36;
const CHARACTER_WIDTH: f64 = 7.4;
const HEIGHT: f64 = 28.0;
const MARGIN: f64 = 24.0;

pub struct Node {
    pub label: String,
    pub key: String,
    /// CSS classes.
    pub kind: String,
}

/// Keeps each arrow's points, from its tail to its head, as cubic curves take them.
#[derive(Default)]
struct Arrows(Vec<Vec<Point>>);

impl RenderBackend for Arrows {
    fn draw_arrow(
        &mut self,
        path: &[(Point, Point)],
        _: bool,
        head: (bool, bool),
        _: &StyleAttr,
        _: Option<String>,
        _: &str,
    ) {
        let mut points = vec![path[0].0, path[0].1];
        for (index, &(control, point)) in path.iter().enumerate().skip(1) {
            points.extend([control, point]);
            points.extend((index + 1 < path.len()).then(|| point.add(point.sub(control))));
        }
        // To break a circle, the layout turns an arrow round.
        if head.0 {
            points.reverse();
        }
        self.0.push(points);
    }

    fn draw_rect(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>, _: Option<ClipHandle>) {}
    fn draw_line(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}
    fn draw_circle(&mut self, _: Point, _: Point, _: &StyleAttr, _: Option<String>) {}
    fn draw_text(&mut self, _: Point, _: &str, _: &StyleAttr) {}
    fn create_clip(&mut self, _: Point, _: Point, _: usize) -> ClipHandle {
        0
    }
}

pub fn draw(edges: &[(usize, usize)], describe: impl Fn(usize) -> Node) -> Value {
    let (mut graph, mut nodes, mut arrows) =
        (VisualGraph::new(Orientation::TopToBottom), IndexMap::new(), Arrows::default());
    for &(from, to) in edges {
        let [from, to] = [from, to].map(|number| {
            let add = || {
                let mut node = describe(number);
                if let Some((cut, _)) = node.label.char_indices().nth_back(LONGEST).filter(|(cut, _)| *cut > 0) {
                    node.label.replace_range(..cut, "…");
                }
                let size = Point::new(node.label.chars().count() as f64 * CHARACTER_WIDTH + MARGIN, HEIGHT);
                let element =
                    Element::create(ShapeKind::new_box(""), StyleAttr::simple(), Orientation::TopToBottom, size);
                (graph.add_node(element), node)
            };
            nodes.entry(number).or_insert_with(add).0
        });
        graph.add_edge(Arrow::simple(""), from, to);
    }
    if !edges.is_empty() {
        graph.do_it(false, false, false, &mut arrows);
    }
    let corners = nodes.values().map(|(handle, _)| graph.pos(*handle).bbox(false));
    let far = |axis: fn(Point) -> f64| {
        corners.clone().map(|(_, end)| end).chain(arrows.0.iter().flatten().copied()).map(axis).fold(0.0, f64::max)
            + MARGIN
    };
    let boxes = corners.clone().zip(nodes.values()).map(|((start, end), (_, Node { label, key, kind }))| {
        json!({"x": start.x, "y": start.y, "width": end.x - start.x, "height": end.y - start.y, "label": label, "key": key, "kind": kind})
    });
    let curve = |points: &Vec<Point>| {
        let pairs: Vec<String> = points.iter().map(|point| format!("{:.1} {:.1}", point.x, point.y)).collect();
        format!("M{} C{}", pairs[0], pairs[1..].join(" "))
    };
    let arrows: Value = arrows.0.iter().map(curve).collect();
    json!({"width": far(|point| point.x), "height": far(|point| point.y), "boxes": boxes.collect::<Value>(), "arrows": arrows})
}
