//! Compiles and runs the Rust blocks of the README and the manual, as this package's doctests.

macro_rules! pages {
    ($($name:ident: $path:literal),* $(,)?) => {
        $(
            #[cfg(doctest)]
            #[doc = include_str!($path)]
            mod $name {}
        )*
    };
}

pages! {
    readme: "../README.md",
    objectives: "objectives.md",
    balls: "balls.md",
    control: "control.md",
    new_problem: "new-problem.md",
    solving: "solving.md",
}

#[cfg(feature = "sdp")]
pages! {
    quadratic: "quadratic.md",
    semidefinite: "semidefinite.md",
}
