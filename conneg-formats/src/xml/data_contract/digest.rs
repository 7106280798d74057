//! The suffix by which .NET tells apart generic types whose arguments differ only in namespace.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::namespace::Namespace;

/// Empty when every argument is a primitive.
pub(super) fn suffix(arguments: &[Namespace]) -> String {
    if arguments.iter().all(|namespace| namespace.is_built_in()) {
        return String::new();
    }
    let mut text = format!(" {}", arguments.len());
    for namespace in arguments {
        text.extend([" ", &namespace.uri()]);
    }
    BASE64_STANDARD.encode(&md5(text.into_bytes())[..6]).replace('/', "_S").replace('+', "_P")
}

/// RFC 1321. It only makes names here, which is too little to take a dependency for.
fn md5(mut message: Vec<u8>) -> Vec<u8> {
    const SHIFTS: [[u32; 4]; 4] =
        [[7, 12, 17, 22], [5, 9, 14, 20], [4, 11, 16, 23], [6, 10, 15, 21]];
    let bits = message.len() as u64 * 8;
    message.push(0x80);
    message.resize((message.len() + 8).next_multiple_of(64) - 8, 0);
    message.extend(bits.to_le_bytes());

    let mut state: [u32; 4] = [0x6745_2301, 0xefcd_ab89, 0x98ba_dcfe, 0x1032_5476];
    for block in message.as_chunks::<64>().0 {
        let (words, _) = block.as_chunks::<4>();
        let [mut a, mut b, mut c, mut d] = state;
        for step in 0..64 {
            let (mixed, word) = match step / 16 {
                0 => ((b & c) | (!b & d), step),
                1 => ((b & d) | (c & !d), 5 * step + 1),
                2 => (b ^ c ^ d, 3 * step + 5),
                _ => (c ^ (b | !d), 7 * step),
            };
            let sine = ((step as f64 + 1.0).sin().abs() * 4_294_967_296.0) as u32;
            let terms = [mixed, sine, u32::from_le_bytes(words[word % 16])];
            let sum = terms.into_iter().fold(a, u32::wrapping_add);
            (a, b, c, d) = (d, b.wrapping_add(sum.rotate_left(SHIFTS[step / 16][step % 4])), b, c);
        }
        for (total, part) in state.iter_mut().zip([a, b, c, d]) {
            *total = total.wrapping_add(part);
        }
    }
    state.into_iter().flat_map(u32::to_le_bytes).collect()
}
