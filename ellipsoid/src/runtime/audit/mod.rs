//! The check of a function against its data, before a solver starts.
//!
//! The macro accepts a function if some data can make it convex. Here the function runs once on
//! [`Probe`]s in place of numbers, and the same rules decide with the actual signs and sizes.

mod guard;
mod probe;
mod table;
mod vector;

use std::cell::{Cell, RefCell};
use std::fmt::Display;

use ellipsoid_rules::Curvature;
pub use guard::{Bounded, Guard, Unbounded};
pub use probe::{Probe, Tally};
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

pub(super) type Pass<'f> =
    dyn for<'a> Fn(&'a Audit, Probes<'a>, Probes<'a>) -> Result<Probe, Error> + 'f;

/// What a pass learns about the function besides its curvature.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Survey {
    /// How many terms it has.
    pub terms: usize,
    /// The largest finite absolute value among its data.
    pub magnitude: f64,
    /// Whether it calls code whose effects the macro cannot see.
    pub has_unknown_calls: bool,
    /// Whether the oracle takes a logarithm of exponentials more safely than it was written.
    pub plain_can_overflow: bool,
}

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
    survey: Cell<Survey>,
}

impl Audit {
    /// Examines each variable that has a demand, with the other held fixed.
    pub(super) fn run(
        lengths: [usize; 2],
        demands: &[Option<Curvature>],
        pass: &Pass<'_>,
    ) -> Result<Survey, Error> {
        let mut survey: Survey = Survey::default();
        for (examined, demand) in demands.iter().enumerate() {
            let [x, y]: [Vec<Probe>; 2] =
                [0, 1].map(|side: usize| Probe::variable(lengths[side], side == examined));
            let attempt = |wanted: usize| -> Result<Self, Error> {
                let audit: Self = Self {
                    wanted,
                    ..Self::default()
                };
                match pass(&audit, Probes::new(&x, &audit), Probes::new(&y, &audit)) {
                    Ok(result) => demand
                        .iter()
                        .for_each(|demand: &Curvature| audit.require(result, *demand)),
                    Err(error) => audit.record(error),
                }
                audit.error.take().map_or(Ok(audit), Err)
            };
            let audit: Self = attempt(0)?;
            if let Some(culprit) = audit.culprit.get() {
                attempt(culprit)?;
                return Err(Error::new(
                    ErrorKind::NotConvex,
                    "with this data the function does not have the curvature it needs",
                ));
            }
            survey = audit.survey.get();
        }
        Ok(survey)
    }

    /// Takes note of what the macro saw in the function, or in one that it calls.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn note_source(&self, has_unknown_calls: bool, plain_can_overflow: bool) {
        let mut survey: Survey = self.survey.get();
        survey.has_unknown_calls |= has_unknown_calls;
        survey.plain_can_overflow |= plain_can_overflow;
        self.survey.set(survey);
    }

    /// Takes note of `count` more terms, whose data has about the size of `value`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn note_terms(&self, count: usize, value: f64) {
        let mut survey: Survey = self.survey.get();
        survey.terms = survey.terms.saturating_add(count);
        if value.abs() > survey.magnitude && value.is_finite() {
            survey.magnitude = value.abs();
        }
        self.survey.set(survey);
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
        self.note_terms(0, value.widen());
        Probe::constant(value.widen())
    }

    /// Data that may be infinite: a piece of a `max` or `min`, or the bound in an inequality.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn limit<T: Real>(&self, value: T, site: &Site<'_>) -> Probe {
        if value.is_nan() {
            self.not_finite(f64::NAN, site);
        }
        self.note_terms(0, value.widen());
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
