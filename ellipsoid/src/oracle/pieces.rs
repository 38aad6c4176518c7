//! Numbered families of convex functions: the pieces of a `max`, or a set of inequalities.

/// The largest piece of a group, and its value. A NaN counts as largest; the first of equals wins.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Leader<T> {
    /// The piece's number.
    pub index: usize,
    /// Its value.
    pub value: T,
}

/// Convex functions numbered from zero, of which a solver looks at a few at a time.
///
/// Each piece follows the rules of [`Subgradient::evaluate`](crate::Subgradient::evaluate).
pub trait Pieces<T> {
    /// The number of pieces. It depends on the length of `x`, never on its entries.
    fn count(&mut self, x: &[T]) -> usize;

    /// Finds the leader of each run of `block` pieces, in one pass and without derivatives.
    /// `leaders` has `count.div_ceil(block)` entries, and `count` is not zero.
    fn scan(&mut self, x: &[T], block: usize, leaders: &mut [Leader<T>]);

    /// Returns the leader of `subset`, which is increasing and not empty, and overwrites
    /// `subgradient` with a subgradient of that piece. Its time should follow the length of
    /// `subset`, not `count`.
    fn evaluate_among(&mut self, x: &[T], subset: &[usize], subgradient: &mut [T]) -> Leader<T>;

    /// As [`Subgradient::rounding`](crate::Subgradient::rounding), for the piece `index`. Its time
    /// should not follow `count`.
    fn rounding(&mut self, _x: &[T], _index: usize, _slope_errors: &mut [f64]) -> Option<f64> {
        None
    }
}
