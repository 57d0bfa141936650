//! What `#[lcfrs(…)]` sets.

use lcfrs_tables::Strategy;

#[derive(Clone, Default)]
pub struct Options {
    pub allow_ill_nested: bool,
    pub multiple_adjunction: bool,
    pub max_gap_degree: usize,
    /// Where these two were asked for.
    pub unknown_words: Option<proc_macro2::Span>,
    pub tagged: Option<proc_macro2::Span>,
    /// Whether included files are Latin-1.
    pub latin1: bool,
    pub max_exponent: Option<usize>,
    pub strategy: Option<Strategy>,
    /// Whether a weighted file is included.
    pub weighted: bool,
}
