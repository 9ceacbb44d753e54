//! Finds each plate a place where it covers no other.

use bevy::math::{IRect, IVec2, UVec2};

use super::plate::{Anchor, unit_of};

/// From a picture's edge, and between two plates, as shares of its unit.
const MARGIN: f32 = 1.0 / 50.0;
const GAP: f32 = 1.0 / 160.0;

/// The pixels that are taken.
#[derive(Default)]
pub struct Layout(pub Vec<IRect>);

impl Layout {
    /// The top left corner of the free place nearest to the anchor, unless the picture is full.
    pub fn place(&mut self, anchor: Anchor, picture: IRect, size: UVec2) -> Option<UVec2> {
        let size = size.as_ivec2();
        let [margin, gap] = [MARGIN, GAP].map(|share| (share * unit_of(picture.size().as_uvec2())).max(2.0) as i32);
        let near = picture.min + margin;
        let far = picture.max - size - margin;
        let mut corner = match anchor {
            Anchor::TopLeft => near,
            Anchor::TopRight => IVec2::new(far.x, near.y),
            Anchor::Bottom => IVec2::new(near.x.midpoint(far.x), far.y - margin),
        };
        corner = corner.max(picture.min);
        let covered = |corner: IVec2| IRect::from_corners(corner, corner + size);
        while let Some(taken) = self.0.iter().find(|taken| !taken.intersect(covered(corner)).is_empty()) {
            corner.y = if anchor == Anchor::Bottom { taken.min.y - gap - size.y } else { taken.max.y + gap };
            if corner.y < picture.min.y || corner.y + size.y > picture.max.y {
                return None;
            }
        }
        self.0.push(covered(corner));
        Some(corner.as_uvec2())
    }
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::random::fork;

    #[test]
    fn no_plate_covers_another_or_leaves_the_picture() {
        for seed in 0..200 {
            let stream = &mut fork(seed, "plates", 0);
            let picture = IRect::new(0, 0, stream.random_range(300..900), stream.random_range(200..700));
            let mut layout = Layout::default();
            for _ in 0..12 {
                let anchor = [Anchor::TopLeft, Anchor::TopRight, Anchor::Bottom][stream.random_range(0..3)];
                layout.place(anchor, picture, UVec2::new(stream.random_range(20..280), stream.random_range(10..30)));
            }
            assert!(layout.0.len() >= 5);
            for (index, plate) in layout.0.iter().enumerate() {
                assert_eq!(plate.intersect(picture), *plate);
                assert!(layout.0[..index].iter().all(|other| other.intersect(*plate).is_empty()));
            }
        }
    }
}
