//! Readers for the files that problems come in, one function for each family of files.
//!
//! Text may be UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or in a legacy code
//! page, and its lines may end in any way. An error names the line and the cause.

mod delimited;
mod graph;
#[cfg(feature = "cli")]
mod points;
mod qp;
mod sdpa;
mod text;

pub use graph::{GraphFile, GraphFormat, read_graph};
#[cfg(feature = "cli")]
pub use points::{PointFormat, PointOptions, PointSet, read_points};
pub use qp::{QpFile, QpFormat, read_qp};
pub use sdpa::{read_sdpa, write_sdpa};
