//! Tables of people and trajectories, as people and other programs write them.

use crate::support::{Folder, samples};

const HEADER: &str = "x,y,goal_x,goal_y";

fn room() -> Folder {
    Folder::with_scene("floor: [Rect((0, 0), (20, 10))]")
}

fn walks(table: impl AsRef<[u8]>) -> String {
    let folder = room();
    folder.write("people", table);
    folder.run("run scene.ron --people people --out walks.csv");
    folder.read("walks.csv")
}

fn refuses(table: &str, words: &[&str]) {
    let folder = room();
    folder.write("people.csv", table);
    folder.refuses("run scene.ron --people people.csv", &[&["people.csv"], words].concat());
}

#[test]
fn spelled_units_clock_times_and_spreadsheets_give_the_same_walk() {
    let plain = format!("{HEADER},time,speed\n1,1,18,1,0,0.5\n1.5,3,18,3,30,1\n");
    let clock = format!("{HEADER},time,speed\n1,1,18,1,08:59:45,0.5\n1.5,3,18,3,09:00:15,1\n");
    let expected = walks(&plain);
    for table in [
        plain.replace("time,speed", "Time (seconds),Speed (m/sec)").into_bytes(),
        "X [cm];Y;goal x;goal y;time in minutes;speed, km/h\n100;100;1800;100;0;1,8\n150;300;1 800;300;0,5;3,6".into(),
        plain.replace("speed\n", "speed\nm,m,m,m,s,metres per second\n").into(),
        clock.clone().into(),
        samples::xlsx(&plain),
        samples::ods(&clock),
    ] {
        assert!(walks(&table) == expected, "{}", String::from_utf8_lossy(&table));
    }
    refuses(&plain.replace("time", "time (fortnights)"), &["line 1", "fortnights"]);
    refuses(&clock.replace("09:00:15", "30"), &["line 3", "mixes"]);
}

#[test]
fn people_and_vehicles_share_one_clock() {
    let folder = room();
    folder.write("people.csv", format!("{HEADER},time\n1,1,18,1,08:00:10"));
    folder.write("vans.csv", "id,time,x,y,heading,length,width\nvan,08:00:00,5,8,0,4,2\nvan,08:00:20,15,8,0,4,2");
    assert!(
        folder
            .remarks("run scene.ron --people people.csv --obstacles vans.csv --out walks.csv")
            .contains("begins at 08:00:00")
    );
    assert!(folder.read("walks.csv").lines().nth(1).unwrap().starts_with("1,100,"));
}

#[test]
fn an_open_quote_is_refused_and_thousands_are_told_by_the_other_numbers() {
    refuses(&format!("{HEADER},note\n1,1,18,1,\"tall\n1,3,18,3,b\n1,5,18,5,c\n"), &["line 2", "quote"]);
    refuses(&format!("{HEADER},note\n1,1,18,1,\"tall\n1,3,18,3,b\n1,5,18,5,\"short\n"), &["line 2", "quote"]);
    assert!(walks(format!("{HEADER},note\n1,1,18,1,\"two\n\"\"lines\"\"\"\n1,3,18,3,6\" tall")).contains("\n2,0,"));
    let tabs = |row: &str| format!("{HEADER},time\n").replace(',', "\t") + row;
    assert!(walks(tabs("1.5\t1\t18\t1\t1,200")).contains("time_s,format_version\n1,12000,"));
    assert!(walks(tabs("1,5\t1\t18\t1\t1,200")).contains("time_s,format_version\n1,12,"));
    refuses(&tabs("1\t1\t18\t1\t1,200"), &["line 2", "decimals or thousands"]);
}

#[test]
fn names_as_ids_are_kept_as_text_in_the_outputs_that_can_hold_them() {
    let folder = room();
    folder.write("people.csv", format!("id,{HEADER}\nAnna,1,1,18,1\n\"=B, \"\"Bo\"\"\",1,3,9,3"));
    assert!(
        folder
            .run("run scene.ron --people people.csv --seconds 9 --out walks.csv --report out")
            .contains("Did not arrive: Anna.")
    );
    let quoted = r#","'=B, ""Bo""""#;
    assert!(folder.read("walks.csv").contains(",\"Anna\"\n") && folder.read("walks.csv").contains(quoted));
    assert!(folder.read("out/arrivals.csv").contains(quoted));
    folder.run("run scene.ron --people people.csv --out walks.sqlite");
    let database = rusqlite::Connection::open(folder.path("walks.sqlite")).unwrap();
    assert_eq!(
        database.query_row("SELECT name FROM names WHERE id = 2", [], |row| row.get::<_, String>(0)).unwrap(),
        "=B, \"Bo\""
    );
    refuses(&format!("id,{HEADER}\nAnna,1,1,18,1\nAnna,1,3,9,3"), &["line 3", "id Anna"]);
    refuses(&format!("id,{HEADER}\n1,1,1,9,1\nTotal,1,1,9,1"), &["line 3", "sum up"]);
}

