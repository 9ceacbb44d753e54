//! A measure of the surroundings, from 0 to 1.

/// It is 0 at `none`, and rises evenly to 1 at `full`.
pub struct Ramp {
    pub none: f32,
    pub full: f32,
}

impl Ramp {
    #[inline(always)]
    pub fn at(&self, value: f32) -> f32 {
        ((value - self.none) / (self.full - self.none)).clamp(0.0, 1.0)
    }
}
