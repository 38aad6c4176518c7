//! Smallest enclosing balls, through the library.

mod cases;
mod methods;
mod properties;
mod sets;
