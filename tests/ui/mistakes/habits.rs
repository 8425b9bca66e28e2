fn main() {
    nbe::term! { λf x. inl f x };
    nbe::term! { λf. f (inl) };
    nbe::term! { λs. match s { inl x => x, inr y => y } };
    nbe::term! { λs. match s with | inl x -> x | inr y -> y };
    nbe::term! { |x| x };
    nbe::term! { λs. case s of { inl x => x, inr y => y } };
    nbe::term! { λp. p.0 };
    nbe::term! { λx: (). x };
    nbe::term! { λx: (a, b). x };
    nbe::term! { λx. Some x };
    nbe::term! { let mut x = () in x };
    nbe::term! { λb. if b { true } else { false } };
    nbe::cbpv! { λf x. ret f x };
    nbe::polarized! { λf x. ret f x };
    nbe::cbpv! { ret inl };
    nbe::polarized! { ret inl };
    nbe::cbpv! { λs. match s { inl x => ret x } };
    nbe::polarized! { λs. match s { inl x => ret x } };
    nbe::cbpv! { |x| ret x };
    nbe::polarized! { |x| ret x };
    nbe::cbpv! { λp. ret p.0 };
    nbe::polarized! { λp. ret p.0 };
}
