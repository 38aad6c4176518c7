//! The QPLIB format, whose three-letter type says which of its sections are present.

use super::file::{COMMENTS, QpFile, default_names, make_integer};
use crate::formats::text::{Line, Lines, advised, error_at, parse_number, quote, words};
use crate::quadratic::{Interval, Model, Quadratic, Variable};
use crate::{Error, ErrorKind};

/// Defaults let a few lines describe any number of variables or constraints, so it is limited.
const COUNT_LIMIT: usize = 100_000;

/// A line and its first words. What follows those is a comment.
struct Item<'a> {
    line: Line<'a>,
    words: Vec<&'a str>,
}

impl Item<'_> {
    /// Word `place` as an index from one to `count`, counted from zero.
    fn index(&self, place: usize, what: &str, count: usize) -> Result<usize, Error> {
        self.line.index(self.words[place], what, count)
    }

    /// The last word as a number, which may be infinite.
    fn limit(&self, what: &str) -> Result<f64, Error> {
        let infinite = self.words.last().and_then(|word| parse_number(word));
        infinite
            .filter(|x| x.is_infinite())
            .map_or_else(|| self.finite(what), Ok)
    }

    fn finite(&self, what: &str) -> Result<f64, Error> {
        self.line.finite(self.words[self.words.len() - 1], what)
    }
}

struct Reader<'a, 'b> {
    lines: &'a mut Lines<'b>,
    /// The first line whose comment is a number and nothing else, as a wrong count would bring
    /// about.
    surplus: Option<usize>,
}

