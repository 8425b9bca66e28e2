fn main() {
    nbe::term! { λf x. f _ : (a -> b) -> a -> b };
    nbe::term! { λf. (f, f _) };
    nbe::cbpv! { λ(x: a) (y: b). ret (x, _) : a -> b -> Comp (a * b) };
    nbe::polarized! { λ(x: a) (y: b). ret (x, _) : a -> b -> Comp (a * b) };
}
