//! The speedups as bars on a logarithmic axis.

use std::fmt::{self, Write};

use crate::races::Speedup;

/// Pixels: where a speedup of one lies, the width of a factor of ten, and the height of a row.
const ONE: f64 = 590.0;
const DECADE: f64 = 85.0;
const ROW: usize = 22;

pub fn speedups(races: &[Speedup]) -> Result<String, fmt::Error> {
    let bottom = 40 + ROW * races.len();
    let mut svg = String::new();
    writeln!(
        svg,
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 920 {}" font-family="sans-serif" font-size="13">"#,
        bottom + 30
    )?;
    writeln!(svg, r#"<rect width="100%" height="100%" fill="white"/>"#)?;
    writeln!(
        svg,
        r#"<text x="{ONE}" y="22" text-anchor="middle" font-weight="bold">Clarabel's time over ours</text>"#
    )?;
    for power in -2..=3 {
        let (x, label) = (ONE + DECADE * f64::from(power), 10_f64.powi(power));
        let color = if power == 0 { "black" } else { "gainsboro" };
        writeln!(svg, r#"<path d="M{x} 34V{bottom}" stroke="{color}"/>"#)?;
        writeln!(
            svg,
            r#"<text x="{x}" y="{}" text-anchor="middle">{label}×</text>"#,
            bottom + 18
        )?;
    }
    for (index, (name, speedup)) in races.iter().enumerate() {
        let (y, length) = (50 + ROW * index, DECADE * speedup.log10());
        let color = if *speedup >= 1.0 {
            "steelblue"
        } else {
            "chocolate"
        };
        writeln!(svg, r#"<text x="10" y="{}">{name}</text>"#, y + 4)?;
        writeln!(
            svg,
            r#"<path d="M{ONE} {y}h{length:.0}" stroke="{color}" stroke-width="14"/>"#
        )?;
    }
    Ok(svg + "</svg>\n")
}
