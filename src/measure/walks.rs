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
    /// The index of that person's track, if anyone is nearer than [`FAR`].
    pub nearest: u32,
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

/// Visits each two tracks that are within `reach`, with the frame and their distance, at every `frame_step`th frame.
pub fn each_close_pair(tracks: &[Track], frame_step: u64, reach: f64, mut visit: impl FnMut([usize; 2], u64, f64)) {
    struct Place {
        frame: u64,
        /// The floor is cut into rows as wide as the reach, so that only two of them need be searched.
        row: i64,
        point: DVec2,
        track: usize,
    }
    let mut places: Vec<Place> = Vec::new();
    for (track, Track { first_frame, points, .. }) in tracks.iter().enumerate() {
        for (frame, &point) in (*first_frame..).zip(points).filter(|(frame, _)| frame.is_multiple_of(frame_step)) {
            places.push(Place { frame, row: i64::from((point.y / reach).floor() as i32), point, track });
        }
    }
    places.sort_unstable_by(|a, b| (a.frame, a.row).cmp(&(b.frame, b.row)).then(a.point.x.total_cmp(&b.point.x)));
    for people in places.chunk_by(|a, b| a.frame == b.frame) {
        for (index, own) in people.iter().enumerate() {
            let later = &people[index + 1..];
            let above = later.partition_point(|other| (other.row, other.point.x) < (own.row + 1, own.point.x - reach));
            for (row, others) in [(own.row, later), (own.row + 1, &later[above..])] {
                for other in others.iter().take_while(|other| other.row == row && other.point.x < own.point.x + reach) {
                    let distance = other.point.distance(own.point);
                    if distance < reach {
                        visit([own.track, other.track], own.frame, distance);
                    }
                }
            }
        }
    }
}

/// For each track, the crowding at each of its points.
pub fn crowding(tracks: &[Track]) -> Vec<Vec<Crowding>> {
    let alone = Crowding { spacing: FAR, nearest: 0, neighbours: 0 };
    let mut found: Vec<Vec<Crowding>> = tracks.iter().map(|track| vec![alone; track.points.len()]).collect();
    each_close_pair(tracks, 1, FAR, |pair, frame, distance| {
        for [track, other] in [pair, [pair[1], pair[0]]] {
            let crowding = &mut found[track][(frame - tracks[track].first_frame) as usize];
            if distance < crowding.spacing {
                crowding.spacing = distance;
                crowding.nearest = other as u32;
            }
            crowding.neighbours += u32::from(distance < NEIGHBOURHOOD);
        }
    });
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
    use rand::RngExt;

    use super::*;
    use crate::random::fork;

    #[test]
    fn each_close_pair_is_found_once() {
        let stream = &mut fork(1, "test", 0);
        let mut along = || f64::from(stream.random_range(-30..30_i8)) / 4.0;
        let points: Vec<DVec2> = (0..300).map(|_| DVec2::new(along(), along())).collect();
        let tracks: Vec<Track> =
            points.iter().map(|at| Track { id: 0, first_frame: 0, points: vec![*at], heights: vec![] }).collect();
        let mut found = Vec::new();
        each_close_pair(&tracks, 1, FAR, |[a, b], _, _| found.push((a.min(b), a.max(b))));
        found.sort_unstable();
        let pairs = (0..300).flat_map(|a| (a + 1..300).map(move |b| (a, b)));
        assert_eq!(found, pairs.filter(|&(a, b)| points[a].distance(points[b]) < FAR).collect::<Vec<_>>());
    }

    #[test]
    fn only_people_of_the_same_frame_are_neighbours() {
        let track =
            |id, first_frame, x| Track { id, first_frame, points: vec![DVec2::new(x, 0.0); 2], heights: vec![] };
        let found = crowding(&[track(1, 0, 0.0), track(2, 1, 0.5), track(3, 2, 0.0)]);
        let spacings: Vec<f64> = found.concat().iter().map(|crowding| crowding.spacing).collect();
        assert_eq!(spacings, [FAR, 0.5, 0.5, 0.5, 0.5, FAR]);
    }
}
