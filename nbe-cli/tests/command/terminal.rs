//! The REPL, on a pseudo-terminal.

use crate::{NBE, TOWER};
use std::io::Write;
use std::process::Command;

#[test]
fn the_repl_on_a_terminal() -> Result<(), Box<dyn std::error::Error>> {
    let folder = env!("CARGO_TARGET_TMPDIR");
    let mut command = Command::new(NBE);
    command
        .args(["--color", "never", "--max-steps", "1000000000000"])
        .env("HOME", folder)
        .env("TERM", "xterm")
        .current_dir(folder);
    let mut repl = rexpect::session::spawn_command(command, Some(60_000))?;
    let mut enter = |text: &str, answer: &str| -> Result<(), rexpect::error::Error> {
        repl.exp_regex("(stlc|cbpv)> |   \\| ")?;
        repl.send_line(text)?;
        repl.exp_string(answer)?;
        if answer == "working" {
            repl.send_control('c')?;
            repl.exp_string("interrupted")?;
        }
        Ok(())
    };
    let save = |value| {
        std::fs::write(format!("{folder}/loaded.nbe"), format!("use prelude; loaded = {value};"))
    };
    enter("answer = true", "\n")?;
    enter("answer = (Less,", "\n")?;
    enter("Greater)", "\n")?;
    enter(&TOWER.replace('λ', "\\"), "working")?;
    enter("snd answ\t", "Greater\r")?;
    enter(":type answer", "Ordering * Ordering")?;
    enter("\x1b[A", "Ordering * Ordering")?;
    enter(":steps fst answer", "// ")?;
    enter(":find Bool -> 0", "none")?;
    save("Less")?;
    enter(":load loaded.nbe", "loaded loaded.nbe")?;
    save("Equal")?;
    enter(":reload", "loaded loaded.nbe")?;
    enter("loaded", "Equal")?;
    enter(":calculus cbpv", "cbpv\r")?;
    enter(":type ret true", "Comp Bool")?;
    enter(":help", "leave")?;
    Ok(())
}

#[test]
fn the_repl_takes_what_people_type() -> Result<(), Box<dyn std::error::Error>> {
    let folder = format!("{}/typing", env!("CARGO_TARGET_TMPDIR"));
    std::fs::create_dir_all(&folder)?;
    let save = |name: &str, text: &str| std::fs::write(format!("{folder}/{name}"), text);
    let mut command = Command::new(NBE);
    command
        .args(["--color", "never"])
        .env("HOME", &folder)
        .env("TERM", "xterm")
        .current_dir(&folder);
    let mut repl = rexpect::session::spawn_command(command, Some(60_000))?;
    let mut keyboard = repl.process().get_file_handle()?;
    let mut enter = |keys: &[u8], answer: &str| -> Result<(), Box<dyn std::error::Error>> {
        repl.exp_regex("stlc> |   \\| ")?;
        keyboard.write_all(&[keys, b"\n"].concat())?;
        repl.exp_string(answer)?;
        Ok(())
    };
    for line in ["f b = case b of", "| true => Less", "| false => Greater", ""] {
        enter(line.as_bytes(), "\n")?;
    }
    enter(b"f false", "Greater")?;
    enter(b"g : Bool -> Bool", "\n")?;
    enter(b"g x = ()", "expected `Bool`, found `1`")?;
    enter(b"not true == false", "equal")?;
    enter(b"f true == Equal", "different")?;
    enter(b":browse", "f : Bool -> Ordering")?;
    enter(b":type Option", "is a type")?;
    enter(b"one = Less\ntwo = (one, one)\nsnd two", "Less\r\n\x1b[?2004h")?;

    save("a.nbe", "a = true;")?;
    enter(b"use \"a.nbe\"", "\n")?;
    enter(b"(a, a)", "(true, true)")?;
    save("a.nbe", "a = false;")?;
    enter(b":load a.nbe", "loaded a.nbe\r")?;
    enter(b"(a, a)", "(false, false)")?;
    save("a.nbe", "a = ();")?;
    enter(b":reload", "loaded")?;
    enter(b"(a, a)", "((), ())")?;

    save("my file.nbe", "good = true; bad = fst ();")?;
    enter(b":load my\t", "`fst` needs a pair")?;
    enter(b"(good, good)", "(true, true)")?;
    save("my file.nbe", "good = true; bad = false;")?;
    enter(b":reload", "my file.nbe")?;
    enter(b"(good, bad)", "(true, false)")?;
    enter(b"\xff", "not UTF-8")?;

    // Nothing ever writes to this pipe.
    _ = Command::new("mkfifo").arg("endless").current_dir(&folder).output()?;
    enter(b":load endless", "\n")?;
    std::thread::sleep(std::time::Duration::from_millis(300));
    repl.send_control('c')?;
    repl.exp_string("interrupted")?;
    Ok(())
}
