//! The ellipsoid step and its variants, against closed forms.

use ellipsoid::nalgebra::{self, DMatrix, DVector, dmatrix};
use ellipsoid::prelude::*;
use ellipsoid::{Cuts, EllipsoidMethod, Form, Scaling, Variant};

use crate::{assert_minimum, assert_near, uniform};

#[convex]
fn valley(x: &[f64], target: &[f64]) -> f64 {
    sum((0..target.len()).map(|i| (i + 1) as f64 * (x[i] - target[i]).abs()))
}

/// Makes `steps` cuts of `valley`, as deep as its known minimum of zero allows.
fn run(
    variant: Variant,
    target: &[f64],
    steps: usize,
    mut each: impl FnMut(&EllipsoidMethod),
) -> EllipsoidMethod {
    let mut method = EllipsoidMethod::new(vec![0.0; target.len()], 10.0, variant).unwrap();
    let mut normal = vec![0.0; target.len()];
    for _ in 0..steps {
        let value = Valley::new(target).evaluate(method.center(), &mut normal);
        method.cut(&normal, 0.5 * value).unwrap();
        each(&method);
    }
    method
}

fn central() -> Variant {
    Variant::new().cuts(Cuts::Central)
}

fn target(n: usize) -> Vec<f64> {
    uniform(&mut fastrand::Rng::with_seed(n as u64), 1, n).concat()
}

#[test]
fn each_central_cut_shrinks_the_volume_by_the_known_ratio() {
    for size in [2, 3, 10, 30] {
        let n = size as f64;
        let ratio = ((n - 1.0) / (n + 1.0)).sqrt() * (n / (n * n - 1.0).sqrt()).powf(n);
        assert!(ratio < (-0.5 / (n + 1.0)).exp());
        let mut volume = 10_f64.powf(n);
        run(central(), &target(size), 40, |method| {
            let next = method.ellipsoid().unwrap().shape.determinant().abs();
            assert!((next / volume / ratio - 1.0).abs() < 1e-10);
            volume = next;
        });
    }
}

#[test]
fn the_minimizer_stays_inside_in_every_variant() {
    for n in [1, 2, 5, 9] {
        let alpha = 1.0 / n as f64 + (1.0 + 1.0 / (n * n) as f64).sqrt();
        let target = target(n);
        for variant in [
            central(),
            Variant::new(),
            central().form(Form::H),
            central().cuts(Cuts::Generalized(alpha)),
        ] {
            let last = run(variant, &target, 12 * n * n, |method| {
                let ellipsoid = method.ellipsoid().unwrap();
                let offset =
                    DVector::from_vec(target.clone()) - DVector::from_vec(ellipsoid.center);
                assert!(
                    ellipsoid.shape.lu().solve(&offset).unwrap().norm() <= 1.0,
                    "{variant:?}"
                );
            });
            assert_near(last.center(), &target, 0.1);
        }
    }
}

#[test]
fn all_scalings_and_both_forms_give_the_same_iterates() {
    let target = target(6);
    let centers = |variant| run(variant, &target, 300, |_| {}).center().to_vec();
    let scalings = [
        Scaling::Shor,
        Scaling::Khachiyan,
        Scaling::NemirovskiYudin,
        Scaling::Factor(0.37),
        Scaling::Factor(1e200),
    ];
    for scaling in scalings {
        for form in [Form::B, Form::H] {
            assert_near(
                &centers(central().scaling(scaling).form(form)),
                &centers(central()),
                1e-9,
            );
        }
    }
}

#[test]
fn alternating_cuts_give_the_published_matrices() {
    let published = [
        (50, [8.6162e-13, 9.5889e-14, 1.6273e-12]),
        (70, [1.4592e-17, 1.6239e-18, 2.7559e-17]),
    ];
    for form in [Form::B, Form::H] {
        for (steps, entries) in published {
            let mut method = EllipsoidMethod::new([0.0, 0.0], 1.0, central().form(form)).unwrap();
            for step in 0..steps {
                method
                    .cut(&[[1.0, -1.0], [2.0, 1.0]][step % 2], 0.0)
                    .unwrap();
            }
            // The shape is r·B, and r² grows by 4/3 at each step.
            let shape = method.ellipsoid().unwrap().shape;
            let h = &shape * shape.transpose() * 0.75_f64.powi(steps as i32);
            let ratios = [
                h[(0, 0)] / entries[0],
                h[(0, 1)] / entries[1],
                h[(1, 1)] / entries[2],
            ];
            assert_near(&ratios, &[1.0; 3], 1e-4);
        }
    }
}

