//! Converts between the numbers of tokens and their *indices*, which in text count bytes.

use alloc::vec::Vec;

/// The index of one in this many characters is stored.
const STRIDE: usize = 16;

pub struct Offsets<'i> {
    /// Empty if each token's number is its index.
    text: &'i [u8],
    samples: Vec<u32>,
}

/// The index after `count` characters from an index.
#[inline]
fn skip(text: &[u8], index: usize, count: usize) -> usize {
    if text[index..].first_chunk::<STRIDE>().is_some_and(|block| block.is_ascii()) {
        return index + count;
    }
    (0..count).fold(index, |at, _| {
        at + text.get(at).map_or(1, |byte| byte.leading_ones().max(1) as usize)
    })
}

impl<'i> Offsets<'i> {
    #[inline]
    pub fn new(text: Option<&'i str>) -> Self {
        let text = text.filter(|text| !text.is_ascii()).map_or(&[][..], str::as_bytes);
        let (mut samples, mut index) = (Vec::new(), 0);
        while index <= text.len() && !text.is_empty() {
            samples.push(index as u32);
            index = skip(text, index, STRIDE);
        }
        Self { text, samples }
    }

    #[inline]
    pub fn index(&self, token: usize) -> usize {
        self.samples
            .get(token / STRIDE)
            .map_or(token, |&sample| skip(self.text, sample as usize, token % STRIDE))
    }

    #[inline]
    pub fn token(&self, index: usize) -> usize {
        let after = self.samples.partition_point(|&sample| sample as usize <= index);
        let Some(block) = after.checked_sub(1) else { return index };
        let rest = &self.text[self.samples[block] as usize..index];
        block * STRIDE + rest.iter().filter(|&&byte| byte & 0xc0 != 0x80).count()
    }

    #[inline]
    pub fn bytes(&self) -> u64 {
        size_of_val(&self.samples[..]) as u64
    }
}

#[test]
fn each_character_is_found_from_its_number_and_back() {
    for len in 0..70 {
        let text: alloc::string::String =
            "aé€😀twenty plain letters".chars().cycle().take(len).collect();
        let offsets = Offsets::new(Some(&text));
        for (token, index) in text.char_indices().map(|(at, _)| at).chain([text.len()]).enumerate()
        {
            assert_eq!((offsets.index(token), offsets.token(index)), (index, token));
        }
    }
}
