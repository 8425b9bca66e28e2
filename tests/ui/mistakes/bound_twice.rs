fn main() {
    nbe::term! { λ(x, x). x };
    nbe::term! { x: a, x: b |- x };
    nbe::cbpv! { λ(x, y, x). ret y };
    nbe::polarized! { λ(x, y, x). ret y };
}
