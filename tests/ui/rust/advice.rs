mod a {
    nbe::define! { pub mod shared { pub one = true; } }
}
mod b {
    nbe::define! { pub mod shared { pub one = false; } }
}
nbe::define! { swap (x, y) = (y, x); }

fn main() {
    nbe::term! { use a::shared; use b::shared; one };
    nbe::term! { λx. swap x };
    nbe::assert_ext_eq!(nbe::term! { true }, nbe::term! { () });
    a::shared!(1);
}
