struct Plain;

#[derive(nbe::Data)]
struct Outer {
    plain: Plain,
}

fn main() {}
