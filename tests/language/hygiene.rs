//! The attributes among other code.

use ellipsoid::prelude::*;

use crate::harness::evaluate;

#[test]
fn an_argument_of_a_macro_keeps_its_grouping_and_its_names() {
    macro_rules! scaled {
        ($name:ident, $weight:ident, $e:expr) => {
            #[convex]
            fn $name(x: &[f64], $weight: f64) -> f64 {
                let weight = x[0].abs();
                weight * $e
            }
        };
    }
    scaled!(grouped, _unused, 1.0 + 2.0);
    scaled!(shadowed, weight, weight + 2.0);
    assert_eq!(evaluate(&mut Grouped::new(0.0), &[-2.0]), (6.0, vec![-3.0]));
    assert_eq!(
        evaluate(&mut Shadowed::new(1.0), &[-2.0]),
        (6.0, vec![-3.0])
    );
    assert_eq!((grouped(&[-2.0], 0.0), shadowed(&[-2.0], 1.0)), (6.0, 6.0));
}

/// It is enough that this compiles.
#[forbid(
    unused,
    non_snake_case,
    unused_qualifications,
    unsafe_code,
    missing_docs,
    missing_debug_implementations
)]
mod strict {
    use ::ellipsoid as opt;
    use opt::prelude::{constraints, convex, norm};

    /// Shadows a name of the standard prelude.
    pub struct Option;

    /// Has the name of one of its parameters.
    #[convex(crate = opt)]
    #[inline]
    pub fn radius(x: &[f64], radius: f64, r#type: &[f64], _: Option) -> f64 {
        let mut sum = 0.0;
        for (scratch, value) in x.iter().zip(r#type) {
            sum += (scratch - value).abs();
        }
        sum + radius * norm(x)
    }

    /// Is used only through its struct.
    #[constraints(crate = opt)]
    pub(super) fn bounded(x: &[f64]) -> bool {
        x.iter().all(|&entry| entry <= 1.0)
    }
}

#[test]
fn strict_lints_and_a_renamed_library_are_no_obstacle() {
    let mut radius = strict::Radius::new(2.0, &[1.0], strict::Option);
    assert_eq!(evaluate(&mut radius, &[3.0]), (8.0, vec![3.0]));
    assert_eq!(
        minimize(radius)
            .subject_to(strict::Bounded::new())
            .start([0.5])
            .solve()
            .unwrap()
            .status,
        Status::Optimal
    );
}

#[test]
fn a_function_named_like_an_atom_is_called_by_its_path() {
    assert_eq!(
        evaluate(&mut own::Caller::new(), &[3.0, 4.0]),
        (11.0, vec![2.6, 0.8])
    );
}

mod own {
    use ellipsoid::prelude::*;

    #[convex]
    fn norm(x: &[f64]) -> f64 {
        2.0 * x[0]
    }

    #[convex]
    pub fn caller(x: &[f64]) -> f64 {
        self::norm(x) + ellipsoid::prelude::norm(x)
    }
}

#[test]
fn a_struct_is_send_and_sync_when_its_data_is() {
    fn check(_: impl Send + Sync + Clone + std::fmt::Debug) {}
    check(own::Caller::new());
}
