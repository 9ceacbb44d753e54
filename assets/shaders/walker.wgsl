// Poses and dresses a figure from its mesh tag, so that a whole crowd is one mesh and one draw call.
// uv.x names the kind of person and the limb, and uv.y the paint: see src/viewer/models/figure.rs.
// The tag is packed in src/viewer/drawing/gait.rs and figures.rs, and `tint` is added by tints.rs.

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

fn moved(point: Point, by: vec3<f32>) -> Point {
    return Point(point.position + by, point.normal);
}

const TAU = 6.2831853;
const CHILD = 1u;
const ELDERLY = 2u;
const SEATED = 3u;
const HIP = 0.9;
const KNEE = 0.49;
const ANKLE = 0.07;
// The share of its cycle for which a foot is down.
const STANCE = 0.56;

struct Gait {
    // From 0 to 1. The left heel strikes at 0.
    phase: f32,
    // In metres, and as a share of the usual one.
    stride: f32,
    vigour: f32,
    ease: f32,
    shoulders: f32,
    head: f32,
    // From 0, on its feet, to 1.
    seated: f32,
}

fn unpack(tag: u32) -> Gait {
    let code = f32((tag >> 7u) & 63u) - 7.0;
    let stride = max(code, 0.0) * 0.034;
    let turns = (vec2(f32((tag >> 13u) & 31u), f32((tag >> 18u) & 31u)) - 15.0) / 15.0;
    if ((tag >> 13u) & 31u) == 31u {
        return Gait(0.03, 0.0, 0.0, 0.0, 0.0, 1.35 * turns.y, f32(tag & 127u) / 127.0);
    }
    return Gait(f32(tag & 127u) / 128.0, stride, min(stride / 1.44, 1.15), max(-code, 0.0) / 7.0, 1.25 * turns.x, 1.35 * turns.y, 0.0);
}

// While it is down, a foot goes back exactly as fast as the ground does. It rolls from its heel to its toe.
fn foot(point: Point, gait: Gait, phase: f32, side: f32) -> Point {
    let reach = gait.stride * STANCE;
    var ahead = 0.42 * reach - gait.stride * phase;
    var lift = 0.0;
    var heel_up = 0.75 * pow(max(phase - 0.32, 0.0) / 0.24, 2.0) - 0.25 * (1.0 - smoothstep(0.0, 0.09, phase));
    if phase > STANCE {
        let swung = (phase - STANCE) / (1.0 - STANCE);
        ahead = reach * (smoothstep(0.0, 1.0, swung) - 0.58);
        lift = 0.05 * sin(swung * TAU / 2.0) * min(2.0 * gait.stride, 1.0);
        heel_up = mix(0.75, -0.25, smoothstep(0.0, 1.0, swung));
    }
    let pivot = vec3(0.0, 0.0, select(-0.075, 0.17, heel_up > 0.0));
    let rolled = swing(moved(point, -pivot), 0.0, -heel_up * gait.vigour);
    return moved(rolled, pivot + vec3(0.03 * side * gait.ease, lift, ahead + 0.05 * side * gait.ease));
}

// The thigh and the shin reach from the hip to wherever the foot has put the ankle.
fn leg(rest: Point, limb: u32, gait: Gait, phase: f32, side: f32, drop: f32) -> Point {
    if limb == 7u {
        return foot(rest, gait, phase, side);
    }
    let ankle = foot(Point(vec3(0.0, ANKLE, 0.0), rest.normal), gait, phase, side).position;
    let down = vec2(ankle.z, HIP - drop - ankle.y);
    let span = min(length(down), 0.829);
    let bend = acos(span / 0.83);
    var point = rest;
    if limb == 6u {
        point = swing(point, KNEE, -2.0 * bend);
    }
    point = swing(point, HIP, atan2(down.x, down.y) + bend);
    return moved(point, vec3(ankle.x * (1.0 - rest.position.y / HIP), -drop, 0.0));
}

