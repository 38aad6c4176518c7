//! Numbers in binary files.

use std::fmt::Display;
use std::io::{self, BufReader, Read};

use crate::formats::text::io_error;
use crate::{Error, ErrorKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ByteOrder {
    Little,
    Big,
}

/// A type of number. Integers carry their size in bytes, from one to eight.
#[derive(Clone, Copy)]
pub enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Single,
    Double,
}

impl Scalar {
    pub fn size(self) -> usize {
        match self {
            Self::Signed(size) | Self::Unsigned(size) => size,
            Self::Single => 4,
            Self::Double => 8,
        }
    }

    pub fn decode(self, bytes: &[u8], order: ByteOrder) -> f64 {
        let append = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        let bits = match order {
            ByteOrder::Little => bytes.iter().rev().fold(0, append),
            ByteOrder::Big => bytes.iter().fold(0, append),
        };
        match self {
            Self::Signed(size) => ((bits << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
            Self::Unsigned(_) => bits as f64,
            Self::Single => f32::from_bits(bits as u32).into(),
            Self::Double => f64::from_bits(bits),
        }
    }
}

/// The binary part of a file. `place` says where in it a read is, should the file end there.
pub struct Binary<R> {
    reader: BufReader<R>,
    pub order: ByteOrder,
}

impl<R: Read> Binary<R> {
    pub fn new(reader: R, order: ByteOrder) -> Self {
        let reader = BufReader::with_capacity(1 << 16, reader);
        Self { reader, order }
    }

    pub fn fill(&mut self, bytes: &mut [u8], place: impl Display) -> Result<(), Error> {
        self.reader.read_exact(bytes).map_err(|error| {
            if error.kind() == io::ErrorKind::UnexpectedEof {
                Error::new(ErrorKind::Format, format!("the file ends in {place}"))
            } else {
                io_error(error)
            }
        })
    }

    pub fn number(&mut self, scalar: Scalar, place: impl Display) -> Result<f64, Error> {
        let bytes = &mut [0; 8][..scalar.size()];
        self.fill(bytes, place)?;
        Ok(scalar.decode(bytes, self.order))
    }

    /// The next bytes, up to `limit` of them.
    pub fn take(self, limit: usize) -> Result<Vec<u8>, Error> {
        let mut rest: Vec<u8> = Vec::new();
        self.reader
            .take(limit as u64)
            .read_to_end(&mut rest)
            .map_err(io_error)?;
        Ok(rest)
    }

    /// Checks that at most a line end follows what the header `declared`.
    pub fn finish(self, declared: impl Display) -> Result<(), Error> {
        match &self.take(3)?[..] {
            b"" | b"\n" | b"\r\n" => Ok(()),
            _ => Err(more_follows(declared)),
        }
    }
}

pub fn more_follows(declared: impl Display) -> Error {
    let message: String = format!("the header declares {declared}, but more data follows");
    Error::new(ErrorKind::Format, message)
}
