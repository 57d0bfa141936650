//! The memory of GLR parsing.

use alloc::vec::Vec;

use super::graph::Graph;
use super::link::Head;
use super::outlook::Outlook;

/// The buffers that every use of GLR needs.
#[derive(Default)]
pub(crate) struct Workspace {
    pub(crate) graph: Graph,
    /// The stacks before the next token.
    pub(crate) heads: Vec<Head>,
    /// The tests that this token passes.
    pub(crate) passed: Vec<usize>,
    pub(crate) outlook: Outlook,
}
