//! What one pass of the audit keeps: its first error, and its count of steps and terms.

use std::cell::{Cell, RefCell};
use std::fmt::Display;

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
    pub(in crate::runtime) fn place(&self) -> String {
        match self.position {
            [] => String::new(),
            [index] => format!(" at index {index}"),
            indices => format!(" at indices {indices:?}"),
        }
    }
}

/// What a pass learns about the function besides its curvature.
#[derive(Debug, Default)]
pub struct Survey {
    /// How many terms it has.
    pub terms: Cell<usize>,
    /// The largest finite absolute value among its data.
    pub magnitude: Cell<f64>,
    /// Whether it calls code whose effects the macro cannot see.
    pub has_unknown_calls: Cell<bool>,
    /// Whether the oracle takes a logarithm of exponentials more safely than it was written.
    pub plain_can_overflow: Cell<bool>,
}

/// The state of one pass over the function.
///
/// Each step that can spoil the curvature has a number, and a probe remembers the number of the
/// step that spoiled it. Only if the whole fails does a second pass put that step into words.
#[derive(Debug, Default)]
pub struct Audit {
    pub(super) error: RefCell<Option<Error>>,
    steps: Cell<usize>,
    /// The step that made a demand fail, where zero is no step in particular.
    pub(super) fault: Cell<Option<usize>>,
    /// The step to describe.
    wanted: usize,
    pub(super) survey: Survey,
    /// Whether one variable of a saddle function is held fixed.
    pub(super) holds_variable: bool,
}

impl Audit {
    /// A pass that describes the step `wanted`, unless that is zero.
    pub(super) fn new(wanted: usize, holds_variable: bool) -> Self {
        Self {
            wanted,
            holds_variable,
            ..Self::default()
        }
    }

    /// Takes note of what the macro saw in the function, or in one that it calls.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn note_source(&self, has_unknown_calls: bool, plain_can_overflow: bool) {
        self.survey
            .has_unknown_calls
            .update(|known: bool| known | has_unknown_calls);
        self.survey
            .plain_can_overflow
            .update(|known: bool| known | plain_can_overflow);
    }

    /// Takes note of `count` more terms, whose data has about the size of `value`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn note_terms(&self, count: usize, value: f64) {
        self.survey.terms.update(|terms: usize| terms + count);
        if value.abs() > self.survey.magnitude.get() && value.is_finite() {
            self.survey.magnitude.set(value.abs());
        }
    }

    /// Keeps the first error.
    pub(super) fn record(&self, error: Error) {
        self.error.borrow_mut().get_or_insert(error);
    }

    #[cold]
    pub(super) fn fail(&self, kind: ErrorKind, site: &Site<'_>, cause: &dyn Display) {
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

    /// Numbers a step, and describes it if it is the fault.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn step(&self, site: &Site<'_>, describe: impl FnOnce() -> String) -> usize {
        let step = self.steps.get() + 1;
        self.steps.set(step);
        if step == self.wanted {
            self.fail(ErrorKind::NotConvex, site, &describe());
        }
        step
    }

    /// Reports an atom's outcome on its own parameters.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn check(&self, outcome: Checked, site: &Site<'_>) {
        if let Err(error) = outcome {
            self.fail(error.kind(), site, &error);
        }
    }

    /// Checks that all of `entries` are finite.
    pub(super) fn finite<T: Real>(
        &self,
        entries: impl IntoIterator<Item = T>,
        site: &Site<'_>,
    ) -> bool {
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
