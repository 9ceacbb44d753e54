//! The robot's world from above, drawn with no graphics stack.

use bevy::math::{Rect, Vec2};

use crate::scene::Plan;
use crate::sim::bodies::ObstacleBody;

type Colour = [u8; 3];

const WALL: Colour = [58, 64, 76];
const FLOOR: Colour = [245, 243, 238];
pub const PERSON: Colour = [52, 120, 198];
pub const OBSTACLE: Colour = [130, 130, 130];
pub const ROBOT: Colour = [230, 110, 30];
pub const GOAL: Colour = [40, 160, 90];
/// A body shows its heading by a mark of this share of its radius.
const NOSE: f32 = 0.35;
/// Its longer side, in pixels. Both sides are multiples of the block that video encoders want.
const SIZE: f32 = 512.0;
const BLOCK: usize = 16;
/// Around the plan, in metres.
const MARGIN: f32 = 0.5;

/// A picture from above, with north at the top.
#[derive(Debug, Clone, PartialEq)]
pub struct Picture {
    /// In pixels.
    pub width: usize,
    /// The same.
    pub height: usize,
    /// Red, green and blue, row by row from the top.
    pub pixels: Vec<[u8; 3]>,
    top_left: Vec2,
    pixels_per_metre: f32,
}

impl Picture {
    /// Of the first level.
    pub(super) fn of_floor(plan: &Plan) -> Self {
        let corners = plan.regions_on(0).iter().flat_map(|region| &region.rings[0]);
        let bounds = corners.fold(Rect::EMPTY, |bounds, corner| bounds.union_point(*corner)).inflate(MARGIN);
        let pixels_per_metre = SIZE / bounds.size().max_element();
        let size = (bounds.size() * pixels_per_metre).round().max(Vec2::ONE);
        let [width, height] = size.to_array().map(|pixels| (pixels as usize).next_multiple_of(BLOCK));
        let top_left = bounds.center() + Vec2::new(-(width as f32), height as f32) / (2.0 * pixels_per_metre);
        let mut picture = Self { width, height, pixels: vec![WALL; width * height], top_left, pixels_per_metre };
        let is_floor = |at: Vec2| plan.stack.sheet_of(at) == 0 && plan.contains(at);
        picture.paint(bounds, FLOOR, |at| if is_floor(at) { -1.0 } else { 1.0 });
        picture
    }

    /// `gap` gives the metres from a point to the shape, and less than zero inside it.
    fn paint(&mut self, bounds: Rect, colour: Colour, gap: impl Fn(Vec2) -> f32) {
        let pixel = |point: Vec2| (point - self.top_left) * Vec2::new(1.0, -1.0) * self.pixels_per_metre;
        let Rect { min, max } = Rect::from_corners(pixel(bounds.min), pixel(bounds.max)).inflate(1.0);
        for row in min.y as usize..self.height.min(max.y as usize + 1) {
            for column in min.x as usize..self.width.min(max.x as usize + 1) {
                let at = self.top_left + Vec2::new(column as f32 + 0.5, -(row as f32 + 0.5)) / self.pixels_per_metre;
                let cover = (0.5 - gap(at) * self.pixels_per_metre).clamp(0.0, 1.0);
                for (part, new) in self.pixels[row * self.width + column].iter_mut().zip(colour) {
                    *part = (f32::from(*part) * (1.0 - cover) + f32::from(new) * cover).round() as u8;
                }
            }
        }
    }

    pub(super) fn add_disc(&mut self, centre: Vec2, radius: f32, colour: Colour) {
        let radius = radius.max(1.0 / self.pixels_per_metre);
        self.paint(Rect::from_center_half_size(centre, Vec2::splat(radius)), colour, |at| at.distance(centre) - radius);
    }

    pub(super) fn add_body(&mut self, centre: Vec2, heading: Vec2, radius: f32, colour: Colour) {
        self.add_disc(centre, radius, colour);
        self.add_disc(centre + heading * radius * (1.0 - NOSE), radius * NOSE, WALL);
    }

    pub(super) fn add_obstacle(&mut self, obstacle: &ObstacleBody, colour: Colour) {
        let bounds = Rect::from_center_half_size(obstacle.position, Vec2::splat(obstacle.kind.footprint.reach()));
        self.paint(bounds, colour, |at| obstacle.gap_to(at).0);
    }
}
