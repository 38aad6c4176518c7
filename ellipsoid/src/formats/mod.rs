//! Readers for the files that problems come in, one function for each family of files.
//!
//! Text may be UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or in a legacy code
//! page, and its lines may end in any way. An error names the line and the cause.

mod columns;
#[cfg(feature = "sdp")]
mod graph;
mod points;
#[cfg(feature = "sdp")]
mod qp;
#[cfg(feature = "sdp")]
mod sdpa;
mod table;
mod text;

#[cfg(feature = "sdp")]
pub use graph::{GraphFile, GraphFormat, GraphOptions, read_graph, read_graph_with};
pub use points::{PointFormat, PointOptions, PointSet, read_points};
#[cfg(feature = "sdp")]
pub use qp::{QpFile, QpFormat, read_qp};
#[cfg(feature = "sdp")]
pub use sdpa::{read_sdpa, write_sdpa};
