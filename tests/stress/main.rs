//! No false status, value or bound, on awkward problems whose answers are known.
//!
//! ```sh
//! STRESS_KIND=dummies STRESS_METHOD=Auto STRESS_SEEDS=0..50 \
//!     cargo test --release --test stress twenty -- --ignored --nocapture
//! ```

mod draw;
mod exact;
mod function;
mod game;
mod judge;
mod kinds;
mod named;
mod oracles;
mod program;
mod public_data;
mod self_check;
mod suite;
