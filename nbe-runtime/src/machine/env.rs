//! Environments: linked lists, in which even a far variable is found in logarithmic time.

use super::cell::{Cell, Ref};
use crate::syntax::Index;

/// Variables nearer than this are found without the help of skips.
const NEAR: u32 = 24;

/// The innermost value, and the rest.
#[inline(always)]
pub fn uncons(cells: &[Cell], env: Ref) -> (Ref, Ref) {
    match cells[env.0 as usize] {
        Cell::Env(value, rest) | Cell::FarEnv { value, rest, .. } => (value, rest),
        _ => ill_scoped(),
    }
}

#[cold]
fn ill_scoped() -> ! {
    unreachable!("terms are well scoped")
}

#[inline(always)]
pub fn lookup(cells: &mut [Cell], env: Ref, Index(index): Index) -> Ref {
    let (value, rest) = uncons(cells, env);
    if index == 0 {
        return value;
    }
    let (mut value, mut rest) = uncons(cells, rest);
    if index == 1 {
        return value;
    } else if index >= NEAR {
        return lookup_far(cells, env, index);
    }
    let mut remaining = index - 1;
    while remaining > 0 {
        (value, rest) = uncons(cells, rest);
        remaining -= 1;
    }
    value
}

/// Follows the skew-binary skips of Myers's applicative stack. They are filled in only here, so
/// that shallow terms never pay for them.
#[cold]
#[inline(never)]
fn lookup_far(cells: &mut [Cell], mut env: Ref, mut index: u32) -> Ref {
    let skip_of = |cells: &[Cell], env: Ref| match cells[env.0 as usize] {
        Cell::FarEnv { skip, order, .. } => (skip, order),
        _ => (Ref::NIL, 0),
    };
    let mut bare = Vec::new();
    let mut outer = env;
    while let Cell::Env(_, rest) = cells[outer.0 as usize] {
        bare.push(std::mem::replace(&mut outer, rest));
    }
    for entry in bare.into_iter().rev() {
        let (value, rest) = uncons(cells, entry);
        let (once, first) = skip_of(cells, rest);
        let (twice, second) = skip_of(cells, once);
        let (skip, order) = if first == second { (twice, first + 1) } else { (rest, 1) };
        cells[entry.0 as usize] = Cell::FarEnv { order, value, rest, skip };
    }
    while index > 0 {
        let (skip, order) = skip_of(cells, env);
        (env, index) = match index.checked_sub((1 << order) - 1) {
            Some(remaining) => (skip, remaining),
            None => (uncons(cells, env).1, index - 1),
        };
    }
    uncons(cells, env).0
}
