//! Nothing is lost: a write that fails or is interrupted leaves the earlier file whole.

use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::time::Duration;

use crate::support::Folder;

const FILM: &str = "record door --size 320x180 --graphics light";

/// The sizes of the files that are still being written.
fn drafts(folder: &Folder) -> Vec<u64> {
    let entries = folder.path("").read_dir().unwrap().flatten();
    let drafts = entries.filter(|entry| entry.file_name().to_string_lossy().ends_with(".part"));
    drafts.filter_map(|entry| Some(entry.metadata().ok()?.len())).collect()
}

/// A limit on the size of files fails a write as a full disk does.
#[track_caller]
fn fails_on_a_full_disk(folder: &Folder, arguments: &str, name: &str) {
    let script = format!("trap '' XFSZ; ulimit -f 4; exec \"$0\" {arguments}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_sidestep")]).env("MESA_SHADER_CACHE_DISABLE", "true");
    let output = shell.current_dir(folder.path("")).output().unwrap();
    assert!(output.status.code() == Some(1) && String::from_utf8_lossy(&output.stderr).contains(name), "{output:?}");
}

#[test]
fn a_full_disk_leaves_the_earlier_file_whole() {
    let folder = Folder::new();
    let film = format!("{FILM} --seconds 1 --fps 10 --out");
    let mut cases = vec![
        ("run door --out", "walks.txt"),
        ("run door --out", "walks.sqlite"),
        ("sweep corridor --seeds 9 --out", "table.csv"),
    ];
    if cfg!(feature = "viewer") {
        cases.extend(["film.mp4", "film.webm", "film.gif", "film.png"].map(|name| (film.as_str(), name)));
    }
    for (arguments, name) in cases {
        folder.write(name, "earlier");
        fails_on_a_full_disk(&folder, &format!("{arguments} {name}"), name);
        assert_eq!(folder.read(name), "earlier");
    }
    let (training, name) = ("train planner --decisions 1 --out .", "planner.checkpoint.safetensors");
    folder.run(training);
    let checkpoint = std::fs::read(folder.path(name)).unwrap();
    fails_on_a_full_disk(&folder, training, name);
    assert!(std::fs::read(folder.path(name)).unwrap() == checkpoint && drafts(&folder).is_empty());
}

#[test]
fn ctrl_c_or_a_kill_leaves_the_earlier_file_whole() {
    let film = format!("{FILM} --out");
    let mut cases = vec![("run plaza --seconds 99999 --out", "walks.txt")];
    cases.extend(cfg!(feature = "viewer").then_some((film.as_str(), "film.mp4")));
    for ((arguments, name), signal) in cases.iter().flat_map(|case| [(case, "INT"), (case, "KILL")]) {
        let folder = Folder::new();
        folder.write(name, "earlier");
        let mut command = folder.command(&format!("{arguments} {name}"));
        let mut child = command.process_group(0).stderr(Stdio::piped()).spawn().unwrap();
        while drafts(&folder).iter().all(|bytes| *bytes == 0) {
            assert!(child.try_wait().unwrap().is_none(), "{arguments}");
            std::thread::sleep(Duration::from_millis(5));
        }
        // To the whole group, as a terminal sends it.
        assert!(
            Command::new("sh").args(["-c", &format!("kill -{signal} -{}", child.id())]).status().unwrap().success()
        );
        let message = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
        assert_eq!(folder.read(name), "earlier");
        assert!(signal == "KILL" || message.contains("nothing was written") && drafts(&folder).is_empty(), "{message}");
    }
}

