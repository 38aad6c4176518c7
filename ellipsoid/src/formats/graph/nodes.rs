//! Numbers the nodes that a table names, and watches for names that may be the same.

use std::collections::HashMap;

use super::file::{Edge, GraphFile, assemble};
use crate::Error;
use crate::formats::text::{as_code_page, error_at, quote};

/// An edge as a table gives it.
pub struct NamedEdge {
    pub line: usize,
    /// With the no-break spaces around them, whose byte is a letter in some code pages.
    pub ends: [String; 2],
    pub weight: f64,
}

/// The whole number that a name is, also if a spreadsheet gave it a decimal.
pub fn whole_number(name: &str) -> Option<u64> {
    let name: &str = name.trim();
    name.strip_suffix(".0")
        .or(name.strip_suffix(",0"))
        .unwrap_or(name)
        .parse()
        .ok()
}

/// A name in lower case, without stray punctuation around it, and with plain letters for full-width
/// ones.
fn folded(name: &str) -> String {
    let narrow = |character: char| match character {
        '！'..='～' => char::from_u32(character as u32 - '！' as u32 + '!' as u32),
        other => Some(other),
    };
    name.trim_matches(['.', ';', ':', '\''])
        .to_lowercase()
        .chars()
        .filter_map(narrow)
        .collect()
}

/// The graph of the edges. `guessed` is the first line whose code page was a guess.
pub fn graph(
    named: &[NamedEdge],
    guessed: Option<usize>,
    mut notes: Vec<String>,
) -> Result<GraphFile, Error> {
    let mut spellings: Vec<(&str, usize)> = Vec::new();
    let mut places: HashMap<&str, usize> = HashMap::new();
    let mut edges: Vec<Edge> = Vec::with_capacity(named.len());
    let unclear = |name: &str, line: usize| {
        let cause = format_args!(
            "whether {} is a new node depends on the encoding, which is not UTF-8; name it with \
             --encoding",
            quote(name)
        );
        Err(error_at(line, cause))
    };
    for NamedEdge { line, ends, weight } in named {
        let [a, b]: [usize; 2] = ends.each_ref().map(|name: &String| {
            *places.entry(name.trim()).or_insert_with(|| {
                spellings.push((name, *line));
                spellings.len() - 1
            })
        });
        let mut pairs = [a, b].into_iter().zip(ends);
        if let Some((_, name)) =
            pairs.find(|&(place, name)| guessed.is_some() && spellings[place].0 != name)
        {
            return unclear(name, *line);
        }
        edges.push((a, b, *weight));
    }
    if let Some(first) = guessed.filter(|_| !places.keys().all(|name| name.is_ascii())) {
        // A line in a code page may by chance be valid UTF-8, and its names spelled otherwise.
        let has_twin = |name: &str| {
            !name.is_ascii() && places.contains_key(as_code_page(name.as_bytes()).trim())
        };
        if let Some(&(name, line)) = spellings.iter().find(|(name, _)| has_twin(name)) {
            return unclear(name, line);
        }
        notes.push(format!(
            "line {first} is not UTF-8; if names are misspelled, pass --encoding"
        ));
    }
    let names: Vec<&str> = spellings.iter().map(|(name, _)| name.trim()).collect();
    let numbers: Option<Vec<u64>> = names.iter().copied().map(whole_number).collect();
    let mut seen: HashMap<String, &str> = HashMap::new();
    let twins: Option<(&str, &str)> = names.iter().enumerate().find_map(|(place, &name)| {
        let key: String = numbers
            .as_ref()
            .map_or_else(|| folded(name), |all| all[place].to_string());
        Some((seen.insert(key, name)?, name))
    });
    let verdict: &str = if numbers.is_some() {
        "are the same number, and one node"
    } else {
        "differ only in letter case or the like, and are two nodes"
    };
    notes.extend(twins.map(|(a, b)| format!("{} and {} {verdict}", quote(a), quote(b))));
    let names: Vec<String> = match numbers {
        Some(numbers) => renumber(&numbers, &mut edges),
        None => names.into_iter().map(str::to_owned).collect(),
    };
    assemble(names.len(), edges, names, notes)
}

/// Puts numbered nodes in order, and returns their names. If most numbers up to the largest are
/// in use, the others are nodes too, counted from one, or from zero if that is used.
fn renumber(numbers: &[u64], edges: &mut [Edge]) -> Vec<String> {
    let mut sorted = numbers.to_vec();
    sorted.sort_unstable();
    sorted.dedup();
    if let (Some(&least), Some(&largest)) = (sorted.first(), sorted.last())
        && largest <= 2 * sorted.len() as u64
    {
        sorted = (least.min(1)..=largest).collect();
    }
    let place = |node: usize| sorted.partition_point(|&number| number < numbers[node]);
    for edge in edges {
        (edge.0, edge.1) = (place(edge.0), place(edge.1));
    }
    sorted.iter().map(u64::to_string).collect()
}
