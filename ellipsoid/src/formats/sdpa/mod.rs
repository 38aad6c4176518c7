//! The SDPA sparse format for semidefinite programs.

mod read;
mod write;

pub use read::read_sdpa;
pub use write::write_sdpa;
