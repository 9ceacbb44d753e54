//! Building models in the IFC format.

use serde_json::{Value, json};
use sidestep::Scene;

use crate::support::ifc::{Model, Prism, block};
use crate::support::{Folder, Walks, ifc};

const SHUT_DOOR: [[f64; 6]; 1] = [[19.87, 4.0, 0.0, 19.93, 5.0, 2.1]];

fn hall_with(more: impl FnOnce(&mut Model)) -> Folder {
    let mut model = Model::new();
    model.storey("Basement", -3.0);
    model.storey("Ground", 0.0);
    model.hall([0.0, 0.0], &SHUT_DOOR);
    more(&mut model);
    let folder = Folder::new();
    folder.write("hall.ifc", model.finish());
    folder
}

/// A gallery at 3 m over the east half of the hall.
fn gallery_with(more: impl FnOnce(&mut Model)) -> Folder {
    hall_with(|model| {
        model.storey("Upper", 3.0);
        model.element("IFCSLAB", ".FLOOR.", &[[10.0, 0.2, 2.8, 19.8, 9.8, 3.0]]);
        more(model);
    })
}

/// Seventeen steps up to the gallery's edge, with the block of each reaching to this x, or only to the next.
fn steps(block_end: Option<f64>) -> Vec<Prism> {
    let step = |number: f64| {
        let x = 5.24 + 0.28 * number;
        block([x, 1.0, number / 6.0, block_end.unwrap_or(x + 0.31), 2.2, (number + 1.0) / 6.0])
    };
    (0..17).map(f64::from).map(step).collect()
}

/// Checks that all of it has a way out, and that everyone gets out.
#[track_caller]
fn walked(folder: &Folder) -> Value {
    let found = folder.json("check --plan hall.ifc");
    assert_eq!(found["no_way_out"], 0.0, "{found}");
    assert_eq!(folder.json("run --plan hall.ifc --crowd 12 --seconds 200")["arrived"], 12, "{found}");
    found
}

#[test]
fn a_doorway_is_the_opening_whatever_the_shape_of_its_door() {
    let clearance = [SHUT_DOOR[0], [18.3, 3.5, 0.0, 19.8, 5.5, 2.1]];
    let standing_open = [[18.85, 4.0, 0.0, 19.85, 4.05, 2.1]];
    for body in [&SHUT_DOOR[..], &clearance, &standing_open, &[]] {
        let (folder, mut model) = (Folder::new(), Model::new());
        model.hall([0.0, 0.0], body);
        folder.write("hall.ifc", model.finish());
        assert_eq!(walked(&folder)["exits"], json!(["West", "East"]), "{body:?}");
        assert!(folder.run("check --plan hall.ifc").contains("Exit East at (21.00, 4.50)"), "{body:?}");
    }
}

#[test]
fn terraces_gross_areas_and_paving_hide_no_exit() {
    let (site, terrace) = ([-20.0, -20.0, -0.2, 40.0, 30.0, 0.0], [20.0, 0.0, -0.2, 26.0, 10.0, 0.0]);
    for (slab, kind) in [(terrace, Some(".EXTERNAL.")), (site, Some(".GFA.")), (site, None)] {
        let folder = hall_with(|model| {
            model.element("IFCSLAB", ".FLOOR.", &[slab]);
            let [x, y, _, to_x, to_y, _] = slab;
            kind.map(|kind| model.element("IFCSPACE", &format!(".ELEMENT.,{kind},$"), &[[x, y, 0.0, to_x, to_y, 2.6]]));
        });
        let found = walked(&folder);
        assert!(found["exits"] == json!(["West", "East"]) && found["start_areas"] == 1, "{kind:?}: {found}");
    }
}

#[test]
fn low_steps_are_floor() {
    let folder = hall_with(|model| {
        model.element("IFCSLAB", ".FLOOR.", &[[20.0, 0.0, -0.2, 22.0, 10.0, 0.0], [22.3, 0.0, 0.14, 30.0, 10.0, 0.34]]);
        model.element("IFCSTAIRFLIGHT", "$,$,$,$,$", &[[22.0, 3.0, -0.2, 22.3, 7.0, 0.17]]);
    });
    let found = walked(&folder);
    assert!(found["levels"] == 1 && found["area"].as_f64() > Some(280.0), "{found}");
}

