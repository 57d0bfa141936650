//! The lower half of the `lcfrs` runtime: limits, input, forests and the `predictive` chart. It is
//! a separate crate so that the macro, which confirms ambiguities with it, need not wait for more.
//!
//! Depend on the `lcfrs` crate instead. Anything here may change without notice.
#![no_std]
#![deny(unsafe_code)]
#![allow(clippy::len_without_is_empty, reason = "what is public here serves only the runtime")]

extern crate alloc;

// Each module imports only from those listed before it.
pub mod base;

pub mod input;

pub mod forest;

pub mod job;

pub mod selection;

pub mod repair;

pub mod predictive;

mod trial;

pub use trial::parse_request;
