#![no_std]
pub use lcfrs_macros::grammar;
pub use lcfrs_runtime::*;