#[test]
fn trajectories_are_read_by_the_names_of_their_columns() {
    let file = |header: &str, row: fn(u32, u32, f64, f64, f64) -> String| {
        let rows = (0..40).flat_map(|frame| {
            [1, 2].map(|id| row(id, frame, f64::from(frame) / 10.0, f64::from(frame * (4 + id)) / 40.0, f64::from(id)))
        });
        format!("{header}\n{}\n", rows.collect::<Vec<_>>().join("\n"))
    };
    let folder = Folder::new();
    folder.write(
        "plain.txt",
        file("# framerate: 10\n# id frame x/m y/m", |id, frame, _, x, y| format!("{id} {frame} {x} {y}")),
    );
    let pathfinder = "\"t\",\"id\",\"name\",\"x\",\"y\",\"z\"\n\"s\",\"\",\"\",\"m\",\"m\",\"m\"";
    let vadere = "#IDXCOL=2,DATACOL=6,SEP=' '\npedestrianId simTime endTime-PID1 startX-PID1 startY-PID1 endX-PID1 endY-PID1 targetId-PID2";
    for text in [
        file("# framerate: 10 fps\n# frame id x/m y/m", |id, frame, _, x, y| format!("{frame} {id} {x} {y}")),
        file("y [cm] x [cm] time [ms] ID", |id, _, time, x, y| {
            format!("{} {} {} {id}", 100.0 * y, 100.0 * x, 1000.0 * time)
        }),
        file("id,time,x (m),y", |id, _, time, x, y| format!("{id},{time},{x},{y}")),
        file("timestamp;agent;x_m;y_m", |id, _, time, x, y| format!("{};p{id};{x};{y}", 1.7e9 + time)),
        file(pathfinder, |id, _, time, x, y| format!("{time},{id},\"0000{id}\",{x},{y},0.02")),
        file(vadere, |id, frame, time, x, y| match frame % 3 {
            0 if frame < 39 => format!(
                "{id} {time} {} {x} {y} {} {y} 8",
                f64::from(frame + 3) / 10.0,
                x + f64::from(3 * (4 + id)) / 40.0
            ),
            _ => String::new(),
        }),
    ] {
        folder.write("other", &text);
        let scores = folder.json("compare other plain.txt");
        let scores = scores.get("all").unwrap_or(&scores);
        assert!(
            scores["error"].as_f64().unwrap() < 0.01 && scores["path"].as_f64().unwrap() < 0.001,
            "{text}\n{scores}"
        );
    }
}

#[test]
fn a_spreadsheet_s_formulas_and_times_are_not_misread() {
    let sheet = |title: &str, [a, b, c]: [&str; 3]| {
        samples::xlsx(&format!("{HEADER},{title}\n1,1,18,1,{a}\n1,3,18,3,{b}\n1,5,18,5,{c}"))
    };
    let past_midnight = sheet("time", ["0.99930555556 days", "1 days", "1.00069444444 days"]);
    assert!(walks(past_midnight) == walks(sheet("time", ["0", "60", "120"])));
    let folder = room();
    folder.write("people.xlsx", sheet("time", ["0", "=A1*60", "120"]));
    folder.refuses("run scene.ron --people people.xlsx", &["sheet People", "line 3", "formula with no stored value"]);
    folder.write("people.xlsx", sheet("time (mm:ss)", ["0 days", "0.02083333333 days", "0.0625 days"]));
    folder.refuses("run scene.ron --people people.xlsx", &["line 1", "hours and minutes"]);
}

#[test]
fn vehicles_whose_ids_differ_only_in_case_are_remarked_on() {
    let folder = room();
    folder.write("vans.csv", "id,time,x,y,heading,length,width\nVAN,0,5,8,0,4,2\nvan,8,15,8,0,4,2");
    assert!(folder.remarks("check scene.ron --obstacles vans.csv").contains("`VAN` and `van` differ only in case"));
}

#[test]
fn vadere_s_trajectories_may_have_columns_of_words() {
    let folder = Folder::new();
    let titles = "pedestrianId simTime endTime-PID1 startX-PID1 startY-PID1 endX-PID1 endY-PID1 selfCategory-PID3";
    folder.write("steps.traj", format!("{titles}\n1 0 1 0 0 1 0 TARGET_ORIENTED\n1 1 2 1 0 2 0 WAIT\n"));
    assert!(folder.run("compare steps.traj steps.traj").contains("0.00"));
}
