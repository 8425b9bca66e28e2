//! The monad laws hold in call-by-push-value, and commutativity does not.

use nbe::{assert_equiv, assert_not_equiv, cbpv};

fn main() {
    assert_equiv!(
        cbpv! { f: Thunk (a -> Comp b), v: a |- let x <- ret v in force f x },
        cbpv! { f: _, v: _ |- force f v },
        "left unit",
    );
    assert_equiv!(
        cbpv! { m: Thunk (Comp a) |- let x <- force m in ret x },
        cbpv! { m: _ |- force m },
        "right unit",
    );

    let to_the_left = cbpv! { λm f g. let y <- (let x <- force m in force f x) in force g y };
    let to_the_right = cbpv! { λm f g. let x <- force m in let y <- force f x in force g y };
    assert_equiv!(to_the_left, to_the_right, "associativity");
    println!("Both ways of nesting normalize to\n    {}", to_the_left.normalize());

    assert_not_equiv!(
        cbpv! { λm n. let x <- force m in let y <- force n in ret (x, y) },
        cbpv! { λm n. let y <- force n in let x <- force m in ret (x, y) },
    );
}