#[test]
fn a_slab_of_parts_is_a_level_that_is_named_by_its_placement() {
    let folder = hall_with(|model| {
        model.storey("Upper", 3.0);
        let slab = model.element("IFCSLAB", ".FLOOR.", &[]);
        let layers = [[2.7, 2.9], [2.9, 3.0]]
            .map(|[z, top]| model.element("IFCBUILDINGELEMENTPART", "$", &[[10.0, 0.2, z, 19.8, 9.8, top]]));
        model.rooted("IFCRELAGGREGATES", "", &format!("#{slab},(#{},#{})", layers[0], layers[1]));
        model.named("IFCSTAIR", "Main", "$,$", &steps(None));
    });
    assert_eq!(walked(&folder)["stairs"], json!(["Main"]));
    assert_eq!(Scene::from_plan(folder.path("hall.ifc"), None).unwrap().levels(), [("Ground", 0.0), ("Upper", 3.0)]);
}

#[test]
fn each_building_on_a_slope_has_its_exits_and_a_balcony_has_none() {
    let folder = hall_with(|model| model.hall([40.0, 3.0], &[]));
    assert_eq!(walked(&folder)["exits"], json!(["West", "East", "West (2)", "East (2)"]));
    let folder = hall_with(|model| model.hall([0.0, 3.0], &[]));
    let told = folder.remarks("check --plan hall.ifc");
    assert!(told.lines().next().unwrap().contains("50%, has no way out"), "{told}");
    assert!(
        told.contains("above the ground, so are no exits: `West`") && told.contains("no way out: `1 Hall (2)`"),
        "{told}"
    );
}

#[test]
fn stairs_are_found_however_they_are_modelled() {
    // A half turn of winders round (8, 3), from the gallery's edge and back to it.
    let on_square = |degrees: f64| {
        let (y, x) = degrees.to_radians().sin_cos();
        [8.0 + 1.1 * x / x.abs().max(y.abs()), 3.0 + 1.1 * y / x.abs().max(y.abs())]
    };
    let mut winding: Vec<Prism> = Vec::new();
    for number in (0..18).map(f64::from) {
        let outline = match number {
            0.0..5.0 => block([9.25 - 0.25 * number, 3.0, 0.0, 9.0 - 0.25 * number, 4.1, 0.0]).0,
            5.0..13.0 => vec![[8.0, 3.0], on_square(22.5 * (number - 1.0)), on_square(22.5 * number)],
            _ => block([8.0 + 0.4 * (number - 13.0), 1.9, 0.0, 8.0 + 0.4 * (number - 12.0), 2.95, 0.0]).0,
        };
        winding.push((outline, number / 6.0, (number + 1.0) / 6.0));
    }
    let one_each = |model: &mut Model| {
        let stair = model.named("IFCSTAIR", "Main", "$,$", &[]);
        let mut part = |step: Prism| format!("#{}", model.named("IFCBUILDINGELEMENTPROXY", "", "$,$", &[step]));
        let parts: Vec<String> = steps(None).into_iter().map(&mut part).collect();
        model.rooted("IFCRELAGGREGATES", "", &format!("#{stair},({})", parts.join(",")));
    };
    let whole = |prisms: Vec<Prism>| gallery_with(|model| _ = model.named("IFCSTAIR", "Main", "$,$", &prisms));
    let smooth = gallery_with(|model| {
        model.lean([0.8, 0.0, 0.6]);
        model.named("IFCSTAIR", "Main", "$,$", &[block([5.8, 1.0, 0.0, 6.0, 2.2, 5.0])]);
    });
    for folder in [smooth, whole(steps(None)), whole(steps(Some(10.0))), whole(winding), gallery_with(one_each)] {
        let found = walked(&folder);
        assert!(found["stairs"] == json!(["Main"]) && !found["notes"].to_string().contains("bounds"), "{found}");
    }
    let found = walked(&whole(vec![block([5.0, 1.0, 0.0, 10.0, 2.2, 3.0])]));
    assert!(found["stairs"] == json!(["Main"]) && found["notes"].to_string().contains("bounds alone"), "{found}");
    let told = whole(steps(None)[..9].to_vec()).remarks("check --plan hall.ifc");
    assert!(told.contains("join no two levels: `Main`") && told.contains("no door and no stair: `Upper`"), "{told}");
}

