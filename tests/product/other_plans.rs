//! Pictures, maps and other simulators' scenarios, and files that we do not read.

use image::{GrayAlphaImage, GrayImage, ImageFormat};
use serde_json::{Value, json};

use crate::support::drawing::{drawing, entity, line, rectangle};
use crate::support::{Folder, samples};

#[track_caller]
fn assert_near(value: &Value, expected: f64, within: f64) {
    assert!((value.as_f64().unwrap() - expected).abs() <= within, "{value} is not {expected}");
}

#[test]
fn a_picture_gives_the_same_rooms_in_any_format_and_under_any_name() {
    let folder = Folder::new();
    for (name, format) in [("a.png", ImageFormat::Png), ("b.jpg", ImageFormat::Jpeg), ("c.dat", ImageFormat::Png)] {
        folder.write(name, samples::picture(format));
        folder.refuses(&format!("check --plan {name}"), &[name, "244 × 164", "--scale"]);
        let found = folder.json(&format!("check --plan {name} --scale 0.05"));
        assert!(found["pieces"] == 1 && found["exits"].as_array().unwrap().len() == 1, "{found}");
        assert_near(&found["area"], 61.0, 3.0);
    }
    assert_eq!(folder.json("run --plan a.png --scale 0.05 --crowd 12")["arrived"], 12);
    assert_near(&folder.json("check --plan a.png --scale 0.05 --trace")["area"], 12.2 * 8.2, 0.01);
    folder.refuses("check --plan a.png --scale 0.05 --unit mm", &["--unit"]);
}

#[test]
fn of_a_ros_map_only_what_is_known_to_be_free_is_floor() {
    let folder = Folder::new();
    folder.write("maps/map.pgm", samples::ros_picture());
    folder.write("maps/map.yaml", samples::ROS_MAP);
    assert_near(&folder.json("check --plan maps/map.yaml")["area"], 12.5, 0.3);
    folder.write("one.csv", "x,y,goal_x,goal_y\n-4.5,4.5,-0.5,6");
    assert_eq!(folder.json("run --plan maps/map.yaml --people one.csv")["arrived"], 1);
    folder.write("maps/map.yaml", samples::ROS_MAP.replace("0.196", "0.25"));
    assert_near(&folder.json("check --plan maps/map.yaml")["area"], 37.5, 0.3);
    folder.write("maps/map.yaml", samples::ROS_MAP.replace("map.pgm", "lost.pgm"));
    folder.refuses("check --plan maps/map.yaml", &["map.yaml", "lost.pgm"]);
}

#[test]
fn degrees_are_projected_to_metres_and_a_missing_comma_is_refused() {
    let folder = Folder::new();
    folder.write("plan.json", samples::GEOJSON);
    folder.write("plan.wkt", "POLYGON ((10 60, 10.0003584 60, 10.0003584 60.00008976, 10 60.00008976, 10 60))");
    for name in ["plan.json", "plan.wkt"] {
        let found = folder.json(&format!("check --plan {name}"));
        assert_eq!(found["unit"], "degrees");
        assert_near(&found["width"], 20.0, 0.05);
        assert_near(&found["height"], 10.0, 0.05);
    }
    assert_eq!(folder.json("run --plan plan.json --crowd 5")["arrived"], 5);
    folder.write("plan.wkt", "POLYGON ((0 0, 10 0\n 10 10, 0 10, 0 0))");
    folder.refuses("check --plan plan.wkt", &["plan.wkt: line 1, column 16", "comma"]);
}

#[test]
fn a_vadere_scenario_opens_as_a_scene_and_says_what_has_no_counterpart() {
    let folder = Folder::new();
    folder.write("hall.scenario", samples::VADERE);
    assert_near(&folder.json("check hall.scenario")["area"], 156.0, 0.01);
    assert!(folder.remarks("check hall.scenario").contains("1 × targetChangers"));
    let summary = folder.json("run hall.scenario --report out");
    assert!(summary["arrived"] == 6 && summary["mean_travel_seconds"].as_f64() > Some(32.0), "{summary}");
    assert!(folder.read("out/areas.csv").contains("area 7"));
}

