//! Draws the data, the ball, its support and the shrinking ellipses as SVG.

use std::collections::BTreeMap;
use std::io::{self, Write};

use ellipsoid::ball::Ball;
use ellipsoid::formats::PointSet;
use ellipsoid::nalgebra::Vector2;
use ellipsoid::{Ellipsoid, Step};

use super::summary::{describe, name};
use super::view::{Ellipse, View};

/// The square that shows the data, and the margins around it, in pixels.
const SIDE: f64 = 560.0;
const LEFT: f64 = 84.0;
const TOP: f64 = 64.0;
const RIGHT: f64 = 36.0;
const BOTTOM: f64 = 84.0;

const INK: &str = "#24292f";
const FAINT: &str = "#6e7781";
const GRID: &str = "#e8ebef";
const DATA: &str = "#57606a";
const BALL: &str = "#0b63c5";
const SUPPORT: &str = "#d1242f";
const ELLIPSES: &str = "#d98200";

/// Beyond this many inputs, those that would cover each other are drawn as one.
const CROWD: usize = 5000;

/// Dots get smaller beyond this many inputs.
const MANY: usize = 300;

/// The picture shows at most this many radii to each side of the center, times a border.
const WIDEST: f64 = 1.6;
const BORDER: f64 = 1.08;

/// The fewest pixels between grid lines, which leaves room for their labels.
const TICK_SPACING: f64 = 70.0;
/// Beyond this many steps from zero, the labels of neighboring lines would be the same.
const FARTHEST_TICK: f64 = 1e12;

/// Whether the picture shows this step's ellipsoid. An ellipsoid shrinks by 1/(2n²) of its width
/// at each step, so these few take it from the size of the ball to that of a dot.
pub fn shows_ellipse(step: &Step<'_>) -> bool {
    const SHOWN: usize = 24;
    let stride = (step.x.len().pow(2) / 4).max(1);
    let done = step.iteration.saturating_sub(1);
    done.is_multiple_of(stride) && done / stride < SHOWN
}

pub fn draw(
    out: &mut dyn Write,
    points: &PointSet,
    ball: &Ball,
    ellipsoids: &[Ellipsoid],
) -> io::Result<()> {
    let view = View::new(points, ball);
    let ellipses: Vec<_> = ellipsoids
        .iter()
        .map(|ellipsoid| view.project_ellipsoid(ellipsoid))
        .collect();
    let extents = ellipses
        .iter()
        .map(|ellipse| (ellipse.center.abs() + ellipse.extent).max());
    let half_width = BORDER * extents.fold(1.0, f64::max).min(WIDEST);
    let mut picture = Picture {
        out,
        points,
        ball,
        view,
        zoom: 0.5 * SIDE / half_width,
    };
    picture.begin()?;
    picture.grid()?;
    writeln!(picture.out, r#"<g clip-path="url(#frame)">"#)?;
    picture.ball()?;
    picture.data()?;
    picture.ellipses(&ellipses)?;
    picture.support()?;
    writeln!(picture.out, "</g>")?;
    picture.legend(!ellipses.is_empty())?;
    writeln!(picture.out, "</svg>")
}

struct Picture<'a> {
    out: &'a mut dyn Write,
    points: &'a PointSet,
    ball: &'a Ball,
    view: View<'a>,
    /// Pixels to the view's unit.
    zoom: f64,
}

