//! The traits that generated code implements, and the oracles built on them.

use ellipsoid_rules::Curvature;

use super::audit::{Audit, Probe, Probes};
use super::context::{Context, Scratch};
use super::variable::Vars;
use crate::Real;
use crate::atoms::Number;

/// Runs a job for each number below a count, on several threads that share the first argument.
pub type Runner<F> = fn(&F, usize, &(dyn Fn(&F, usize) + Sync));

/// The struct that any of the attributes adds.
pub trait Generated<T: Real> {
    /// Its working memory.
    fn scratch(&mut self) -> &mut Scratch<T>;

    /// Applies the checker's rules with the data at hand. Only a saddle function has a `y`.
    fn audit<'a>(
        &self,
        context: &Context<T>,
        audit: &'a Audit,
        x: Probes<'a>,
        y: Probes<'a>,
    ) -> Probe;

    /// How to share its terms among threads, if they are worth sharing and the data is `Sync`.
    #[inline(always)]
    fn runner(&self) -> Option<Runner<Self>> {
        None
    }
}

/// A function with a value.
pub trait Objective<T: Real>: Generated<T> {
    /// The value alone.
    fn value<N: Number<Real = T>>(&self, context: &Context<N>, x: Vars<'_, N>, y: Vars<'_, N>)
    -> N;

    /// Returns the value and adds `weight` times a subgradient to the slopes of the variables.
    fn pull<N: Number<Real = T>>(
        &self,
        context: &Context<N>,
        x: Vars<'_, N>,
        y: Vars<'_, N>,
        weight: N,
    ) -> N;

    /// The same on slices. As parameters of a method they are known not to overlap the data, which
    /// lets the optimizer keep a short subgradient in registers.
    /// Each `WIDE` is called from one place, and so is inlined, but only after that is recorded.
    #[inline]
    fn pull_into<const WIDE: bool>(
        &self,
        context: &Context<T>,
        x: &[T],
        in_x: &mut [T],
        y: &[T],
        in_y: &mut [T],
        weight: T,
    ) -> T {
        self.pull(context, Vars::over(x, in_x), Vars::over(y, in_y), weight)
    }
}

/// A function of one variable, which others may call.
#[diagnostic::on_unimplemented(
    message = "this function is used as a term, but is neither `#[convex]` nor `#[concave]`",
    label = "not a convex or concave function"
)]
pub trait Function<T: Real>: Objective<T> {
    /// What the checker proved, as a [`Proved`](super::typing::Proved).
    type Proved: Default;

    /// Lets a caller state what it needs of this function as a trait bound.
    #[inline(always)]
    fn proved(&self) -> Self::Proved {
        Self::Proved::default()
    }
}

/// Runs `work`, which is inlined, with the widest instructions that it can use, and tells it
/// whether those are the wide ones.
#[inline(always)]
pub(super) fn dispatch<R>(may_be_wide: bool, work: impl FnOnce(bool) -> R) -> R {
    // A debug build does not vectorize, so a second copy would only slow the compiler down.
    #[cfg(all(
        any(target_arch = "x86", target_arch = "x86_64"),
        not(debug_assertions)
    ))]
    if may_be_wide && let Some(avx2) = pulp::x86::V3::try_new() {
        return avx2.vectorize(
            #[inline(always)]
            || work(true),
        );
    }
    let _ = may_be_wide;
    baseline(work)
}

#[inline(never)]
fn baseline<R>(work: impl FnOnce(bool) -> R) -> R {
    work(false)
}

/// Returns the value that `pass` computes, or +∞ with a separating vector outside the domain.
/// `pass` adds a multiple of the subgradient to a vector.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn with_domain<T: Real>(
    context: &Context<T>,
    subgradient: &mut [T],
    mut pass: impl FnMut(&mut [T], T) -> T,
) -> T {
    subgradient.fill(T::zero());
    let value = pass(subgradient, T::one());
    if value.is_finite() {
        value
    } else {
        resolve_nonfinite(context, subgradient, value, &mut pass)
    }
}

#[cold]
fn resolve_nonfinite<T: Real>(
    context: &Context<T>,
    subgradient: &mut [T],
    value: T,
    pass: &mut dyn FnMut(&mut [T], T) -> T,
) -> T {
    if value.is_infinite() {
        // An infinite slope times a coefficient of zero.
        if subgradient.iter().any(|slope| slope.is_infinite()) {
            subgradient
                .iter_mut()
                .filter(|slope| slope.is_nan())
                .for_each(|slope| *slope = T::zero());
        }
        return value;
    }
    let outside = context.separate(&mut |weight| {
        subgradient.fill(T::zero());
        pass(subgradient, weight);
    });
    if outside { T::infinity() } else { value }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn pull<T: Real>(
    function: &impl Objective<T>,
    context: &Context<T>,
    (x, in_x): (&[T], &mut [T]),
    (y, in_y): (&[T], &mut [T]),
    weight: T,
) -> T {
    dispatch(
        // Other weights are rare, and the wide copy is the faster for not multiplying by this one.
        weight == T::one(),
        #[inline(always)]
        |is_wide| {
            if cfg!(not(debug_assertions)) && is_wide {
                function.pull_into::<true>(context, x, in_x, y, in_y, T::one())
            } else {
                function.pull_into::<false>(context, x, in_x, y, in_y, weight)
            }
        },
    )
}

/// See [`Subgradient::evaluate`](crate::Subgradient::evaluate) and its concave twin.
#[inline]
pub fn evaluate<T: Real, F: Objective<T>>(
    function: &mut F,
    curvature: Curvature,
    x: &[T],
    slopes: &mut [T],
) -> T {
    let context = Context::open(function.scratch());
    let mut value = with_domain(&context, slopes, |slopes, weight| {
        pull(function, &context, (x, slopes), (&[], &mut []), weight)
    });
    context.close(function.scratch());
    // A concave function reaches +∞ only by leaving its domain, where the convention is reversed.
    if curvature == Curvature::Concave && value == T::infinity() {
        value = -value;
        slopes.iter_mut().for_each(|slope| *slope = -*slope);
    }
    value
}

/// See [`Saddle::evaluate`](crate::Saddle::evaluate).
pub fn evaluate_saddle<T: Real>(
    function: &mut impl Objective<T>,
    (x, in_x): (&[T], &mut [T]),
    (y, in_y): (&[T], &mut [T]),
) -> T {
    let context = Context::open(function.scratch());
    let mut pass = |weight| {
        in_x.fill(T::zero());
        in_y.fill(T::zero());
        pull(function, &context, (x, in_x), (y, in_y), weight)
    };
    let mut value = pass(T::one());
    if value.is_nan() && context.separate(&mut |weight| _ = pass(weight)) {
        in_y.iter_mut().for_each(|slope| *slope = -*slope);
        let by_y = in_x.iter().all(|&slope| slope == T::zero());
        value = if by_y {
            T::neg_infinity()
        } else {
            T::infinity()
        };
    }
    context.close(function.scratch());
    value
}