#[test]
fn lifts_escalators_and_furniture_are_read() {
    let folder = gallery_with(|model| {
        model.named("IFCTRANSPORTELEMENT", "Up", "$,.ESCALATOR.", &steps(None));
        model.named("IFCTRANSPORTELEMENT", "Car", "$,.ELEVATOR.", &[block([8.4, 7.0, 0.0, 10.0, 8.6, 5.5])]);
        model.element("IFCFURNITURE", "$", &[[14.0, 6.0, 0.0, 16.0, 8.0, 0.7]]);
        model.element("IFCFURNITURE", "$", &[[0.2, 3.8, 0.0, 0.8, 5.2, 2.0]]);
    });
    let found = walked(&folder);
    assert!(
        found["stairs"] == json!(["Up"]) && found["notes"].to_string().contains("1 piece(s) of furniture"),
        "{found}"
    );
    assert!(folder.run("check --plan hall.ifc").contains("Lift Car serves Ground, Upper."));
    let bare = folder.json("check --plan hall.ifc --layer IfcFurn*=ignore");
    assert!((bare["area"].as_f64().unwrap() - found["area"].as_f64().unwrap() - 4.1).abs() < 0.2, "{bare}");
    folder.refuses("check --plan hall.ifc --layer IfcFurnitur=ignore", &["hall.ifc", "IfcFurniture"]);
}

#[test]
fn a_model_becomes_a_scene_with_its_names_and_the_occupancy_that_is_asked_for() {
    let folder = gallery_with(|model| {
        model.named("IFCSTAIR", "Main", "$,$", &steps(None));
        for (name, y) in [("2.1", 0.2), ("2.2", 5.0)] {
            model.named(
                "IFCSPACE",
                name,
                "'Office',.ELEMENT.,.INTERNAL.,$",
                &[block([10.0, y, 3.0, 19.8, y + 4.8, 5.6])],
            );
        }
    });
    let arrived = |place: &str| folder.json(&format!("run {place}"))["arrived"].clone();
    folder.run("check --plan hall.ifc --occupancy office=3 --occupancy *Hall=30m2 --out hall.ron");
    let text = folder.read("hall.ron");
    assert!(
        ["name: \"2.2 Office\", use: \"Office\"", "name: \"East\"", "name: \"Main\""]
            .iter()
            .all(|name| text.contains(name)),
        "{text}"
    );
    assert_eq!(arrived("hall.ron"), 12);
    assert_eq!(arrived("hall.ron --occupancy *=0 --occupancy 2.1*=2"), 2);
    folder.refuses("run hall.ron --occupancy Ofice=2", &["hall.ron", "did you mean `Office`"]);
    folder.refuses("check --plan hall.ifc --out hall.ron", &["hall.ron", "overwritten"]);
    assert_eq!(folder.read("hall.ron"), text);
}

#[test]
fn a_model_gives_storeys_stairs_and_exits_and_everyone_gets_out() {
    let folder = Folder::new();
    folder.write("office.ifc", ifc::building(3));
    let found = folder.json("check --plan office.ifc --out plan.png");
    assert!(found["levels"] == 3 && found["pieces"] == 1 && found["exits"].as_array().unwrap().len() == 1, "{found}");
    assert_eq!(found["stairs"].as_array().unwrap().len(), 2);
    let told = folder.remarks("check --plan office.ifc");
    assert!(told.contains("IfcSlab (a roof)") && told.contains("IfcFooting (a foundation)"), "{told}");

    let scene = Scene::from_plan(folder.path("office.ifc"), None).unwrap().with_crowd(45).unwrap();
    assert_eq!(scene.levels(), [("Étage 0", 0.0), ("Étage 1", 3.0), ("Étage 2", 6.0)]);
    let walks = Walks::complete(&scene);
    walks.assert_continuous();
    for level in 0..3 {
        assert!(walks.frames[0].iter().filter(|state| state.level == Some(level)).count() >= 13);
    }
    let is_in_wall = |[x, y]: [f64; 2]| {
        (4.0..4.1).contains(&y) && !(5.0..6.0).contains(&x) || (x - 6.0).abs().max((y - 6.0).abs()) < 0.2
    };
    assert!(!walks.states().any(|state| is_in_wall(state.position.into())));
}

#[test]
fn a_broken_model_is_refused_with_its_line() {
    let (folder, model) = (Folder::new(), ifc::building(2));
    for (text, words) in [
        (model[..model.len() / 2].to_owned(), "cut short"),
        (model.replace("#4=IFCDIRECTION((0.,0.,1.));", ""), "refers to #4"),
        (model.replace("IFCDIRECTION((0.,0.,1.))", "IFCDIRECTION((0.,,(1.)"), "line 11"),
        (model.replace("IFCSLAB", "IFCBEAM").replace("IFCSPACE", "IFCBEAM"), "no floor"),
        ("a letter".to_owned(), "line 1"),
    ] {
        folder.write("broken.ifc", text);
        folder.refuses("check --plan broken.ifc", &["broken.ifc", words]);
    }
}