#[test]
fn an_h_form_notices_when_it_loses_definiteness() {
    let cuts = |form| {
        let mut method = EllipsoidMethod::new([0.0, 0.0], 1.0, central().form(form)).unwrap();
        (0..25).try_for_each(|_| {
            method
                .cut(&[0.6, 0.8], 0.0)
                .and_then(|_| method.cut(&[-0.6, -0.8], 0.0))
                .map(drop)
        })
    };
    assert_eq!(cuts(Form::B), Ok(()));
    assert!(
        cuts(Form::H)
            .unwrap_err()
            .to_string()
            .contains("definiteness")
    );
}

#[convex]
fn trench(x: &[f64]) -> f64 {
    (0.6 * x[0] + 0.8 * x[1] - 1.0).abs() + 1.0
}

#[test]
fn a_solver_goes_on_in_b_form_when_h_fails() {
    let h = Method::Ellipsoid(central().form(Form::H));
    let best = minimize(Trench::new())
        .start([0.0, 0.0])
        .tolerance(1e-12)
        .method(h)
        .solve()
        .unwrap();
    assert_minimum(&best, 1.0, 1e-12);
    assert_eq!(best.method, Method::Ellipsoid(central()));
}

#[test]
fn a_starting_ellipsoid_is_a_change_of_variables() {
    let shape = dmatrix![3.0, 1.0; -2.0, 0.5];
    let mut shaped = EllipsoidMethod::with_shape([0.0, 0.0], &shape, central()).unwrap();
    let mut round = EllipsoidMethod::new([0.0, 0.0], 1.0, central()).unwrap();
    for normal in uniform(&mut fastrand::Rng::with_seed(3), 20, 2) {
        shaped.cut(&normal, 0.0).unwrap();
        round
            .cut(shape.tr_mul(&DVector::from_vec(normal)).as_slice(), 0.0)
            .unwrap();
    }
    assert_near(
        shaped.center(),
        (&shape * DVector::from_row_slice(round.center())).as_slice(),
        1e-12,
    );
}

#[test]
fn a_starting_ellipsoid_that_misses_the_minimizer_costs_only_time() {
    for method in crate::methods() {
        let problem = minimize(Valley::new(&[40.0, -7.0]))
            .start([0.0, 0.0])
            .method(method);
        assert_minimum(
            &problem
                .shape(dmatrix![0.1, 0.1; 0.0, 1e-3])
                .solve()
                .unwrap(),
            0.0,
            1e-9,
        );
    }
}

#[test]
fn a_singular_shape_and_a_useless_dilation_are_refused() {
    let problem = || minimize(Trench::new()).start([0.0, 0.0]);
    let singular = problem()
        .shape(dmatrix![1.0, 2.0; 2.0, 4.0])
        .solve()
        .unwrap_err();
    assert!(singular.to_string().contains("singular"));
    let small = problem()
        .shape(DMatrix::identity(3, 3))
        .solve()
        .unwrap_err();
    assert!(
        small
            .to_string()
            .contains("3 entries, but the variable has 2")
    );
    let useless = problem().method(Method::Ellipsoid(central().cuts(Cuts::Generalized(9.0))));
    assert!(
        useless
            .solve()
            .unwrap_err()
            .to_string()
            .contains("does not shrink")
    );
}

#[convex]
fn pull(x: &[f64], target: &[f64]) -> f64 {
    dist(x, target)
}

#[constraints]
fn narrow(x: &[f64], width: f64) -> bool {
    x.iter().all(|x| x.abs() <= width)
}

#[test]
fn deep_cuts_beat_central_ones_and_parallel_cuts_beat_deep_ones() {
    let steps = |cuts| {
        let problem = minimize(Pull::new(&[1.0; 9]))
            .subject_to(Narrow::new(1e-5))
            .start([2.0; 9]);
        let best = problem
            .tolerance(1e-7)
            .method(Method::Ellipsoid(central().cuts(cuts)))
            .solve()
            .unwrap();
        assert_minimum(&best, 3.0 * (1.0 - 1e-5), 1e-7);
        best.iterations
    };
    assert!(steps(Cuts::Parallel) < steps(Cuts::Deep) && steps(Cuts::Deep) < steps(Cuts::Central));
}
