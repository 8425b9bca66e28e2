fn main() {
    nbe::term! { λcount total. (cuont, cuont) };
    nbe::term! { nothing };
    nbe::cbpv! { λvalue. ret valeu };
    nbe::polarized! { λvalue. ret valeu };
}
