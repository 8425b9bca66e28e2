//! Each equational law, applied anywhere in a random term, keeps the normal form.

mod cbpv;
mod polarized;
pub mod stlc;

use nbe::view::{Node, TermSort};
use proptest::sample::Index;

/// Rewrites a subterm that has the law's shape, whatever its type.
pub type Law<V> = (&'static str, fn(&Node<V>) -> Option<Node<V>>);

/// `term` with the `chosen` subterm of the law's shape replaced by `build(old, new)`.
pub fn apply_at<V: TermSort>(
    term: &Node<V>,
    law: impl Fn(&Node<V>) -> Option<Node<V>>,
    chosen: Index,
    build: impl Fn(&Node<V>, Node<V>) -> Node<V>,
) -> Option<Node<V>> {
    let mut places = 0;
    _ = term.rewrite(|node| {
        places += usize::from(law(node).is_some());
        None
    });
    let mut skip = Some(chosen.index(places.max(1)));
    let rewritten = term.rewrite(|node| {
        let new = skip.and_then(|_| law(node))?;
        skip = skip?.checked_sub(1);
        skip.is_none().then(|| build(node, new))
    });
    (places > 0).then_some(rewritten)
}

/// Checks `$laws` by `$holds`, which is equality of normal forms unless given, and that each was
/// really applied. A law applies where its two sides have one type, which a term that holds `$both`
/// sides shows by being well typed.
macro_rules! check_laws {
    ($terms:expr, $laws:expr, $both:expr) => {
        check_laws!($terms, $laws, $both, |old, new| old.normalize() == new.normalize())
    };
    ($terms:expr, $laws:expr, $both:expr, |$old:ident, $new:ident| $holds:expr) => {{
        use proptest::prelude::*;
        let applied = std::cell::RefCell::new(vec![0; $laws.len()]);
        let places = any::<[prop::sample::Index; 2]>();
        $crate::support::check(700, ($terms, places), |(term, places)| {
            for (number, (name, law)) in $laws.iter().enumerate() {
                for place in places {
                    let Some(typed) = $crate::laws::apply_at(&term.syntax(), law, place, $both)
                    else {
                        continue;
                    };
                    if term.with_syntax(&typed).is_ok() {
                        let rewritten =
                            $crate::laws::apply_at(&term.syntax(), law, place, |_, new| new)
                                .unwrap();
                        let rewritten = term.with_syntax(&rewritten).unwrap();
                        let ($old, $new) = (&term, &rewritten);
                        prop_assert!($holds, "{} gives {:?}", name, rewritten);
                        applied.borrow_mut()[number] += 1;
                    }
                }
            }
            Ok(())
        });
        for ((name, _), count) in $laws.iter().zip(applied.into_inner()) {
            assert!(count >= 5, "{name} was applied only {count} times");
        }
    }};
}

pub(crate) use check_laws;
