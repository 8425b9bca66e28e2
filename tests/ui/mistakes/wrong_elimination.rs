fn main() {
    nbe::term! { x: a |- x () };
    nbe::term! { f: a -> b, x: a |- f x x };
    nbe::term! { f: a -> b |- fst f };
    nbe::term! { p: a * b |- case p of { inl x => x | inr y => y } };
    nbe::term! { x: a |- if x then x else x };
    nbe::term! { x: a |- abort x };
    nbe::cbpv! { λm: Thunk (Comp a). force m () };
    nbe::polarized! { λm: Thunk (Comp a). force m () };
    nbe::cbpv! { fst (ret ()) };
    nbe::polarized! { fst (ret ()) };
    nbe::cbpv! { λx: a. force x };
    nbe::polarized! { λx: a. force x };
    nbe::cbpv! { let x <- <> in ret x };
    nbe::polarized! { let x <- <> in ret x };
    nbe::cbpv! { case () of { inl x => ret x | inr y => ret y } };
    nbe::polarized! { case () of { inl x => ret x | inr y => ret y } };
}
