//! The build and the kind of processor that a run was made by. Another of either may walk differently.

use std::sync::LazyLock;

use crate::random::hash;

pub static ORIGIN: LazyLock<String> = LazyLock::new(|| {
    let program = std::env::current_exe().and_then(std::fs::read).unwrap_or_default();
    let build = hash(program.chunks(4096).map(|page| page.iter().fold(0, |sum: u8, byte| sum.wrapping_add(*byte))));
    format!(
        "Sidestep {} build {:08x} on {} {}{}",
        env!("CARGO_PKG_VERSION"),
        build as u32,
        std::env::consts::OS,
        std::env::consts::ARCH,
        vectors()
    )
});

/// They decide which kernels multiply the networks' matrices.
#[cfg(target_arch = "x86_64")]
fn vectors() -> &'static str {
    match (is_x86_feature_detected!("avx512f"), is_x86_feature_detected!("fma")) {
        (true, _) => " with AVX-512",
        (_, true) => " with FMA",
        _ => "",
    }
}

#[cfg(not(target_arch = "x86_64"))]
fn vectors() -> &'static str {
    ""
}
