//! The attributes of `ellipsoid-opt`. Use them through that crate, which re-exports them.
//!
//! Each is the same pipeline: `parse` turns the function into an expression tree, `check` proves
//! its curvature with `ellipsoid-rules`, and `expand` writes the oracle.
//!
//! The macro sees no types and no data. It accepts a function if some data can make it convex, and
//! the library's audit applies the same rules again before a solve. What it assumes about names,
//! that `norm` is the atom or that a callee is convex, it hands to the type checker as trait bounds.

#![warn(missing_docs)]

mod check;
mod expand;
mod parse;
#[cfg(test)]
mod soundness;
mod source;
mod tree;

use ellipsoid_rules as table;
use proc_macro::TokenStream;

use crate::source::Errors;
use crate::tree::Kind;

/// Proves a function convex in its first parameter, and generates its subgradient.
///
/// The function stays as it is. Beside it appears a struct with the function's name in
/// UpperCamelCase, whose `new` takes the other parameters, and which implements `Subgradient`.
/// A function that cannot be shown convex is a compile error.
///
/// ```
/// use ellipsoid::prelude::*;
///
/// #[convex]
/// fn reach(x: &[f64], sites: &[[f64; 2]]) -> f64 {
///     max(sites.iter().map(|site| dist(x, site)))
/// }
///
/// let mut slope = [0.0; 2];
/// let value = Reach::new(&[[1.0, 0.0], [0.0, 2.0]]).evaluate(&[0.0, 0.0], &mut slope);
/// assert_eq!((value, slope), (2.0, [0.0, -1.0]));
/// ```
///
/// If the library has another name in your `Cargo.toml`, write `#[convex(crate = that_name)]`.
#[proc_macro_attribute]
pub fn convex(arguments: TokenStream, item: TokenStream) -> TokenStream {
    compile(Kind::Convex, arguments, item)
}

/// As [`macro@convex`], for a concave function. The struct implements `Supergradient`.
///
/// ```
/// use ellipsoid::{Supergradient, prelude::*};
///
/// #[concave]
/// fn utility(x: &[f64], prices: &[f64]) -> f64 {
///     sum(x.iter().map(|amount| amount.sqrt())) - dot(prices, x)
/// }
///
/// let mut slope = [0.0];
/// assert_eq!(Utility::new(&[0.25]).evaluate(&[4.0], &mut slope), 1.0);
/// assert_eq!(slope, [0.0]);
/// ```
#[proc_macro_attribute]
pub fn concave(arguments: TokenStream, item: TokenStream) -> TokenStream {
    compile(Kind::Concave, arguments, item)
}

/// Proves that a condition on the first parameter describes a convex set.
///
/// The condition is made of `convex <= concave`, `concave >= convex` and `affine == affine`, joined
/// by `&&` and `.all(..)`. The struct that appears implements `Constraints`.
///
/// ```
/// use ellipsoid::prelude::*;
///
/// #[constraints]
/// fn portfolio(x: &[f64], cap: f64) -> bool {
///     x.iter().all(|&share| 0.0 <= share && share <= cap) && sum(x) == 1.0
/// }
///
/// assert!(portfolio(&[0.5, 0.5], 0.6));
/// let for_the_solver = Portfolio::new(0.6);
/// ```
#[proc_macro_attribute]
pub fn constraints(arguments: TokenStream, item: TokenStream) -> TokenStream {
    compile(Kind::Constraints, arguments, item)
}

/// Proves a function convex in the parameter named by `min`, and concave in that named by `max`.
///
/// The struct that appears implements `Saddle`, and its `new` takes the other parameters.
///
/// ```
/// use ellipsoid::{Saddle, prelude::*};
///
/// #[saddle(min = x, max = y)]
/// fn payoff(x: &[f64], y: &[f64], a: &[[f64; 2]]) -> f64 {
///     sum(a.iter().zip(x).map(|(row, xi)| xi * dot(row, y)))
/// }
///
/// let (mut in_x, mut in_y) = ([0.0; 2], [0.0; 2]);
/// let mut game = Payoff::new(&[[1.0, 2.0], [3.0, 1.0]]);
/// assert_eq!(game.evaluate(&[1.0, 0.0], &[0.0, 1.0], &mut in_x, &mut in_y), 2.0);
/// assert_eq!((in_x, in_y), ([2.0, 1.0], [1.0, 2.0]));
/// ```
#[proc_macro_attribute]
pub fn saddle(arguments: TokenStream, item: TokenStream) -> TokenStream {
    compile(Kind::Saddle, arguments, item)
}

fn compile(kind: Kind, arguments: TokenStream, mut item: TokenStream) -> TokenStream {
    let mut errors = Errors::default();
    if let Some(mut function) =
        parse::function(kind, arguments.into(), item.clone().into(), &mut errors)
    {
        let mut proof = check::function(&function, &mut errors);
        if !errors.is_empty() {
            // The struct still appears, so that one mistake gives one message.
            function.body = None;
            proof = check::Proof::lenient();
        }
        item.extend(TokenStream::from(expand::function(&function, &proof)));
    }
    item.extend(TokenStream::from(errors.into_tokens()));
    item
}
