//! Derives from a recording who entered where and when, how fast they like to walk, and with whom.

use std::collections::BTreeSet;

use super::recording::{FPS, Track};
use super::statistics::{mean, sorted};
use super::walks;
use crate::random::{fork, normal};
use crate::scene::{FASTEST_SPEED, Person, Plan, SLOWEST_SPEED};

/// With more neighbours than this on average, a person's speed is the crowd's and not their own.
const HINDERED: f64 = 2.5;
/// The mean and the spread of free speeds in the emptiest of the Jülich corridor runs, in m/s.
const FREE_SPEED: f32 = 1.45;
const FREE_SPEED_SPREAD: f32 = 0.2;
/// Companions stay this close, in metres, for this many frames or more.
const TOGETHER_METRES: f64 = 1.3;
const TOGETHER_FRAMES: u64 = 40;

pub fn derive(tracks: &[Track], plan: &Plan, file: &str) -> Vec<Person> {
    let is_free: Vec<bool> = (walks::crowding(tracks).iter())
        .map(|crowding| mean(crowding.iter().map(|at| f64::from(at.neighbours))) <= HINDERED)
        .collect();
    let person = |(track, is_free): (&Track, &bool)| {
        let speeds = sorted(walks::speeds(&track.points));
        let own = speeds.get(speeds.len() * 7 / 10).map_or(0.0, |speed| *speed as f32);
        let drawn = FREE_SPEED + FREE_SPEED_SPREAD * normal(&mut fork(0, "free speed", track.id));
        Person {
            time: (track.first_frame as f64 / FPS) as f32,
            velocity: walks::velocities(&track.points).next().unwrap_or_default().as_vec2(),
            speed: if *is_free { own } else { drawn }.clamp(SLOWEST_SPEED, FASTEST_SPEED),
            place: file.to_owned(),
            ..Person::new(track.id, plan.local(track.start()), plan.local(track.end()))
        }
    };
    let mut people: Vec<Person> = tracks.iter().zip(&is_free).map(person).collect();

    // Companions are close at one of these frames, at least. Pairs are taken in the order in which people came.
    let mut pairs: BTreeSet<[(u64, usize); 2]> = BTreeSet::new();
    walks::each_close_pair(tracks, TOGETHER_FRAMES, TOGETHER_METRES, |pair, _, _| {
        let [a, b] = pair.map(|index| (tracks[index].first_frame, index));
        pairs.insert([a.min(b), a.max(b)]);
    });
    for [(_, a), (_, b)] in pairs {
        if is_free[a] && is_free[b] && walk_together(&tracks[a], &tracks[b]) {
            join(&mut people, a, b);
        }
    }
    people
}

/// Puts two people into one group, and with them everyone who walks with either.
fn join(people: &mut [Person], a: usize, b: usize) {
    let group = people[a].group.or(people[b].group).or(Some(a as u32));
    if let Some(other) = people[b].group.filter(|other| Some(*other) != group) {
        people.iter_mut().filter(|person| person.group == Some(other)).for_each(|person| person.group = group);
    }
    people[a].group = group;
    people[b].group = group;
}

/// Close all the way, and more beside each other than in file.
fn walk_together(a: &Track, b: &Track) -> bool {
    let first = a.first_frame.max(b.first_frame);
    let last = a.last_frame().min(b.last_frame());
    let offsets = || (first..=last).filter_map(|frame| Some(b.at(frame)? - a.at(frame)?));
    let ahead = (a.end() - a.start()).normalize_or_zero();
    last >= first + TOGETHER_FRAMES
        && offsets().all(|offset| offset.length() < TOGETHER_METRES)
        && mean(offsets().map(|offset| ahead.perp_dot(offset).abs() - ahead.dot(offset).abs())) > 0.0
}

#[cfg(test)]
mod tests {
    use bevy::math::DVec2;

    use super::*;
    use crate::scene::Scene;

    #[test]
    fn two_pairs_that_walk_abreast_are_one_group() {
        // In this order the outer pairs form first, and the two in the middle then join them.
        let track = |(id, y): (u64, f64)| {
            let points = (0..60).map(|frame| DVec2::new(0.1 * f64::from(frame), y)).collect();
            Track { id, first_frame: 0, points, heights: Vec::new() }
        };
        let tracks = [(1, 0.0), (2, 3.6), (3, 1.2), (4, 2.4)].map(track);
        let scene = Scene::from_ron("Scene(version: 1, floor: [Rect((-1, -1), (9, 9))])").unwrap();
        let groups: Vec<_> = derive(&tracks, &scene.plan, "").iter().map(|person| person.group).collect();
        assert_eq!(groups, [Some(0); 4]);
    }
}
