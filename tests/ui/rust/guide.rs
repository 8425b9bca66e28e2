use nbe::term;

fn main() {
    term! { λf: Bool -> a. λx: b. f (x, x) };
    term! { λf x. f _ : (a -> b) -> a -> b };
}
