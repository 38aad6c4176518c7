//! CPLEX's LP format, section by section.

mod parser;
mod section;
mod tokens;

use super::file::{QpFile, make_integer};
use crate::Error;
use crate::formats::text::{Lines, error_at, is_any, quote};
use crate::quadratic::Interval;
use parser::Parser;
use section::Section;
use tokens::{Kind, Relation};

const MINIMIZE: &[&str] = &["minimize", "minimise", "minimum", "min"];
const MAXIMIZE: &[&str] = &["maximize", "maximise", "maximum", "max"];

pub(super) fn is_sense(word: &str) -> bool {
    is_any(word, MINIMIZE) || is_any(word, MAXIMIZE)
}

pub(super) fn read(lines: &mut Lines<'_>) -> Result<QpFile, Error> {
    let tokens = tokens::read(lines)?;
    let mut parser = Parser::new(&tokens);
    objective(&mut parser)?;
    let mut integers = Vec::new();
    loop {
        let (section, length) = parser.heading().ok_or_else(|| match parser.peek() {
            Some(_) => parser.expected("+, - or the heading of a known section"),
            None => parser.expected("the line End"),
        })?;
        parser.enter(section, length)?;
        if section == Section::End {
            break;
        }
        while parser.in_section() {
            parser.refuse_unknown_heading()?;
            let mut listed = || {
                parser
                    .variable()
                    .ok_or_else(|| parser.expected("a variable"))
            };
            match section {
                Section::Constraints => constraint(&mut parser)?,
                Section::Bounds => bound(&mut parser)?,
                Section::Binaries => {
                    let (variable, _) = listed()?;
                    parser.model.domain(variable).binary = true;
                }
                Section::Integers => integers.push(listed()?),
                Section::Variables(kind) => {
                    let (_, token) = listed()?;
                    let name = quote(&token.text);
                    let cause = format_args!(
                        "{name} is a {kind} variable; only continuous and binary variables are \
                         supported"
                    );
                    return Err(error_at(token.line, cause));
                }
                Section::Unsupported(what) => {
                    return Err(parser.error(format_args!("{what} are not supported")));
                }
                Section::Objective | Section::End => break,
            }
        }
    }
    if parser.peek().is_some() {
        return Err(parser.expected("nothing after End"));
    }
    let Parser {
        mut model,
        names,
        notes,
        ..
    } = parser;
    for (variable, token) in integers {
        make_integer(&mut model, variable, &token.text)
            .map_err(|cause| error_at(token.line, cause))?;
    }
    Ok(QpFile {
        model,
        names,
        notes,
    })
}

fn objective(parser: &mut Parser<'_>) -> Result<(), Error> {
    let maximizes = parser.accept_word(MAXIMIZE);
    if !maximizes && !parser.accept_word(MINIMIZE) {
        return Err(parser.expected("Minimize or Maximize"));
    } else if parser.accept_word(&["multi"])
        && parser.accept(Kind::Sign(-1.0))
        && parser.accept_word(&["objectives"])
    {
        return Err(parser.error("multiple objectives are not supported"));
    }
    parser.place = 1;
    parser.accept(Kind::Mark(':'));
    parser.skip_label();
    match parser.expression(true)? {
        objective if maximizes => parser.model.maximize(objective),
        objective => parser.model.minimize(objective),
    }
    Ok(())
}

fn constraint(parser: &mut Parser<'_>) -> Result<(), Error> {
    parser.skip_label();
    let mut sides = Interval::ALL;
    let has_left = left_limit(parser, &mut sides)?;
    let body = parser.expression(false)?;
    right_limit(parser, &mut sides, has_left)?;
    if parser.accept(Kind::Mark('→')) {
        return Err(parser.error("indicator constraints (->) are not supported"));
    } else if parser.peek().is_some_and(|token| !token.starts_line) && !parser.at_label() {
        return Err(parser.expected("a constraint to end with the number on its right side"));
    }
    parser.model.confine(body, sides);
    Ok(())
}

fn bound(parser: &mut Parser<'_>) -> Result<(), Error> {
    let mut given = Interval::new(f64::NAN, f64::NAN);
    let has_left = left_limit(parser, &mut given)?;
    let (variable, _) = parser
        .variable()
        .ok_or_else(|| parser.expected("a variable"))?;
    if !has_left && parser.accept_word(&["free"]) {
        given = Interval::ALL;
    } else {
        right_limit(parser, &mut given, has_left)?;
    }
    let range = &mut parser.model.domain(variable).range;
    let either = |given: f64, old| if given.is_nan() { old } else { given };
    *range = Interval::new(either(given.low, range.low), either(given.high, range.high));
    Ok(())
}

/// Reads `number <=` or the like into `sides`, and says whether it was there.
fn left_limit(parser: &mut Parser<'_>, sides: &mut Interval) -> Result<bool, Error> {
    let start = parser.place;
    let Some((limit, relation)) = parser
        .limit()
        .and_then(|limit| Some((limit, parser.relation()?)))
    else {
        parser.place = start;
        return Ok(false);
    };
    let mirrored = match relation {
        Relation::AtMost => Relation::AtLeast,
        Relation::AtLeast => Relation::AtMost,
        Relation::Equal => Relation::Equal,
    };
    restrict(parser, sides, mirrored, limit).map(|()| true)
}

/// Reads `<= number` or the like into `sides`.
fn right_limit(parser: &mut Parser<'_>, sides: &mut Interval, optional: bool) -> Result<(), Error> {
    match parser.relation() {
        Some(relation) => {
            let limit = parser
                .limit()
                .ok_or_else(|| parser.expected("a number on the right side"))?;
            restrict(parser, sides, relation, limit)
        }
        None if optional => Ok(()),
        None => Err(parser.expected("+, -, <=, >= or =")),
    }
}

/// Narrows `sides`, in which NaN stands for an end that is not yet given.
fn restrict(
    parser: &mut Parser<'_>,
    sides: &mut Interval,
    relation: Relation,
    limit: f64,
) -> Result<(), Error> {
    if relation != Relation::AtMost {
        sides.low = sides.low.max(limit);
    }
    if relation != Relation::AtLeast {
        sides.high = sides.high.min(limit);
    }
    if sides.low == f64::INFINITY || sides.high == f64::NEG_INFINITY {
        parser.place -= 1;
        return Err(parser.error(format_args!("nothing can meet a limit of {limit}")));
    }
    Ok(())
}
