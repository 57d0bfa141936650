//! The `predictive` engine: left to right and top-down.

mod chart;
mod copies;
mod expected;
mod items;
mod leo;

pub use chart::Chart;
