fn main() {
    nbe::cbpv! { λf x. f x };
    nbe::polarized! { λf x. f x };
    nbe::cbpv! { λx: a. x };
    nbe::polarized! { λx: a. x };
    nbe::cbpv! { λf. force f (ret ()) };
    nbe::polarized! { λf. force f (ret ()) };
    nbe::cbpv! { ret λx. ret x };
    nbe::polarized! { ret λx. ret x };
    nbe::cbpv! { λm. let x <- m in ret x };
    nbe::polarized! { λm. let x <- m in ret x };
    nbe::cbpv! { λx: Comp a. ret () };
    nbe::polarized! { λx: Comp a. ret () };
    nbe::cbpv! { λx. ret x : a -> a * a };
    nbe::polarized! { λx. ret x : a -> a * a };
    nbe::cbpv! { λp: a * b. fst p };
    nbe::polarized! { m: Comp a |- force m };
    nbe::polarized! { s: a + b |- ret s };
    nbe::polarized! { m: Thunk n |- force m };
}
