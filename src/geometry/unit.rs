//! Units of length.

use crate::error::{Result, unknown};

/// The unit of length of a file that does not state its own.
#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum Unit {
    /// Metres.
    M,
    /// Centimetres.
    Cm,
    /// Millimetres.
    Mm,
    /// Feet.
    Ft,
    /// Inches.
    In,
}

impl Unit {
    pub(crate) const ALL: [Self; 5] = [Self::M, Self::Mm, Self::Cm, Self::In, Self::Ft];

    /// From `m`, `cm`, `mm`, `ft` or `in`, in any case.
    pub fn of_symbol(symbol: &str) -> Result<Self> {
        let found = Self::ALL.into_iter().find(|unit| unit.symbol().eq_ignore_ascii_case(symbol));
        found.ok_or_else(|| unknown("unit", symbol, Self::ALL.map(Self::symbol)))
    }

    pub(crate) fn symbol(self) -> &'static str {
        ["m", "cm", "mm", "ft", "in"][self as usize]
    }

    pub(crate) fn per_metre(self) -> f64 {
        match self {
            Self::M => 1.0,
            Self::Cm => 100.0,
            Self::Mm => 1000.0,
            Self::Ft => 1.0 / 0.3048,
            Self::In => 1.0 / 0.0254,
        }
    }
}