#[test]
fn any_other_file_is_refused_by_its_content_with_how_to_convert_it() {
    let folder = Folder::new();
    let files: [(&[u8], &str, &str); 4] = [
        (b"AC1032\0\0", "DWG", "dwg2dxf"),
        (b"%PDF-1.7", "PDF", "pdftoppm"),
        (b"<?xml version=\"1.0\"?><svg>", "SVG", "Inkscape"),
        (b"\x89HDF\r\n", "HDF5", "h5py"),
    ];
    for (content, name, advice) in files {
        folder.write("file.dxf", content);
        folder.refuses("run --plan file.dxf", &["file.dxf", name, "GeoJSON", advice]);
        folder.refuses("run file.dxf", &[name, "Vadere"]);
        folder.refuses("run door --people file.dxf", &[name, ".xlsx"]);
        folder.refuses("compare file.dxf", &[name, "Pathfinder"]);
    }
}

#[test]
fn an_indoor_map_gives_levels_rooms_doors_stairs_and_lifts() {
    let folder = Folder::new();
    folder.write("map.geojson", samples::INDOOR_MAP);
    let found = folder.json("check --plan map.geojson --out map.ron");
    assert!(
        found["levels"] == 2 && found["stairs"] == json!(["Main"]) && found["exits"] == json!(["Front"]),
        "{found}"
    );
    assert_near(&found["no_way_out"], 23.0, 0.5);
    assert!(found["notes"].to_string().contains("no door in the map, and are shut: `Store`"), "{found}");
    assert!(folder.run("check map.ron").contains("Lift lift 1 serves level 0, level 1."));
    assert_eq!(folder.json("run map.ron --occupancy *=0 --occupancy office=5")["arrived"], 5);
    folder.write("map.geojson", samples::INDOOR_MAP.replace("0-1", "ground"));
    folder.refuses("check --plan map.geojson", &["map.geojson", "feature 7", "`level` is `ground`"]);
}

/// The sample, with these tags on its steps, with no lift, and with further features.
fn indoor_map_with(steps: Value, more: &[(Value, &str, Value)]) -> Folder {
    let mut map: Value = serde_json::from_str(samples::INDOOR_MAP).unwrap();
    let features = map["features"].as_array_mut().unwrap();
    features[7]["properties"] = steps;
    features.remove(6);
    features.extend(more.iter().map(|(tags, kind, at)| json!({"type": "Feature", "properties": tags, "geometry": {"type": kind, "coordinates": at}})));
    let folder = Folder::new();
    folder.write("map.geojson", map.to_string());
    folder
}

#[test]
fn a_path_outside_an_entrance_changes_nothing_and_widths_have_units() {
    let steps = json!({"highway": "steps", "level": "0;1", "width": "120 cm"});
    let plain = indoor_map_with(steps.clone(), &[]).run("check --plan map.geojson");
    assert!(plain.contains("1.20 m wide"), "{plain}");
    let path = (json!({"highway": "footway"}), "LineString", json!([[0, 5], [-9, 5]]));
    let with_path = indoor_map_with(steps, &[path]).run("check --plan map.geojson");
    assert!(plain.lines().take(9).eq(with_path.lines().take(9)), "{with_path}");
}

#[test]
fn an_escalator_that_only_goes_up_is_no_way_out() {
    let folder = indoor_map_with(json!({"highway": "steps", "level": "0;1", "conveying": "backward"}), &[]);
    assert!(folder.json("check --plan map.geojson")["no_way_out"].as_f64() > Some(95.0));
    assert_eq!(folder.json("run --plan map.geojson --crowd 5")["arrived"], 5);
}

#[test]
fn a_stairwell_may_be_drawn_once_for_each_level() {
    let outline = json!([[[3, 0.2], [10, 0.2], [10, 2.8], [3, 2.8], [3, 0.2]]]);
    let wells = [0, 1].map(|level| (json!({"stairs": "yes", "level": level}), "Polygon", outline.clone()));
    let folder = indoor_map_with(json!({"highway": "steps", "level": "0", "name": "Kerb"}), &wells);
    let found = folder.json("check --plan map.geojson");
    assert!(found["stairs"] == json!(["stair 1"]) && found["notes"].to_string().contains("as that: `Kerb`"), "{found}");
    assert_eq!(folder.json("run --plan map.geojson --occupancy *=0 --occupancy office=5")["arrived"], 5);
}

