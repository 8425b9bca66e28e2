#![allow(dead_code, non_camel_case_types)]

mod own {
    pub struct Option<T>(T);
    pub type u8 = u16;

    #[derive(nbe::Data)]
    pub struct Settings {
        limit: Option<bool>,
        level: u8,
    }
}

#[derive(Clone, PartialEq)]
struct Handle;

#[derive(nbe::Data)]
struct Unfilled(#[nbe(opaque)] Handle);

#[derive(nbe::Data)]
struct Uncompared(#[nbe(opaque)] std::sync::Mutex<u8>);

fn main() {
    nbe::assert_implements!(|text: String| text.is_empty(), nbe::term! { λ_. true });
}
