//! Call by name beside call by value: one term, and the calls that each strategy makes.

use nbe::term;

fn main() {
    // The argument `f x` is used twice, and `g x` not at all.
    let term = term! { f: a -> b, g: a -> c, k: b -> b -> d, x: a |- (λused unused. k used used) (f x) (g x) };
    println!("term\n{term}\n");
    println!("by name\n{:#}\n", term.cbn().normalize());
    println!("by value\n{:#}\n", term.cbv().normalize());
    println!("with the fewest shifts\n{:#}", term.polarize().normalize());

    assert_eq!(term.cbn().normalize().to_term(), term.normalize().to_term().cbn());
    assert!(!term.cbv().equiv(&term.normalize().to_term().cbv()));
}
