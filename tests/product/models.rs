//! Building models in the IFC format.

use sidestep::Scene;

use crate::support::{Folder, Walks, ifc};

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
