//! The encodings that content may come in, told by their first bytes, and their decoders.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs_io::DecodeReaderBytes;
use zstd::stream::raw::{InBuffer, Operation, OutBuffer, WriteBuf};
use zstd::zstd_safe::zstd_sys::ZSTD_ErrorCode;
use zstd::zstd_safe::{DCtx, DParameter, ErrorCode};

use super::Stream;
use super::gzip::Gzip;
use crate::input::error::Problem;

/// The most history that a zstd or xz stream may ask its decoder to keep: 2 GiB, as `zstd --long=31`.
const MAX_WINDOW_BITS: u32 = 31;
const PACKED_BYTES_IN_READ: usize = 1 << 18;

#[derive(Clone, Copy)]
pub enum Encoding {
    Gzip,
    Zstd,
    Xz,
    Bzip2,
    /// As PowerShell and some editors save text. It is turned into UTF-8.
    Utf16,
}

impl Encoding {
    pub fn of(head: &[u8]) -> Option<Encoding> {
        match head {
            [0x1f, 0x8b, ..] => Some(Encoding::Gzip),
            // The second is a skippable frame, which pzstd starts with.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
                Some(Encoding::Zstd)
            }
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Encoding::Xz),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => Some(Encoding::Bzip2),
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => Some(Encoding::Utf16),
            _ => None,
        }
    }

    /// Reads through all members of an archive.
    pub fn decoder<'a>(self, input: Stream<'a>) -> io::Result<Decoder<'a>> {
        let input = BufReader::with_capacity(PACKED_BYTES_IN_READ, input);
        Ok(match self {
            Encoding::Gzip => Decoder::Gzip(Box::new(Gzip::new(input))),
            Encoding::Zstd => {
                let decoder = zstd_decoder(input).map_err(|error| explain("zstd", error))?;
                Decoder::Other("zstd", Box::new(decoder))
            }
            Encoding::Xz => {
                use liblzma::{bufread::XzDecoder, stream};
                let state =
                    stream::Stream::new_stream_decoder(1 << MAX_WINDOW_BITS, stream::CONCATENATED)
                        .map_err(|error| explain("xz", error.into()))?;
                Decoder::Other("xz", Box::new(XzDecoder::new_stream(input, state)))
            }
            Encoding::Bzip2 => {
                Decoder::Other("bzip2", Box::new(bzip2::bufread::MultiBzDecoder::new(input)))
            }
            Encoding::Utf16 => Decoder::Infallible(Box::new(DecodeReaderBytes::new(input))),
        })
    }
}

/// Reads content, and puts its decoder's errors into the user's words.
pub enum Decoder<'a> {
    /// Only its source can fail.
    Infallible(Stream<'a>),
    /// It can leave bgzip blocks to other threads.
    Gzip(Box<Gzip<'a>>),
    /// With the name of its compression.
    Other(&'static str, Stream<'a>),
}

impl Decoder<'_> {
    /// As [`Gzip::take_blocks`]. Any other decoder has none.
    pub fn take_blocks(&mut self, size: usize, blocks: &mut Vec<u8>) -> io::Result<usize> {
        let Decoder::Gzip(gzip) = self else { return Ok(0) };
        gzip.take_blocks(size, blocks).map_err(|error| explain("gzip", error))
    }
}

impl Read for Decoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Decoder::Infallible(stream) => stream.read(buffer),
            Decoder::Gzip(gzip) => gzip.read(buffer).map_err(|error| explain("gzip", error)),
            Decoder::Other(name, stream) => {
                stream.read(buffer).map_err(|error| explain(name, error))
            }
        }
    }
}

/// Tells damage from a lack of memory. What the system or an outer decoder said is passed on.
pub fn explain(decoder: &'static str, error: io::Error) -> io::Error {
    use liblzma::stream::Error::{Mem, MemLimit};
    let cause = error.get_ref();
    if error.raw_os_error().is_some() || cause.is_some_and(|cause| cause.is::<Problem>()) {
        return error;
    }
    let problem = match (error.kind(), cause.and_then(|cause| cause.downcast_ref())) {
        (io::ErrorKind::UnexpectedEof, _) => Problem::Truncated(decoder),
        (io::ErrorKind::OutOfMemory, _) | (_, Some(Mem | MemLimit)) => Problem::NoMemory(decoder),
        _ => Problem::Corrupt(decoder, error.to_string()),
    };
    problem.into_io()
}

/// As [`zstd::Decoder`], whose errors are only words. Here a lack of memory has its own kind.
pub fn zstd_decoder(input: impl BufRead) -> io::Result<impl Read> {
    let mut context = DCtx::try_create().ok_or(io::ErrorKind::OutOfMemory)?;
    context.set_parameter(DParameter::WindowLogMax(MAX_WINDOW_BITS)).map_err(zstd_error)?;
    Ok(zstd::stream::zio::Reader::new(input, ZstdFrames(context)))
}

struct ZstdFrames(DCtx<'static>);

impl Operation for ZstdFrames {
    fn run<C: WriteBuf + ?Sized>(
        &mut self,
        input: &mut InBuffer,
        output: &mut OutBuffer<C>,
    ) -> io::Result<usize> {
        self.0.decompress_stream(output, input).map_err(zstd_error)
    }

    fn finish<C: WriteBuf + ?Sized>(
        &mut self,
        _: &mut OutBuffer<C>,
        is_frame_whole: bool,
    ) -> io::Result<usize> {
        if is_frame_whole { Ok(0) } else { Err(io::ErrorKind::UnexpectedEof.into()) }
    }
}

fn zstd_error(code: ErrorCode) -> io::Error {
    let lacks_memory = [
        ZSTD_ErrorCode::ZSTD_error_memory_allocation,
        ZSTD_ErrorCode::ZSTD_error_frameParameter_windowTooLarge,
    ];
    // A function of zstd fails by returning the negative of a code.
    match lacks_memory.map(|known| known as ErrorCode).contains(&code.wrapping_neg()) {
        true => io::ErrorKind::OutOfMemory.into(),
        false => io::Error::other(zstd::zstd_safe::get_error_name(code)),
    }
}
