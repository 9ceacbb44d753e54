//! Declares a network's inputs by name, and lays them out in a row.

/// A struct with one field for each named group of inputs, in the network's order.
macro_rules! input_table {
    ($(#[$about:meta])* $table:ident { $($(#[$help:meta])* $name:ident: $count:expr,)* }) => {
        $(#[$about])*
        pub struct $table {
            $($(#[$help])* pub $name: [f32; $count],)*
        }

        impl $table {
            pub const COUNT: usize = 0 $(+ $count)*;

            /// Where the first input of this name stands in the row.
            pub const fn position(name: &str) -> usize {
                let mut position = 0;
                $(
                    if name.eq_ignore_ascii_case(stringify!($name)) {
                        return position;
                    }
                    position += $count;
                )*
                let _ = position;
                panic!("there is no input of this name")
            }

            #[inline(always)]
            pub fn row(&self) -> [f32; Self::COUNT] {
                let mut row = [0.0; Self::COUNT];
                $(row[const { Self::position(stringify!($name)) }..][..$count].copy_from_slice(&self.$name);)*
                row
            }
        }
    };
}
pub(in crate::minds::cognitive) use input_table;
