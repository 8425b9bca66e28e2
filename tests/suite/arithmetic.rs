//! Every operator and method against Rust's own, both as it is evaluated and as the solver sees it.
//!
//! At 8 bits every input is tried. At the other widths it is the edges and some seeded values.

use nbe::stlc::Module;
use std::fmt::Display;
use std::num::Wrapping;

/// A result of Rust's as two numbers.
trait Code {
    /// The function that makes the same numbers of our result.
    const AS_NUMBERS: &str;
    fn code(self) -> (u128, u128);
}

impl Code for bool {
    const AS_NUMBERS: &str = "λz: Bool. (z as u128, 0)";

    fn code(self) -> (u128, u128) {
        (self.into(), 0)
    }
}

impl<T: Code> Code for Option<T> {
    const AS_NUMBERS: &str = "λ{ None => (0, 0) | Some z => (z as u128, 1) }";

    fn code(self) -> (u128, u128) {
        self.map_or((0, 0), |z| (z.code().0, 1))
    }
}

impl<T: Code> Code for (T, bool) {
    const AS_NUMBERS: &str = "λ(z, b: Bool). (z as u128, b as u128)";

    fn code(self) -> (u128, u128) {
        (self.0.code().0, self.1.into())
    }
}

impl Code for std::cmp::Ordering {
    const AS_NUMBERS: &str = "λ{ Less => (0, 0) | Equal => (1, 0) | Greater => (2, 0) }";

    fn code(self) -> (u128, u128) {
        ((self as i8 + 1) as u128, 0)
    }
}

/// A term in `x` and `y`, and what Rust gives for it. That is nothing where it would panic.
struct Row<T> {
    text: String,
    rust: Box<dyn Fn(T, T) -> Option<(u128, u128)>>,
}

/// The edges of a type of so many `bits`, and seeded other values. At 8 bits, all.
fn values(bits: u32) -> Vec<u128> {
    let top = 1u128 << (bits - 1);
    let edges = [0, 1, 7, u128::from(bits), top - 1, top, top + 1, u128::MAX];
    let next = |x: &u128| {
        Some(
            x.wrapping_mul(0x2360_ED05_1FC6_5DA4_4385_DF64_9FCC_F645)
                .wrapping_add(1)
                .rotate_left(41),
        )
    };
    let seeded = std::iter::successors(Some(u128::from(bits)), next).skip(2).take(2);
    if bits == 8 { (0..256).collect() } else { edges.into_iter().chain(seeded).collect() }
}

impl<T: Copy + Display + 'static> Row<T> {
    fn new<R: Code + 'static>(text: &str, rust: fn(T, T) -> Option<R>) -> Row<T> {
        Row {
            text: format!("({}) ({text})", R::AS_NUMBERS),
            rust: Box::new(move |x, y| rust(x, y).map(R::code)),
        }
    }

    fn check(&self, ty: &str, bits: u32, cast: fn(u128) -> T) {
        let values: Vec<T> = values(bits).into_iter().map(cast).collect();
        let is_binary = self.text.contains(" y") || self.text.contains("(y");
        let xs = &values[..];
        let ys: Vec<_> = values[..if is_binary { values.len() } else { 1 }]
            .iter()
            .copied()
            .filter(|&y| (self.rust)(xs[0], y).is_some())
            .collect();
        let function = format!(
            "use prelude; f (x y: {ty}): u128 * u128 = {};",
            self.text.replace("T::", &format!("{ty}::"))
        );
        let all =
            || xs.iter().flat_map(|&x| ys.iter().map(move |&y| (x, y, (self.rust)(x, y).unwrap())));

        // One number sums up the results on all the inputs, so that the text stays short.
        let sum = all().fold(0u128, |sum, (.., (z, flag))| {
            (sum ^ z).wrapping_mul(0x9E37_79B9).wrapping_add(flag).rotate_left(7)
        });
        let each = |values: &[T]| {
            values.iter().fold("sum".to_owned(), |rest, value| format!("g ({value}{ty}) ({rest})"))
        };
        let laws = format!(
            "{function} xs g sum = {}; ys g sum = {};
             mix sum (z, flag) = u128::rotate_left ((sum ^ z) * 0x9E37_79B9 + flag) 7;
             law evaluated: xs (λx. ys (λy sum. mix sum (f x y))) 0 ~> {sum};",
            each(xs),
            each(&ys)
        );

        // The circuit is built once, on unknowns, and then asked about a sample of the inputs. A unit test
        // of the run-time crate tries the circuits alone on all bytes.
        let step = (all().count() / if bits > 32 { 6 } else { 24 }) | 1;
        let cases: Vec<_> =
            all().step_by(step).map(|(x, y, z)| format!("is ({x}) ({y}) {z:?}")).collect();
        let solved = format!(
            "law solved (x y: {ty}): (let z = f x y in let is a b c = x != a || y != b || z == c in ({})) == ({});",
            cases.join(", "),
            vec!["true"; cases.len()].join(", ")
        );
        let module: Module = (laws + &solved).parse().unwrap_or_else(|error| panic!("{error}"));
        for law in module.laws() {
            assert!(law.check().is_ok(), "`{}` is wrong at {ty}, as {}", self.text, law.name());
        }
    }
}