impl Picture<'_> {
    fn pixel(&self, place: Vector2<f64>) -> (f64, f64) {
        (
            LEFT + 0.5 * SIDE + self.zoom * place.x,
            TOP + 0.5 * SIDE - self.zoom * place.y,
        )
    }

    /// Where an input is, and its radius, in pixels.
    fn input(&self, index: usize) -> ((f64, f64), f64) {
        let dimension = self.points.dimension();
        let point = &self.points.coordinates[index * dimension..][..dimension];
        let radius = self.points.radii.as_ref().map_or(0.0, |radii| radii[index]);
        (
            self.pixel(self.view.project(point)),
            radius / self.view.unit * self.zoom,
        )
    }

    fn circle(&mut self, (x, y): (f64, f64), radius: f64, style: &str) -> io::Result<()> {
        writeln!(
            self.out,
            r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius:.1}"{style}/>"#
        )
    }

    fn text(&mut self, (x, y): (f64, f64), style: &str, text: &str) -> io::Result<()> {
        let text = text
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;");
        writeln!(
            self.out,
            r#"<text x="{x:.1}" y="{y:.1}" {style}>{text}</text>"#
        )
    }

    fn begin(&mut self) -> io::Result<()> {
        let (width, height) = (LEFT + SIDE + RIGHT, TOP + SIDE + BOTTOM);
        let frame = format!(r#"x="{LEFT}" y="{TOP}" width="{SIDE}" height="{SIDE}""#);
        writeln!(
            self.out,
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" font-family="sans-serif" font-size="12" fill="{FAINT}">
<rect width="100%" height="100%" fill="white"/>
<clipPath id="frame"><rect {frame}/></clipPath>
<rect {frame} fill="none" stroke="{GRID}"/>"#
        )?;
        let title = format!("Smallest ball around {}", describe(self.points));
        self.text(
            (LEFT, 28.0),
            &format!(r#"font-size="17" fill="{INK}""#),
            &title,
        )?;
        let mut subtitle = format!(
            "radius {}, {}",
            figure(self.ball.radius, 7),
            self.ball.status
        );
        if self.points.dimension() > 2 {
            subtitle += "; projected on a plane through the center and the support";
        }
        self.text((LEFT, 48.0), r#"font-size="13""#, &subtitle)
    }

    /// Lines at round values of the data's axes, or at round distances from the center.
    fn grid(&mut self) -> io::Result<()> {
        let dimension = self.points.dimension();
        let [across, up] = [0, 1].map(|axis| match dimension {
            ..=2 => Some((
                *self.view.center.get(axis)?,
                axis_name(&self.points.columns[axis]),
            )),
            _ => Some((0.0, "distance from the center".to_owned())),
        });
        let middle = self.pixel(Vector2::zeros());
        let (right, bottom) = (LEFT + SIDE, TOP + SIDE);
        if let Some((center, label)) = across {
            for (offset, value) in self.ticks(center) {
                let x = middle.0 + offset;
                writeln!(
                    self.out,
                    r#"<path d="M{x:.1} {TOP}V{bottom}" stroke="{GRID}"/>"#
                )?;
                self.text((x, bottom + 17.0), r#"text-anchor="middle""#, &value)?;
            }
            self.text((middle.0, bottom + 37.0), r#"text-anchor="middle""#, &label)?;
        }
        if let Some((center, label)) = up {
            for (offset, value) in self.ticks(center) {
                let y = middle.1 - offset;
                writeln!(
                    self.out,
                    r#"<path d="M{LEFT} {y:.1}H{right}" stroke="{GRID}"/>"#
                )?;
                self.text((LEFT - 7.0, y + 4.0), r#"text-anchor="end""#, &value)?;
            }
            self.text(
                (-middle.1, 18.0),
                r#"text-anchor="middle" transform="rotate(-90)""#,
                &label,
            )?;
        }
        Ok(())
    }

    /// Round values near `center`, with their distances from it in pixels. There are none if
    /// floats are too coarse there to have any.
    fn ticks(&self, center: f64) -> Vec<(f64, String)> {
        let least = self.view.unit / self.zoom * TICK_SPACING;
        let decade = 10f64.powf(least.log10().floor());
        let steps = [1.0, 2.0, 5.0].map(|factor| factor * decade);
        let step = steps
            .into_iter()
            .find(|&step| step >= least)
            .unwrap_or(10.0 * decade);
        let nearest = (center / step).round();
        let tick = |count: i32| {
            let value = (nearest + f64::from(count)) * step;
            let offset = (value - center) / self.view.unit * self.zoom;
            (nearest.abs() < FARTHEST_TICK && offset.abs() < 0.5 * SIDE)
                .then(|| (offset, figure(value, 14)))
        };
        (-5..=5).filter_map(tick).collect()
    }

    fn ball(&mut self) -> io::Result<()> {
        let radius = self.ball.radius / self.view.unit * self.zoom;
        let style = format!(
            r#" id="ball" fill="{BALL}" fill-opacity="0.05" stroke="{BALL}" stroke-width="2""#
        );
        self.circle(self.pixel(Vector2::zeros()), radius, &style)
    }

    fn data(&mut self) -> io::Result<()> {
        let count = self.points.count();
        let dot: f64 = if count > CROWD {
            1.3
        } else if count > MANY {
            1.8
        } else {
            2.6
        };
        let cell = if self.points.radii.is_some() {
            5.0
        } else {
            2.0
        };
        // The largest input in each cell of the picture, so that the file's size has a limit.
        let mut shown = BTreeMap::new();
        for index in 0..count {
            let ((x, y), radius) = self.input(index);
            let key = if count > CROWD {
                ((x / cell) as usize, (y / cell) as usize)
            } else {
                (index, 0)
            };
            let largest = shown.entry(key).or_insert(((x, y), radius));
            if radius > largest.1 {
                *largest = ((x, y), radius);
            }
        }
        let paint = match self.points.radii {
            Some(_) => format!(r#"fill-opacity="0.1" stroke="{DATA}" stroke-opacity="0.6""#),
            None => r#"fill-opacity="0.75""#.to_owned(),
        };
        writeln!(self.out, r#"<g id="data" fill="{DATA}" {paint}>"#)?;
        for (place, radius) in shown.into_values() {
            self.circle(place, radius.max(dot), "")?;
        }
        writeln!(self.out, "</g>")
    }

    /// Later ellipses are darker.
    fn ellipses(&mut self, ellipses: &[Ellipse]) -> io::Result<()> {
        for (index, ellipse) in ellipses.iter().enumerate() {
            let (x, y) = self.pixel(ellipse.center);
            let [long, short] = ellipse
                .semiaxes
                .map(|semiaxis| (semiaxis * self.zoom).max(0.5));
            let turn = -ellipse.angle.to_degrees();
            let opacity = 0.45 + 0.55 * index as f64 / ellipses.len() as f64;
            writeln!(
                self.out,
                r#"<ellipse rx="{long:.1}" ry="{short:.1}" transform="translate({x:.1} {y:.1}) rotate({turn:.1})" fill="{ELLIPSES}" fill-opacity="0.04" stroke="{ELLIPSES}" stroke-opacity="{opacity:.2}"/>"#
            )?;
        }
        Ok(())
    }

    fn support(&mut self) -> io::Result<()> {
        writeln!(
            self.out,
            r#"<g id="support" fill="{SUPPORT}" stroke="{SUPPORT}">"#
        )?;
        for &index in &self.ball.support {
            match self.input(index) {
                (place, radius) if radius > 4.0 => {
                    self.circle(place, radius, r#" fill-opacity="0.25" stroke-width="2""#)?
                }
                (place, _) => self.circle(place, 4.0, "")?,
            }
        }
        let (x, y) = self.pixel(Vector2::zeros());
        writeln!(self.out, "</g>")?;
        writeln!(
            self.out,
            r#"<path d="M{} {y}h12M{x} {}v12" stroke="{BALL}" stroke-width="1.5"/>"#,
            x - 6.0,
            y - 6.0
        )
    }

    fn legend(&mut self, has_ellipses: bool) -> io::Result<()> {
        let ring = |color| format!(r#" fill="none" stroke="{color}" stroke-width="1.5""#);
        let entries = [
            ("data", 3.0, format!(r#" fill="{DATA}""#)),
            ("support", 4.5, format!(r#" fill="{SUPPORT}""#)),
            ("smallest ball", 6.0, ring(BALL)),
            (
                "shrinking ellipses, each of which holds the center",
                6.0,
                ring(ELLIPSES),
            ),
        ];
        let (mut x, y) = (LEFT + 6.0, TOP + SIDE + 62.0);
        for (label, radius, style) in &entries[..3 + usize::from(has_ellipses)] {
            self.circle((x, y), *radius, style)?;
            self.text((x + 12.0, y + 4.0), &format!(r#"fill="{INK}""#), label)?;
            x += 34.0 + 6.0 * label.len() as f64;
        }
        Ok(())
    }
}

fn axis_name(column: &str) -> String {
    match column.parse::<usize>() {
        Ok(number) => format!("column {number}"),
        Err(_) => name(column),
    }
}

/// A number to at most this many digits.
fn figure(value: f64, digits: usize) -> String {
    let short = format!("{value:.*e}", digits - 1).parse().unwrap_or(value) + 0.0;
    let (plain, scientific) = (format!("{short}"), format!("{short:e}"));
    if plain.len() <= scientific.len() + 4 {
        plain
    } else {
        scientific
    }
}
