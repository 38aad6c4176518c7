//! The kinds of problem. A kind and a seed give the same problem on every machine.

mod curved;
mod fits;
mod games;
mod linear;
mod quadratic;
mod unsolvable;

pub use linear::margins;

use crate::draw::{Draw, Precision};
use crate::game::Game;
use crate::judge::Case;
use crate::program::Program;

#[derive(Clone, Copy)]
pub enum Maker {
    Program(fn(&mut Draw) -> Program),
    Game(fn(&mut Draw) -> Game),
}

#[derive(Clone, Copy)]
pub struct Kind {
    pub name: &'static str,
    pub maker: Maker,
}

/// Lists functions as kinds, under their own names.
macro_rules! kinds {
    ($maker:ident: $($name:ident),* $(,)?) => {
        pub const KINDS: &[super::Kind] = &[$(super::Kind {
            name: stringify!($name),
            maker: super::Maker::$maker($name),
        }),*];
    };
}
use kinds;

pub fn all() -> Vec<Kind> {
    [
        linear::KINDS,
        fits::KINDS,
        quadratic::KINDS,
        curved::KINDS,
        unsolvable::KINDS,
        games::KINDS,
    ]
    .concat()
}

impl Kind {
    /// Every third seed is for `f32`, and runs in it if its data is exact there.
    pub fn draw(&self, seed: u64) -> Draw {
        let mix = |state: u64, byte| fastrand::Rng::with_seed(state ^ u64::from(byte)).u64(..);
        let state = seed
            .to_le_bytes()
            .into_iter()
            .chain(self.name.bytes())
            .fold(0, mix);
        let precision = if seed % 3 == 2 {
            Precision::Single
        } else {
            Precision::Double
        };
        Draw {
            rng: fastrand::Rng::with_seed(state),
            precision,
        }
    }

    pub fn case(&self, seed: u64) -> Box<dyn Case> {
        let draw = &mut self.draw(seed);
        match self.maker {
            Maker::Program(make) => Box::new(make(draw).disguised(draw)),
            Maker::Game(make) => Box::new(games::disguised(make(draw), draw)),
        }
    }
}
