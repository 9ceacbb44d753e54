//! What the pages of a run and of a sweep share. `maud` escapes all text, so users' names stay text.

use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::measure::table::Cell;

/// A table on the page has so many rows at most. Its file has them all.
const MOST_ROWS: usize = 200;
/// The page can load nothing, whatever it may hold.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/// As `48.2 s`, `3 min 05 s` or `1 h 02 min`.
pub fn duration(seconds: f64) -> String {
    let whole = seconds.round() as u64;
    match whole {
        0..100 => format!("{seconds:.1} s"),
        100..7200 => format!("{} min {:02} s", whole / 60, whole % 60),
        _ => format!("{} h {:02} min", whole / 3600, whole / 60 % 60),
    }
}

pub fn page(title: &str, subtitle: &str, body: Markup) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy" content=(POLICY);
                meta name="generator" content=(format!("Sidestep {}, report format 1", env!("CARGO_PKG_VERSION")));
                title { (title) }
                style { (PreEscaped(include_str!("page.css"))) }
            }
            body {
                header { h1 { (title) } p.aside { (subtitle) } }
                (body)
            }
        }
    };
    page.into_string()
}

/// `figures` are values, each with what it is.
pub fn answer(sentence: &str, is_good: bool, figures: &[(String, String)]) -> Markup {
    html! {
        section #answer {
            p.answer.bad[!is_good] { (sentence) }
            div.figures { @for (value, what) in figures { div { b { (value) } span { (what) } } } }
        }
    }
}

pub fn warnings(warnings: &[String]) -> Markup {
    html! {
        @if !warnings.is_empty() {
            section #warnings { h2 { "Warnings" } ul.warnings { @for warning in warnings { li { (warning) } } } }
        }
    }
}

/// Columns with no title, or with nothing in them, are left out. `file` is where all the rows are.
pub fn table(titles: &[&str], rows: &[Vec<Cell>], file: &str) -> Markup {
    let has_content =
        |column: &usize| !titles[*column].is_empty() && rows.iter().any(|row| !row[*column].to_string().is_empty());
    let shown: Vec<usize> = (0..titles.len()).filter(has_content).collect();
    let is_number = |column: usize| rows.iter().any(|row| matches!(row[column], Cell::Number(..)));
    html! {
        div.scroll { table {
            thead { tr { @for &column in &shown { th.number[is_number(column)] { (titles[column]) } } } }
            tbody {
                @for row in rows.iter().take(MOST_ROWS) {
                    tr { @for &column in &shown { td.number[matches!(row[column], Cell::Number(..))] { (row[column].to_string()) } } }
                }
            }
        } }
        @if rows.len() > MOST_ROWS {
            p.aside { "These are the first " (MOST_ROWS) " of " (rows.len()) " rows. " (file) " has them all." }
        }
    }
}

/// Names and values, and then the scenes as they were run, each under its name.
pub fn inputs(facts: &[(String, String)], scenes: &[(String, String)]) -> Markup {
    html! {
        section #inputs {
            h2 { "Inputs" }
            table.facts { @for (name, value) in facts { tr { th { (name) } td { (value) } } } }
            @for (name, text) in scenes { details { summary { "The scene " (name) ", as it was run" } pre { (text) } } }
            p.aside { "Sidestep is not validated for safety assessments. Check its results against a hand calculation." }
        }
    }
}