macro_rules! against_rust {
    ($($ty:ident $sign:ident)*) => {$(
        impl Code for $ty {
            const AS_NUMBERS: &str = "λz. (z as u128, 0)";

            fn code(self) -> (u128, u128) {
                (self as u128, 0)
            }
        }

        #[test]
        #[allow(clippy::unnecessary_cast, reason = "each cast is needed at some of the types")]
        fn $ty() {
            let mut rows: Vec<Row<$ty>> = against_rust!(@rows $ty
                "x + y" |x, y| (Wrapping(x) + Wrapping(y)).0, "x - y" |x, y| (Wrapping(x) - Wrapping(y)).0,
                "x * y" |x, y| (Wrapping(x) * Wrapping(y)).0, "-x" |x, _| (-Wrapping(x)).0,
                "x & y" |x, y| x & y, "x | y" |x, y| x | y, "x ^ y" |x, y| x ^ y, "!x" |x, _| !x,
                "x << y" |x, y| (Wrapping(x) << y as usize).0, "x >> y" |x, y| (Wrapping(x) >> y as usize).0,
                "x < y" |x, y| x < y, "x <= y" |x, y| x <= y, "x > y" |x, y| x > y, "x >= y" |x, y| x >= y,
                "x == y" |x, y| x == y, "x != y" |x, y| x != y,
                "x as u8" |x, _| x as u8, "x as i16" |x, _| x as i16, "x as u64" |x, _| x as u64, "x as i128" |x, _| x as i128,
                "T::MIN" |_, _| <$ty>::MIN, "T::MAX" |_, _| <$ty>::MAX, "T::BITS" |_, _| <$ty>::BITS,
                "T::min x y" |x, y| x.min(y), "T::max x y" |x, y| x.max(y), "T::cmp x y" |x, y| x.cmp(&y),
                "T::clamp x (T::min y 7) 7" |x, y| x.clamp(y.min(7), 7), "T::abs_diff x y" |x, y| x.abs_diff(y),
                "T::count_ones x" |x, _| x.count_ones(), "T::leading_zeros x" |x, _| x.leading_zeros(),
                "T::trailing_zeros x" |x, _| x.trailing_zeros(), "T::swap_bytes x" |x, _| x.swap_bytes(),
                "T::reverse_bits x" |x, _| x.reverse_bits(),
                "T::rotate_left x (y as u32)" |x, y| x.rotate_left(y as u32), "T::rotate_right x (y as u32)" |x, y| x.rotate_right(y as u32),
                "T::checked_add x y" |x, y| x.checked_add(y), "T::checked_sub x y" |x, y| x.checked_sub(y),
                "T::checked_mul x y" |x, y| x.checked_mul(y), "T::checked_neg x" |x, _| x.checked_neg(),
                "T::checked_div x y" |x, y| x.checked_div(y), "T::checked_rem x y" |x, y| x.checked_rem(y),
                "T::wrapping_add x y" |x, y| x.wrapping_add(y), "T::wrapping_sub x y" |x, y| x.wrapping_sub(y),
                "T::wrapping_mul x y" |x, y| x.wrapping_mul(y), "T::wrapping_neg x" |x, _| x.wrapping_neg(),
                "T::saturating_add x y" |x, y| x.saturating_add(y), "T::saturating_sub x y" |x, y| x.saturating_sub(y),
                "T::saturating_mul x y" |x, y| x.saturating_mul(y),
                "T::overflowing_add x y" |x, y| x.overflowing_add(y), "T::overflowing_sub x y" |x, y| x.overflowing_sub(y),
                "T::overflowing_mul x y" |x, y| x.overflowing_mul(y), "T::overflowing_neg x" |x, _| x.overflowing_neg(),
            );
            rows.extend(against_rust!(@$sign $ty));
            rows.push(Row::new("x / y", |x: $ty, y| (y != 0).then(|| x.wrapping_div(y))));
            rows.push(Row::new("x % y", |x: $ty, y| (y != 0).then(|| x.wrapping_rem(y))));
            rows.iter().for_each(|row| row.check(stringify!($ty), <$ty>::BITS, |bits| bits as $ty));
        }
    )*};
    (@rows $ty:ident $($text:literal |$x:pat_param, $y:pat_param| $rust:expr,)*) => {
        vec![$(Row::new($text, |$x: $ty, $y: $ty| Some($rust))),*]
    };
    (@unsigned $ty:ident) => {{
        let rows: Vec<Row<$ty>> = against_rust!(@rows $ty "T::is_power_of_two x" |x, _| x.is_power_of_two(),);
        rows
    }};
    (@signed $ty:ident) => {{
        let rows: Vec<Row<$ty>> = against_rust!(@rows $ty "T::signum x" |x, _| x.signum(), "T::unsigned_abs x" |x, _| x.unsigned_abs(), "T::saturating_neg x" |x, _| x.saturating_neg(),);
        rows
    }};
}

against_rust! {
    u8 unsigned u16 unsigned u32 unsigned u64 unsigned u128 unsigned usize unsigned
    i8 signed i16 signed i32 signed i64 signed i128 signed isize signed
}
