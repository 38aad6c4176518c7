//! A checked network of anchors and sensors, in coordinates of about unit size.

use crate::quadratic::graph::Graph;
use crate::{Error, ErrorKind};

/// The most unknown coordinates, since the local method's matrix is dense.
const COORDINATE_LIMIT: usize = 4000;

/// A *layout* holds the scaled coordinates of every node, one node after another.
pub(super) struct Network<'a> {
    pub graph: &'a Graph,
    pub dimension: usize,
    /// The coordinates of the anchors, as given.
    pub anchors: &'a [f64],
    pub center: Vec<f64>,
    /// The length that is one in a layout.
    pub unit: f64,
    /// The edges, with scaled and squared distances.
    pub measurements: Vec<(usize, usize, f64)>,
}

impl<'a> Network<'a> {
    pub fn new(graph: &'a Graph, anchors: &'a [f64], dimension: usize) -> Result<Self, Error> {
        check(graph, anchors, dimension)?;
        let count = (anchors.len() / dimension).max(1) as f64;
        let shares = || anchors.iter().map(|x| x / count);
        let mean = |axis| shares().skip(axis).step_by(dimension).sum();
        let edges = graph.edges();
        let unit: f64 = edges.iter().map(|edge| edge.2 / edges.len() as f64).sum();
        let unit = if unit > 0.0 { unit } else { 1.0 };
        Ok(Self {
            graph,
            dimension,
            anchors,
            center: (0..dimension).map(mean).collect(),
            unit,
            measurements: edges
                .iter()
                .map(|&(a, b, d)| (a, b, (d / unit).powi(2)))
                .collect(),
        })
    }

    pub fn anchor_count(&self) -> usize {
        self.anchors.len() / self.dimension
    }

    pub fn sensor_count(&self) -> usize {
        self.graph.node_count() - self.anchor_count()
    }

    /// Which sensor a node is, unless it is an anchor.
    pub fn sensor(&self, node: usize) -> Option<usize> {
        node.checked_sub(self.anchor_count())
    }

    /// The layout with every sensor at the center of the anchors.
    pub fn blank_layout(&self) -> Vec<f64> {
        let scaled = self.anchors.iter().zip(self.center.iter().cycle());
        let mut layout: Vec<f64> = scaled.map(|(x, center)| (x - center) / self.unit).collect();
        layout.resize(self.graph.node_count() * self.dimension, 0.0);
        layout
    }

    /// The coordinates that a layout stands for.
    pub fn restore(&self, layout: &[f64]) -> Vec<f64> {
        let sensors = layout[self.anchors.len()..]
            .iter()
            .zip(self.center.iter().cycle());
        let sensors = sensors.map(|(x, center)| center + x * self.unit);
        self.anchors.iter().copied().chain(sensors).collect()
    }

    /// The vector from node `b` to node `a`.
    pub fn offset(&self, coordinates: &[f64], a: usize, b: usize) -> impl Iterator<Item = f64> {
        let at = |node: usize| &coordinates[node * self.dimension..][..self.dimension];
        at(a).iter().zip(at(b)).map(|(a, b)| a - b)
    }

    pub fn squared_distance(&self, coordinates: &[f64], a: usize, b: usize) -> f64 {
        self.offset(coordinates, a, b).map(|x| x * x).sum()
    }

    /// For each measurement, the squared distance in `layout` less the measured one.
    pub fn deviations(&self, layout: &[f64]) -> Vec<f64> {
        let deviation =
            |&(a, b, squared): &(usize, usize, f64)| self.squared_distance(layout, a, b) - squared;
        self.measurements.iter().map(deviation).collect()
    }

    /// The objective, in the units given.
    pub fn value(&self, coordinates: &[f64]) -> f64 {
        let deviation = |&(a, b, distance): &(usize, usize, f64)| {
            self.squared_distance(coordinates, a, b) - distance * distance
        };
        let deviations = self.graph.edges().iter().map(deviation);
        deviations.map(|e| e * e).sum()
    }
}

fn check(graph: &Graph, anchors: &[f64], dimension: usize) -> Result<(), Error> {
    let fail = |kind, message: String| Err(Error::new(kind, message));
    if dimension == 0 {
        let message: String = "the anchors have no coordinates".to_owned();
        return fail(ErrorKind::Dimension, message);
    }
    let (nodes, anchor_count) = (graph.node_count(), anchors.len() / dimension);
    if anchor_count > nodes {
        let message = format!("there are {anchor_count} anchors, but the graph has {nodes} nodes");
        return fail(ErrorKind::Dimension, message);
    }
    let unknown = (nodes - anchor_count).saturating_mul(dimension);
    if unknown > COORDINATE_LIMIT {
        let message =
            format!("the sensors have {unknown} coordinates, past the limit of {COORDINATE_LIMIT}");
        return fail(ErrorKind::TooLarge, message);
    }
    if let Some(place) = anchors.iter().position(|x| !x.is_finite()) {
        let (anchor, value): (usize, f64) = (place / dimension, anchors[place]);
        let message: String = format!("anchor {anchor} has the coordinate {value}");
        return fail(ErrorKind::NotFinite, message);
    }
    let mut neighbors = vec![Vec::new(); nodes];
    for (index, &(a, b, distance)) in graph.edges().iter().enumerate() {
        if distance < 0.0 {
            let message: String = format!("edge {index} has the distance {distance}");
            return fail(ErrorKind::InvalidData, message);
        } else if a == b {
            let message: String = format!("edge {index} joins node {a} to itself");
            return fail(ErrorKind::InvalidData, message);
        }
        neighbors[a].push(b);
        neighbors[b].push(a);
    }
    let mut reached: Vec<bool> = (0..nodes).map(|node| node < anchor_count).collect();
    let mut frontier: Vec<usize> = (0..anchor_count).collect();
    while let Some(node) = frontier.pop() {
        let fresh = |next: &&usize| !std::mem::replace(&mut reached[**next], true);
        frontier.extend(neighbors[node].iter().filter(fresh));
    }
    match reached.iter().position(|reached| !reached) {
        Some(node) => {
            let message = format!(
                "no chain of distances leads from node {node} to an anchor, so it could be anywhere"
            );
            fail(ErrorKind::InvalidData, message)
        }
        None => Ok(()),
    }
}
