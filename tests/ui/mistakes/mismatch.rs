fn main() {
    nbe::term! { f: Bool -> a |- f () };
    nbe::term! { λb. if b then () else (true, false) };
    nbe::term! { (λx. x, ()) : (a -> a) * Bool };
    nbe::term! { λf. (f () true, f () ()) };
    nbe::cbpv! { λf: Thunk (Bool -> n). force f () };
    nbe::polarized! { λf: Thunk (Bool -> n). force f () };
    nbe::cbpv! { λb. case b of { inl x => ret true | inr y => ret () } };
    nbe::polarized! { λb. case b of { inl x => ret true | inr y => ret () } };
}
