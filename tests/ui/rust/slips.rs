#![deny(deprecated)]

use nbe::term;

fn main() {
    term! { λf: bool -> Bool. f };
    term! { λm d. case m of inl x => x | None => d };
    #[allow(deprecated)]
    let _ = term! { λx: unit. x };
    term!("λx. x"junk);
}
