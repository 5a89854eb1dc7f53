//! The stored form of a tree, which `docs/format.md` describes byte by byte.
//!
//! ```text
//! header | axis: chapters, blocks, codes | nodes, most useful first | tiles | levels | samples
//! ```
//!
//! Input is [validated](validate) in full. A [`Reader`] touches only the pages that it needs, so it
//! cannot use the checksums; it checks every offset and count as it goes.

mod codec;
mod forest;
mod header;
mod layout;
mod pager;
mod reader;
mod record;
mod rewrite;
pub mod state;
mod stream;
pub mod text;
mod tiles;
mod validate;
mod values;
mod vector;
mod walk;
mod writer;

pub use forest::Forest;
pub use header::Header;
pub use pager::Source;
pub use reader::{Reader, Segment};
pub use record::Mark;
pub use rewrite::{merge, rewrite, trim};
pub use stream::{Place, SampleStream};
pub use tiles::{CodeStream, worth_fetching};
pub use validate::validate;
pub use values::ValueReader;
pub use vector::{Errors, Form, Limit, Picked, Vector};
pub use walk::{Visit, Walk};
pub use writer::Encoded;
