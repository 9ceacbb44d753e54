//! Reading text as people save it, and writing files whole or not at all.

use std::fs;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use tempfile::NamedTempFile;

use crate::error::{At, Result, fail};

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
        // Windows does not replace a file that another program has open, and the work must not be lost for that.
        let extension = self.home.extension().unwrap_or_default().to_string_lossy();
        let other = free_name(|number| self.home.with_extension(format!("new-{number}.{extension}")));
        let (target, cause) = (self.target.display(), refusal.error);
        match refusal.file.persist_noclobber(&other) {
            Ok(_) => {
                fail!("{target}: {cause}"; "if another program has it open, close it. The new file is {}", other.display())
            }
            Err(_) => fail!("{target}: {cause}"),
        }
    }
}

/// Puts all the files that `write` makes into a folder, or none of them. Other files there stay.
pub fn write_together<T>(folder: &Path, write: impl FnOnce(&Path) -> Result<T>) -> Result<T> {
    fs::create_dir_all(folder).at(folder.display())?;
    let hidden =
        || tempfile::Builder::new().prefix(".sidestep-").suffix(".part").tempdir_in(folder).at(folder.display());
    let (staging, earlier) = (hidden()?, hidden()?);
    let outcome = write(staging.path()).map_err(|error| error.in_place_of(staging.path(), folder))?;
    let mut drafts = Vec::new();
    for entry in staging.path().read_dir().at(folder.display())? {
        let name = entry.at(folder.display())?.file_name();
        let draft = Draft::new(&folder.join(&name))?;
        let copy = |mut new: fs::File| {
            std::io::copy(&mut new, &mut draft.file.as_file()).and_then(|_| draft.file.as_file().sync_all())
        };
        fs::File::open(staging.path().join(&name)).and_then(copy).at(draft.target.display())?;
        drafts.push((draft, earlier.path().join(name)));
    }
    let mut placed: Vec<(PathBuf, PathBuf)> = Vec::new();
    for (Draft { file, target, home }, kept) in drafts {
        let keep = || fs::hard_link(&home, &kept).or_else(|_| fs::copy(&home, &kept).map(drop));
        if let Err(cause) = if home.exists() { keep() } else { Ok(()) }.and_then(|()| Ok(file.persist(&home)?)) {
            for (home, kept) in placed {
                // What fails here could not be mended anyhow.
                let _ = if kept.exists() {
                    fs::rename(&kept, &home).or_else(|_| fs::copy(&kept, &home).map(drop))
                } else {
                    fs::remove_file(&home)
                };
            }
            return Err(cause).at(target.display());
        }
        placed.push((home, kept));
    }
    Ok(outcome)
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
