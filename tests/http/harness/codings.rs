//! The four content codings, by libraries' plain readers.

use std::io::Read;

pub const CODINGS: [&str; 4] = ["gzip", "deflate", "br", "zstd"];

pub fn pack(coding: &str, bytes: &[u8]) -> Vec<u8> {
    let level = flate2::Compression::fast();
    let mut encoder: Box<dyn Read> = match coding {
        "gzip" => Box::new(flate2::read::GzEncoder::new(bytes, level)),
        "deflate" => Box::new(flate2::read::ZlibEncoder::new(bytes, level)),
        "br" => Box::new(brotli::CompressorReader::new(bytes, 4096, 2, 18)),
        "zstd" => Box::new(zstd::stream::read::Encoder::new(bytes, 1).unwrap()),
        _ => panic!("no coding {coding}"),
    };
    let mut packed = Vec::new();
    encoder.read_to_end(&mut packed).unwrap();
    packed
}

/// As much as can be unpacked, and whether that was all of it.
pub fn unpack(coding: &str, bytes: &[u8]) -> (Vec<u8>, bool) {
    let mut decoder: Box<dyn Read> = match coding {
        "" => Box::new(bytes),
        "gzip" => Box::new(flate2::read::GzDecoder::new(bytes)),
        "deflate" => Box::new(flate2::read::ZlibDecoder::new(bytes)),
        "br" => Box::new(brotli::Decompressor::new(bytes, 4096)),
        "zstd" => Box::new(zstd::Decoder::new(bytes).unwrap()),
        _ => panic!("no coding {coding}"),
    };
    // `read_to_end` starts with small reads, and a decoder that then fails keeps the rest.
    let (mut plain, mut room) = (Vec::new(), vec![0; 1 << 20]);
    loop {
        match decoder.read(&mut room) {
            Ok(amount @ 1..) => plain.extend_from_slice(&room[..amount]),
            end => return (plain, end.is_ok()),
        }
    }
}
