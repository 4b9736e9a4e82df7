//! The kinds of compression, told by their first bytes.

use std::io::{self, Read};

use super::gzip::Gzip;
use super::{Layer, Lookahead, Stream};
use crate::input::error::Problem;

#[derive(Clone, Copy)]
pub enum Archive {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
}

/// The most history that a zstd or xz stream may ask its decoder to keep: 2 GiB, as `zstd --long=31`.
const MAX_WINDOW_BITS: u32 = 31;

impl Archive {
    pub fn of(head: &[u8]) -> Option<Archive> {
        match head {
            [0x1f, 0x8b, ..] => Some(Archive::Gzip),
            // The second is a skippable frame, which pzstd starts with.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                Some(Archive::Zstd)
            }
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Archive::Xz),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Some(Archive::Bzip2),
            _ => None,
        }
    }

    /// Reads through all members of the archive.
    pub fn unpack(self, input: Lookahead) -> io::Result<Stream> {
        Ok(match self {
            Archive::Gzip => Box::new(Explained("gzip", Gzip::new(input))),
            Archive::Zstd => {
                let mut decoder =
                    zstd::Decoder::with_buffer(input).map_err(|e| explain("zstd", e))?;
                decoder.window_log_max(MAX_WINDOW_BITS)?;
                Box::new(Explained("zstd", decoder))
            }
            Archive::Xz => {
                use liblzma::{bufread::XzDecoder, stream};
                let state =
                    stream::Stream::new_stream_decoder(1 << MAX_WINDOW_BITS, stream::CONCATENATED)
                        .map_err(|error| explain("xz", error.into()))?;
                Box::new(Explained("xz", XzDecoder::new_stream(input, state)))
            }
            Archive::Bzip2 => {
                Box::new(Explained("bzip2", bzip2::bufread::MultiBzDecoder::new(input)))
            }
        })
    }
}

/// Puts a decoder's errors into the user's words.
struct Explained<R>(&'static str, R);

impl<R: Read> Read for Explained<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1.read(buffer).map_err(|error| explain(self.0, error))
    }
}

impl<R: Layer> Layer for Explained<R> {
    fn take_blocks(&mut self, size: usize, packed: &mut Vec<u8>) -> io::Result<usize> {
        self.1.take_blocks(size, packed).map_err(|error| explain(self.0, error))
    }
}

impl Layer for zstd::Decoder<'static, Lookahead<'_>> {}
impl Layer for liblzma::bufread::XzDecoder<Lookahead<'_>> {}
impl Layer for bzip2::bufread::MultiBzDecoder<Lookahead<'_>> {}

/// zstd and xz tell a lack of memory from damage only by their words.
pub fn explain(decoder: &'static str, error: io::Error) -> io::Error {
    let words = error.to_string();
    if error.raw_os_error().is_some() || error.get_ref().is_some_and(|e| e.is::<Problem>()) {
        error
    } else if error.kind() == io::ErrorKind::UnexpectedEof {
        Problem::Truncated(decoder).into_io()
    } else if error.kind() == io::ErrorKind::OutOfMemory || words.contains("memory") {
        Problem::NoMemory(decoder).into_io()
    } else {
        Problem::Corrupt(decoder, words).into_io()
    }
}
