//! Limits on one parse, and the meter that enforces them.

#[cfg(not(target_has_atomic = "ptr"))]
use alloc::boxed::Box as Shared;
#[cfg(target_has_atomic = "ptr")]
use alloc::sync::Arc as Shared;
use core::panic::AssertUnwindSafe;

/// How much one call may spend. Exceeding a limit is an `Error` that names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// Steps of work, each about 30 nanoseconds. The default is 2³².
    pub work: u64,
    /// Bytes of chart and forest. The default is 2 GiB. Indices are 32 bits wide, so values
    /// above 16 GiB count as 16 GiB.
    pub memory: usize,
}

impl Limits {
    pub const DEFAULT: Self = Self { work: 1 << 32, memory: 1 << 31 };
}

impl Default for Limits {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// Why an engine gave up.
#[derive(Clone, Copy, Debug)]
pub enum Stop {
    /// It exceeded [`Limits::work`].
    Work,
    /// It exceeded [`Limits::memory`].
    Memory,
    /// The caller cancelled the parse.
    Cancelled,
}

type Cancel = dyn Fn() -> bool + Send + Sync;

/// The limits and the cancellation callback. A parser hands them on to its forests.
#[derive(Default)]
pub struct Budget {
    pub limits: Limits,
    cancel: Option<AssertUnwindSafe<Shared<Cancel>>>,
}

impl Budget {
    /// For work that an earlier call has shown to be linear.
    #[inline]
    pub fn unlimited() -> Self {
        Self { limits: Limits { work: u64::MAX, memory: usize::MAX }, cancel: None }
    }

    pub fn cancel_when(&mut self, cancelled: impl Fn() -> bool + Send + Sync + 'static) {
        self.cancel = Some(AssertUnwindSafe(Shared::new(cancelled)));
    }

    /// Copies the budget. Without atomics the callback cannot be shared, and the copy has none.
    pub fn duplicate(&self) -> Self {
        #[cfg(target_has_atomic = "ptr")]
        let cancel = self.cancel.as_ref().map(|cancel| AssertUnwindSafe(Shared::clone(cancel)));
        #[cfg(not(target_has_atomic = "ptr"))]
        let cancel = None;
        Self { limits: self.limits, cancel }
    }

    pub fn meter(&self) -> Meter<'_> {
        let cancel = self.cancel.as_ref().map(|cancel| &*cancel.0);
        Meter { work: 0, next_check: 0, limits: self.limits, cancel, held: 0 }
    }
}

/// Counts the work of one call, and checks the limits every few thousand steps.
pub struct Meter<'a> {
    pub work: u64,
    next_check: u64,
    limits: Limits,
    cancel: Option<&'a Cancel>,
    /// Bytes held outside the engine that is running.
    pub held: u64,
}

impl Meter<'_> {
    const INTERVAL: u64 = 4096;
    const MAX_MEMORY: u64 = 16 << 30;

    /// Adds work. `bytes` gives the memory in use, and is called only when the limits are checked.
    #[inline(always)]
    pub fn spend(&mut self, work: u64, bytes: impl FnOnce() -> u64) -> Result<(), Stop> {
        self.work += work;
        if self.work < self.next_check { Ok(()) } else { self.check(bytes()) }
    }

    /// Checks the limits and cancellation now, given that the engine uses `bytes`.
    #[cold]
    pub fn check(&mut self, bytes: u64) -> Result<(), Stop> {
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

    /// A copy of this meter. Work that is spent on the copy is not charged to the original.
    #[inline]
    pub fn fork(&self) -> Self {
        Self { ..*self }
    }

    /// Runs a task while `bytes` more are held, and then also releases what it added to `held`.
    #[inline]
    pub fn holding<T>(&mut self, bytes: u64, task: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.held;
        self.held += bytes;
        let result = task(self);
        self.held = before;
        result
    }

    /// The bytes that the running engine may hold.
    pub fn room(&self) -> u64 {
        (self.limits.memory as u64).min(Self::MAX_MEMORY).saturating_sub(self.held)
    }
}

/// The bytes that a vector grown by doubling holds, counting a doubling that is about to happen.
/// It goes by length and not capacity, so a reused parser stops exactly where a new one does.
pub fn footprint<T>(items: &[T]) -> u64 {
    let len = items.len() as u64;
    (len + len / 32).next_power_of_two() * size_of::<T>() as u64
}

#[test]
fn the_work_limit_is_exact() {
    let mut budget = Budget::default();
    budget.limits.work = 10_000;
    let mut meter = budget.meter();
    assert!((0..10_000).all(|_| meter.spend(1, || 0).is_ok()));
    assert!(matches!(meter.spend(1, || 0), Err(Stop::Work)));
}

#[test]
fn held_bytes_count() {
    let mut budget = Budget::default();
    budget.limits.memory = 100;
    assert!(budget.meter().holding(60, |meter| meter.check(40)).is_ok());
    assert!(matches!(budget.meter().holding(60, |meter| meter.check(41)), Err(Stop::Memory)));
}
