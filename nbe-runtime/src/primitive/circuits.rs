//! Arithmetic as Boolean circuits, which is how the solver sees it. A number is a list of bits, the
//! lowest first.

use super::gates::{Bit, Gates};

type G<'a> = &'a mut dyn Gates;

pub fn not(a: &[Bit]) -> Vec<Bit> {
    a.iter().map(|&bit| !bit).collect()
}

pub fn bitwise(a: &[Bit], b: &[Bit], mut gate: impl FnMut(Bit, Bit) -> Bit) -> Vec<Bit> {
    a.iter().zip(b).map(|(&a, &b)| gate(a, b)).collect()
}

/// The bit that an extension of `a` repeats.
pub fn sign(a: &[Bit], is_signed: bool) -> Bit {
    if is_signed { a[a.len() - 1] } else { Bit::FALSE }
}

pub fn resize(a: &[Bit], is_signed: bool, width: usize) -> Vec<Bit> {
    a.iter().copied().chain(std::iter::repeat(sign(a, is_signed))).take(width).collect()
}

/// The sum, and the carry out of it.
pub fn add(g: G<'_>, a: &[Bit], b: &[Bit], mut carry: Bit) -> (Vec<Bit>, Bit) {
    let sum = bitwise(a, b, |a, b| {
        let half = g.xor(a, b);
        let digit = g.xor(half, carry);
        // Of two equal bits, a constant makes the smaller gate.
        carry = g.choose(half, carry, a.min(b));
        digit
    });
    (sum, carry)
}

pub fn subtract(g: G<'_>, a: &[Bit], b: &[Bit]) -> Vec<Bit> {
    add(g, a, &not(b), Bit::TRUE).0
}

pub fn negate_if(g: G<'_>, test: Bit, a: &[Bit]) -> Vec<Bit> {
    // The bits above the lowest one are flipped.
    let mut has_lower = Bit::FALSE;
    let digit = |&bit: &Bit| {
        let flips = g.and(test, has_lower);
        has_lower = g.or(has_lower, bit);
        g.xor(bit, flips)
    };
    a.iter().map(digit).collect()
}

fn any(g: G<'_>, bits: &[Bit]) -> Bit {
    bits.iter().fold(Bit::FALSE, |any, &bit| g.or(any, bit))
}

pub fn equal(g: G<'_>, a: &[Bit], b: &[Bit]) -> Bit {
    let differences = bitwise(a, b, |a, b| g.xor(a, b));
    !any(g, &differences)
}

pub fn less(g: G<'_>, a: &[Bit], b: &[Bit], is_signed: bool) -> Bit {
    // The highest place at which they differ decides.
    (0..a.len()).fold(Bit::FALSE, |lower, at| {
        let differs = g.xor(a[at], b[at]);
        g.choose(differs, b[at].min(!a[at]).negated_if(is_signed && at + 1 == a.len()), lower)
    })
}

pub fn multiply(g: G<'_>, a: &[Bit], b: &[Bit]) -> Vec<Bit> {
    // A zero in the multiplier saves a whole row.
    let zeros = |bits: &[Bit]| bits.iter().filter(|&&bit| bit == Bit::FALSE).count();
    let (a, b) = if (zeros(a), a) > (zeros(b), b) { (b, a) } else { (a, b) };
    let mut total = vec![Bit::FALSE; a.len()];
    for (shift, &digit) in b.iter().enumerate().filter(|&(_, &digit)| digit != Bit::FALSE) {
        let row: Vec<_> = a[..a.len() - shift].iter().map(|&bit| g.and(bit, digit)).collect();
        let (sum, _) = add(g, &total[shift..], &row, Bit::FALSE);
        total[shift..].copy_from_slice(&sum);
    }
    total
}