#[test]
fn a_stated_coordinate_system_gives_the_unit() {
    let folder = Folder::new();
    let write = |code: u32, [x, y, to_x, to_y]: [f64; 4]| {
        let corners = [[x, y], [to_x, y], [to_x, to_y], [x, to_y], [x, y]];
        let system = json!({"type": "name", "properties": {"name": format!("urn:ogc:def:crs:EPSG::{code}")}});
        folder.write("plan.geojson", json!({"type": "Polygon", "coordinates": [corners], "crs": system}).to_string());
    };
    write(2263, [987000.0, 211000.0, 987100.0, 211050.0]);
    assert_near(&folder.json("check --plan plan.geojson")["width"], 30.48, 0.01);
    write(7844, [151.2, -33.87, 151.2005, -33.8697]);
    assert_near(&folder.json("check --plan plan.geojson")["width"], 46.3, 0.1);
    write(1, [0.0, 0.0, 100.0, 50.0]);
    folder.refuses("check --plan plan.geojson", &["plan.geojson", "EPSG::1", "--unit"]);
    folder.write("plan.wkt", "SRID=2263;PolygonZ ((0 0 0, 100 0 0, 100 50 0, 0 50 0, 0 0 0))");
    assert_near(&folder.json("check --plan plan.wkt")["area"], 464.5, 0.1);
}

#[test]
fn transparent_cells_of_a_ros_map_are_unknown() {
    let folder = Folder::new();
    GrayAlphaImage::from_fn(20, 10, |x, _| [254, if x < 10 { 255 } else { 0 }].into())
        .save(folder.path("map.png"))
        .unwrap();
    folder.write("map.yaml", samples::ROS_MAP.replace("pgm", "png"));
    assert_near(&folder.json("check --plan map.yaml")["area"], 25.0, 0.3);
}

#[test]
fn floor_inside_a_hole_is_floor() {
    let folder = Folder::new();
    let outlines = [[0.0, 0.0, 20.0, 10.0], [7.0, 1.0, 17.0, 9.0], [9.0, 3.0, 15.0, 7.0]];
    folder.write("plan.dxf", drawing(6, "", &outlines.map(|corners| rectangle("walkable", corners))));
    let found = folder.json("check --plan plan.dxf");
    assert_near(&found["area"], 144.0, 0.01);
    assert_near(&found["sealed"][0]["area"], 24.0, 0.1);
}

#[test]
fn a_stray_line_is_no_wall_and_door_handles_do_not_hide_the_unit() {
    let folder = Folder::new();
    let mut entities = vec![rectangle("walkable", [0.0, 0.0, 30000.0, 10000.0])];
    for x in (1..10).map(|wall| 3000.0 * f64::from(wall)) {
        entities.push(line("walls", [x, 0.0, x, 9000.0]));
        for radius in [900.0, 7.0, 8.0, 9.0, 10.0] {
            let y = if radius > 100.0 { 9000.0 } else { 100.0 * radius };
            entities.push(entity("ARC", "doors", &format!("10 {x} 20 {y} 40 {radius} 50 0 51 90")));
            entities.push(line("doors", [x, y, x + radius, y]));
        }
    }
    folder.write("plan.dxf", drawing(4, "", &entities));
    let clean = folder.json("check --plan plan.dxf");
    entities.push(line("walls", [0.0, 1000.0, 30000.0, 7000.0]));
    folder.write("plan.dxf", drawing(4, "", &entities));
    let found = folder.json("check --plan plan.dxf");
    assert!(found["unit"] == "mm" && found["pieces"] == 1 && found["area"] == clean["area"], "{found}");
    assert!(found["notes"].to_string().contains("stray line"), "{found}");
}

