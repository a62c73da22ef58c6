//! Lays a graph out with layout-rs, as numbers. The browser makes the elements, so no label becomes markup.

use indexmap::IndexMap;
use layout::core::base::Orientation;
use layout::core::format::{ClipHandle, RenderBackend};
use layout::core::geometry::{Point, Position};
use layout::core::style::StyleAttr;
use layout::std_shapes::shapes::{Arrow, Element, ShapeKind};
use layout::topo::layout::VisualGraph;
use serde_json::{Value, json};

use super::labels;

/// Groups stand side by side up to this width, which a window of ordinary size shows whole.
const ROW_WIDTH: f64 = 1050.0;
/// The most edges of a group whose crossings are lessened. That takes time of the third power of a rank's width.
const MOST_UNTANGLED: usize = 60;
const HEIGHT: f64 = 28.0;
const MARGIN: f64 = 24.0;
/// Between the columns of a group that runs to the right, and between the boxes of a column.
const COLUMN_GAPS: Point = Point { x: 90.0, y: 10.0 };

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

/// Nodes that edges join, laid out by themselves.
struct Group {
    /// Each with its top left and its bottom right corner.
    boxes: Vec<(Node, (Point, Point))>,
    arrows: Vec<Vec<Point>>,
    size: Point,
}

impl Group {
    /// From the top down if that fits a row. A rank of many wide labels fits better as a column.
    fn new(edges: &[(usize, usize)], describe: &impl Fn(usize) -> Node) -> Self {
        let downward = Self::laid_out(edges, describe, Orientation::TopToBottom);
        if downward.size.x <= ROW_WIDTH {
            return downward;
        }
        let rightward = Self::laid_out(edges, describe, Orientation::LeftToRight);
        if rightward.size.x < downward.size.x { rightward } else { downward }
    }

    fn laid_out(edges: &[(usize, usize)], describe: &impl Fn(usize) -> Node, orientation: Orientation) -> Self {
        let mut graph = VisualGraph::new(orientation);
        let mut nodes = IndexMap::new();
        for &(from, to) in edges {
            let [from, to] = [from, to].map(|number| {
                let add = || {
                    let node = describe(number);
                    let size = Point::new(labels::width(&node.label) + MARGIN, HEIGHT);
                    let mut element = Element::create(ShapeKind::new_box(""), StyleAttr::simple(), orientation, size);
                    if orientation.is_left_right() {
                        element.pos = Position::new(Point::zero(), size, Point::zero(), COLUMN_GAPS);
                    }
                    (graph.add_node(element), node)
                };
                nodes.entry(number).or_insert_with(add).0
            });
            graph.add_edge(Arrow::simple(""), from, to);
        }
        let mut arrows = Arrows::default();
        graph.do_it(false, edges.len() > MOST_UNTANGLED, false, &mut arrows);
        let boxes = Vec::from_iter(nodes.into_values().map(|(handle, node)| (node, graph.pos(handle).bbox(false))));
        let points = boxes.iter().map(|(_, (_, end))| *end).chain(arrows.0.iter().flatten().copied());
        let far = |axis: fn(Point) -> f64| points.clone().map(axis).fold(0.0, f64::max) + MARGIN;
        let size = Point::new(far(|point| point.x), far(|point| point.y));
        Self { boxes, arrows: arrows.0, size }
    }
}

/// Each group is a list of edges, and shares no node with another. They fill rows, as words do.
pub fn draw(groups: &[Vec<(usize, usize)>], describe: impl Fn(usize) -> Node) -> Value {
    let mut boxes = Vec::new();
    let mut arrows = Vec::new();
    let mut corner = Point::zero();
    let mut whole = Point::zero();
    for group in groups.iter().map(|edges| Group::new(edges, &describe)) {
        if corner.x > 0.0 && corner.x + group.size.x > ROW_WIDTH {
            corner = Point::new(0.0, whole.y);
        }
        for (Node { label, key, kind }, (start, end)) in group.boxes {
            let at = corner.add(start);
            let size = end.sub(start);
            boxes.push(json!({"x": at.x, "y": at.y, "width": size.x, "height": size.y, "label": label, "key": key, "kind": kind}));
        }
        arrows.extend(group.arrows.iter().map(|points| curve(points, corner)));
        whole = Point::new(whole.x.max(corner.x + group.size.x), whole.y.max(corner.y + group.size.y));
        corner.x += group.size.x;
    }
    json!({"width": whole.x, "height": whole.y, "boxes": boxes, "arrows": arrows})
}

/// An SVG path through some points of a group.
fn curve(points: &[Point], corner: Point) -> String {
    let pair = |point: &Point| format!("{:.1} {:.1}", corner.x + point.x, corner.y + point.y);
    let pairs: Vec<String> = points.iter().map(pair).collect();
    format!("M{} C{}", pairs[0], pairs[1..].join(" "))
}
