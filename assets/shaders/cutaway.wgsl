// Leaves out whatever stands between the camera and the subject: see src/viewer/drawing/cutaway.rs.

#import bevy_pbr::{
    forward_io::{VertexOutput, FragmentOutput},
    mesh_view_bindings::view,
    pbr_fragment::pbr_input_from_standard_material,
    pbr_functions::{apply_pbr_lighting, main_pass_post_lighting_processing},
}

// The subject's feet, and the radius that is kept clear round it. With a radius of 0 nothing is cut.
@group(#{MATERIAL_BIND_GROUP}) @binding(100) var<uniform> subject: vec4<f32>;

// In metres above its feet: what is lower stays, so that walls can still be told; and the point that is looked at.
const STUMP = 0.3;
const CHEST = 1.0;
// The share of the radius from which the cut fades out.
const RIM = 0.75;

fn is_cut(point: vec3<f32>, pixel: vec2<f32>) -> bool {
    let sight = subject.xyz + vec3(0.0, CHEST, 0.0) - view.world_position;
    let offset = point - view.world_position;
    let along = dot(offset, sight) / dot(sight, sight);
    let is_in_front = dot(point.xz - subject.xz, sight.xz) < 0.0 || point.y > subject.y + 2.0 * CHEST;
    let aside = length(offset - along * sight) / max(along * subject.w, 1e-6);
    let grain = fract(dot(floor(pixel), vec2(0.7548777, 0.5698403)));
    return point.y > subject.y + STUMP && is_in_front && along < 1.0 && aside < mix(RIM, 1.0, grain);
}

@fragment
fn fragment(in: VertexOutput, @builtin(front_facing) is_front: bool) -> FragmentOutput {
    let surface = pbr_input_from_standard_material(in, is_front);
    if subject.w > 0.0 && is_cut(in.world_position.xyz, in.position.xy) {
        discard;
    }
    var out: FragmentOutput;
    out.color = main_pass_post_lighting_processing(surface, apply_pbr_lighting(surface));
    return out;
}
