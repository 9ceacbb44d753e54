//! What each kind of DXF entity draws.

use bevy::math::{DAffine2, DVec2, DVec3};
use dxf::entities::{EntityType, MLine, Spline};

use crate::import::curves::{self, Curve, Piece};
use crate::import::drawing::Paint;

pub fn flat(point: &dxf::Point) -> DVec2 {
    DVec2::new(point.x, point.y)
}

/// From an entity's own plane to the drawing's, by the format's arbitrary axis rule. Mirrored entities need this.
pub fn own_plane(normal: &dxf::Vector) -> DAffine2 {
    let normal = DVec3::new(normal.x, normal.y, normal.z).normalize_or(DVec3::Z);
    let is_level = normal.x.abs() < 1.0 / 64.0 && normal.y.abs() < 1.0 / 64.0;
    let across = if is_level { DVec3::Y } else { DVec3::Z }.cross(normal).normalize();
    DAffine2::from_cols(across.truncate(), normal.cross(across).truncate(), DVec2::ZERO)
}

/// One whose width varies, as an arrow's does, has none.
fn even_width(widths: impl Iterator<Item = f64>, usual: f64) -> f64 {
    let (least, most) = widths.fold((f64::MAX, 0.0), |(least, most), width| (width.min(least), width.max(most)));
    if most == 0.0 { usual } else { least }
}

fn spline(spline: &Spline) -> Option<Curve> {
    let samples = if spline.control_points.is_empty() {
        let through: Vec<DVec2> = spline.fit_points.iter().map(flat).collect();
        let tangents = [&spline.start_tangent, &spline.end_tangent].map(|tangent| flat(tangent).try_normalize());
        let mut samples = curves::fitted(&through, tangents, spline.is_periodic());
        samples.extend(samples.first().copied().filter(|_| spline.is_closed()));
        samples
    } else {
        let weights = spline.weight_values.iter().chain(std::iter::repeat(&1.0));
        let weighted = spline.control_points.iter().zip(weights);
        let controls: Vec<DVec3> = weighted.map(|(point, weight)| flat(point).extend(1.0) * *weight).collect();
        curves::spline(spline.degree_of_curve as usize, &spline.knot_values, &controls)?
    };
    Some(Curve(vec![Piece::Samples(samples)]))
}

/// As the standard style draws it: two lines, which are its scale apart.
fn multiline(line: &MLine) -> Paint {
    let points: Vec<DVec2> = line.vertices.iter().map(flat).collect();
    let aside = line.scale_factor * (f64::from(line.justification as i16) - 1.0) / 2.0;
    let left = |index: usize| points.get(index + 1).map(|next| (*next - points[index]).normalize_or_zero().perp());
    let middle = (0..points.len()).map(|index| {
        let before = index.checked_sub(1).and_then(left);
        let after = left(index);
        let before = before.or(after).unwrap_or_default();
        let after = after.unwrap_or(before);
        (points[index] + aside * (before + after) / (1.0 + before.dot(after)).max(0.1), 0.0)
    });
    Paint::Line(Curve::polyline(&middle.collect::<Vec<_>>(), line.flags & 2 != 0), line.scale_factor.abs())
}

/// Nothing for an entity that draws no curve.
pub fn paint_of(entity: &EntityType) -> Option<Paint> {
    let round = |centre: &dxf::Point, radius: f64, start: f64, end: f64| {
        Curve::arc(flat(centre), DVec2::X * radius, DVec2::Y * radius, start.to_radians(), end.to_radians())
    };
    let filled = |corners: [&dxf::Point; 4], normal| {
        Some(Paint::Fill(vec![Curve::through(corners.map(flat)).placed(own_plane(normal))]))
    };
    let (curve, width, normal) = match entity {
        EntityType::Line(line) => (Curve::through([flat(&line.p1), flat(&line.p2)]), 0.0, None),
        EntityType::Circle(circle) => (round(&circle.center, circle.radius, 0.0, 0.0), 0.0, Some(&circle.normal)),
        EntityType::Arc(arc) => {
            (round(&arc.center, arc.radius, arc.start_angle, arc.end_angle), 0.0, Some(&arc.normal))
        }
        EntityType::Ellipse(ellipse) => {
            let major = DVec2::new(ellipse.major_axis.x, ellipse.major_axis.y);
            let minor = major.perp() * ellipse.minor_axis_ratio * ellipse.normal.z;
            (Curve::arc(flat(&ellipse.center), major, minor, ellipse.start_parameter, ellipse.end_parameter), 0.0, None)
        }
        EntityType::LwPolyline(line) => {
            let vertices: Vec<_> =
                line.vertices.iter().map(|vertex| (DVec2::new(vertex.x, vertex.y), vertex.bulge)).collect();
            let widths =
                line.vertices.iter().rev().skip(1).flat_map(|vertex| [vertex.starting_width, vertex.ending_width]);
            (
                Curve::polyline(&vertices, line.is_closed()),
                even_width(widths, line.constant_width),
                Some(&line.extrusion_direction),
            )
        }
        EntityType::Polyline(line) if !line.is_polyface_mesh() && !line.is_3d_polygon_mesh() => {
            let drawn = || line.vertices().filter(|vertex| !vertex.is_spline_frame_control_point());
            let vertices: Vec<_> = drawn().map(|vertex| (flat(&vertex.location), vertex.bulge)).collect();
            let widths = drawn()
                .take(vertices.len().saturating_sub(1))
                .flat_map(|vertex| [vertex.starting_width, vertex.ending_width]);
            let width = even_width(widths, line.default_starting_width.min(line.default_ending_width));
            (Curve::polyline(&vertices, line.is_closed()), width, Some(&line.normal).filter(|_| !line.is_3d_polyline()))
        }
        EntityType::Solid(it) => {
            return filled(
                [&it.first_corner, &it.second_corner, &it.fourth_corner, &it.third_corner],
                &it.extrusion_direction,
            );
        }
        EntityType::Trace(it) => {
            return filled(
                [&it.first_corner, &it.second_corner, &it.fourth_corner, &it.third_corner],
                &it.extrusion_direction,
            );
        }
        EntityType::MLine(line) => return Some(multiline(line)),
        EntityType::Spline(line) => (spline(line)?, 0.0, None),
        _ => return None,
    };
    Some(Paint::Line(curve.placed(normal.map_or(DAffine2::IDENTITY, own_plane)), width))
}
