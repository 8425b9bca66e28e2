nbe::define! { fst = λ(x, y). y; }
nbe::define! { a = (); a = (); }
nbe::define! { stlx; b = (); }
nbe::define! { early = late; late = (); }
nbe::define! { open = x: a |- x; }
nbe::define! { vague = #(nbe::term! { () }); }
nbe::define! { cbpv; r#force = ret (); }

fn main() {}
