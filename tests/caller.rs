//! A panic points at the user's line. The hook that sees this is global, so it has a binary to itself.

use nbe::{assert_equiv, assert_ext_eq, assert_nf, assert_not_equiv, term};
use std::sync::mpsc;

#[test]
fn panics_point_at_the_caller() {
    let cases: [(u32, fn()); 6] = [
        (line!(), || assert_nf!(term! { true }, term! { false })),
        (line!(), || assert_equiv!(term! { true }, term! { false }, "with a message")),
        (line!(), || assert_not_equiv!(term! { true }, term! { true })),
        (line!(), || assert_ext_eq!(term! { true }, term! { false })),
        (line!(), || _ = too_large().normalize()),
        (line!(), || assert_nf!(too_large(), term! { λs z. z })),
    ];
    let (sender, places) = mpsc::channel();
    std::panic::set_hook(Box::new(move |panic| {
        _ = sender.send(panic.location().map(|place| (place.file().to_owned(), place.line())));
    }));
    let found =
        cases.map(|(_, case)| std::panic::catch_unwind(case).err().and(places.try_recv().ok()?));
    _ = std::panic::take_hook();
    assert_eq!(found, cases.map(|(line, _)| Some((file!().to_owned(), line))));
}

fn too_large() -> nbe::Term<nbe::ty!((o -> o) -> o -> o)> {
    term! { let two = λs z. s (s z) in two two two two two }
}
