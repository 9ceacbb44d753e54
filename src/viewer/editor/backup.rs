//! A copy of unsaved work, which outlives a crash.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use crate::error::{At, Result};
use crate::files;
use crate::open::resolve;
use crate::scene::{Scene, Source};

fn folder() -> PathBuf {
    dirs::data_local_dir().unwrap_or_default().join("sidestep").join("unsaved")
}

/// A running window holds a lock beside its copy, which the system lets go of however the window ends.
fn lock(copy: &Path) -> Option<File> {
    File::create(copy.with_extension("lock")).ok().filter(|file| file.try_lock().is_ok())
}

#[derive(Default)]
pub struct Backup(Option<(PathBuf, Option<File>)>);

impl Backup {
    pub fn keep(&mut self, source: &Source) -> Result<()> {
        fs::create_dir_all(folder()).at(folder().display())?;
        let (copy, _) = self.0.get_or_insert_with(|| {
            let copy = files::free_name(|number| folder().join(format!("{}-{number}.ron", std::process::id())));
            (copy.clone(), lock(&copy))
        });
        files::write_whole(copy, source.text_for(copy)?.as_bytes())
            .at("the change is made, but no copy could be kept against a crash")
    }

    pub fn clear(&mut self) {
        if let Some((copy, _)) = self.0.take() {
            // At worst, the copy is offered at the next start.
            let _ = LeftBackup(copy).discard();
        }
    }
}

/// The copy of a window that is gone.
#[derive(Clone)]
pub struct LeftBackup(pub PathBuf);

impl LeftBackup {
    pub fn find() -> Option<Self> {
        let paths = folder().read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        paths.filter(|path| files::extension(path) == "ron").find(|path| lock(path).is_some()).map(Self)
    }

    pub fn scene(&self) -> Result<Scene> {
        resolve(Source::parse(&files::read_text(&self.0)?, "the recovered scene")?)
    }

    pub fn discard(&self) -> Result<()> {
        fs::remove_file(&self.0).and(fs::remove_file(self.0.with_extension("lock"))).at(self.0.display())
    }
}
