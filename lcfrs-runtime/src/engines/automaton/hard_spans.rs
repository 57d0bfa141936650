//! Records where a parse has had to follow several readings.

use alloc::vec::Vec;
use core::ops::Range;

/// So many of the costliest spans are kept.
const MAX_SPANS: usize = 32;

/// A piece of input in which the parser had to follow several readings at once. See
/// [`Parser::hard_spans`](crate::Parser::hard_spans).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HardSpan {
    pub(crate) span: Range<usize>,
    pub(crate) work: u64,
}

impl HardSpan {
    /// The input, in the positions of [`Error`](crate::Error).
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The steps of work that it took, as in [`Parser::work`](crate::Parser::work).
    pub fn work(&self) -> u64 {
        self.work
    }
}

#[derive(Default)]
pub(crate) struct HardSpans {
    /// In the order of the input.
    pub(crate) list: Vec<HardSpan>,
    /// A span that took no more work than this is not among the costliest.
    threshold: u64,
}

impl HardSpans {
    #[inline]
    pub(crate) fn clear(&mut self) {
        self.list.clear();
        self.threshold = 0;
    }

    /// Adds a span in place of those that it overlaps, which have been parsed again.
    #[inline]
    pub(crate) fn add(&mut self, span: Range<usize>, work: u64) {
        if work <= self.threshold {
            return;
        }
        self.list.truncate(self.list.partition_point(|earlier| earlier.span.start < span.start));
        self.list.push(HardSpan { span, work });
        if self.list.len() > MAX_SPANS
            && let Some(cheapest) = (0..self.list.len()).rev().min_by_key(|&at| self.list[at].work)
        {
            self.threshold = self.list.remove(cheapest).work;
        }
    }
}
