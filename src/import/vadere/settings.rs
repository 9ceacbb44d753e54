//! Which of a scenario's settings are carried over, and which are left out.

use serde_json::Value;

use super::unread_keys;

const READ: [&str; 7] =
    ["obstacles", "sources", "targets", "measurementAreas", "dynamicElements", "attributes", "attributesPedestrian"];
/// The settings that are carried over or remarked on, by where they stand. Releases name some of them differently.
const USED: [(&str, &str); 11] = [
    ("attributes", "bounds boundingBoxWidth bounded"),
    ("attributesPedestrian", SPEEDS),
    ("obstacles", "id shape visible"),
    ("measurementAreas", "id shape visible"),
    (
        "targets",
        "id shape visible absorbing absorber.enabled leavingSpeed nextSpeed waitingTime parallelEvents parallelWaiters",
    ),
    (
        "targets.waiter",
        "enabled individualWaiting distribution.type distribution.updateFrequency distribution.mean distribution.sd",
    ),
    (
        "sources",
        "id shape visible targetIds groupSizeDistribution startTime endTime spawnNumber maxSpawnNumberTotal distributionParameters",
    ),
    ("sources.spawner", "type constraintsTimeStart constraintsTimeEnd constraintsElementsMax eventElementCount"),
    ("sources.spawner.distribution", "type updateFrequency mean numberPedsPerSecond"),
    ("sources.spawner.eventElement", SPEEDS),
    ("dynamicElements", "type position targetIds freeFlowSpeed groupIds groupSizes"),
];
const SPEEDS: &str = "speedDistributionMean speedDistributionStandardDeviation minimumSpeed maximumSpeed";

/// Every key of the file that is not used, but for the lists of its topography, which are counted elsewhere.
pub fn left_out(whole: &Value, place: &Value, pointer: &str) -> Vec<String> {
    let keys = USED.iter().flat_map(|(owner, keys)| keys.split(' ').map(move |key| format!("{owner}.{key}")));
    let counted = place.as_object().into_iter().flatten().map(|(name, _)| name).filter(|name| is_counted(name));
    let in_place = unread_keys::besides(&keys.chain(counted.cloned()).collect::<Vec<_>>(), place);
    let topography = pointer[1..].replace('/', ".");
    let used =
        ["name", "description", "release", "commithash", "scenario.attributesSimulation.finishTime", &topography];
    let elsewhere = unread_keys::besides(&used.map(String::from), whole);
    in_place.into_iter().chain(elsewhere.iter().map(|key| key.trim_start_matches("scenario.").to_owned())).collect()
}

pub fn is_counted(name: &str) -> bool {
    !READ.contains(&name) && !name.starts_with("attributes")
}
