//! The check of a function against its data, before a solver starts.
//!
//! The macro accepts a function if some data can make it convex. Here the function runs once on
//! [`Probe`]s in place of numbers, and the same rules decide with the actual signs and sizes.

mod guard;
mod probe;
mod table;
mod vector;

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::fmt::Display;

pub use guard::{Bounded, Guard, Unbounded};
pub use probe::{Curvature, Probe, Rule, Sign, Slope, Tally};
pub use table::Table;
pub use vector::Probes;

use crate::atoms::Checked;
use crate::{Error, ErrorKind, Real};

/// Where in the user's function something happens.
#[derive(Debug)]
pub struct Site<'a> {
    /// The source text of the term.
    pub term: &'static str,
    /// The source text of the data that it uses, or nothing.
    pub data: &'static str,
    /// The position in each enclosing loop.
    pub position: &'a [usize],
}

impl Site<'_> {
    pub(super) fn place(&self) -> String {
        match self.position {
            [] => String::new(),
            [index] => format!(" at index {index}"),
            indices => format!(" at indices {indices:?}"),
        }
    }
}

type Pass<'f> =
    dyn for<'a> Fn(&'a Audit, Probes<'a>, Probes<'a>) -> Result<Probe, Box<dyn Any + Send>> + 'f;

/// The state of one pass over the function.
///
/// Each step that can spoil the curvature has a number, and a probe remembers the number of the
/// step that spoiled it. Only if the whole fails does a second pass put that step into words.
#[derive(Debug, Default)]
pub struct Audit {
    error: RefCell<Option<Error>>,
    steps: Cell<usize>,
    /// The step that made a demand fail, where zero is no step in particular.
    culprit: Cell<Option<usize>>,
    /// The step to describe.
    wanted: usize,
}

impl Audit {
    pub(super) fn run(
        x: (usize, Option<Curvature>),
        y: (usize, Option<Curvature>),
        pass: &Pass<'_>,
    ) -> Checked {
        Self::run_one(
            x.1,
            (Probe::variable(x.0, true), Probe::variable(y.0, false)),
            pass,
        )?;
        if y.1.is_some() {
            Self::run_one(
                y.1,
                (Probe::variable(x.0, false), Probe::variable(y.0, true)),
                pass,
            )?;
        }
        Ok(())
    }

    fn run_one(
        demand: Option<Curvature>,
        (x, y): (Vec<Probe>, Vec<Probe>),
        pass: &Pass<'_>,
    ) -> Checked {
        let attempt = |wanted| {
            let audit = Self {
                wanted,
                ..Self::default()
            };
            match pass(&audit, Probes::new(&x, &audit), Probes::new(&y, &audit)) {
                Ok(result) => demand
                    .into_iter()
                    .for_each(|demand| audit.require(result, demand)),
                Err(panic) => audit.record(from_panic(&*panic)),
            }
            audit
                .error
                .into_inner()
                .map_or(Ok(audit.culprit.get()), Err)
        };
        let Some(culprit) = attempt(0)? else {
            return Ok(());
        };
        attempt(culprit)?;
        Err(Error::new(
            ErrorKind::NotConvex,
            "with this data the function does not have the curvature it needs",
        ))
    }

    /// Keeps the first error.
    fn record(&self, error: Error) {
        self.error.borrow_mut().get_or_insert(error);
    }

    #[cold]
    fn fail(&self, kind: ErrorKind, site: &Site<'_>, cause: &dyn Display) {
        if !self.has_failed() {
            self.record(Error::new(
                kind,
                format!("in `{}`{}: {cause}", site.term, site.place()),
            ));
        }
    }

    /// Whether there is an error already.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn has_failed(&self) -> bool {
        self.error.borrow().is_some()
    }

    /// Adds the call to an error that arose inside it.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn called(&self, had_failed: bool, site: &Site<'_>) {
        if !had_failed && let Some(error) = &mut *self.error.borrow_mut() {
            *error = Error::new(
                error.kind(),
                format!("in `{}`{}, {error}", site.term, site.place()),
            );
        }
    }

    /// Numbers a step, and describes it if it is the culprit.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step(&self, site: &Site<'_>, describe: impl FnOnce() -> String) -> usize {
        let step = self.steps.get() + 1;
        self.steps.set(step);
        if step == self.wanted {
            self.fail(ErrorKind::NotConvex, site, &describe());
        }
        step
    }

    /// Demands a curvature of a term.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn require(&self, term: Probe, demand: Curvature) {
        if let (Some(culprit), None) = (term.culprit(demand), self.culprit.get()) {
            self.culprit.set(Some(culprit));
        }
    }

    /// Reports an atom's verdict on its own parameters.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn check(&self, verdict: Checked, site: &Site<'_>) {
        if let Err(error) = verdict {
            self.fail(error.kind(), site, &error);
        }
    }

    /// Data that must be finite.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn constant<T: Real>(&self, value: T, site: &Site<'_>) -> Probe {
        if !value.is_finite() {
            self.not_finite(value.widen(), site);
        }
        Probe::constant(value.widen())
    }

    /// Data that may be infinite: a piece of a `max` or `min`, or the bound in an inequality.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn limit<T: Real>(&self, value: T, site: &Site<'_>) -> Probe {
        if value.is_nan() {
            self.not_finite(f64::NAN, site);
        }
        Probe::constant(value.widen())
    }

    #[cold]
    fn not_finite(&self, value: f64, site: &Site<'_>) {
        self.fail(
            ErrorKind::NotFinite,
            site,
            &format_args!("`{}` is {value}", site.data),
        );
    }

    /// Checks that all of `entries` are finite.
    fn finite<T: Real>(&self, entries: impl IntoIterator<Item = T>, site: &Site<'_>) -> bool {
        let Some((index, value)) = entries
            .into_iter()
            .enumerate()
            .find(|(_, value)| !value.is_finite())
        else {
            return true;
        };
        self.fail(
            ErrorKind::NotFinite,
            site,
            &format_args!("entry {index} of `{}` is {value}", site.data),
        );
        false
    }
}

fn from_panic(payload: &(dyn Any + Send)) -> Error {
    if let Some(error) = payload.downcast_ref::<Error>() {
        return error.clone();
    }
    let text = payload.downcast_ref::<String>().map(String::as_str);
    let text = text
        .or(payload.downcast_ref::<&str>().copied())
        .unwrap_or("no message");
    Error::new(
        ErrorKind::InvalidData,
        format!("the function panicked on its data: {text}"),
    )
}
