//! Turns files as people save them into clean text.

use super::gzip;

/// A compressed file may unpack to this many bytes.
const MAX_BYTES: u64 = 4 << 30;

#[derive(Debug)]
pub struct Undecodable {
    /// From 1, or 0 if it is about the whole file.
    pub line: usize,
    pub cause: String,
}

/// Undoes gzip, decodes UTF-8 or UTF-16, or Latin-1 if asked to, drops a byte-order mark, and
/// ends every line with `\n` alone.
///
/// # Errors
/// If the bytes are truncated or in another encoding.
pub fn decode(mut bytes: Vec<u8>, latin1: bool) -> Result<String, Undecodable> {
    let after = |good: &[u8], cause: String| Undecodable {
        line: 1 + good.iter().filter(|&&byte| byte == b'\n').count(),
        cause,
    };
    if bytes.starts_with(&gzip::MAGIC) {
        let mut plain = Vec::new();
        if gzip::unpack(&bytes, &mut plain, MAX_BYTES).is_none() {
            return Err(after(&plain, "the gzip data is truncated or damaged".into()));
        } else if plain.len() as u64 >= MAX_BYTES {
            return Err(Undecodable { line: 0, cause: "it unpacks to more than 4 GiB".into() });
        }
        bytes = plain;
    }
    let zeros = |parity: usize| {
        bytes.iter().take(512).skip(parity).step_by(2).filter(|&&byte| byte == 0).count()
    };
    let mostly = bytes.len().min(512) / 8;
    let unit: Option<fn([u8; 2]) -> u16> = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => {
            return Err(Undecodable {
                line: 0,
                cause: "the encoding is UTF-32; save it as UTF-8".into(),
            });
        }
        [0xff, 0xfe, ..] => Some(u16::from_le_bytes),
        [0xfe, 0xff, ..] => Some(u16::from_be_bytes),
        _ if zeros(1) > mostly.max(zeros(0)) => Some(u16::from_le_bytes),
        _ if zeros(0) > mostly => Some(u16::from_be_bytes),
        _ => None,
    };
    let text = if let Some(unit) = unit {
        let mut text = String::new();
        let damaged =
            |text: &str| after(text.as_bytes(), "the UTF-16 text is truncated or damaged".into());
        for character in
            char::decode_utf16(bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])))
        {
            text.push(character.map_err(|_| damaged(&text))?);
        }
        if bytes.len() % 2 == 1 {
            return Err(damaged(&text));
        }
        text
    } else if latin1 && !bytes.starts_with("\u{feff}".as_bytes()) {
        bytes.into_iter().map(char::from).collect()
    } else {
        String::from_utf8(bytes).map_err(|error| {
            let (good, bad) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
            after(good, format!("byte 0x{:02X} is not UTF-8; the encoding may be Latin-1 (ISO 8859-1), or the file truncated", bad[0]))
        })?
    };
    // Files that were joined with `cat` have a mark at the start of each part.
    Ok(if text.contains(['\r', '\u{feff}']) {
        text.replace("\r\n", "\n")
            .replace('\r', "\n")
            .replace("\n\u{feff}", "\n")
            .trim_start_matches('\u{feff}')
            .into()
    } else {
        text
    })
}
