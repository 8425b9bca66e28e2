macro_rules! doubled {
    ([$($before:tt)*] [$($tokens:tt)*] [$($after:tt)*]) => { nbe::term! { $($before)* $($tokens)* $($after)* } };
    ($before:tt [$($tokens:tt)*] $after:tt * $($more:tt)*) => { doubled!($before [$($tokens)* $($tokens)*] $after $($more)*) };
}

fn main() {
    doubled!([] [let x = () in] [()] * * * * * * * * *);
    doubled!([λf:] [a ->] [a. ()] * * * * * * *);
    doubled!([] [inl] [()] * * * * * * * * * * * * * * * *);
}
