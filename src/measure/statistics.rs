//! Means, how far to trust them, and the distance between distributions.

/// Student's t at 97.5%, for 1 to 10 degrees of freedom.
const T_TABLE: [f64; 10] = [12.7062, 4.3027, 3.1824, 2.7764, 2.5706, 2.4469, 2.3646, 2.3060, 2.2622, 2.2281];

pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / f64::max(count, 1.0)
}

pub fn sorted(values: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_unstable_by(f64::total_cmp);
    values
}

/// The area between the cumulative distributions of two sorted samples.
pub fn wasserstein(a: &[f64], b: &[f64]) -> f64 {
    let mut below_a = 0;
    let mut below_b = 0;
    let mut last = 0.0;
    let mut area = 0.0;
    while below_a < a.len() || below_b < b.len() {
        let [next_a, next_b] = [a.get(below_a), b.get(below_b)].map(|next| next.copied().unwrap_or(f64::INFINITY));
        let gap = below_a as f64 / a.len().max(1) as f64 - below_b as f64 / b.len().max(1) as f64;
        area += gap.abs() * (next_a.min(next_b) - last);
        last = next_a.min(next_b);
        *(if next_a <= next_b { &mut below_a } else { &mut below_b }) += 1;
    }
    area
}

/// The mean of each of `count` equal slices of a sorted sample.
pub fn slice_means(values: &[f64], count: usize) -> Vec<f64> {
    let slice = |index: usize| &values[index * values.len() / count..((index + 1) * values.len()).div_ceil(count)];
    (0..count).map(|index| mean(slice(index).iter().copied())).collect()
}

fn t_quantile(freedom: usize) -> f64 {
    // Beyond the table, Fisher's expansion is right to three decimals.
    let inverse = 1.0 / freedom as f64;
    T_TABLE
        .get(freedom - 1)
        .copied()
        .unwrap_or(1.959_964 + inverse * (2.372_27 + inverse * (2.8225 + inverse * 2.5558)))
}

/// Half the width of the 95% confidence interval of the mean. One value has none.
pub fn margin(values: &[f64]) -> Option<f64> {
    let freedom = values.len().checked_sub(1).filter(|freedom| *freedom > 0)?;
    Some(t_quantile(freedom) * deviation(values) / (values.len() as f64).sqrt())
}

/// Of two values or more.
fn deviation(values: &[f64]) -> f64 {
    let centre = mean(values.iter().copied());
    (values.iter().map(|value| (value - centre).powi(2)).sum::<f64>() / (values.len() - 1) as f64).sqrt()
}

/// The least of some sorted values that this share of them do not exceed.
pub fn percentile(sorted: &[f64], share: f64) -> Option<f64> {
    sorted.get(((share * sorted.len() as f64 - 1e-9).ceil() as usize).saturating_sub(1)).copied()
}

/// The standard deviations above the mean of so many normal values that exceed the 95th percentile 97.5% of the time.
fn tolerance_factor(count: usize) -> f64 {
    const FROM_TWO: [f64; 9] = [52.559, 10.927, 6.602, 5.124, 4.385, 3.940, 3.640, 3.424, 3.259];
    let inverse_root = (count as f64).sqrt().recip();
    // Beyond the table, a fit to the noncentral t that is right to 0.3%.
    FROM_TWO
        .get(count - 2)
        .copied()
        .unwrap_or(1.645 + inverse_root * (3.22 + inverse_root * (0.26 + inverse_root * 17.69)))
}

/// The 95% confidence interval of the 95th percentile of sorted values, as two of them, by the binomial distribution.
/// Of fewer than 72, even the highest is too low for the upper end. That is then taken from the normal distribution.
pub fn interval_of_95th(sorted: &[f64]) -> Option<[f64; 2]> {
    const SHARE: f64 = 0.95;
    const TAIL: f64 = 0.025;
    let count = Some(sorted.len()).filter(|count| *count > 1)?;
    // The chance that so many or fewer lie below the true percentile.
    let mut logarithm = count as f64 * (1.0 - SHARE).ln();
    let mut sum = 0.0;
    let mut chances = Vec::new();
    for below in 0..count {
        sum += logarithm.exp();
        chances.push(sum);
        logarithm += ((count - below) as f64 / (below + 1) as f64 * SHARE / (1.0 - SHARE)).ln();
    }
    let low = sorted[chances.partition_point(|chance| *chance <= TAIL).saturating_sub(1)];
    let by_normal =
        || (mean(sorted.iter().copied()) + tolerance_factor(count) * deviation(sorted)).max(sorted[count - 1]);
    Some([low, sorted.get(chances.partition_point(|chance| *chance < 1.0 - TAIL)).copied().unwrap_or_else(by_normal)])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_distance_between_distributions_is_the_earth_moved() {
        assert_eq!(wasserstein(&[0.0, 1.0, 3.0], &[5.0, 6.0, 8.0]), 5.0);
        assert_eq!(wasserstein(&[1.0], &[0.0, 4.0]), 2.0);
    }

    #[test]
    fn the_interval_of_the_95th_percentile_holds_it_19_times_in_20() {
        for count in [5, 20, 60, 200] {
            let holds = |seed: &u64| {
                let stream = &mut crate::random::fork(*seed, "percentile", 0);
                let [low, high] =
                    interval_of_95th(&sorted((0..count).map(|_| crate::random::normal(stream).into()))).unwrap();
                (low..high).contains(&1.645)
            };
            assert!((1880..1990).contains(&(0..2000).filter(holds).count()), "{count}");
        }
        let hundred = sorted((1..=100).map(f64::from));
        assert_eq!((percentile(&hundred, 0.95), interval_of_95th(&hundred)), (Some(95.0), Some([90.0, 100.0])));
    }

    #[test]
    fn intervals_agree_with_printed_tables() {
        assert!((margin(&[1.0, 2.0, 3.0]).unwrap() - 2.484).abs() < 1e-3);
        assert!((t_quantile(11) - 2.201).abs() < 1e-3 && (t_quantile(60) - 2.000).abs() < 1e-3);
        assert_eq!(margin(&[1.0]), None);
    }
}
