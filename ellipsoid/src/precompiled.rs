//! Generic code that is compiled here for `f64`, and so not again on each build of a program.
//!
//! The compiler reuses a library's instance of a generic function that is `#[inline(never)]`.

use std::fmt::Display;
use std::hint::black_box;

use crate::atoms::{Dist, Dot, Kernel, Rounded};
use crate::{Problem, SaddleProblem, SaddleSolution, Solution};

/// Names the instances. Nothing calls it.
#[inline(never)]
pub fn precompiled() {
    black_box([
        Problem::<f64>::solve as *const (),
        SaddleProblem::<f64>::solve as *const (),
        <Solution as Display>::fmt as *const (),
        <SaddleSolution as Display>::fmt as *const (),
        <Dot as Kernel<Rounded<f64>>>::value as *const (),
        <Dot as Kernel<Rounded<f64>>>::pull as *const (),
        <Dist as Kernel<Rounded<f64>>>::value as *const (),
        <Dist as Kernel<Rounded<f64>>>::pull as *const (),
    ]);
}