#[test]
fn in_a_picture_tiles_are_floor_a_dashed_window_is_wall_and_a_swing_is_a_door() {
    // A room of 6 m by 4 m inside walls of 0.3 m, at 0.02 m a pixel.
    let image = GrayImage::from_fn(430, 280, |x, y| {
        let is_in = |margin: u32| (margin..370 - margin).contains(&x) && (margin..270 - margin).contains(&y);
        let (is_door, is_window) = (x > 300 && (100..146).contains(&y), y > 200 && (100..190).contains(&x));
        let is_wall = is_in(20) && !is_in(35) && !is_door && !is_window;
        let from_hinge = (f64::from(x) - 350.0).hypot(f64::from(y) - 100.0);
        let is_swing = x >= 350 && y >= 100 && (from_hinge - 45.0).abs() < 0.8 || y == 100 && (350..395).contains(&x);
        let is_sill = is_door && [338, 346].contains(&x);
        let is_dash = is_window && [240, 245].contains(&y) && x % 20 < 16;
        let is_tile = is_in(35) && x < 140 && y < 140 && (x % 9 == 0 || y % 9 == 0);
        [if is_wall || is_swing || is_sill || is_dash || is_tile { 0 } else { 255 }].into()
    });
    let folder = Folder::new();
    image.save(folder.path("flat.png")).unwrap();
    let told = folder.run("check --plan flat.png --scale 0.02");
    assert!(told.contains("1 exit(s)") && told.contains("Exit way out 1 at (7."), "{told}");
    folder.write("one.csv", "x,y,goal_x,goal_y\n1.6,3.9,6,2");
    assert_eq!(folder.json("run --plan flat.png --scale 0.02 --people one.csv")["arrived"], 1);
}

#[test]
fn vadere_s_groups_and_speeds_carry_over_and_every_other_setting_is_listed() {
    let folder = Folder::new();
    let run = |change: &dyn Fn(&mut Value)| {
        let mut whole: Value = serde_json::from_str(samples::VADERE).unwrap();
        let place = &mut whole["scenario"]["topography"];
        place["attributesPedestrian"] = json!({"speedDistributionMean": 1.3, "speedDistributionStandardDeviation": 0});
        place["targets"][0]["waiter"]["enabled"] = false.into();
        change(place);
        whole["scenario"]["attributesModel"] = json!({"submodels": ["CentroidGroupModel"]});
        folder.write("hall.scenario", whole.to_string());
        folder.json("run hall.scenario")
    };
    let seconds = |summary: Value| summary["mean_travel_seconds"].as_f64().unwrap();
    let usual = seconds(run(&|_| {}));
    assert_eq!(run(&|place| place["sources"][0]["groupSizeDistribution"] = json!([0, 0, 1]))["arrived"], 18);
    let slow = json!({"speedDistributionMean": 0.65, "speedDistributionStandardDeviation": 0, "radius": 0.3});
    assert!(seconds(run(&|place| place["sources"][0]["spawner"]["eventElement"] = slow.clone())) > 1.7 * usual);
    let told = folder.remarks("check hall.scenario");
    assert!(told.contains("sources.spawner.eventElement.radius") && told.contains("attributesModel"), "{told}");
    assert!((1.3..1.7).contains(&(seconds(run(&|place| place["targets"][0]["leavingSpeed"] = 0.65.into())) / usual)));

    let capped = json!({"speedDistributionMean": 1.3, "speedDistributionStandardDeviation": 0.5, "maximumSpeed": 0.65});
    assert!(seconds(run(&|place| place["attributesPedestrian"] = capped.clone())) > 1.7 * usual);
    let waiter = json!({"enabled": true, "distribution": {"type": "NegativeExponentialDistribution", "mean": 10}});
    run(&|place| place["targets"][0]["waiter"] = waiter.clone());
    folder.run("check hall.scenario --out waits.ron");
    assert!(folder.read("waits.ron").contains("kind: Exponential"));
    assert_eq!(
        folder.json("run waits.ron")["mean_travel_seconds"],
        folder.json("run hall.scenario")["mean_travel_seconds"]
    );
    folder.write("waits.ron", folder.read("waits.ron").replace("Exponential", "LogNormal"));
    folder.refuses("run waits.ron", &["waits.ron", "wait", "needs `sd`"]);

    let placed = |y: f64, speed: f64| json!({"position": {"x": 9, "y": y}, "targetIds": [2], "freeFlowSpeed": speed, "groupIds": [7]});
    run(&|place| place["dynamicElements"] = json!([placed(2.0, 0.8), placed(3.0, 1.6)]));
    folder.run("check hall.scenario --out hall.ron");
    assert_eq!(folder.read("hall.ron").matches("group: 7").count(), 2);
}
