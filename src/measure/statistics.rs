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
    let centre = mean(values.iter().copied());
    let variance = values.iter().map(|value| (value - centre).powi(2)).sum::<f64>() / freedom as f64;
    Some(t_quantile(freedom) * (variance / values.len() as f64).sqrt())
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
    fn intervals_agree_with_printed_tables() {
        assert!((margin(&[1.0, 2.0, 3.0]).unwrap() - 2.484).abs() < 1e-3);
        assert!((t_quantile(11) - 2.201).abs() < 1e-3 && (t_quantile(60) - 2.000).abs() < 1e-3);
        assert_eq!(margin(&[1.0]), None);
    }
}
