//! Finds the encoding of a text and turns it into UTF-8.

use std::borrow::Cow;
use std::io::Read;

use encoding_rs::{Decoder, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::line::{io_error, quote};
use crate::{Error, ErrorKind};

/// Bytes read at a time. A multiple of four, so that no unit of UTF-32 is split.
const CHUNK: u64 = 1 << 16;

/// Files that people take for text, by their first bytes, and what to say about them.
const CONTAINERS: [(&[u8], &str); 6] = [
    (b"\x1f\x8b", "compressed with gzip; unpack it first"),
    (b"\xfd7zXZ", "compressed with xz; unpack it first"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"),
    (b"BZh91AY", "compressed with bzip2; unpack it first"),
    (
        b"PK\x03\x04",
        "a zip archive or a workbook; unpack it, or save the sheet as CSV",
    ),
    (b"\xd0\xcf\x11\xe0", "a workbook; save the sheet as CSV"),
];

enum Encoding {
    /// UTF-8 or a code page. Both agree with ASCII on line ends, so each line is decoded alone.
    Narrow,
    /// UTF-16, or an encoding that the caller named.
    Decoded(Decoder),
    Utf32(fn([u8; 4]) -> u32),
}

impl Encoding {
    fn named(label: &str) -> Result<Self, Error> {
        let Some(known) = encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()) else {
            let message: String = format!(
                "{} is not a known encoding, such as windows-1251",
                quote(label)
            );
            return Err(Error::new(ErrorKind::InvalidSetting, message));
        };
        Ok(Self::Decoded(known.new_decoder()))
    }

    /// Goes by the byte-order mark, or else by where the zero bytes of ASCII characters fall.
    fn detect(head: &[u8]) -> Self {
        let utf16 = |encoding: &'static encoding_rs::Encoding| {
            Self::Decoded(encoding.new_decoder_without_bom_handling())
        };
        match head {
            [0xff, 0xfe, 0, 0, ..] | [1..=255, _, 0, 0, _, _, 0, 0, ..] => {
                Self::Utf32(u32::from_le_bytes)
            }
            [0, 0, 0xfe, 0xff, ..] | [0, 0, _, 1..=255, 0, 0, ..] => {
                Self::Utf32(u32::from_be_bytes)
            }
            [0xff, 0xfe, ..] => utf16(UTF_16LE),
            [0xfe, 0xff, ..] => utf16(UTF_16BE),
            _ => {
                // A text header may have a binary body, so one narrow line settles the matter.
                let first_line = head.split(|&byte| byte == b'\n' || byte == b'\r').next();
                let length = first_line.map_or(0, <[u8]>::len) + 2;
                match head.iter().take(length).position(|&byte| byte == 0) {
                    Some(zero) if mostly_zero(&head[zero % 2..]) => {
                        utf16([UTF_16BE, UTF_16LE][zero % 2])
                    }
                    _ => Self::Narrow,
                }
            }
        }
    }
}

/// Whether most of the bytes at even places are zero and their neighbors are not.
fn mostly_zero(bytes: &[u8]) -> bool {
    let ascii = |pair: &&[u8]| matches!(pair, [0] | [0, 1..=255]);
    4 * bytes.chunks(2).filter(ascii).count() > bytes.len()
}

/// A stream whose line ends are those of ASCII, whatever its encoding.
pub(super) struct Source<'a> {
    reader: Box<dyn Read + 'a>,
    encoding: Encoding,
    /// Bytes read and not yet handed on.
    chunk: Vec<u8>,
    /// A terminal would wait for more if it were read again after its end.
    ended: bool,
}

impl<'a> Source<'a> {
    pub fn new(reader: Box<dyn Read + 'a>, label: Option<&str>) -> Result<Self, Error> {
        let mut source = Self {
            reader,
            encoding: Encoding::Narrow,
            chunk: Vec::new(),
            ended: false,
        };
        source.read_chunk()?;
        let head = &source.chunk;
        if let Some((_, what)) = CONTAINERS.iter().find(|(magic, _)| head.starts_with(magic)) {
            return Err(Error::new(ErrorKind::Format, format!("the file is {what}")));
        }
        source.encoding = label.map_or_else(|| Ok(Encoding::detect(head)), Encoding::named)?;
        Ok(source)
    }

    /// Appends the next stretch of the text, and says whether more may follow.
    pub fn append_to(&mut self, buffer: &mut Vec<u8>) -> Result<bool, Error> {
        if self.chunk.is_empty() && !self.ended {
            self.read_chunk()?;
        }
        match &mut self.encoding {
            Encoding::Narrow => buffer.extend_from_slice(&self.chunk),
            Encoding::Decoded(decoder) => {
                // A byte becomes at most three, so the decoder never runs out of room.
                let mut text: String = String::with_capacity(3 * self.chunk.len() + 16);
                let (_, _, malformed) =
                    decoder.decode_to_string(&self.chunk, &mut text, self.ended);
                let name: &str = decoder.encoding().name();
                if malformed && !name.starts_with("UTF-16") {
                    return Err(Error::new(
                        ErrorKind::Format,
                        format!("the text is not {name}"),
                    ));
                }
                buffer.extend_from_slice(text.as_bytes());
            }
            Encoding::Utf32(scalar) => {
                let decode = |unit: &[u8]| char::from_u32(scalar(unit.try_into().ok()?));
                let characters = self.chunk.chunks(4).map(decode);
                let text: String = characters.map(|c| c.unwrap_or('\u{fffd}')).collect();
                buffer.extend_from_slice(text.as_bytes());
            }
        }
        self.chunk.clear();
        Ok(!self.ended)
    }

    /// The bytes that were not handed on.
    pub fn into_reader(self) -> impl Read + 'a {
        std::io::Cursor::new(self.chunk).chain(self.reader)
    }

    fn read_chunk(&mut self) -> Result<(), Error> {
        let read = self
            .reader
            .by_ref()
            .take(CHUNK)
            .read_to_end(&mut self.chunk);
        self.ended = read.map_err(io_error)? < CHUNK as usize;
        Ok(())
    }
}

/// Overwrites `text` with a line: UTF-8 if it is valid as that, else Windows-1252. Digits and
/// punctuation are the same in every code page. Says whether it was UTF-8.
pub(super) fn decode_line(bytes: &[u8], text: &mut String) -> bool {
    // Files that were joined keep a mark at the start of each part.
    let mut bytes = bytes;
    while let Some(rest) = bytes.strip_prefix("\u{feff}".as_bytes()) {
        bytes = rest;
    }
    text.clear();
    let valid: Option<&str> = std::str::from_utf8(bytes).ok();
    text.push_str(&valid.map_or_else(|| as_code_page(bytes), Cow::Borrowed));
    valid.is_some()
}

/// The bytes as Windows-1252.
pub(crate) fn as_code_page(bytes: &[u8]) -> Cow<'_, str> {
    WINDOWS_1252.decode_without_bom_handling(bytes).0
}
