//! The boundaries of a hatch and of a clipped block, which the `dxf` crate does not read.

use bevy::math::{DAffine2, DVec2, DVec3};

use super::entities::own_plane;
use crate::geometry::areas::bounds;
use crate::import::curves::{self, Curve, Piece};

pub type Pair<'a> = (i16, &'a str);

/// The pairs of one record that have not been read yet.
struct Rest<'a>(&'a [Pair<'a>]);

impl Rest<'_> {
    /// If the next pair has this code.
    fn next(&mut self, code: i16) -> Option<f64> {
        let (_, value) = self.0.first().filter(|pair| pair.0 == code)?;
        self.0 = &self.0[1..];
        value.parse().ok()
    }

    fn seek(&mut self, code: i16) -> Option<f64> {
        self.0 = &self.0[self.0.iter().position(|pair| pair.0 == code)?..];
        self.next(code)
    }

    fn point(&mut self, code: i16) -> Option<DVec2> {
        Some(DVec2::new(self.next(code)?, self.next(code + 10)?))
    }

    fn arc(&mut self, centre: DVec2, major: DVec2, ratio: f64) -> Option<Curve> {
        let [start, end] = [self.next(50)?, self.next(51)?];
        let is_anticlockwise = self.next(73)? != 0.0;
        // A clockwise edge counts its angles clockwise too. They are true angles, and not an ellipse's parameters.
        let parameter = |degrees: f64| (degrees.to_radians().sin() / ratio).atan2(degrees.to_radians().cos());
        let minor = major.perp() * if is_anticlockwise { ratio } else { -ratio };
        Some(Curve::arc(centre, major, minor, parameter(start), parameter(end)))
    }

    fn spline(&mut self) -> Option<Curve> {
        let degree = self.next(94)?;
        let _ = self.seek(96)?;
        let knots: Vec<f64> = std::iter::from_fn(|| self.next(40)).collect();
        let controls: Vec<DVec3> =
            std::iter::from_fn(|| Some(self.point(10)?.extend(1.0) * self.next(42).unwrap_or(1.0))).collect();
        Some(Curve(vec![Piece::Samples(curves::spline(degree as usize, &knots, &controls)?)]))
    }

    fn edge(&mut self) -> Option<Curve> {
        match self.seek(72)? as u8 {
            1 => Some(Curve::through([self.point(10)?, self.point(11)?])),
            2 => {
                self.point(10).zip(self.next(40)).and_then(|(centre, radius)| self.arc(centre, DVec2::X * radius, 1.0))
            }
            3 => self
                .point(10)
                .zip(self.point(11))
                .zip(self.next(40))
                .and_then(|((centre, major), ratio)| self.arc(centre, major, ratio)),
            _ => self.spline(),
        }
    }

    /// Nothing inside for the box that is left free round a text.
    fn path(&mut self) -> Option<Curve> {
        let flags = self.seek(92)? as u32;
        let count = self.seek(93)? as usize;
        let curve = if flags & 2 != 0 {
            let vertices: Option<Vec<_>> =
                (0..count).map(|_| Some((self.point(10)?, self.next(42).unwrap_or(0.0)))).collect();
            Curve::polyline(&vertices?, true)
        } else {
            let edges: Option<Vec<Curve>> = (0..count).map(|_| self.edge()).collect();
            Curve(edges?.into_iter().flat_map(|edge| edge.0).collect())
        };
        Some(if flags & 8 != 0 { Curve::default() } else { curve })
    }
}

/// Nothing if they cannot be made out.
pub fn loops(record: &[Pair]) -> Option<Vec<Curve>> {
    let [x, y, z] = [(210, 0.0), (220, 0.0), (230, 1.0)].map(|(code, usual)| Rest(record).seek(code).unwrap_or(usual));
    let mut rest = Rest(record);
    let plane = own_plane(&dxf::Vector::new(x, y, z));
    (0..rest.seek(91)? as usize).map(|_| Some(rest.path()?.placed(plane))).collect()
}

/// In the coordinates of the block. Nothing if the clipping is switched off.
pub fn clip(record: &[Pair]) -> Option<Curve> {
    let mut rest = Rest(record);
    rest.seek(70)?;
    let mut corners: Vec<DVec2> = std::iter::from_fn(|| rest.point(10)).collect();
    if let [_, _] = corners[..] {
        let [low, high] = bounds(&corners);
        corners = vec![low, DVec2::new(high.x, low.y), high, DVec2::new(low.x, high.y)];
    }
    rest.seek(71).filter(|is_on| *is_on != 0.0)?;
    // Of the two matrices that end the record, the first undoes the block's placing at the time of clipping.
    let numbers: Vec<f64> = std::iter::from_fn(|| rest.seek(40)).collect();
    let to_block = numbers.len().checked_sub(24).map_or(DAffine2::IDENTITY, |first| {
        let cell = |index: usize| DVec2::new(numbers[first + index], numbers[first + 4 + index]);
        DAffine2::from_cols(cell(0), cell(1), cell(3))
    });
    Some(Curve::through(corners).placed(to_block))
}
