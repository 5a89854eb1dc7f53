//! `segtree_agg`, and where it keeps its readings until it builds their tree.

mod aggregate;
mod crowd;
mod pile;
mod spill;
