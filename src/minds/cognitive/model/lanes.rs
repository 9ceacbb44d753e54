//! Arithmetic without branches, for laws that judge four people at once.

use bevy::math::Vec4;

#[inline(always)]
pub fn positive(value: Vec4) -> Vec4 {
    value.max(Vec4::ZERO)
}

/// Clamped to lie from 0 to 1.
#[inline(always)]
pub fn share(value: Vec4) -> Vec4 {
    value.max(Vec4::ZERO).min(Vec4::ONE)
}
