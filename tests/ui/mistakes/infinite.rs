fn main() {
    nbe::term! { λx. x x };
    nbe::cbpv! { λx. force x x };
    nbe::polarized! { λx. force x x };
}
