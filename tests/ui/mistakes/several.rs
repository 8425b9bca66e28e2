fn main() {
    nbe::term! { λx. (y, fst (), case x of { true => x }) };
    nbe::cbpv! { λx. <ret y, force ()> };
    nbe::polarized! { λx. <ret y, force ()> };
}
