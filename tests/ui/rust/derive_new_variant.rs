#[derive(nbe::Data)]
enum Door {
    Open,
    Shut,
    Locked { code: u32 },
}

nbe::define! {
    use Door;
    is_open door = case door of Open => true | Shut => false;
}

fn main() {}
