//! A run's measurements as a folder: one page to hand over, and tables and pictures to work with.

mod answer;
pub mod charts;
mod drawings;
pub mod html;
mod page;
mod pictures;
mod survey_tables;
mod tables;

use std::path::{Path, PathBuf};

pub use answer::Account;

use super::measurements::Measurements;
use crate::error::{Result, fail};
use crate::files;
use crate::scene::Scene;

pub const PAGE: &str = "report.html";

pub fn paths(folder: &Path) -> Vec<PathBuf> {
    let names = [PAGE].into_iter().chain(tables::FILES).chain(survey_tables::FILES).chain(pictures::FILES);
    names.map(|name| folder.join(name)).collect()
}

pub fn write(folder: &Path, scene: &Scene, measurements: &Measurements, account: &Account) -> Result<()> {
    let Some(survey) = &measurements.survey else {
        fail!("{}: too little was measured for a report", folder.display())
    };
    files::write_together(folder, |folder| {
        let texts = || {
            tables::write(folder, scene, measurements, &account.totals)?;
            let congestion = survey.congestion();
            survey_tables::write(folder, scene, measurements, survey, &congestion)?;
            files::write_whole(
                &folder.join(PAGE),
                page::of(scene, measurements, survey, &congestion, account).as_bytes(),
            )
        };
        let (texts, pictures) = rayon::join(texts, || pictures::write(folder, scene, measurements, survey));
        texts.and(pictures)
    })
}
