//! Text with the name of where it came from, and reading it from files.

use crate::front::limits::MAX_FILE_BYTES;
use std::io::Read;
use std::path::{Path, PathBuf};

/// What the front end reads.
#[derive(Clone, Default)]
pub struct Source {
    /// All of it.
    pub text: String,
    /// The path to show in messages.
    pub path: Option<String>,
    /// Where `use "…"` looks. Without one, it is an error.
    pub folder: Option<PathBuf>,
}

impl Source {
    /// Text that can use no file.
    pub fn plain(text: &str) -> Source {
        Source { text: text.to_owned(), ..Source::default() }
    }

    /// The file at `path`, or why it cannot be read.
    pub fn file(path: &Path) -> Result<Source, String> {
        let shown = path.display().to_string();
        let file =
            std::fs::File::open(path).map_err(|error| format!("cannot read `{shown}`: {error}"))?;
        let text = read_text(file, &format!("`{shown}`"))?;
        Ok(Source { text, path: Some(shown), folder: path.parent().map(Path::to_owned) })
    }
}

/// UTF-8, or UTF-16 if a byte-order mark says so. A legacy code page cannot be told for sure.
pub fn read_text(reader: impl Read, name: &str) -> Result<String, String> {
    let mut bytes = Vec::new();
    reader
        .take(MAX_FILE_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| format!("cannot read {name}: {error}"))?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(format!("{name} is too large: the limit is {} MiB", MAX_FILE_BYTES >> 20));
    }
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let (units, rest) = bytes.as_chunks();
        let text = String::from_utf16(&units.iter().copied().map(unit).collect::<Vec<_>>()).ok();
        text.filter(|_| rest.is_empty())
            .ok_or(format!("{name} is not valid UTF-16; save it as UTF-8"))
    };
    match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            Err(format!("{name} is UTF-32; save it as UTF-8"))
        }
        [0xff, 0xfe, ..] => utf16(u16::from_le_bytes),
        [0xfe, 0xff, ..] => utf16(u16::from_be_bytes),
        _ if bytes.contains(&0) => Err(format!(
            "{name} has NUL bytes, as UTF-16 without a byte-order mark does; save it as UTF-8"
        )),
        _ => String::from_utf8(bytes).map_err(|error| {
            let before = &error.as_bytes()[..error.utf8_error().valid_up_to()];
            let count = |end: u8| before.iter().filter(|&&byte| byte == end).count();
            format!(
                "line {} of {name} is not UTF-8; save it as UTF-8",
                1 + count(b'\n').max(count(b'\r'))
            )
        }),
    }
}
