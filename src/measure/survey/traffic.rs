//! Those who passed one opening in one direction, and the flows that they made.

/// The peak flow is that of the busiest so many seconds.
pub const PEAK_SECONDS: f32 = 10.0;
/// A loaded flow needs so many people who queued, each for at least so many seconds, and this share of all who passed.
const LEAST_QUEUEING_SHARE: f32 = 0.05;
const FEWEST_QUEUERS: usize = 8;
const SHORTEST_WAIT: f32 = 2.0;

#[derive(Clone, Copy)]
pub struct Passing {
    pub seconds: f32,
    /// In queues, since the opening before.
    pub waited_seconds: f32,
}

pub struct Traffic {
    pub direction: &'static str,
    /// In order of time.
    pub passings: Vec<Passing>,
}

impl Traffic {
    pub fn add(&mut self, passing: Passing) {
        let place = self.passings.partition_point(|earlier| earlier.seconds <= passing.seconds);
        self.passings.insert(place, passing);
    }

    pub fn first_seconds(&self) -> Option<f64> {
        Some(self.passings.first()?.seconds.into())
    }

    pub fn last_seconds(&self) -> Option<f64> {
        Some(self.passings.last()?.seconds.into())
    }

    /// People a second.
    pub fn peak_flow(&self) -> Option<f64> {
        const ROUNDING: f32 = 0.01;
        let before = |seconds: f32| self.passings.partition_point(|passing| passing.seconds < seconds - ROUNDING);
        let counts =
            self.passings.iter().enumerate().map(|(index, first)| before(first.seconds + PEAK_SECONDS) - index);
        counts.max().map(|most| most as f64 / f64::from(PEAK_SECONDS))
    }

    /// People a second while there was a queue. That is, of those who were waiting when the one before them passed.
    pub fn loaded_flow(&self) -> Option<f64> {
        let headways = self.passings.array_windows().filter_map(|[before, own]| {
            let headway = own.seconds - before.seconds;
            (own.waited_seconds >= headway.max(SHORTEST_WAIT)).then_some(f64::from(headway))
        });
        let (count, seconds) = headways.fold((0, 0.0), |(count, sum), headway| (count + 1, sum + headway));
        let fewest = FEWEST_QUEUERS.max((LEAST_QUEUEING_SHARE * self.passings.len() as f32) as usize);
        (count >= fewest && seconds > 0.0).then(|| count as f64 / seconds)
    }

    pub fn mean_wait(&self) -> Option<f64> {
        self.longest_wait().map(|_| self.waits().sum::<f64>() / self.passings.len() as f64)
    }

    pub fn longest_wait(&self) -> Option<f64> {
        self.waits().reduce(f64::max)
    }

    pub fn waits(&self) -> impl Iterator<Item = f64> {
        self.passings.iter().map(|passing| passing.waited_seconds.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn idle_time_lowers_no_loaded_flow() {
        let mut traffic = Traffic { direction: "east", passings: Vec::new() };
        for (start, index) in [300.0, 0.0].into_iter().flat_map(|start| (0..40).map(move |index| (start, index))) {
            traffic.add(Passing { seconds: start + index as f32 / 2.0, waited_seconds: index as f32 / 2.0 });
        }
        assert_eq!([traffic.loaded_flow(), traffic.peak_flow(), traffic.last_seconds()], [2.0, 2.0, 319.5].map(Some));
    }
}
