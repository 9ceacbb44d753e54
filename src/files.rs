//! Reading text as people save it, and writing files whole or not at all.

use std::fs;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use tempfile::NamedTempFile;

use crate::error::{At, Error, Result, fail, first_of};

pub const MAX_FILE_BYTES: u64 = 1 << 30;

pub fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let file = fs::File::open(path).at(path.display())?;
    let stated = file.metadata().map_or(0, |metadata| metadata.len());
    // A pipe or a device states no size.
    if stated > MAX_FILE_BYTES
        || file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).at(path.display())? as u64 > MAX_FILE_BYTES
    {
        fail!("{}: the file is larger than the limit of 1 GiB", path.display());
    }
    Ok(bytes)
}

/// Reads UTF-8, UTF-16 or Windows-1252, with any kind of line ending.
pub fn read_text(path: &Path) -> Result<String> {
    Ok(text_of(read_bytes(path)?, WINDOWS_1252))
}

/// `code_page` is for what is neither UTF-8 nor UTF-16.
pub fn text_of(bytes: Vec<u8>, code_page: &'static Encoding) -> String {
    let text = decode(bytes, code_page);
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

fn decode(bytes: Vec<u8>, code_page: &'static Encoding) -> String {
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding);
    let wide = match bytes[..] {
        [1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    };
    match marked.or(wide) {
        Some(encoding) => encoding.decode(&bytes).0.into_owned(),
        None => String::from_utf8(bytes).unwrap_or_else(|error| code_page.decode(error.as_bytes()).0.into_owned()),
    }
}

/// The file's extension in lower case, or an empty string.
pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Refuses an output that is one of the inputs.
pub fn protect_inputs(output: &Path, inputs: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<()> {
    let Ok(target) = output.canonicalize() else { return Ok(()) };
    if inputs.into_iter().any(|input| input.as_ref().canonicalize().is_ok_and(|input| input == target)) {
        fail!("{}: this file is an input, and would be overwritten", output.display(); "choose another name");
    }
    Ok(())
}

/// A file that takes its name only when it is complete. Dropping it leaves any earlier file as it was.
pub struct Draft {
    file: NamedTempFile,
    target: PathBuf,
    /// The target or, if that is a link, the file behind it.
    home: PathBuf,
}

impl Draft {
    pub fn new(target: &Path) -> Result<Self> {
        let earlier = target.metadata().ok();
        match &earlier {
            Some(earlier) if earlier.is_dir() => fail!("{}: this is a folder, not a file", target.display()),
            Some(earlier) if !earlier.is_file() => {
                fail!("{}: this is a device or a pipe, not a file", target.display())
            }
            // Renaming would replace it all the same.
            Some(earlier) if earlier.permissions().readonly() => fail!("{}: this file is read-only", target.display()),
            _ => {}
        }
        let home = if target.is_symlink() { target.canonicalize().at(target.display())? } else { target.to_owned() };
        let folder = home.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        fs::create_dir_all(folder).at(folder.display())?;
        // Opened by hand, so that the file gets ordinary permissions rather than private ones.
        let open = |path: &Path| fs::File::options().write(true).create_new(true).open(path);
        let file =
            tempfile::Builder::new().prefix(".sidestep-").suffix(".part").make_in(folder, open).at(target.display())?;
        if let Some(earlier) = earlier {
            // Not every file system has permissions to keep.
            let _ = file.as_file().set_permissions(earlier.permissions());
        }
        Ok(Self { file, target: target.to_owned(), home })
    }

    /// Where the unfinished content is, for writers that need a name.
    pub fn path(&self) -> &Path {
        self.file.path()
    }

    pub fn handle(&self) -> Result<fs::File> {
        self.file.as_file().try_clone().at(self.target.display())
    }

    pub fn target(&self) -> &Path {
        &self.target
    }

    pub fn finish(self) -> Result<()> {
        self.file.as_file().sync_all().at(self.target.display())?;
        let Err(refusal) = self.file.persist(&self.home) else { return Ok(()) };
        let kept = keep_beside(refusal.file.path(), &self.home);
        Err(refused(&self.target, &refusal.error, Vec::from_iter(kept)))
    }
}

/// Windows does not replace a file that another program has open, and the work must not be lost for that.
fn keep_beside(new: &Path, home: &Path) -> Option<PathBuf> {
    let extension = home.extension().unwrap_or_default().to_string_lossy();
    let other = free_name(|number| home.with_extension(format!("new-{number}.{extension}")));
    fs::rename(new, &other).ok().map(|()| other)
}

fn refused(target: &Path, cause: &std::io::Error, kept: Vec<PathBuf>) -> Error {
    let error = Error::new(format_args!("{}: {cause}", target.display()));
    let names = first_of(kept.iter().map(|path| path.display()), 3);
    match kept.len() {
        0 => error,
        1 => error.with_hint(format_args!("if another program has it open, close it. The new file is {names}")),
        _ => error.with_hint(format_args!("if another program has it open, close it. The new files are {names}")),
    }
}

/// Puts all the files that `write` makes into a folder, or none of them. Other files there stay.
pub fn write_together<T>(folder: &Path, write: impl FnOnce(&Path) -> Result<T>) -> Result<T> {
    fs::create_dir_all(folder).at(folder.display())?;
    let hidden =
        || tempfile::Builder::new().prefix(".sidestep-").suffix(".part").tempdir_in(folder).at(folder.display());
    let staging = hidden()?;
    let earlier = hidden()?;
    let outcome = write(staging.path()).map_err(|error| error.in_place_of(staging.path(), folder))?;
    let mut drafts = Vec::new();
    for entry in staging.path().read_dir().at(folder.display())? {
        let name = entry.at(folder.display())?.file_name();
        let draft = Draft::new(&folder.join(&name))?;
        let copy = |mut new: fs::File| {
            std::io::copy(&mut new, &mut draft.file.as_file()).and_then(|_| draft.file.as_file().sync_all())
        };
        fs::File::open(staging.path().join(&name)).and_then(copy).at(draft.target.display())?;
        drafts.push(draft);
    }
    finish_together(&drafts, earlier.path())?;
    Ok(outcome)
}

/// If one file cannot be replaced, all stay as they were, and each new one is kept beside its name.
fn finish_together(drafts: &[Draft], backups: &Path) -> Result<()> {
    let backup = |index: usize| backups.join(index.to_string());
    for (index, Draft { file, target, home }) in drafts.iter().enumerate() {
        let back_up = || fs::hard_link(home, backup(index)).or_else(|_| fs::copy(home, backup(index)).map(drop));
        let backed_up = if home.exists() { back_up() } else { Ok(()) };
        let Err(cause) = backed_up.and_then(|()| fs::rename(file.path(), home)) else { continue };
        let mut kept = Vec::new();
        for (placed, Draft { home, .. }) in drafts[..index].iter().enumerate() {
            kept.extend(keep_beside(home, home));
            // A file that was not there has no backup, and what else fails here could not be mended anyhow.
            let _ = fs::rename(backup(placed), home).or_else(|_| fs::copy(backup(placed), home).map(drop));
        }
        kept.extend(drafts[index..].iter().filter_map(|draft| keep_beside(draft.path(), &draft.home)));
        return Err(refused(target, &cause, kept));
    }
    Ok(())
}

/// Refuses an output that cannot be written, so that long work is not done in vain.
pub fn check_writable(path: &Path) -> Result<()> {
    Draft::new(path).map(drop)
}

pub fn write_whole(path: &Path, content: &[u8]) -> Result<()> {
    let draft = Draft::new(path)?;
    draft.handle()?.write_all(content).at(path.display())?;
    draft.finish()
}

/// The first of the numbered names that no file has yet.
pub fn free_name(numbered: impl Fn(u32) -> PathBuf) -> PathBuf {
    (1..).map(numbered).find(|path| !path.exists()).expect("there are more numbers than files")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn files_that_cannot_all_be_replaced_stay_and_the_new_ones_are_kept() {
        let folder = tempfile::tempdir().unwrap();
        let backups = tempfile::tempdir().unwrap();
        let path = |name: &str| folder.path().join(name);
        fs::write(path("a.csv"), "old").unwrap();
        let drafts = ["a.csv", "b.csv", "c.csv", "d.csv"].map(|name| {
            let draft = Draft::new(&path(name)).unwrap();
            draft.handle().unwrap().write_all(name.as_bytes()).unwrap();
            draft
        });
        // No system puts a file in the place of a folder.
        fs::create_dir(path("c.csv")).unwrap();
        let message = finish_together(&drafts, backups.path()).unwrap_err().to_string();
        assert!(message.contains("c.csv") && message.contains("a.new-1.csv"), "{message}");
        assert_eq!(fs::read_to_string(path("a.csv")).unwrap(), "old");
        assert!(!path("b.csv").exists() && !path("d.csv").exists());
        for name in ["a", "b", "c", "d"] {
            assert_eq!(fs::read_to_string(path(&format!("{name}.new-1.csv"))).unwrap(), format!("{name}.csv"));
        }
    }
}
