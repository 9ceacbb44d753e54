//! A temporary folder in which to run the program.

use std::path::PathBuf;
use std::process::{Command, Output, Stdio};
use std::time::Duration;

use serde_json::Value;
use tempfile::TempDir;

pub struct Folder(TempDir);

#[derive(Debug)]
pub struct Row(std::collections::BTreeMap<String, String>);

impl Row {
    pub fn text(&self, column: &str) -> &str {
        &self.0[column]
    }

    #[track_caller]
    pub fn number(&self, column: &str) -> f64 {
        self.text(column).parse().unwrap_or_else(|_| panic!("{column} in {self:?}"))
    }
}

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// With a `scene.ron` of these fields.
    pub fn with_scene(fields: &str) -> Self {
        let folder = Self::new();
        folder.write("scene.ron", format!("Scene(version: 1, {fields})"));
        folder
    }

    pub fn picture(&self, name: &str) -> image::RgbImage {
        image::open(self.path(name)).unwrap().into_rgb8()
    }

    /// The length of a video.
    #[cfg(feature = "viewer")]
    pub fn seconds_of(&self, name: &str) -> f64 {
        let mut probe = Command::new("ffprobe");
        probe.args(["-v", "error", "-show_entries", "format=duration", "-of", "csv=p=0"]).arg(self.path(name));
        String::from_utf8(probe.output().expect("ffprobe is installed").stdout).unwrap().trim().parse().unwrap()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    /// A CSV file, row by row and by the titles of its columns.
    pub fn rows(&self, name: &str) -> Vec<Row> {
        csv::Reader::from_path(self.path(name)).unwrap().deserialize().map(|row| Row(row.unwrap())).collect()
    }

    /// The one row that has all these cells.
    #[track_caller]
    pub fn row(&self, name: &str, cells: &[(&str, &str)]) -> Row {
        let mut rows = self.rows(name);
        rows.retain(|row| cells.iter().all(|(column, cell)| row.text(column) == *cell));
        assert_eq!(rows.len(), 1, "{cells:?} in {}", self.read(name));
        rows.remove(0)
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_sidestep"));
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command
            .env("XDG_CONFIG_HOME", self.0.path())
            .env("XDG_DATA_HOME", self.0.path())
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY");
        // A shell starts a job in the background with Ctrl-C ignored, and the program would keep to that.
        #[cfg(unix)]
        unsafe {
            std::os::unix::process::CommandExt::pre_exec(&mut command, || {
                libc::signal(libc::SIGINT, libc::SIG_DFL);
                Ok(())
            });
        }
        command
    }

    #[track_caller]
    fn succeed(&self, arguments: &str) -> Output {
        let output = self.command(arguments).output().unwrap();
        assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
        output
    }

    /// What a command that succeeds prints.
    #[track_caller]
    pub fn run(&self, arguments: &str) -> String {
        String::from_utf8(self.succeed(arguments).stdout).unwrap()
    }

    pub fn json(&self, arguments: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{arguments} --json"))).unwrap()
    }

    /// Starts a command, and kills it once the file `progress` has more than three lines.
    pub fn kill_midway(&self, arguments: &str, progress: &str) {
        let mut child = self.command(arguments).stderr(Stdio::null()).spawn().unwrap();
        let has_progress = || std::fs::read_to_string(self.path(progress)).is_ok_and(|text| text.lines().count() > 3);
        while !has_progress() && child.try_wait().unwrap().is_none() {
            std::thread::sleep(Duration::from_millis(2));
        }
        child.kill().and_then(|()| child.wait()).unwrap();
    }

    /// What a command that succeeds says on standard error.
    pub fn remarks(&self, arguments: &str) -> String {
        String::from_utf8(self.succeed(arguments).stderr).unwrap()
    }

    pub fn coefficient_names(&self) -> Vec<String> {
        sidestep::Profile::default().save(self.path("all.ron")).unwrap();
        self.read("all.ron").split('"').skip(1).step_by(2).map(String::from).collect()
    }

    /// The command must fail tidily, with all these words in its message.
    #[track_caller]
    pub fn refuses(&self, arguments: &str, words: &[&str]) {
        let output = self.command(arguments).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(matches!(output.status.code(), Some(1 | 2)) && !message.contains("panicked"), "{arguments}: {message}");
        assert!(words.iter().all(|word| message.contains(word)), "{arguments}: wanted {words:?} in {message}");
    }
}
