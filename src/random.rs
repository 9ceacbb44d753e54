//! Seeded random streams. Each use forks its own, so that one change does not reshuffle the rest.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use rand_distr::{Distribution, StandardNormal};

pub type Stream = Xoshiro256PlusPlus;

/// The stream of the `index`th thing of a kind.
pub fn fork(seed: u64, kind: &str, index: u64) -> Stream {
    Stream::seed_from_u64(hash(seed.to_le_bytes().into_iter().chain(kind.bytes()).chain(index.to_le_bytes())))
}

/// A trait of a walker that stays the same, from 0 to 1.
pub fn share_of(id: u64, kind: &str) -> f32 {
    (hash(id.to_le_bytes().into_iter().chain(kind.bytes())) >> 40) as f32 / (1 << 24) as f32
}

/// FNV-1a: unlike the standard hasher, it is the same in every Rust release.
pub fn hash(bytes: impl IntoIterator<Item = u8>) -> u64 {
    bytes
        .into_iter()
        .fold(0xcbf2_9ce4_8422_2325, |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

pub fn normal(stream: &mut Stream) -> f32 {
    StandardNormal.sample(stream)
}

/// Draws one, with chances in proportion to e to the power of their logits: it is the best after adding Gumbel noise.
pub fn by_logit<T>(choices: impl Iterator<Item = (f32, T)>, stream: &mut Stream) -> Option<T> {
    let drawn = choices.map(|(logit, choice)| (logit - (-stream.random_range(1e-9..1.0_f32).ln()).ln(), choice));
    drawn.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, choice)| choice)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_draw_by_logit_has_the_softmax_s_chances() {
        let stream = &mut fork(1, "test", 0);
        let mut counts = [0_i32; 3];
        for _ in 0..8000 {
            counts[by_logit([1.0_f32, 2.0, 5.0].map(f32::ln).into_iter().zip(0..3), stream).unwrap()] += 1;
        }
        assert!(counts.iter().zip([1000, 2000, 5000]).all(|(count, due)| (count - due).abs() < 130), "{counts:?}");
    }
}
