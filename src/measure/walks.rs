//! What is measured on a set of walks, real or simulated.

use bevy::math::DVec2;

use super::recording::{FPS, Track};

/// Frames between the two positions that give a velocity, which evens out the sway of the head.
pub const STRIDE: usize = 4;
/// A neighbour further off counts as this far, in metres.
pub const FAR: f64 = 2.0;
/// Density is counted in a disc of this radius about each person.
pub const NEIGHBOURHOOD: f64 = 1.0;

/// How crowded one position is.
#[derive(Debug, Clone, Copy)]
pub struct Crowding {
    /// The distance to the nearest person.
    pub spacing: f64,
    /// Others within the [`NEIGHBOURHOOD`].
    pub neighbours: u32,
}

pub fn velocities(points: &[DVec2]) -> impl Iterator<Item = DVec2> {
    points.windows(STRIDE + 1).map(|span| (span[STRIDE] - span[0]) * FPS / STRIDE as f64)
}

pub fn speeds(points: &[DVec2]) -> impl Iterator<Item = f64> {
    velocities(points).map(DVec2::length)
}

pub fn accelerations(points: &[DVec2]) -> Vec<f64> {
    speeds(&velocities(points).collect::<Vec<_>>()).collect()
}

/// For each track, the crowding at each of its points.
pub fn crowding(tracks: &[Track]) -> Vec<Vec<Crowding>> {
    let alone = Crowding { spacing: FAR, neighbours: 0 };
    let mut found: Vec<Vec<Crowding>> = tracks.iter().map(|track| vec![alone; track.points.len()]).collect();
    let mut all: Vec<(u64, DVec2, usize)> = (tracks.iter().enumerate())
        .flat_map(|(index, track)| {
            (track.first_frame..).zip(&track.points).map(move |(frame, point)| (frame, *point, index))
        })
        .collect();
    all.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.x.total_cmp(&b.1.x)));
    for people in all.chunk_by(|a, b| a.0 == b.0) {
        let mut crowdings = vec![alone; people.len()];
        for (own, &(frame, here, track)) in people.iter().enumerate() {
            for other in (own + 1..people.len()).take_while(|&other| people[other].1.x - here.x < FAR) {
                let distance = people[other].1.distance(here);
                for person in [own, other] {
                    crowdings[person].spacing = crowdings[person].spacing.min(distance);
                    crowdings[person].neighbours += u32::from(distance < NEIGHBOURHOOD);
                }
            }
            found[track][(frame - tracks[track].first_frame) as usize] = crowdings[own];
        }
    }
    found
}

/// `count` points, evenly spaced along a walk.
pub fn by_progress(points: &[DVec2], count: usize) -> Vec<DVec2> {
    let mut along = vec![0.0];
    for pair in points.windows(2) {
        along.push(along[along.len() - 1] + pair[0].distance(pair[1]));
    }
    let at = |distance: f64| {
        let next = along.partition_point(|reached| *reached <= distance);
        points
            .get(next)
            .map_or(points[next - 1], |point| points[next - 1].move_towards(*point, distance - along[next - 1]))
    };
    (0..count).map(|mark| at(along[along.len() - 1] * mark as f64 / (count - 1) as f64)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_people_of_the_same_frame_are_neighbours() {
        let track = |id, first_frame, x| Track { id, first_frame, points: vec![DVec2::new(x, 0.0); 2] };
        let found = crowding(&[track(1, 0, 0.0), track(2, 1, 0.5), track(3, 2, 0.0)]);
        let spacings: Vec<f64> = found.concat().iter().map(|crowding| crowding.spacing).collect();
        assert_eq!(spacings, [FAR, 0.5, 0.5, 0.5, 0.5, FAR]);
    }
}
