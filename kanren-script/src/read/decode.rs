//! Bytes to text, as people save it.

use std::io::Read;

use crate::{
    error::{Error, ErrorKind, Result},
    source::Source,
};

pub(crate) const MAX_BYTES: u64 = 64 << 20;

impl Source {
    pub(crate) fn new(name: &str, text: &str) -> Self {
        let text = text.strip_prefix('\u{feff}').unwrap_or(text);
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        Self { name: name.to_owned(), text, is_lossy: false }
    }

    /// Bytes that are not UTF-8 become U+FFFD, which the reader allows only in comments.
    pub(crate) fn read(name: &str, input: impl Read) -> Result<Self> {
        let refuse = |problem: &str| Error::new(format!("cannot read {name}: {problem}"));
        let mut bytes = Vec::new();
        input
            .take(MAX_BYTES + 1)
            .read_to_end(&mut bytes)
            .map_err(|error| unreadable(name, &error))?;
        let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
            let (units, odd) = bytes.as_chunks();
            let text = String::from_utf16(&Vec::from_iter(units.iter().copied().map(unit))).ok();
            let text =
                text.filter(|_| odd.is_empty()).ok_or_else(|| refuse("its UTF-16 is damaged"))?;
            Ok(Self::new(name, &text))
        };
        match &bytes[..] {
            _ if bytes.len() as u64 > MAX_BYTES => {
                Err(refuse(&format!("it is larger than {} MiB", MAX_BYTES >> 20)))
            }
            [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
                Err(refuse("it is UTF-32; save it as UTF-8"))
            }
            [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
            [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
            _ if bytes.contains(&0) => Err(refuse(
                "it has zero bytes, so it is not text, or is UTF-16 with no byte-order mark; save it as UTF-8",
            )),
            _ => {
                let is_lossy = str::from_utf8(&bytes).is_err();
                Ok(Self { is_lossy, ..Self::new(name, &String::from_utf8_lossy(&bytes)) })
            }
        }
    }
}

pub(crate) fn unreadable(name: &str, error: &std::io::Error) -> Error {
    Error::of_kind(ErrorKind::Io(error.kind()), format!("cannot read {name}: {error}"))
}
