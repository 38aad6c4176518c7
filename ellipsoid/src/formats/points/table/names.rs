//! What the name of a column says about it.

use crate::formats::points::is_any;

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
        let words = words(name);
        let words: Vec<_> = words.iter().map(String::as_str).collect();
        let filler = "pos position coord coordinate center centre point location of";
        let is_telling = |word: &&str| !listed(word, filler) && !is_unit(word);
        let telling: Vec<_> = words.iter().copied().filter(is_telling).collect();
        let labels = "id ids index idx no nr num number name label key serial date timestamp";
        let whole_labels = "# n° nº point node row site station atom item sample code class \
                            cluster group category type";
        match (&telling[..], &words[..]) {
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

/// The words of a name such as `centerX (mm)`, in lower case and without what is in brackets.
fn words(name: &str) -> Vec<String> {
    let name = name.split(['(', '[']).next().unwrap_or_default();
    let mut spaced = String::new();
    let mut previous = ' ';
    for character in name.chars() {
        if previous.is_lowercase() && character.is_uppercase() {
            spaced.push(' ');
        }
        spaced.extend(character.to_lowercase());
        previous = character;
    }
    let words = spaced.split(|character: char| !character.is_alphanumeric());
    words
        .filter(|word| !word.is_empty())
        .map(str::to_owned)
        .collect()
}

fn listed(word: &str, list: &str) -> bool {
    list.split(' ')
        .any(|known| word.eq_ignore_ascii_case(known))
}

pub fn is_unit(word: &str) -> bool {
    let units = "m km cm mm um µm nm pm å in ft yd mi px pt deg rad meter meters metre metres \
                 feet degrees angstrom";
    listed(word, units)
}

/// Whether a cell under the header gives a unit or draws a rule.
pub fn is_subheading(cell: &str) -> bool {
    let bracketed = cell.starts_with(['(', '[']) && !cell.contains(|c: char| c.is_ascii_digit());
    is_unit(cell) || bracketed || cell.chars().all(|character| "-=_:+".contains(character))
}

/// Whether a row's name says that it sums up other rows.
pub fn is_total(name: &str) -> bool {
    let totals = ["total", "totals", "grand total", "sum", "mean", "average"];
    is_any(name.trim_end_matches(':'), &totals)
}
