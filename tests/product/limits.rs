//! What is too large, or no number, is refused by name.

use crate::support::Folder;
use crate::support::drawing::{binary, drawing, entity};

#[test]
fn each_limit_is_refused_with_its_size() {
    let folder = Folder::new();
    std::fs::File::create(folder.path("huge.wkt")).unwrap().set_len((1 << 30) + 1).unwrap();
    folder.write("deep.wkt", "GEOMETRYCOLLECTION (".repeat(40));
    folder.write("deep.ron", format!("Scene(version: 1, floor: {})", "[".repeat(100_000)));
    folder.write("wide.wkt", "POLYGON ((0 0, 20000 0, 0 9, 0 0))");
    let pillars = "Circle((5, 5), 20),".repeat(2000);
    folder.write("dense.ron", format!("Scene(version: 1, floor: [Rect((0, 0), (99, 99))], walls: [{pillars}])"));
    let block = format!("0\nBLOCK\n2\nA\n{}0\nENDBLK\n", entity("CIRCLE", "0", "10 0 20 0 40 1"));
    folder.write("grid.dxf", drawing(6, &block, &[entity("INSERT", "walls", "2 A 70 30000 71 30000")]));
    folder.write("many.dxf", binary(&drawing(6, "", &["0\nPOINT\n".repeat(1_000_001)])));
    folder.write("long.txt", "# framerate: 10\n# x/m\n1 0 0 0\n1 99999999 1 1\n");
    for (arguments, words) in [
        ("run --crowd 1 --plan huge.wkt", ["huge.wkt", "1 GiB"]),
        ("run --crowd 1 --plan deep.wkt", ["deep.wkt", "nested too deeply"]),
        ("run deep.ron", ["deep.ron", "line 1"]),
        ("run --crowd 1 --unit m --plan wide.wkt", ["wide.wkt", "10000 m"]),
        ("run dense.ron", ["dense.ron", "100000 vertices"]),
        ("run --plan grid.dxf", ["grid.dxf", "5000000 points"]),
        ("run --plan many.dxf", ["many.dxf", "1000000 entities"]),
        ("run door --crowd 1000001", ["crowd", "1000000"]),
        ("run door --seconds 2e6", ["seconds", "1000000"]),
        ("compare long.txt", ["long.txt", "1000000"]),
        ("sweep door --seeds 1000001 --out all.csv", ["runs", "1000000"]),
    ] {
        folder.refuses(arguments, &words);
    }
    if cfg!(feature = "viewer") {
        folder.refuses("record door --size 9000x720 --out film.gif", &["width", "8192"]);
    }
}

#[test]
fn nan_infinite_negative_and_zero_values_are_refused_by_name() {
    let folder = Folder::new();
    for value in ["NaN", "inf", "-1", "0"] {
        for (name, fields) in [
            ("seconds", "seconds: #"),
            ("wall_height", "wall_height: #"),
            ("radius", "walls: [Circle((4, 4), #)]"),
            ("thickness", "walls: [Line([(1, 1), (2, 2)], #)]"),
            ("speed", "people: [(from: (1, 1), to: (8, 8), speed: #)]"),
            ("per_second", "flows: [(from: Anywhere, to: [Anywhere], count: 5, per_second: #)]"),
            ("radius", "obstacles: [(at: (4, 4), radius: #, danger: 0.5)]"),
            ("red", "signals: [(at: Rect((1, 1), (2, 2)), red: #, green: 9)]"),
        ] {
            let fields = fields.replace('#', value);
            folder.write("scene.ron", format!("Scene(version: 1, floor: [Rect((0, 0), (9, 9))],\n{fields})"));
            folder.refuses("run scene.ron", &["scene.ron: line 2", name, &format!("is {value}")]);
        }
        folder.refuses(&format!("run door --seconds={value}"), &[&format!("seconds is {value}")]);
        folder.refuses(&format!("sweep door --vary demand={value} --out all.csv"), &[&format!("demand is {value}")]);
    }
}
