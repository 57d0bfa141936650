//! Runs the manual's examples. The pages on the macros are doctests of `lcfrs` itself.
#![cfg(doctest)]

#[doc = include_str!("../../README.md")]
mod readme {}

#[doc = include_str!("../../docs/tutorial.md")]
mod tutorial {}

#[doc = include_str!("../../docs/parsing.md")]
mod parsing {}

#[doc = include_str!("../../docs/models.md")]
mod models {}

#[doc = include_str!("../../docs/strategies.md")]
mod strategies {}
