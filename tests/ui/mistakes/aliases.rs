fn main() {
    nbe::term! { type A = A * a; () };
    nbe::term! { type A = a; type A = b; () };
}
