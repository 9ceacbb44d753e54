//! Spreads walkers over threads, in ways that give the same result for any number of them.

/// Fewer items than this are not worth waking a thread for.
const GRAIN: usize = 256;

pub fn each<T: Send>(items: impl IntoIterator<Item = T>, work: impl Fn(T) + Sync) {
    let items = items.into_iter();
    if is_for_one_thread(&items, GRAIN) {
        items.for_each(work);
    } else {
        batches(items, GRAIN, |batch| batch.drain(..).for_each(&work));
    }
}

fn is_for_one_thread(items: &impl Iterator, size: usize) -> bool {
    items.size_hint().1.is_some_and(|most| most <= size) || rayon::current_num_threads() == 1
}

/// All batches but the last have this size. The other threads begin while this one is still gathering.
pub fn batches<T: Send>(items: impl IntoIterator<Item = T>, size: usize, work: impl Fn(&mut Vec<T>) + Sync) {
    let items = items.into_iter();
    let work = &work;
    let room = items.size_hint().1.map_or(size, |most| most.min(size));
    let is_alone = is_for_one_thread(&items, size.max(GRAIN));
    let gather = |hand_over: &dyn Fn(&mut Vec<T>)| {
        let mut batch = Vec::with_capacity(room);
        // A query's `for_each` is much quicker than its `next`.
        items.for_each(|item| {
            batch.push(item);
            if batch.len() == size {
                hand_over(&mut batch);
                batch.clear();
            }
        });
        if !batch.is_empty() {
            work(&mut batch);
        }
    };
    if is_alone {
        return gather(work);
    }
    rayon::in_place_scope(|scope| {
        gather(&|batch| {
            let mut full = std::mem::replace(batch, Vec::with_capacity(size));
            scope.spawn(move |_| work(&mut full));
        })
    });
}
