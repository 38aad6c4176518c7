//! The one reader of delimited text, as people really save it. Points and edges both use it.
//!
//! A sample of the first rows settles the delimiter, the header and the decimal mark. Every row
//! is then held to them, so a row that differs is an error and never a guess.

mod body;
mod cell;
mod comments;
mod delimiter;
mod layout;
mod notation;
mod numbered;
mod rows;
mod sniff;

pub use body::{Records, doubtful_comment, read_body};
pub use cell::{Kind, is_subheading, is_unit, name_words};
pub use delimiter::{Cells, Delimiter};
pub use layout::{Layout, Row, counts};
pub use notation::Notation;
pub use numbered::take_numbered_header;
pub use rows::{COLUMN_LIMIT, Rows};
pub use sniff::dialect_of_numbers;
#[cfg(feature = "sdp")]
pub use {comments::is_marked, delimiter::is_dictionary, layout::filled, sniff::dialect_of_pairs};
