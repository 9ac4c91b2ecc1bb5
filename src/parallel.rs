//! Shares work and data between threads.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Maps `0..count` on every thread of the pool, costliest item first, so that no thread is left
/// alone with a large one at the end. Each thread has one state. Results come in index order.
pub(crate) fn map_costliest_first<State, Output: Send>(
    count: usize,
    cost: impl Fn(usize) -> u64,
    new_state: impl Fn() -> State + Sync,
    work: impl Fn(&mut State, usize) -> Output + Sync,
) -> Vec<Output> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by_cached_key(|&index| std::cmp::Reverse(cost(index)));
    let next = AtomicUsize::new(0);
    let by_thread = rayon::broadcast(|_| {
        let mut state = new_state();
        let take = || order.get(next.fetch_add(1, Ordering::Relaxed));
        std::iter::from_fn(take).map(|&index| (index, work(&mut state, index))).collect::<Vec<_>>()
    });
    let mut results: Vec<_> = by_thread.into_iter().flatten().collect();
    results.sort_unstable_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, output)| output).collect()
}

/// A thread that panicked with the lock has been reported already, so the others go on.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Cuts a slice into consecutive pieces of the given lengths.
pub(crate) fn split_lengths<T>(
    mut slice: &mut [T],
    lengths: impl Iterator<Item = usize>,
) -> Vec<&mut [T]> {
    lengths.filter_map(|length| slice.split_off_mut(..length)).collect()
}
