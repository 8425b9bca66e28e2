#![allow(dead_code)]

#[derive(nbe::Data)]
struct Named {
    id: u32,
    name: Option<String>,
}

#[derive(nbe::Data)]
struct Holder(Named);

#[derive(nbe::Data)]
enum Borrowed<'a> {
    Text(&'a str),
}

#[derive(nbe::Data)]
struct Projected<I: Iterator>(I::Item);

#[derive(nbe::Data)]
enum Nested<T> {
    One(T),
    Twice(Box<Nested<(T, T)>>),
}

#[derive(nbe::Data)]
struct Endless {
    next: Box<Endless>,
}

#[derive(nbe::Data)]
union Bits {
    whole: u16,
}

#[derive(nbe::Data)]
struct Misspelt(#[nbe(opak)] String);

nbe::define! { use Holder; quiet h = case h of Holder named => named.id; }

fn main() {}