pub fn multiplication_overflows(g: G<'_>, a: &[Bit], b: &[Bit], is_signed: bool) -> Bit {
    // If the highest significant bits are far enough up, it overflows. If not, one more bit holds the product.
    let (width, significant) = (a.len(), a.len() - usize::from(is_signed));
    let [a_size, b_size] = [a, b]
        .map(|bits| Vec::from_iter(bits.iter().map(|&bit| g.xor(bit, sign(bits, is_signed)))));
    let (mut is_high, mut overflows) = (Bit::FALSE, Bit::FALSE);
    for at in 1..significant {
        is_high = g.or(is_high, a_size[significant - at]);
        let both = g.and(is_high, b_size[at]);
        overflows = g.or(overflows, both);
    }
    let product = multiply(g, &resize(a, is_signed, width + 1), &resize(b, is_signed, width + 1));
    let is_lost = g.xor(product[width], sign(&product[..width], is_signed));
    g.or(overflows, is_lost)
}

/// The quotient and the remainder, by long division. They mean nothing if `b` is 0.
pub fn divide(g: G<'_>, a: &[Bit], b: &[Bit], is_signed: bool) -> [Vec<Bit>; 2] {
    let (a_sign, b_sign) = (sign(a, is_signed), sign(b, is_signed));
    let (a, b) = (negate_if(g, a_sign, a), negate_if(g, b_sign, b));
    // For each length, whether `b` is longer.
    let mut is_longer = vec![Bit::FALSE; b.len() + 1];
    for at in (0..b.len()).rev() {
        is_longer[at] = g.or(is_longer[at + 1], b[at]);
    }
    let (mut quotient, mut rest) = (vec![Bit::FALSE; a.len()], Vec::new());
    for at in (0..a.len()).rev() {
        rest.insert(0, a[at]);
        let (difference, fits) = add(g, &rest, &not(&b[..rest.len()]), Bit::TRUE);
        quotient[at] = g.and(fits, !is_longer[rest.len()]);
        rest = bitwise(&difference, &rest, |less, same| g.choose(quotient[at], less, same));
        // What is left is below `b`, so it has no more bits than `b` can have.
        (0..rest.len())
            .filter(|&at| is_longer[at] == Bit::FALSE)
            .for_each(|at| rest[at] = Bit::FALSE);
    }
    let signs_differ = g.xor(a_sign, b_sign);
    [negate_if(g, signs_differ, &quotient), negate_if(g, a_sign, &rest)]
}

/// Moves `a` by `amount` modulo its width. `source` gives the bit that a move by some distance puts at
/// a place.
pub fn shift(
    g: G<'_>,
    a: &[Bit],
    amount: &[Bit],
    source: impl Fn(&[Bit], usize, usize) -> Bit,
) -> Vec<Bit> {
    (0..a.len().ilog2() as usize).fold(a.to_vec(), |bits, stage| {
        (0..a.len())
            .map(|at| g.choose(amount[stage], source(&bits, at, 1 << stage), bits[at]))
            .collect()
    })
}

pub fn count_ones(g: G<'_>, a: &[Bit]) -> Vec<Bit> {
    let mut counts: Vec<Vec<Bit>> = a.iter().map(|&bit| vec![bit]).collect();
    while counts.len() > 1 {
        let sum = |pair: &[Vec<Bit>]| {
            let (sum, carry) = add(g, &pair[0], &pair[1], Bit::FALSE);
            [sum, vec![carry]].concat()
        };
        counts = counts.chunks(2).map(sum).collect();
    }
    resize(&counts[0], false, 32)
}

pub fn trailing_zeros(g: G<'_>, a: &[Bit]) -> Vec<Bit> {
    let digit = |weight: usize| {
        let of = |count: usize| Bit::FALSE.negated_if(count >> weight & 1 == 1);
        (0..a.len()).rfold(of(a.len()), |later, at| g.choose(a[at], of(at), later))
    };
    (0..32).map(digit).collect()
}

pub fn reversed(a: &[Bit], group: usize) -> Vec<Bit> {
    a.chunks(group).rev().flatten().copied().collect()
}
