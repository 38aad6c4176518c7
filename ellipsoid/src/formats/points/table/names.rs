//! What the name of a column says about it.

use crate::formats::table::{is_unit, name_words};
use crate::formats::text::{is_any, listed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// x, y, z or w, counted from zero.
    Axis(usize),
    /// Longitude or latitude, counted from zero.
    Geographic(usize),
    Radius,
    /// The green or blue that shows an `r` to be red.
    Color,
    /// A name, number or date that identifies a point.
    Label,
    Unknown,
}

impl Role {
    pub fn of(name: &str) -> Self {
        let words = name_words(name);
        let words: Vec<_> = words.iter().map(String::as_str).collect();
        let filler = "pos position coord coordinate center centre point location of";
        let is_significant = |word: &&str| !listed(word, filler) && !is_unit(word);
        let significant: Vec<_> = words.iter().copied().filter(is_significant).collect();
        let labels = "id ids index idx no nr num number name label key serial date timestamp";
        let whole_labels = "# n° nº point node row site station atom item sample code class \
                            cluster group category type";
        match (&significant[..], &words[..]) {
            (["x" | "cx"], _) => Self::Axis(0),
            (["y" | "cy"], _) => Self::Axis(1),
            (["z" | "cz"], _) => Self::Axis(2),
            (["w"], _) => Self::Axis(3),
            (["lon" | "lng" | "long" | "longitude"], _) => Self::Geographic(0),
            (["lat" | "latitude"], _) => Self::Geographic(1),
            (["r" | "radius" | "radii"], _) => Self::Radius,
            (["g" | "b"], _) => Self::Color,
            (_, ["unnamed", _]) => Self::Label,
            (_, [.., last]) if listed(last, labels) => Self::Label,
            _ if listed(name, whole_labels) => Self::Label,
            _ => Self::Unknown,
        }
    }
}

/// Whether a row's name says that it sums up other rows.
pub fn is_total(name: &str) -> bool {
    let totals = ["total", "totals", "grand total", "sum", "mean", "average"];
    is_any(name.trim_end_matches(':'), &totals)
}
