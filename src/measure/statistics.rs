//! Means over seeds, and how far to trust them.

use super::walks::mean;

/// Student's t at 97.5%, for 1 to 10 degrees of freedom.
const T_TABLE: [f64; 10] = [12.7062, 4.3027, 3.1824, 2.7764, 2.5706, 2.4469, 2.3646, 2.3060, 2.2622, 2.2281];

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
    fn intervals_agree_with_printed_tables() {
        assert!((margin(&[1.0, 2.0, 3.0]).unwrap() - 2.484).abs() < 1e-3);
        assert!((t_quantile(11) - 2.201).abs() < 1e-3 && (t_quantile(60) - 2.000).abs() < 1e-3);
        assert_eq!(margin(&[1.0]), None);
    }
}