impl Reader<'_, '_> {
    fn item(&mut self, count: usize, what: &str) -> Result<Item<'_>, Error> {
        let line = self.lines.require(COMMENTS, what)?;
        let mut all = words(line.text.split(['!', '%']).next().unwrap_or(""));
        let words: Vec<&str> = all.by_ref().take(count).collect();
        let mut rest = all.peekable();
        if rest.peek().is_some()
            && rest.all(|word: &str| parse_number(word).is_some_and(f64::is_finite))
        {
            self.surplus.get_or_insert(line.number);
        }
        if words.len() < count {
            let (found, plural) = (quote(line.text), if count == 1 { "" } else { "s" });
            return Err(line.error(format_args!(
                "expected {count} item{plural} for {what}, but found {found}"
            )));
        }
        Ok(Item { line, words })
    }

    fn count(&mut self, what: &str, limit: usize) -> Result<usize, Error> {
        let what = format!("the number of {what}");
        let item = self.item(1, &what)?;
        item.line.count(item.words[0], what, limit)
    }

    /// A count, and that many lines of `width` words.
    fn list(
        &mut self,
        what: &str,
        width: usize,
        each: &mut dyn FnMut(&Item<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let one = format!("one of the {what}");
        (0..self.count(what, usize::MAX)?).try_for_each(|_| each(&self.item(width, &one)?))
    }

    /// A default value and a list of exceptions. Each entry comes with its line.
    fn vector(&mut self, what: &str, of: &str, length: usize) -> Result<Vec<(f64, usize)>, Error> {
        let default = format!("the default of the {what}");
        let item = self.item(1, &default)?;
        let mut vector = vec![(item.limit(&default)?, item.line.number); length];
        self.list(what, 2, &mut |item| {
            vector[item.index(0, of, length)?] = (item.limit("the value")?, item.line.number);
            Ok(())
        })?;
        Ok(vector)
    }

    /// Vectors of lower and of upper limits.
    fn ranges(
        &mut self,
        names: [&str; 2],
        of: &str,
        length: usize,
        infinity: f64,
    ) -> Result<Vec<Interval>, Error> {
        let (lows, highs) = (
            self.vector(names[0], of, length)?,
            self.vector(names[1], of, length)?,
        );
        let end = |(value, line): (f64, usize), outward: f64| match value * outward {
            beyond if beyond >= infinity => Ok(outward * f64::INFINITY),
            f64::NEG_INFINITY => Err(error_at(
                line,
                format_args!("no {of} can meet a limit of {value}"),
            )),
            _ => Ok(value),
        };
        let range = |(low, high)| Ok(Interval::new(end(low, -1.0)?, end(high, 1.0)?));
        lows.into_iter().zip(highs).map(range).collect()
    }

    fn maximizes(&mut self) -> Result<bool, Error> {
        let item = self.item(1, "the sense")?;
        match &*item.words[0].to_ascii_lowercase() {
            "minimize" | "minimise" | "min" => Ok(false),
            "maximize" | "maximise" | "max" => Ok(true),
            other => Err(item.line.error(format_args!(
                "the sense is {}, not minimize or maximize",
                quote(other)
            ))),
        }
    }

    fn objective(&mut self, quadratic: bool, x: &[Variable]) -> Result<Quadratic, Error> {
        let mut objective = Quadratic::default();
        if quadratic {
            self.list("quadratic terms of the objective", 3, &mut |item| {
                objective += product(item, 0, x)?;
                Ok(())
            })?;
        }
        let slopes = self.vector("linear coefficients of the objective", "variable", x.len())?;
        for (&(slope, line), &x) in slopes.iter().zip(x) {
            if slope.is_infinite() {
                return Err(Line::new(line, "")
                    .error_of(ErrorKind::NotFinite, "the coefficient is not finite"));
            }
            objective += slope * x;
        }
        let what = "the constant of the objective";
        Ok(objective + self.item(1, what)?.finite(what)?)
    }

    fn bodies(
        &mut self,
        quadratic: bool,
        count: usize,
        x: &[Variable],
    ) -> Result<Vec<Quadratic>, Error> {
        let mut bodies = vec![Quadratic::default(); count];
        if quadratic {
            self.list("quadratic terms of the constraints", 4, &mut |item| {
                bodies[item.index(0, "constraint", count)?] += product(item, 1, x)?;
                Ok(())
            })?;
        }
        self.list("linear terms of the constraints", 3, &mut |item| {
            let term = item.finite("the coefficient")? * x[item.index(1, "variable", x.len())?];
            bodies[item.index(0, "constraint", count)?] += term;
            Ok(())
        })?;
        Ok(bodies)
    }

    /// The sections after the problem itself, of which only the names of variables are kept.
    fn names(
        &mut self,
        variables: usize,
        constraints: Option<usize>,
    ) -> Result<Vec<String>, Error> {
        let mut names = default_names(variables);
        if self.lines.next_content(COMMENTS)?.is_none() {
            return Ok(names);
        }
        self.lines.put_back();
        self.vector("starting values", "variable", variables)?;
        if let Some(count) = constraints {
            self.vector("starting multipliers of constraints", "constraint", count)?;
        }
        self.vector("starting multipliers of bounds", "variable", variables)?;
        self.list("names of variables", 2, &mut |item| {
            let name: &str = words(item.line.text).nth(1).unwrap_or(item.words[1]);
            names[item.index(0, "variable", variables)?] = name.to_owned();
            Ok(())
        })?;
        if let Some(count) = constraints {
            self.list("names of constraints", 2, &mut |item| {
                item.index(0, "constraint", count).map(drop)
            })?;
        }
        Ok(names)
    }
}

/// The letters for the objective, the variables and the constraints, if the line gives them.
pub(super) fn kind(line: &str) -> Option<[u8; 3]> {
    let word: String = line
        .split([' ', '\t', '#', '!', '%'])
        .next()?
        .to_ascii_uppercase();
    let [o, v, c]: [u8; 3] = word.as_bytes().try_into().ok()?;
    (b"LDCQ".contains(&o) && b"CBMIG".contains(&v) && b"NBLDCQ".contains(&c)).then_some([o, v, c])
}

