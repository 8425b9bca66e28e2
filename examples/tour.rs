//! Define some terms, state a law, and see why a false one fails.

use nbe::{Module, assert_ext_eq, assert_nf, define, term};

define! {
    mod shapes {
        use prelude;

        data Shape a = Dot | Line a a | Ring (Option a);
        first shape = case shape of Dot => None | Line x _ => Some x | Ring m => m;
        times m n s = m (n s);
        two s z = s (s z);

        // `cargo test --example tour` runs this.
        law first_of_line x y: first (Line x y) ~> Some x;
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let four = term! { use shapes; times two two };
    println!("Two times two, with its type:\n    {:?}\n", four.normalize());

    let or_else = term! { use shapes; λshape d. Option::unwrap_or (first shape) d };
    println!("A normal form, in your own constructors:\n{:#}\n", or_else.normalize().pretty());

    assert_nf!(term! { λb. !!b }, term! { λb. if b then true else false });
    assert_ext_eq!(term! { λa b. !(a && b) }, term! { λa b. !a || !b });

    let module: Module =
        "use prelude; law commutes m n: Option::or m n == Option::or n m;".parse()?;
    for law in module.laws() {
        println!("A module read at run time, with a false law:\n{}\n", law.check().unwrap_err());
    }

    let error = module.parse("λm. case m of Some x => x").unwrap_err();
    println!("The macros and the parser report mistakes in the same words:\n{error}");
    Ok(())
}
