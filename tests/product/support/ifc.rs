//! Small IFC models of our own, in millimetres.

use std::fmt::Write;

/// An outline, and the heights of its bottom and its top, in metres.
pub type Prism = (Vec<[f64; 2]>, f64, f64);

/// From one corner to the other.
pub fn block([x, y, z, to_x, to_y, to_z]: [f64; 6]) -> Prism {
    let ([x, to_x], [y, to_y]) = ([x.min(to_x), x.max(to_x)], [y.min(to_y), y.max(to_y)]);
    (vec![[x, y], [to_x, y], [to_x, to_y], [x, to_y]], z, to_z)
}

pub struct Model {
    text: String,
    last: usize,
    /// In which prisms are drawn out.
    direction: usize,
}

impl Model {
    pub fn new() -> Self {
        let text = "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;
#1=IFCCARTESIANPOINT((0.,0.,0.));\n#2=IFCAXIS2PLACEMENT3D(#1,$,$);\n#3=IFCLOCALPLACEMENT($,#2);\n#4=IFCDIRECTION((0.,0.,1.));
#5=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#2,$);\n#6=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);\n#7=IFCUNITASSIGNMENT((#6));
#8=IFCPROJECT('0000000000000000000008',$,'Office',$,$,$,$,(#5),#7);\n";
        Self { text: text.into(), last: 8, direction: 4 }
    }

    pub fn finish(self) -> String {
        self.text + "ENDSEC;\nEND-ISO-10303-21;\n"
    }

    fn add(&mut self, entity: String) -> usize {
        self.last += 1;
        writeln!(self.text, "#{}={entity};", self.last).unwrap();
        self.last
    }

    /// `attributes` follow its name and description.
    pub fn rooted(&mut self, class: &str, name: &str, attributes: &str) -> usize {
        self.add(format!("{class}('{:022}',$,'{name}',$,{attributes})", self.last))
    }

    fn axes_at(&mut self, height: f64) -> usize {
        let point = self.add(format!("IFCCARTESIANPOINT((0.,0.,{:.1}))", 1000.0 * height));
        self.add(format!("IFCAXIS2PLACEMENT3D(#{point},$,$)"))
    }

    /// It is placed at this height, and states no elevation.
    pub fn storey(&mut self, name: &str, height: f64) {
        let axes = self.axes_at(height);
        let placement = self.add(format!("IFCLOCALPLACEMENT($,#{axes})"));
        self.rooted("IFCBUILDINGSTOREY", name, &format!("$,#{placement},$,$,.ELEMENT.,$"));
    }

    /// `ending` follows its shape. With no prisms it has none.
    pub fn named(&mut self, class: &str, name: &str, ending: &str, prisms: &[Prism]) -> usize {
        let mut solids = Vec::new();
        for (outline, bottom, top) in prisms {
            let mut point = |[x, y]: &[f64; 2]| {
                format!("#{}", self.add(format!("IFCCARTESIANPOINT(({:.1},{:.1}))", 1000.0 * x, 1000.0 * y)))
            };
            let corners: Vec<String> = outline.iter().map(&mut point).collect();
            let line = self.add(format!("IFCPOLYLINE(({},{}))", corners.join(","), corners[0]));
            let profile = self.add(format!("IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#{line})"));
            let axes = self.axes_at(*bottom);
            let solid = self.add(format!(
                "IFCEXTRUDEDAREASOLID(#{profile},#{axes},#{},{:.1})",
                self.direction,
                1000.0 * (top - bottom)
            ));
            solids.push(format!("#{solid}"));
        }
        let body = format!("IFCSHAPEREPRESENTATION(#5,'Body','SweptSolid',({}))", solids.join(","));
        let shape = if solids.is_empty() {
            "$".into()
        } else {
            let body = self.add(body);
            format!("#{}", self.add(format!("IFCPRODUCTDEFINITIONSHAPE($,$,(#{body}))")))
        };
        self.rooted(class, name, &format!("$,#3,{shape},{ending}"))
    }

    /// From now on, prisms lean this way.
    pub fn lean(&mut self, [x, y, z]: [f64; 3]) {
        self.direction = self.add(format!("IFCDIRECTION(({x:.3},{y:.3},{z:.3}))"));
    }

    pub fn element(&mut self, class: &str, ending: &str, boxes: &[[f64; 6]]) -> usize {
        self.named(class, "", &format!("$,{ending}"), &boxes.iter().copied().map(block).collect::<Vec<_>>())
    }

    /// A hall of 20 m by 10 m from this corner, with a door in the middle of each short wall. The east door has this body.
    /// The openings reach further through their walls than they are wide.
    pub fn hall(&mut self, [x, z]: [f64; 2], east_door: &[[f64; 6]]) {
        self.element("IFCSLAB", ".FLOOR.", &[[x, 0.0, z - 0.2, x + 20.0, 10.0, z]]);
        self.named(
            "IFCSPACE",
            "1",
            "'Hall',.ELEMENT.,.INTERNAL.,$",
            &[block([x + 0.2, 0.2, z, x + 19.8, 9.8, z + 2.6])],
        );
        for y in [0.0, 9.8] {
            self.element("IFCWALL", "$", &[[x, y, z, x + 20.0, y + 0.2, z + 2.8]]);
        }
        let west_door = [[x + 0.07, 4.0, z, x + 0.13, 5.0, z + 2.1]];
        for (name, x, body) in [("West", x, &west_door[..]), ("East", x + 19.8, east_door)] {
            let wall = self.element("IFCWALL", "$", &[[x, 0.0, z, x + 0.2, 10.0, z + 2.8]]);
            let opening = self.element("IFCOPENINGELEMENT", "$", &[[x - 0.6, 4.0, z, x + 0.8, 5.0, z + 2.1]]);
            let door = self.named("IFCDOOR", name, "$,$,$,$,$,$", &body.iter().copied().map(block).collect::<Vec<_>>());
            self.rooted("IFCRELVOIDSELEMENT", "", &format!("#{wall},#{opening}"));
            self.rooted("IFCRELFILLSELEMENT", "", &format!("#{opening},#{door}"));
        }
    }
}

/// Storeys of 12 m by 8 m, joined by stairs that turn on a landing.
pub fn building(storeys: u32) -> String {
    let mut model = Model::new();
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
    model.finish()
}
