//! A small IFC model of our own, in millimetres: storeys of 12 m by 8 m, joined by stairs that turn on a landing.

use std::fmt::Write;

struct Model {
    text: String,
    last: usize,
}

impl Model {
    fn add(&mut self, entity: String) -> usize {
        self.last += 1;
        writeln!(self.text, "#{}={entity};", self.last).unwrap();
        self.last
    }

    /// Its solids are boxes, each from one corner to the other in metres.
    fn element(&mut self, class: &str, ending: &str, boxes: &[[f64; 6]]) -> usize {
        let mut solids = Vec::new();
        for [x, y, z, to_x, to_y, to_z] in boxes.iter().map(|corners| corners.map(|metres| 1000.0 * metres)) {
            let (middle, size) = (((x + to_x) / 2.0, (y + to_y) / 2.0), ((to_x - x).abs(), (to_y - y).abs()));
            let point = self.add(format!("IFCCARTESIANPOINT(({:.1},{:.1},{z:.1}))", middle.0, middle.1));
            let place = self.add(format!("IFCAXIS2PLACEMENT3D(#{point},$,$)"));
            let profile = self.add(format!("IFCRECTANGLEPROFILEDEF(.AREA.,$,$,{:.1},{:.1})", size.0, size.1));
            solids.push(format!(
                "#{}",
                self.add(format!("IFCEXTRUDEDAREASOLID(#{profile},#{place},#4,{:.1})", to_z - z))
            ));
        }
        let body = self.add(format!("IFCSHAPEREPRESENTATION(#5,'Body','SweptSolid',({}))", solids.join(",")));
        let shape = self.add(format!("IFCPRODUCTDEFINITIONSHAPE($,$,(#{body}))"));
        self.add(format!("{class}('{:022}',$,$,$,$,#3,#{shape},$,{ending})", self.last))
    }
}

pub fn building(storeys: u32) -> String {
    let text = "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;
#1=IFCCARTESIANPOINT((0.,0.,0.));\n#2=IFCAXIS2PLACEMENT3D(#1,$,$);\n#3=IFCLOCALPLACEMENT($,#2);\n#4=IFCDIRECTION((0.,0.,1.));
#5=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#2,$);\n#6=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);\n#7=IFCUNITASSIGNMENT((#6));
#8=IFCPROJECT('0000000000000000000008',$,'Office',$,$,$,$,(#5),#7);\n";
    let mut model = Model { text: text.into(), last: 8 };
    model.element("IFCFOOTING", "$", &[[0.0, 0.0, -1.0, 12.0, 0.5, -0.2]]);
    for storey in 0..storeys {
        let z = 3.0 * f64::from(storey);
        model.add(format!(
            r"IFCBUILDINGSTOREY('{:022}',$,'\X2\00C9\X0\tage {storey}',$,$,#3,$,$,.ELEMENT.,{:.1})",
            model.last,
            1000.0 * z
        ));
        let well = if storey == 0 { 0.0 } else { 2.6 };
        model.element("IFCSLAB", ".FLOOR.", &[[0.0, 0.0, z - 0.2, 8.4, 8.0, z], [8.4, well, z - 0.2, 12.0, 8.0, z]]);
        let south = if storey == 0 { vec![(0.0, 2.0), (3.0, 12.0)] } else { vec![(0.0, 12.0)] };
        let mut walls: Vec<_> = south.iter().map(|&(x, to_x)| [x, -0.2, to_x, 0.0]).collect();
        walls.extend([[0.0, 8.0, 12.0, 8.2], [-0.2, -0.2, 0.0, 8.2], [12.0, -0.2, 12.2, 8.2], [0.0, 4.0, 12.0, 4.1]]);
        for [x, y, to_x, to_y] in walls {
            model.element("IFCWALL", "$", &[[x, y, z, to_x, to_y, z + 2.8]]);
        }
        model.element("IFCCOLUMN", "$", &[[5.8, 5.8, z, 6.2, 6.2, z + 2.8]]);
        // The inner door has no opening cut for it.
        model.element("IFCDOOR", "$,$,$,$,$", &[[5.0, 4.0, z, 6.0, 4.1, z + 2.1]]);
        for [y, to_y] in [[0.0, 4.0], [4.1, 8.0]] {
            model.element("IFCSPACE", "$,$,$", &[[0.0, y, z, 12.0, to_y, z + 2.8]]);
        }
        if storey == 0 {
            model.element("IFCDOOR", "$,$,$,$,$", &[[2.0, -0.15, z, 3.0, -0.05, z + 2.1]]);
            continue;
        }
        let steps = |x: f64, going: f64, y: f64, base: f64| -> Vec<[f64; 6]> {
            let step = |number: f64| {
                [
                    x + going * number,
                    y,
                    base + number / 6.0,
                    x + going * (number + 1.0),
                    y + 1.2,
                    base + (number + 1.0) / 6.0,
                ]
            };
            (0..8).map(f64::from).map(step).collect()
        };
        model.element("IFCSTAIRFLIGHT", "$,$,$,$,$", &steps(8.4, 0.28, 0.0, z - 3.0));
        model.element("IFCSLAB", ".LANDING.", &[[10.64, 0.0, z - 1.7, 12.0, 2.6, z - 1.5]]);
        model.element("IFCSTAIRFLIGHT", "$,$,$,$,$", &steps(10.64, -0.28, 1.4, z - 1.5));
    }
    let top = 3.0 * f64::from(storeys);
    model.element("IFCSLAB", ".ROOF.", &[[-0.2, -0.2, top - 0.2, 12.2, 8.2, top]]);
    model.text + "ENDSEC;\nEND-ISO-10303-21;\n"
}
