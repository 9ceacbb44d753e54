//! Numbers and clock times, as people write them in cells.

use crate::error::{Result, fail};

const DAY: f64 = 86_400.0;

/// What a number shows of its decimal mark.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    None,
    Decimal(char),
    /// As in `1,200`, where it may part thousands.
    Doubtful(char),
}

fn is_grouped(whole: &str, marks: &[char]) -> bool {
    let mut groups = whole.trim_start_matches(['-', '+', '−']).split(marks);
    let is_digits = |group: &str| group.bytes().all(|letter| letter.is_ascii_digit());
    groups.next().is_some_and(|first| (1..=3).contains(&first.len()) && !first.starts_with('0') && is_digits(first))
        && groups.all(|group| group.len() == 3 && is_digits(group))
}

fn other_mark(mark: char) -> char {
    if mark == '.' { ',' } else { '.' }
}

pub fn mark_of(cell: &str) -> Mark {
    let Some(last) = cell.chars().rfind(|letter| ".,".contains(*letter)) else { return Mark::None };
    match (is_grouped(cell, &[last]), cell.matches(last).count()) {
        (true, 1) => Mark::Doubtful(last),
        (true, _) => Mark::Decimal(other_mark(last)),
        (false, _) => Mark::Decimal(last),
    }
}

pub fn number(cell: &str, decimal: char) -> Option<f64> {
    let plain = cell.parse().ok().filter(|_| decimal == '.').or_else(|| {
        let marks = [other_mark(decimal), ' ', '\u{a0}', '\u{202f}', '\'', '’'];
        let (whole, fraction) = cell.split_once(decimal).unwrap_or((cell, ""));
        let whole = if is_grouped(whole, &marks) { whole.replace(marks, "") } else { whole.to_owned() };
        format!("{whole}{}{fraction}", if fraction.is_empty() { "" } else { "." }).replace('−', "-").parse().ok()
    });
    plain.filter(|number: &f64| number.is_finite())
}

/// Days since the year 0, of `2026-03-01` or `01.03.2026`. Nothing tells whether `01/03/2026` is in March.
fn days(date: &str) -> Option<f64> {
    let parts: Vec<u16> = date.split(['-', '.', '/']).map(|part| part.parse::<u16>().ok()).collect::<Option<_>>()?;
    let [year, month, day] = match parts[..] {
        [year @ 1000..=9999, month @ 1..=12, day @ 1..=31] => [year, month, day],
        [day @ 1..=31, month @ 1..=12, year @ 1000..=9999] if date.contains('.') => [year, month, day],
        _ => return None,
    }
    .map(u32::from);
    // Counted from March, so that a leap day comes last.
    let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
    Some(f64::from(365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day))
}

/// The seconds of `8:05`, `08:05:30.5`, `8:05 pm` or `2026-03-01 08:05`.
pub fn clock_time(cell: &str, starts_with_minutes: bool) -> Result<f64> {
    let text = cell.to_lowercase().replace(',', ".");
    let half_day = ["am", "pm"].into_iter().position(|half| text.ends_with(half));
    let text = text.trim_end_matches(['a', 'p', 'm', 'z']).trim_end();
    let (date, time) = text.rsplit_once(['t', ' ']).map_or((Some(0.0), text), |(date, time)| (days(date.trim()), time));
    let part = |part: &str| part.parse().ok().filter(|number: &f64| (0.0..1e4).contains(number));
    let parts: Option<Vec<f64>> = time.split(':').map(part).collect();
    let parts = match parts.as_deref() {
        Some(&[minutes, seconds]) if starts_with_minutes || seconds.fract() > 0.0 => Some([0.0, minutes, seconds]),
        Some(&[hours, minutes]) if minutes < 60.0 => Some([hours, minutes, 0.0]),
        Some(&[hours, minutes, seconds]) if minutes < 60.0 => Some([hours, minutes, seconds]),
        _ => None,
    };
    let is_sound = |[hours, _, seconds]: &[f64; 3]| *seconds < 60.0 && (half_day.is_none() || *hours <= 12.0);
    let Some((days, [hours, minutes, seconds])) = date.zip(parts.filter(is_sound)) else {
        fail!("`{cell}` is no time"; "write it like 08:05:30 or 2026-03-01 08:05:30")
    };
    let hours = half_day.map_or(hours, |half| hours % 12.0 + 12.0 * half as f64);
    Ok(days * DAY + hours * 3600.0 + minutes * 60.0 + seconds)
}

/// Makes clock times seconds from `start`, which becomes the earliest of them unless it is earlier.
/// Times that begin in the hour after 0:00 are taken to have elapsed since then.
pub fn count_from(start: &mut Option<f64>, times: &mut [f64]) {
    let is_night = |time: &f64| *time < DAY && !(4.0 * 3600.0..20.0 * 3600.0).contains(time);
    if times.iter().chain(&*start).all(is_night) && times.iter().chain(&*start).any(|time| *time > DAY / 2.0) {
        times.iter_mut().filter(|time| **time < DAY / 2.0).for_each(|time| *time += DAY);
    }
    let earliest = times.iter().chain(&*start).copied().fold(f64::INFINITY, f64::min);
    let start = *start.insert(if earliest < 3600.0 { 0.0 } else { earliest });
    times.iter_mut().for_each(|time| *time -= start);
}

pub fn clock_in_words(seconds: f64) -> String {
    let whole = (seconds % DAY) as u32;
    format!("{:02}:{:02}:{:02}", whole / 3600, whole / 60 % 60, whole % 60)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_read_by_their_own_marks() {
        for (cell, value) in [
            ("1,200.5", 1200.5),
            ("1.200,5", 1200.5),
            ("1 200,5", 1200.5),
            ("1,200,000", 1.2e6),
            ("−0,125", -0.125),
            ("1,5e2", 150.0),
        ] {
            let Mark::Decimal(mark) = mark_of(cell) else { panic!("{cell}") };
            assert_eq!(number(cell, mark), Some(value));
        }
        assert_eq!(mark_of("-1,200"), Mark::Doubtful(','));
        assert_eq!(["1,2.5", "1 2", "nan", "1.2.3"].map(|cell| number(cell, '.')), [None; 4]);
    }

    #[test]
    fn clock_times_count_across_noon_midnight_and_months() {
        for cells in [["11:59 AM", "12:01 pm"], ["23:59", "00:01"], ["2024-02-29T23:59:00Z", "01.03.2024 0:01"]] {
            let mut times = cells.map(|cell| clock_time(cell, false).unwrap());
            count_from(&mut None, &mut times);
            assert_eq!(times, [0.0, 120.0]);
        }
        assert_eq!(clock_time("1:30", true), Ok(90.0));
        assert!(["8:61", "01/03/2026 8:00", "-1:00", "13:00 pm"].iter().all(|cell| clock_time(cell, false).is_err()));
    }
}
