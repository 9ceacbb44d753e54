//! From longitude and latitude to metres east and north, on the plane that touches the WGS 84 ellipsoid at the plan.

use bevy::math::DVec2;
use geo::{Coord, Rect};

use crate::error::{Result, fail};

const RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;
/// No plan in degrees is wider than this, and none in metres is as narrow.
const WIDEST: f64 = 0.3;

pub struct Projection {
    corner: DVec2,
    metres_a_degree: DVec2,
}

pub fn could_be_degrees(bounds: Rect) -> bool {
    let furthest = DVec2::from(bounds.min().x_y()).abs().max(DVec2::from(bounds.max().x_y()).abs());
    furthest.x <= 180.0 && furthest.y <= 90.0 && bounds.width().max(bounds.height()) < WIDEST
}

impl Projection {
    /// The south-west corner of the bounds becomes (0, 0).
    pub fn at(bounds: Rect) -> Result<Self> {
        if !could_be_degrees(bounds) {
            let (west, south) = bounds.min().x_y();
            let (east, north) = bounds.max().x_y();
            fail!("it says that it is in degrees, but reaches from ({west}, {south}) to ({east}, {north})"; "longitude comes first; if they are no degrees, give the unit");
        }
        let (sine, cosine) = bounds.center().y.to_radians().sin_cos();
        let flattened = 1.0 - ECCENTRICITY_SQUARED * sine * sine;
        let radii = RADIUS / flattened.sqrt() * DVec2::new(cosine, (1.0 - ECCENTRICITY_SQUARED) / flattened);
        Ok(Self { corner: bounds.min().x_y().into(), metres_a_degree: radii * 1_f64.to_radians() })
    }

    pub fn metres(&self, degrees: Coord) -> Coord {
        ((DVec2::from(degrees.x_y()) - self.corner) * self.metres_a_degree).to_array().into()
    }

    /// The unit, and what became of it.
    pub fn account(&self) -> (String, String) {
        (
            "degrees".into(),
            format!("projected to metres east and north of longitude {}, latitude {}", self.corner.x, self.corner.y),
        )
    }
}
