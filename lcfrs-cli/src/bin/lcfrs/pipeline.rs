//! Works on the items of a stream in several threads, and hands each result on as soon as those before it are.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// While results of so many bytes wait for an earlier one, no new item is begun.
const MAX_WAITING: usize = 16 << 20;

struct Results<R, F> {
    /// By their places, each with its bytes.
    waiting: BTreeMap<usize, (R, usize)>,
    bytes: usize,
    next: usize,
    take: F,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Each thread calls `new_worker` once. A worker returns a result and its size in bytes.
pub fn run<I, R: Send, W: FnMut(I) -> (R, usize)>(
    threads: usize,
    items: impl Iterator<Item = I> + Send,
    new_worker: impl Fn() -> W + Sync,
    take: impl FnMut(R) + Send,
) {
    let items = Mutex::new(items.fuse().enumerate());
    let (results, has_room) =
        (Mutex::new(Results { waiting: BTreeMap::new(), bytes: 0, next: 0, take }), Condvar::new());
    let work = || {
        let mut worker = new_worker();
        loop {
            let Some((place, item)) = lock(&items).next() else { break };
            let (result, bytes) = worker(item);
            let mut guard = lock(&results);
            let (own, bytes) = (&mut *guard, bytes + 4 * size_of::<R>());
            own.waiting.insert(place, (result, bytes));
            own.bytes += bytes;
            let was_full = own.bytes > MAX_WAITING;
            while let Some((result, bytes)) = own.waiting.remove(&own.next) {
                (own.take)(result);
                (own.bytes, own.next) = (own.bytes - bytes, own.next + 1);
            }
            if was_full {
                has_room.notify_all();
                drop(has_room.wait_while(guard, |it| it.bytes > MAX_WAITING));
            }
        }
    };
    std::thread::scope(|scope| {
        // If the system has no more threads, fewer will do.
        _ = (1..threads)
            .try_for_each(|_| std::thread::Builder::new().spawn_scoped(scope, work).map(drop));
        work();
    });
}
