fn main() {
    nbe::term! { λx: Comp a. x };
    nbe::term! { λx. ret x };
    nbe::term! { λm. let x <- m in x };
    nbe::term! { λx. <x, x> };
    nbe::term! { λm. bind m of { x => x } };
    nbe::term! { λ(thunk f). f };
    nbe::cbpv! { λ(thunk f). f };
}
