fn main() {
    nbe::term! { λs. case s of { inl x => x } };
    nbe::term! { λ{ (true, _) => () | (_, true) => () } };
    nbe::term! { λs: a + 0. case s of { inl x => x } };
    nbe::term! { λ(inl x). x };
    nbe::term! { case true of {} };
    nbe::term! { λs. case s of { x => () | inl y => () } };
    nbe::term! { λa b. case a of inl x => case b of inl y => y | inr z => z | inr w => w };
    nbe::cbpv! { λ{ inl (x, false) => ret x | inr y => ret y } };
    nbe::polarized! { λ{ inl (x, false) => ret x | inr y => ret y } };
    nbe::cbpv! { λ{ true => ret () | false => ret () | _ => ret () } };
    nbe::polarized! { λ{ true => ret () | false => ret () | _ => ret () } };
    nbe::cbpv! { λa b. case a of true => case b of true => <> | false => <> | false => <> };
    nbe::polarized! { λa b. case a of true => case b of true => <> | false => <> | false => <> };
}
