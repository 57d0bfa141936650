//! Limits on one parse, and the meter that enforces them.

/// How much one call may spend. Passing a limit is an [`Error`](crate::Error) that names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Steps of work, each a few nanoseconds. The default is 2³².
    pub work: u64,
    /// Bytes of chart and forest. The default is 2 GiB. Indices are 32 bits wide, so values
    /// above 16 GiB count as 16 GiB.
    pub memory: usize,
}

impl Limits {
    pub(crate) const DEFAULT: Self = Self { work: 1 << 32, memory: 1 << 31 };
    pub(crate) const NONE: Self = Self { work: u64::MAX, memory: usize::MAX };
}

impl Default for Limits {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// Why an engine gave up.
#[derive(Clone, Copy, Debug)]
pub enum Stop {
    /// It passed [`Limits::work`].
    Work,
    /// It passed [`Limits::memory`].
    Memory,
    /// The caller asked it to.
    Cancelled,
}

pub(crate) type Cancel = dyn Fn() -> bool + Send + Sync;

/// Counts work, and looks at the limits every few thousand steps.
pub(crate) struct Meter<'a> {
    pub(crate) work: u64,
    next_check: u64,
    limits: Limits,
    cancel: Option<&'a Cancel>,
    /// Bytes held outside the engine that is running.
    pub(crate) held: u64,
}

impl<'a> Meter<'a> {
    const INTERVAL: u64 = 4096;
    const MOST_MEMORY: u64 = 16 << 30;

    pub(crate) fn new(limits: Limits, cancel: Option<&'a Cancel>) -> Self {
        Self { work: 0, next_check: 0, limits, cancel, held: 0 }
    }

    /// Adds work. `bytes` is asked now and then for the memory in use.
    #[inline(always)]
    pub(crate) fn spend(&mut self, work: u64, bytes: impl FnOnce() -> u64) -> Result<(), Stop> {
        self.work += work;
        if self.work < self.next_check { Ok(()) } else { self.check(bytes()) }
    }

    /// Fails if `bytes` are too many, or the work so far is too much.
    #[cold]
    pub(crate) fn check(&mut self, bytes: u64) -> Result<(), Stop> {
        self.next_check = (self.work + Self::INTERVAL).min(self.limits.work.saturating_add(1));
        if self.work > self.limits.work {
            Err(Stop::Work)
        } else if bytes > self.room() {
            Err(Stop::Memory)
        } else if self.cancel.is_some_and(|cancel| cancel()) {
            Err(Stop::Cancelled)
        } else {
            Ok(())
        }
    }

    /// The bytes that the running engine may hold.
    pub(crate) fn room(&self) -> u64 {
        (self.limits.memory as u64).min(Self::MOST_MEMORY).saturating_sub(self.held)
    }
}

/// The bytes that a vector grown by doubling holds, counting a doubling that is about to happen.
/// It goes by length and not capacity, so a reused parser stops exactly where a new one does.
pub(crate) fn footprint<T>(items: &[T]) -> u64 {
    let len = items.len() as u64;
    (len + len / 32).next_power_of_two() * size_of::<T>() as u64
}