/// An entry `i j v` adds `v/2·xᵢxⱼ`, off the diagonal too.
fn product(item: &Item<'_>, first: usize, x: &[Variable]) -> Result<Quadratic, Error> {
    let factor = |place| item.index(place, "variable", x.len()).map(|index| x[index]);
    Ok(0.5 * item.finite("the coefficient")? * factor(first)? * factor(first + 1)?)
}

pub(super) fn read(lines: &mut Lines<'_>) -> Result<QpFile, Error> {
    let mut reader: Reader<'_, '_> = Reader {
        lines,
        surplus: None,
    };
    let mut file: Result<QpFile, Error> = problem(&mut reader);
    let Some(line) = reader.surplus else {
        return file;
    };
    // Such a line is a comment only if the sections end with the file. Without constraints, a
    // count of their names may be left over.
    let note: String = format!("the last numbers on line {line} are read as a comment");
    if lines.preview(COMMENTS, 2).len() == 2 {
        file = file.and(Err(error_at(lines.number, "more follows the last section")));
    }
    let advice: String = format!("{note}, so a count may be wrong");
    let mut file: QpFile = file.map_err(|error: Error| advised(error, advice))?;
    file.notes.push(note);
    Ok(file)
}

fn problem(reader: &mut Reader<'_, '_>) -> Result<QpFile, Error> {
    reader.lines.require(COMMENTS, "the name")?;
    let line: Line<'_> = reader
        .lines
        .require(COMMENTS, "the type of a QPLIB problem")?;
    let Some([objective_kind, variable_kind, constraint_kind]) = kind(line.text) else {
        return Err(line.error(format_args!(
            "expected the type of a QPLIB problem, such as QCL, but found {}; the other formats \
             are boxqp and lp",
            quote(line.text)
        )));
    };
    let maximizes = reader.maximizes()?;
    let size = reader.count("variables", COUNT_LIMIT)?;
    let constrained = !b"NB".contains(&constraint_kind);
    let constraints = constrained
        .then(|| reader.count("constraints", COUNT_LIMIT))
        .transpose()?;

    let mut model = Model::new();
    let x: Vec<Variable> = (0..size).map(|_| model.variable(0.0..=1.0)).collect();
    match reader.objective(objective_kind != b'L', &x)? {
        objective if maximizes => model.maximize(objective),
        objective => model.minimize(objective),
    }
    let bodies = constraints
        .map(|count| reader.bodies(constraint_kind != b'L', count, &x))
        .transpose()?;
    let item = reader.item(1, "the value for infinity")?;
    let (infinity, line) = (item.limit("the value for infinity")?, item.line.number);
    if infinity <= 0.0 {
        return Err(error_at(line, "the value for infinity is not positive"));
    }
    if let Some(bodies) = bodies {
        let sides = reader.ranges(
            ["left sides", "right sides"],
            "constraint",
            bodies.len(),
            infinity,
        )?;
        bodies
            .into_iter()
            .zip(sides)
            .for_each(|(body, sides)| model.confine(body, sides));
    }
    if variable_kind != b'B' {
        let ranges = reader.ranges(["lower bounds", "upper bounds"], "variable", size, infinity)?;
        x.iter()
            .zip(ranges)
            .for_each(|(&x, range)| model.domain(x).range = range);
    }
    let types = match variable_kind {
        b'C' => Vec::new(),
        b'B' | b'I' => vec![(1.0, line + 1); size],
        _ => reader.vector("types of variables", "variable", size)?,
    };
    let names = reader.names(size, constraints)?;
    for ((&(kind, line), &x), name) in types.iter().zip(&x).zip(&names) {
        match kind {
            0.0 => {}
            1.0 => make_integer(&mut model, x, name).map_err(|cause| error_at(line, cause))?,
            2.0 => model.domain(x).binary = true,
            _ => {
                let cause = format_args!(
                    "the type {kind} is not 0 (continuous), 1 (integer) or 2 (binary)"
                );
                return Err(error_at(line, cause));
            }
        }
    }
    Ok(QpFile {
        model,
        names,
        notes: Vec::new(),
    })
}
