//! The QPLIB format, whose three-letter type says which of its sections are present.

use super::{QpFile, default_names, make_integer};
use crate::formats::text::{Line, Lines, error_at, parse_number, quote};
use crate::quadratic::{Interval, Model, Quadratic, Variable};
use crate::{Error, ErrorKind};

pub(super) const COMMENTS: &[&str] = &["#", "!", "%"];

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
        match self
            .line
            .count(self.words[place], format_args!("the {what}"), usize::MAX)?
        {
            index if (1..=count).contains(&index) => Ok(index - 1),
            index => Err(self
                .line
                .error(format_args!("{what} {index} is not one of 1 to {count}"))),
        }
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
}

impl Reader<'_, '_> {
    fn item(&mut self, count: usize, what: &str) -> Result<Item<'_>, Error> {
        let line = self.lines.require(COMMENTS, what)?;
        let mut all = line.text.split('#').next().unwrap_or("").split_whitespace();
        let words: Vec<&str> = all.by_ref().take(count).collect();
        if words.len() < count
            || all
                .next()
                .and_then(parse_number)
                .is_some_and(f64::is_finite)
        {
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

    /// The letters for the objective, the variables and the constraints.
    fn kind(&mut self) -> Result<[u8; 3], Error> {
        let line = self
            .lines
            .require(COMMENTS, "the type of a QPLIB problem")?;
        let word = line.text.split([' ', '\t', '#']).next().unwrap_or("");
        match *word.to_ascii_uppercase().as_bytes() {
            [o, v, c]
                if b"LDCQ".contains(&o) && b"CBMIG".contains(&v) && b"NBLDCQ".contains(&c) =>
            {
                Ok([o, v, c])
            }
            _ => Err(line.error(format_args!(
                "expected the type of a QPLIB problem, such as QCL, but found {}; the other \
                 formats are boxqp and lp",
                quote(line.text)
            ))),
        }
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
            names[item.index(0, "variable", variables)?] = item.words[1].to_owned();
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

/// An entry `i j v` adds `v/2·xᵢxⱼ`, off the diagonal too.
fn product(item: &Item<'_>, first: usize, x: &[Variable]) -> Result<Quadratic, Error> {
    let factor = |place| item.index(place, "variable", x.len()).map(|index| x[index]);
    Ok(0.5 * item.finite("the coefficient")? * factor(first)? * factor(first + 1)?)
}

pub(super) fn read(lines: &mut Lines<'_>) -> Result<QpFile, Error> {
    lines.require(COMMENTS, "the name")?;
    let mut reader = Reader { lines };
    let [objective_kind, variable_kind, constraint_kind] = reader.kind()?;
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
    Ok(QpFile { model, names })
}
