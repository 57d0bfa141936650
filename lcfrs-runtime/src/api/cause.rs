//! A lexer's error inside an [`Error`](crate::Error).

use alloc::sync::Arc;
use core::any::Any;

/// All are equal: the message already tells two of them apart.
#[derive(Clone, Default)]
pub(crate) struct Cause(pub(crate) Option<Arc<dyn Any + Send + Sync>>);

impl Cause {
    pub(crate) fn get<E: 'static>(&self) -> Option<&E> {
        self.0.as_deref()?.downcast_ref()
    }
}

impl PartialEq for Cause {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Cause {}