fn arm(rest: Point, limb: u32, kind: u32, gait: Gait, phase: f32, side: f32, tag: u32) -> Point {
    let beat = cos(phase * TAU) * gait.vigour;
    // The shoulder's swing, the elbow's, and the forearm's turn across the body.
    var angles = vec3(-0.36 * beat - 0.03, 0.16 + 0.2 * gait.vigour - 0.18 * beat, 0.0);
    var at_ease = array(vec3(0.0, 0.2, 0.0), vec3(0.12, 1.5, 1.2), vec3(0.1, 0.75, 0.95), vec3(-0.38, -0.3, -1.3));
    angles = mix(angles, at_ease[choose(tag, 10u, 4u)], gait.ease);
    angles = mix(angles, vec3(0.25, 0.85, 0.45), gait.seated);
    if kind == SEATED {
        angles = vec3(0.3 * sin(gait.phase * TAU) - 0.3, 0.55, 0.0);
    } else if kind == ELDERLY && side < 0.0 {
        angles = vec3(0.3 - 0.2 * beat, 0.3, 0.0);
    }
    var point = rest;
    if limb == 4u {
        let elbow = vec3(0.207 * side, 0.0, 0.0);
        point = moved(twist(moved(swing(point, 1.12, angles.y), -elbow), -side * angles.z), elbow);
    }
    if kind == SEATED {
        point.position.x += side * 0.16 * (1.39 - rest.position.y);
    }
    return swing(point, 1.39, angles.x);
}

// How far the head goes to each side, by the length of the stride. People sway more when they walk slowly.
fn sway(stride: f32) -> f32 {
    let slow = mix(0.062 * min(stride / 0.63, 1.0), 0.045, saturate((stride - 0.63) / 0.6));
    return mix(slow, 0.026, saturate((stride - 1.23) / 0.21));
}

fn pose(rest: Point, kind: u32, limb: u32, tag: u32) -> Point {
    let gait = unpack(tag);
    if limb == 9u {
        let axle = vec3(0.0, 0.0, -0.14);
        return moved(swing(moved(rest, -axle), 0.303, -gait.phase * TAU), axle);
    }
    if limb == 8u {
        return rest;
    }
    let side = select(1.0, -1.0, rest.position.x < 0.0);
    let phase = fract(gait.phase + 0.25 - 0.25 * side);
    let walking = f32(kind != SEATED);
    let drop = 0.004 + 0.006 * gait.ease + 0.024 * gait.vigour * gait.vigour * (1.0 + cos(2.0 * TAU * (phase - 0.03)));
    var point = rest;
    let folded = max(gait.seated, 1.0 - walking);
    if limb >= 5u && folded > 0.0 {
        if limb >= 6u {
            point = swing(point, KNEE, -1.35 * folded);
        }
        point = swing(point, HIP, 1.5 * folded);
    } else if limb >= 5u {
        point = leg(point, limb, gait, phase, side, drop);
    } else {
        let stoop = select(0.04 * gait.vigour * walking, 0.24, kind == ELDERLY);
        if limb == 3u || limb == 4u {
            point = arm(point, limb, kind, gait, phase, side, tag);
        }
        if limb == 2u {
            let neck = vec3(0.0, 1.47, 0.0);
            point.position = neck + (point.position - neck) * select(1.0, 1.3, kind == CHILD);
            point = twist(swing(point, neck.y, 0.6 * stoop), gait.head);
        }
        if limb == 0u {
            point = twist(point, 0.4 * gait.shoulders * walking);
        } else {
            let counter = select(0.08 * gait.vigour * cos(gait.phase * TAU) * walking, 0.0, limb == 2u);
            point = twist(swing(point, HIP, -stoop), gait.shoulders * (0.4 + 0.6 * walking) + counter);
        }
        point.position.y -= drop * walking;
    }
    if kind == SEATED {
        return moved(point, vec3(0.0, -0.36, -0.12));
    }
    point.position.y -= 0.39 * (1.0 - cos(1.5 * gait.seated));
    // The body leans over the foot that is down. At ease, the hips go from one leg to the other.
    let height = max(point.position.y - ANKLE, 0.0);
    let lean = sway(gait.stride) * height / 1.58 + gait.ease * 0.045 * max(1.0 - abs(height - 0.85) / 0.85, 0.3 * step(0.85, height));
    point.position.x += lean * sin((gait.phase - 0.03) * TAU) * f32(limb != 7u);
    return point;
}

