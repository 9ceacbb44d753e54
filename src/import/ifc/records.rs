//! What an IFC file says of its products and of how they relate, apart from their shapes.

use std::collections::{BTreeMap, HashMap};

use ifc_lite_core::{AttributeValue, DecodedEntity, EntityDecoder, EntityScanner, decode_ifc_string};

use crate::error::{Result, fail};

/// Placements and aggregates are followed so far, since a damaged file may have them in a circle.
const DEEPEST: usize = 32;
const PROPERTIES: [&str; 2] = ["IsExternal", "OccupancyType"];

#[derive(Default)]
pub struct Product {
    /// As the schema spells it, such as `IfcWall`.
    pub class: String,
    /// In capitals, and without the prefix.
    pub word: String,
    pub name: String,
    pub long_name: String,
    /// Its predefined type and other such choices, with those of its type.
    pub kinds: Vec<String>,
    pub properties: BTreeMap<String, String>,
    pub has_shape: bool,
    pub placement: Option<u32>,
    /// Of a storey, in the file's unit.
    pub elevation: Option<f64>,
    /// What it is a part of.
    pub whole: Option<u32>,
    /// The opening that a door or a window fills.
    pub fills: Option<u32>,
    /// The element that an opening is cut out of.
    pub host: Option<u32>,
}

pub struct Records {
    pub products: BTreeMap<u32, Product>,
    pub metres_per_unit: f64,
    /// In metres: the height at which each building and each storey is placed.
    pub heights: HashMap<u32, f64>,
}

pub fn line_at(bytes: &[u8], offset: usize) -> usize {
    bytes[..offset].iter().filter(|byte| **byte == b'\n').count() + 1
}

fn text(entity: &DecodedEntity, index: usize) -> String {
    let text = decode_ifc_string(entity.get_string(index).unwrap_or_default());
    text.split(|letter: char| letter.is_whitespace() || letter.is_control())
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join(" ")
}

fn references(entity: &DecodedEntity, index: usize) -> Vec<u32> {
    entity.get_ref(index).map(|only| vec![only]).or_else(|| entity.get_refs(index)).unwrap_or_default()
}

impl Product {
    fn new(entity: &DecodedEntity, class: &str) -> Self {
        let word = class.trim_start_matches("IFC").to_owned();
        let known = Some(entity.ifc_type.name()).filter(|name| name.eq_ignore_ascii_case(class));
        Self {
            class: known.unwrap_or(class).to_owned(),
            name: text(entity, 2),
            long_name: if word == "SPACE" { text(entity, 7) } else { String::new() },
            kinds: entity.attributes.iter().filter_map(AttributeValue::as_enum).map(str::to_uppercase).collect(),
            has_shape: entity.get_ref(6).is_some() && !word.ends_with("TYPE") && !word.ends_with("STYLE"),
            placement: entity.get_ref(5),
            elevation: entity.get_float(9),
            word,
            ..Self::default()
        }
    }

    pub fn is(&self, kind: &str) -> bool {
        self.kinds.iter().any(|own| own == kind)
    }

    pub fn is_external(&self) -> bool {
        self.is("EXTERNAL") || self.properties.get("IsExternal").is_some_and(|value| value == "T")
    }
}

/// In the file's unit. The placements of buildings and storeys are taken to be upright.
fn height_of(placement: Option<u32>, decoder: &mut EntityDecoder) -> f64 {
    let mut next = placement;
    let mut step = || {
        let placement = decoder.decode_by_id(next.take()?).ok()?;
        next = placement.get_ref(0);
        let axes = decoder.decode_by_id(placement.get_ref(1)?).ok()?;
        let point = decoder.decode_by_id(axes.get_ref(0)?).ok()?;
        point.get_list(0)?.get(2)?.as_float()
    };
    (0..DEEPEST).filter_map(|_| step()).sum()
}

/// All that one pass over the file gathers.
#[derive(Default)]
struct Scan {
    products: BTreeMap<u32, Product>,
    /// Each with its class, the products that it tells of, and what it relates them to.
    relations: Vec<(String, Vec<u32>, u32)>,
    values: HashMap<u32, (String, String)>,
    property_sets: HashMap<u32, Vec<u32>>,
}

