//! Splits an LP file into names, numbers and marks.

use crate::Error;
use crate::formats::text::{Line, Lines, quote};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Relation {
    AtMost,
    AtLeast,
    Equal,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Name,
    Number(f64),
    /// +1 or −1.
    Sign(f64),
    Relation(Relation),
    /// One of `: [ ] * ^ /`, or `→` for the arrow of an indicator.
    Mark(char),
}

#[derive(Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub text: String,
    pub line: usize,
    pub starts_line: bool,
    /// The bytes of white space that the token's line begins with.
    pub indent: usize,
}

impl Token {
    pub fn is_capital(&self) -> bool {
        self.text.starts_with(char::is_uppercase)
    }
}

pub(super) fn read(lines: &mut Lines<'_>) -> Result<Vec<Token>, Error> {
    let mut tokens = Vec::new();
    while let Some(line) = lines.next_line()? {
        let mut rest = line.text.split('\\').next().unwrap_or("").trim_start();
        let mut starts_line = true;
        let indent: usize = line.text.len() - line.text.trim_start().len();
        while !rest.is_empty() {
            let (kind, length) = first_token(line, rest)?;
            let text = rest[..length].to_owned();
            tokens.push(Token {
                kind,
                text,
                line: line.number,
                starts_line,
                indent,
            });
            (rest, starts_line) = (rest[length..].trim_start(), false);
        }
    }
    Ok(tokens)
}

/// The kind and the length of the token that `text` starts with.
fn first_token(line: Line<'_>, text: &str) -> Result<(Kind, usize), Error> {
    const SPELLINGS: [(&str, Kind); 14] = [
        ("<=", Kind::Relation(Relation::AtMost)),
        ("=<", Kind::Relation(Relation::AtMost)),
        ("<", Kind::Relation(Relation::AtMost)),
        ("≤", Kind::Relation(Relation::AtMost)),
        (">=", Kind::Relation(Relation::AtLeast)),
        ("=>", Kind::Relation(Relation::AtLeast)),
        (">", Kind::Relation(Relation::AtLeast)),
        ("≥", Kind::Relation(Relation::AtLeast)),
        ("==", Kind::Relation(Relation::Equal)),
        ("=", Kind::Relation(Relation::Equal)),
        ("->", Kind::Mark('→')),
        ("+", Kind::Sign(1.0)),
        ("-", Kind::Sign(-1.0)),
        ("\u{2212}", Kind::Sign(-1.0)),
    ];
    if let Some((spelling, kind)) = SPELLINGS
        .iter()
        .find(|(spelling, _)| text.starts_with(spelling))
    {
        return Ok((*kind, spelling.len()));
    }
    match text.chars().next() {
        Some(mark @ (':' | '[' | ']' | '*' | '^' | '/')) => Ok((Kind::Mark(mark), 1)),
        Some('0'..='9' | '.') => {
            let length = number_length(text.as_bytes());
            Ok((
                Kind::Number(line.finite(&text[..length], "a number")?),
                length,
            ))
        }
        Some(first) if is_in_name(first) && !",;".contains(first) => {
            Ok((Kind::Name, name_length(text)))
        }
        Some(';') => Err(line.error(
            "a semicolon ends a statement in lp_solve's own format, which is not supported",
        )),
        _ => Err(line.error(format_args!(
            "{} starts no name, number or operator of the LP format",
            quote(text)
        ))),
    }
}

fn number_length(text: &[u8]) -> usize {
    let digits = |from: usize| {
        from + text[from..]
            .iter()
            .take_while(|c| b"0123456789.".contains(c))
            .count()
    };
    let mantissa = digits(0);
    match text[mantissa..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits(mantissa + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits(mantissa + 2),
        _ => mantissa,
    }
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || "!\"#$%&()/,.;?@_`'{}|~".contains(character)
}

/// A name may hold subscripts in brackets, as in `x[1,-2]`.
fn name_length(text: &str) -> usize {
    let mut depth = 0;
    let ends = |character: char| match character {
        '[' => {
            depth += 1;
            false
        }
        ']' if depth > 0 => {
            depth -= 1;
            false
        }
        '-' => depth == 0,
        _ => !is_in_name(character),
    };
    text.find(ends).unwrap_or(text.len())
}