// One of `count` choices, fixed for a figure. Those from 6 on shape it, and use only the bits that a tint leaves.
fn choose(tag: u32, question: u32, count: u32) -> u32 {
    var hash = (((tag >> 23u) & select(255u, 7u, question >= 6u)) + question * 7919u) * 747796405u + 2891336453u;
    hash = ((hash >> ((hash >> 28u) + 4u)) ^ hash) * 277803737u;
    return ((hash >> 22u) ^ hash) % count;
}

fn is_worn(paint: u32, kind: u32, tag: u32) -> bool {
    switch paint {
        case 8u: { return choose(tag, 6u, 5u) < 2u && kind != ELDERLY; }
        case 9u: { return choose(tag, 7u, 4u) < select(1u, 3u, kind == CHILD) && kind < ELDERLY; }
        case 10u: { return choose(tag, 8u, 4u) < select(1u, 3u, kind == ELDERLY) && kind % 2u == 0u; }
        default: { return true; }
    }
}

fn colour(paint: u32, kind: u32, tag: u32) -> vec3<f32> {
    var skins = array(0xf2cdb0u, 0xe3b08bu, 0xc68f66u, 0x9c6844u, 0x6e4630u);
    var tops = array(0xd9604cu, 0xe8a23cu, 0x2f8f86u, 0x3f6fb0u, 0x27405eu, 0xf1ece2u, 0x8a5a8fu, 0x6c9a5bu, 0xc9788au, 0x7fb2d0u, 0xa8432fu, 0x4a4f58u);
    var bottoms = array(0x2e3a4fu, 0x33353bu, 0x4c6585u, 0x9c8b6eu, 0x55504au);
    var hairs = array(0x241c18u, 0x3d2a1eu, 0x241c18u, 0x6b4527u, 0xc29a55u);
    let skin = skins[choose(tag, 0u, 5u)];
    let top = tops[choose(tag, 1u, 12u)];
    var hex = top;
    switch paint {
        case 0u: { hex = skin; }
        case 2u: { hex = bottoms[choose(tag, 2u, 5u)]; }
        case 3u: { hex = select(0x2a2624u, 0xe9e5dcu, choose(tag, 3u, 3u) == 0u); }
        case 4u, 8u: { hex = select(hairs[choose(tag, 4u, 5u)], 0xd8d6d2u, kind == ELDERLY); }
        case 5u: { hex = select(top, skin, choose(tag, 5u, 3u) == 0u); }
        case 6u: { hex = 0xb9c0c4u; }
        case 7u: { hex = 0x26292cu; }
        case 9u: { hex = tops[choose(tag, 9u, 12u)]; }
        default: {}
    }
    if (tag >> 31u) == 1u {
        hex = tint((tag >> 26u) & 31u);
    }
    return pow(unpack4x8unorm(hex).zyx, vec3(2.2));
}

@vertex
fn vertex(in: Vertex) -> VertexOutput {
    let tag = mesh_functions::get_tag(in.instance_index);
    let paint = u32(in.uv.y);
    let kind = u32(in.uv.x) >> 4u;
    var point = Point(select(vec3(0.0, 1.2, 0.0), in.position, is_worn(paint, kind, tag)), vec3(0.0, 1.0, 0.0));
#ifndef PREPASS_PIPELINE
    point.normal = in.normal;
#endif
    point = pose(point, kind, u32(in.uv.x) & 15u, tag);

    var out: VertexOutput;
    let world_from_local = mesh_functions::get_world_from_local(in.instance_index);
    out.world_position = mesh_functions::mesh_position_local_to_world(world_from_local, vec4(point.position, 1.0));
    out.position = position_world_to_clip(out.world_position.xyz);
    out.uv = in.uv;
#ifndef PREPASS_PIPELINE
    out.world_normal = mesh_functions::mesh_normal_local_to_world(point.normal, in.instance_index);
    out.color = vec4(colour(paint, kind, tag), 1.0);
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
