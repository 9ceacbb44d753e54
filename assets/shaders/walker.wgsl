// Poses and dresses a figure from its mesh tag, so that a whole crowd is one mesh and one draw call.
// uv.x names the limb that a vertex belongs to, and uv.y its paint: see src/viewer/models/figure.rs.

#import bevy_pbr::{mesh_functions, view_transformations::position_world_to_clip}
#ifdef PREPASS_PIPELINE
#import bevy_pbr::prepass_io::{Vertex, VertexOutput}
#else
#import bevy_pbr::forward_io::{Vertex, VertexOutput}
#endif

struct Point {
    position: vec3<f32>,
    normal: vec3<f32>,
}

// Swings a point forward about a joint at `height`.
fn swing(point: Point, height: f32, angle: f32) -> Point {
    let turn = mat3x3(1.0, 0.0, 0.0, 0.0, cos(angle), -sin(angle), 0.0, sin(angle), cos(angle));
    let joint = vec3(0.0, height, 0.0);
    return Point(turn * (point.position - joint) + joint, turn * point.normal);
}

fn twist(point: Point, angle: f32) -> Point {
    let turn = mat3x3(cos(angle), 0.0, -sin(angle), 0.0, 1.0, 0.0, sin(angle), 0.0, cos(angle));
    return Point(turn * point.position, turn * point.normal);
}

fn pose(rest: Point, limb: u32, tag: u32) -> Point {
    let cycle = f32(tag & 127u) / 128.0 * 6.2831853;
    let stride = f32((tag >> 7u) & 15u) / 12.0;
    let shoulders = (f32((tag >> 11u) & 31u) - 15.0) / 15.0 * 1.25;
    let phase = cycle + select(0.0, 3.1415927, rest.position.x < 0.0);
    var point = rest;
    if limb == 6u {
        point = swing(point, 0.49, -stride * (0.12 + 0.85 * pow(max(cos(phase + 0.5), 0.0), 2.0)));
    }
    if limb >= 5u {
        point = swing(point, 0.9, stride * (0.42 * sin(phase) + 0.1));
    }
    if limb == 4u {
        point = swing(point, 1.12, 0.18 + stride * (0.3 - 0.22 * sin(phase)));
    }
    if limb == 3u || limb == 4u {
        point = swing(point, 1.39, -stride * (0.42 * sin(phase) + 0.04));
    }
    if limb == 0u || limb >= 5u {
        point = twist(point, 0.55 * shoulders);
    } else {
        point = twist(point, select(shoulders + 0.08 * stride * sin(cycle), 0.2 * shoulders, limb == 2u));
        point = swing(point, 0.9, -0.05 * stride);
    }
    point.position.y -= 0.035 * stride * stride * sin(cycle) * sin(cycle);
    return point;
}

// One of `count` choices, fixed for a figure.
fn choose(tag: u32, question: u32, count: u32) -> u32 {
    var hash = ((tag >> 16u) + question * 7919u) * 747796405u + 2891336453u;
    hash = ((hash >> ((hash >> 28u) + 4u)) ^ hash) * 277803737u;
    return ((hash >> 22u) ^ hash) % count;
}

fn is_worn(paint: u32, tag: u32) -> bool {
    switch paint {
        case 6u: { return choose(tag, 6u, 5u) < 2u; }
        case 7u: { return choose(tag, 7u, 4u) == 0u; }
        case 8u: { return choose(tag, 8u, 4u) == 0u; }
        default: { return true; }
    }
}

fn colour(paint: u32, tag: u32) -> vec3<f32> {
    var skins = array(0xf2cdb0u, 0xe3b08bu, 0xc68f66u, 0x9c6844u, 0x6e4630u);
    var tops = array(0xd9604cu, 0xe8a23cu, 0x2f8f86u, 0x3f6fb0u, 0x27405eu, 0xf1ece2u, 0x8a5a8fu, 0x6c9a5bu, 0xc9788au, 0x7fb2d0u, 0xa8432fu, 0x4a4f58u);
    var bottoms = array(0x2e3a4fu, 0x33353bu, 0x4c6585u, 0x9c8b6eu, 0x55504au);
    var hairs = array(0x241c18u, 0x3d2a1eu, 0x241c18u, 0x6b4527u, 0xc29a55u, 0xb5b3b0u);
    let skin = skins[choose(tag, 0u, 5u)];
    let top = tops[choose(tag, 1u, 12u)];
    var hex = top;
    switch paint {
        case 0u: { hex = skin; }
        case 2u: { hex = bottoms[choose(tag, 2u, 5u)]; }
        case 3u: { hex = select(0x2a2624u, 0xe9e5dcu, choose(tag, 3u, 3u) == 0u); }
        case 4u, 6u: { hex = hairs[choose(tag, 4u, 6u)]; }
        case 5u: { hex = select(top, skin, choose(tag, 5u, 3u) == 0u); }
        case 7u: { hex = tops[choose(tag, 9u, 12u)]; }
        default: {}
    }
    return pow(unpack4x8unorm(hex).zyx, vec3(2.2));
}

@vertex
fn vertex(in: Vertex) -> VertexOutput {
    let tag = mesh_functions::get_tag(in.instance_index);
    let paint = u32(in.uv.y);
    var point = Point(select(vec3(0.0, 1.2, 0.0), in.position, is_worn(paint, tag)), vec3(0.0, 1.0, 0.0));
#ifndef PREPASS_PIPELINE
    point.normal = in.normal;
#endif
    point = pose(point, u32(in.uv.x), tag);

    var out: VertexOutput;
    let world_from_local = mesh_functions::get_world_from_local(in.instance_index);
    out.world_position = mesh_functions::mesh_position_local_to_world(world_from_local, vec4(point.position, 1.0));
    out.position = position_world_to_clip(out.world_position.xyz);
    out.uv = in.uv;
#ifndef PREPASS_PIPELINE
    out.world_normal = mesh_functions::mesh_normal_local_to_world(point.normal, in.instance_index);
    // Ghosts, whose look is 0, take their material's colour.
    out.color = vec4(select(colour(paint, tag), vec3(1.0), (tag >> 16u) == 0u), 1.0);
#endif
#ifdef UNCLIPPED_DEPTH_ORTHO_EMULATION
    out.unclipped_depth = out.position.z;
    out.position.z = min(out.position.z, 1.0);
#endif
#ifdef VERTEX_OUTPUT_INSTANCE_INDEX
    out.instance_index = in.instance_index;
#endif
    return out;
}
