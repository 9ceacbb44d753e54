//! What each product of a model is to a walker.

use wildmatch::WildMatch;

use super::records::{Product, Records};
use crate::error::{Result, fail, unknown};
use crate::import::roles::LayerRole;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Slab,
    Room,
    Wall,
    Furniture,
    Door,
    Stair,
    Ramp,
    Lift,
    /// These two only tell where doorways are, and what is indoors.
    Opening,
    Roof,
    /// With why.
    LeftOut(&'static str),
}

const OTHER: Role = Role::LeftOut("no floor, wall, door or stair");

fn by_class(product: &Product) -> Role {
    let is = |starts: &[&str]| starts.iter().any(|start| product.word.starts_with(start));
    match &*product.word {
        "ROOF" => Role::Roof,
        "FOOTING" | "PILE" => Role::LeftOut("a foundation"),
        "STAIR" | "STAIRFLIGHT" => Role::Stair,
        "RAMP" | "RAMPFLIGHT" => Role::Ramp,
        "SPACE" if product.is("GFA") => Role::LeftOut("a gross area, and no room"),
        "SPACE" if product.is_external() => Role::LeftOut("a space in the open air"),
        "SPACE" => Role::Room,
        "TRANSPORTELEMENT" if product.is("ESCALATOR") => Role::Stair,
        "TRANSPORTELEMENT" if product.is("MOVINGWALKWAY") => Role::LeftOut("a moving walkway"),
        "TRANSPORTELEMENT" => Role::Lift,
        _ if is(&["SLAB"]) && product.is("ROOF") => Role::Roof,
        _ if is(&["SLAB"]) && product.is("LANDING") => Role::Stair,
        _ if is(&["SLAB"]) => Role::Slab,
        _ if is(&["DOOR"]) && (product.is("TRAPDOOR")) => Role::LeftOut("a trapdoor"),
        _ if is(&["DOOR"]) => Role::Door,
        _ if is(&["OPENING"]) => Role::Opening,
        _ if is(&["WALL", "COLUMN", "CURTAINWALL", "WINDOW", "CHIMNEY", "PLATE"]) => Role::Wall,
        _ if is(&["FURNI", "SYSTEMFURNI"]) => Role::Furniture,
        _ => OTHER,
    }
}

impl Role {
    /// A part serves as its whole does, unless it is something of its own, as a door in a curtain wall is.
    pub fn of(id: u32, records: &Records) -> Self {
        let product = &records.products[&id];
        let own = by_class(product);
        let wholes = records.lineage(id).skip(1).map(|(_, whole)| by_class(whole));
        let whole = wholes.into_iter().find(|role| *role != OTHER && *role != Self::Room);
        let is_rail = matches!(&*product.word, "RAILING" | "MEMBER" | "BEAM" | "COLUMN");
        match (own, whole) {
            (Self::Opening | Self::Door | Self::Room, _) | (_, None) => own,
            (_, Some(Self::Stair | Self::Ramp | Self::Slab)) if is_rail => own,
            (Self::Stair | Self::Ramp, _) => own,
            (_, Some(whole)) => whole,
        }
    }

    /// As `check` gives it, with why.
    pub fn in_words(self) -> (&'static str, &'static str) {
        const BY_CLASS: &str = "by its class";
        match self {
            Self::LeftOut(why) => ("ignore", why),
            Self::Roof => ("ignore", "a roof"),
            Self::Slab => ("floor", BY_CLASS),
            Self::Room => ("starts", BY_CLASS),
            Self::Wall => ("walls", BY_CLASS),
            Self::Furniture => ("obstacles", BY_CLASS),
            Self::Door => ("doors", BY_CLASS),
            Self::Opening => ("openings", BY_CLASS),
            Self::Stair | Self::Ramp => ("stairs", BY_CLASS),
            Self::Lift => ("lifts", BY_CLASS),
        }
    }
}

/// Its own, and those of the elements that it is a part of.
fn classes_of(id: u32, records: &Records) -> impl Iterator<Item = &str> {
    let is_element =
        |(_, whole): &(u32, &Product)| !matches!(&*whole.word, "BUILDINGSTOREY" | "BUILDING" | "SITE" | "PROJECT");
    let own = records.lineage(id).take(1);
    own.chain(records.lineage(id).skip(1).take_while(is_element)).map(|(_, product)| &*product.class)
}

/// The roles that the user gives to classes. A later one overrides an earlier one.
pub struct Chosen(Vec<(WildMatch, Role)>);

impl Chosen {
    pub fn new(layers: &[(String, LayerRole)], records: &Records) -> Result<Self> {
        let shaped = records.products.iter().filter(|(_, product)| product.has_shape);
        let classes: std::collections::BTreeSet<&str> = shaped.flat_map(|(id, _)| classes_of(*id, records)).collect();
        let one = |(name, role): &(String, LayerRole)| {
            let pattern = WildMatch::new_case_insensitive(name);
            if !classes.iter().any(|class| pattern.matches(class)) {
                return Err(unknown("class", name, classes.iter().copied()));
            }
            let role = match role {
                LayerRole::Floor => Role::Slab,
                LayerRole::Walls => Role::Wall,
                LayerRole::Obstacles => Role::Furniture,
                LayerRole::Ignore => Role::LeftOut("as you chose"),
                _ => {
                    fail!("a class of a model cannot be `{}`", role.name(); "choose floor, walls, obstacles or ignore")
                }
            };
            Ok((pattern, role))
        };
        layers.iter().map(one).collect::<Result<_>>().map(Self)
    }

    pub fn role_of(&self, id: u32, records: &Records) -> Option<Role> {
        self.0
            .iter()
            .rfind(|(pattern, _)| classes_of(id, records).any(|class| pattern.matches(class)))
            .map(|(_, role)| *role)
    }
}