impl Scan {
    fn add(&mut self, entity: &DecodedEntity, class: String) {
        let mut relate = |related: usize, relating: usize| {
            let each = references(entity, relating).into_iter();
            self.relations.extend(each.map(|other| (class.clone(), references(entity, related), other)));
        };
        match &*class {
            "IFCRELAGGREGATES" | "IFCRELFILLSELEMENT" | "IFCRELVOIDSELEMENT" => relate(5, 4),
            "IFCRELDEFINESBYTYPE" | "IFCRELDEFINESBYPROPERTIES" => relate(4, 5),
            "IFCPROPERTYSET" => drop(self.property_sets.insert(entity.id, references(entity, 4))),
            "IFCPROPERTYSINGLEVALUE" if entity.get_string(0).is_some_and(|name| PROPERTIES.contains(&name)) => {
                let choice = entity.get(2).and_then(AttributeValue::as_enum).map(str::to_uppercase);
                self.values.insert(entity.id, (text(entity, 0), choice.unwrap_or_else(|| text(entity, 2))));
            }
            _ if class.starts_with("IFCREL") || entity.attributes.len() < 7 => {}
            _ if entity.get_string(0).is_some_and(|guid| guid.len() == 22) => {
                self.products.insert(entity.id, Product::new(entity, &class));
            }
            _ => {}
        }
    }

    fn related(mut self) -> BTreeMap<u32, Product> {
        for (class, related, other) in self.relations {
            let kinds = self.products.get(&other).map_or(Vec::new(), |other| other.kinds.clone());
            let values = self.property_sets.get(&other).into_iter().flatten().filter_map(|id| self.values.get(id));
            for id in related {
                let Some(product) = self.products.get_mut(&id) else { continue };
                match &*class {
                    "IFCRELAGGREGATES" => product.whole = Some(other),
                    "IFCRELFILLSELEMENT" => product.fills = Some(other),
                    "IFCRELVOIDSELEMENT" => product.host = Some(other),
                    "IFCRELDEFINESBYTYPE" => product.kinds.extend(kinds.iter().cloned()),
                    _ => product.properties.extend(values.clone().cloned()),
                }
            }
        }
        self.products
    }
}

impl Records {
    pub fn read(bytes: &[u8]) -> Result<Self> {
        let mut scanner = EntityScanner::new(bytes);
        let mut decoder = EntityDecoder::new(bytes);
        let mut scan = Scan::default();
        let mut ids = Vec::new();
        let mut referred = Vec::new();
        while let Some((id, class, start, end)) = scanner.next_entity() {
            let class = class.to_ascii_uppercase();
            let Ok(entity) = decoder.decode_at_uncached(start, end) else {
                fail!("line {}: #{id}, an {class}, is damaged", line_at(bytes, start))
            };
            ids.push(id);
            if !class.starts_with("IFCREL") {
                let values =
                    entity.attributes.iter().flat_map(|value| value.as_list().unwrap_or(std::slice::from_ref(value)));
                referred.extend(values.filter_map(AttributeValue::as_entity_ref).map(|other| (other, start)));
            }
            scan.add(&entity, class);
        }
        ids.sort_unstable();
        if let Some((missing, start)) = referred.into_iter().find(|(id, _)| ids.binary_search(id).is_err()) {
            fail!("line {}: this refers to #{missing}, which is not in the file", line_at(bytes, start));
        }
        let metres_per_unit = decoder.length_unit_scale();
        let products = scan.related();
        let placed = products.iter().filter(|(_, product)| matches!(&*product.word, "BUILDING" | "BUILDINGSTOREY"));
        let heights =
            placed.map(|(id, product)| (*id, metres_per_unit * height_of(product.placement, &mut decoder))).collect();
        Ok(Self { products, metres_per_unit, heights })
    }

    /// A product, what it is a part of, and so on.
    pub fn lineage(&self, id: u32) -> impl Iterator<Item = (u32, &Product)> {
        let find = |id: u32| Some((id, self.products.get(&id)?));
        std::iter::successors(find(id), move |(_, product)| find(product.whole?)).take(DEEPEST)
    }
}