#[test]
fn a_replaced_file_keeps_its_links_and_permissions() {
    let folder = Folder::new();
    let set_mode = |mode| std::fs::set_permissions(folder.path("store/walks.txt"), PermissionsExt::from_mode(mode));
    folder.write("store/walks.txt", "earlier");
    symlink("store/walks.txt", folder.path("link.txt")).unwrap();
    set_mode(0o400).unwrap();
    folder.refuses("run corridor --out link.txt", &["link.txt", "read-only"]);
    set_mode(0o600).unwrap();
    folder.run("run corridor --out link.txt");
    assert!(folder.path("link.txt").is_symlink() && folder.read("store/walks.txt").contains("framerate"));
    assert_eq!(folder.path("store/walks.txt").metadata().unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn no_command_writes_over_what_it_reads() {
    let folder = Folder::new();
    folder.run("run corridor --out real.txt");
    folder.write("mine/evolved.safetensors", include_bytes!("../fixtures/weights-1.safetensors"));
    folder.write("mine/rays.log.csv", include_str!("../fixtures/curriculum-1.ron"));
    folder.write("out/summary.csv", "x,y,goal_x,goal_y\n-5,0,5,0\n");
    for arguments in [
        "calibrate real.txt --out ./real.txt",
        "calibrate real.txt --weights mine --out mine/evolved.safetensors",
        "train evolved --from mine/evolved.safetensors --out mine",
        "train rays --curriculum mine/rays.log.csv --out mine",
        "run corridor --people out/summary.csv --report out",
        "sweep corridor --people out/summary.csv --out out/summary.csv",
    ] {
        folder.refuses(arguments, &["is an input"]);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn memory_stays_flat_while_a_long_run_is_exported() {
    let peak_kilobytes = |seconds: u32| {
        let folder = Folder::new();
        let mut command = folder.command(&format!("run plaza --mind direct --seconds {seconds} --out walks.txt"));
        let (mut child, mut peak) = (command.stdout(Stdio::null()).spawn().unwrap(), 0);
        while child.try_wait().unwrap().is_none() {
            let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
            let stated =
                status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse().ok());
            peak = stated.unwrap_or(peak);
            std::thread::sleep(Duration::from_millis(5));
        }
        assert!(folder.path("walks.txt").metadata().unwrap().len() > 15_000 * u64::from(seconds));
        peak
    };
    // The longer run writes over 40 MB more.
    let (short, long): (u64, u64) = (peak_kilobytes(300), peak_kilobytes(3000));
    assert!(short > 0 && long < short + 15_000, "{short} kB, and then {long} kB");
}

#[test]
fn under_nohup_a_hang_up_ends_nothing() {
    let folder = Folder::new();
    let mut command = std::process::Command::new("nohup");
    command.arg(env!("CARGO_BIN_EXE_sidestep")).args(["run", "plaza", "--seconds", "300", "--out", "walks.txt"]);
    let mut child = command.current_dir(folder.path("")).stdout(std::process::Stdio::null()).spawn().unwrap();
    // The draft is made once signals are caught.
    while folder.path("").read_dir().unwrap().next().is_none() {
        std::thread::yield_now();
    }
    assert_eq!(unsafe { libc::kill(child.id() as i32, libc::SIGHUP) }, 0);
    assert!(child.wait().unwrap().success() && folder.path("walks.txt").exists());
}

#[test]
fn a_report_that_fails_halfway_leaves_the_earlier_one_whole() {
    let folder = Folder::new();
    folder.write("report/notes.txt", "mine");
    folder.run("run corridor --seconds 1 --report report");
    let files = || {
        let paths = folder.path("report").read_dir().unwrap().map(|entry| entry.unwrap().path());
        paths.map(|path| (std::fs::read(&path).unwrap(), path)).collect::<std::collections::BTreeSet<_>>()
    };
    let before = files();
    // The tables fit in 10 kB, and the page does not.
    let script = format!(
        "trap '' XFSZ; ulimit -f 20; exec '{}' run corridor --seconds 2 --report report",
        env!("CARGO_BIN_EXE_sidestep")
    );
    let output = std::process::Command::new("sh").args(["-c", &script]).current_dir(folder.path("")).output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("report/report.html"), "{output:?}");
    assert!(before.len() == 16 && files() == before);
}

#[cfg(target_os = "linux")]
#[test]
fn running_out_of_memory_is_a_plain_error() {
    let (folder, program) = (Folder::with_scene("floor: [Rect((0, 0), (2000, 2000))]"), env!("CARGO_BIN_EXE_sidestep"));
    let script = format!("ulimit -v 700000; exec '{program}' run scene.ron --crowd 1000000 --threads 1");
    let output = std::process::Command::new("sh").args(["-c", &script]).current_dir(folder.path("")).output().unwrap();
    assert!(
        output.status.code() == Some(1) && String::from_utf8_lossy(&output.stderr).contains("not enough memory"),
        "{output:?}"
    );
}
