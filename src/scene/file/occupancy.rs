//! How many people start in the rooms of a name or a use.

use std::str::FromStr;

use wildmatch::WildMatch;

use super::format::FlowEntry;
use crate::error::{Error, Result, fail, unknown, within};
use crate::scene::limits::MAX_WALKERS;

/// In m² for each person: a crush, and a warehouse.
const TIGHTEST: f64 = 0.15;
const LOOSEST: f64 = 10_000.0;

#[derive(Debug, Clone, Copy)]
enum Load {
    People(usize),
    SquareMetresEach(f64),
}

#[derive(Debug, Clone)]
pub struct Occupancy {
    /// It may have `*` and `?`.
    rooms: String,
    load: Load,
}

impl FromStr for Occupancy {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((rooms, amount)) = text.rsplit_once('=') else { fail!("write it like 'Office*=4' or 'Hall=2m2'") };
        let amount = amount.trim();
        let area = ["m2", "m²"].into_iter().find_map(|unit| amount.strip_suffix(unit));
        let load = match (amount.parse(), area.map(|area| area.trim().parse())) {
            (Ok(count), _) => Load::People(within("the count", count, 0, MAX_WALKERS)?),
            (_, Some(Ok(area))) => {
                Load::SquareMetresEach(within("the area for a person in m²", area, TIGHTEST, LOOSEST)?)
            }
            _ => fail!("`{amount}` is no count such as 4, and no area for each person such as 2.5m2"),
        };
        Ok(Self { rooms: rooms.trim().into(), load })
    }
}

impl Occupancy {
    /// `area` gives a flow's in m². A room for no one is left with a count of 0.
    pub fn apply(&self, flows: &mut [FlowEntry], area: impl Fn(usize) -> f64) -> Result<()> {
        let pattern = WildMatch::new_case_insensitive(&self.rooms);
        let labels = |flow: &FlowEntry| [flow.name.clone(), flow.usage.clone()].into_iter().flatten();
        let is_meant = |flow: &FlowEntry| self.rooms == "*" || labels(flow).any(|label| pattern.matches(&label));
        if !flows.iter().any(is_meant) {
            let known: std::collections::BTreeSet<String> = flows.iter().flat_map(labels).collect();
            return Err(unknown("room", &self.rooms, known.iter().map(String::as_str)));
        }
        for (index, flow) in flows.iter_mut().enumerate().filter(|(_, flow)| is_meant(flow)) {
            flow.count = Some(match self.load {
                Load::People(count) => count,
                Load::SquareMetresEach(each) => (area(index) / each).round().max(1.0) as usize,
            });
        }
        Ok(())
    }
}
