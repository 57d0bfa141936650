//! Code written for just the two dense grammars of the benchmarks: the same charts,
//! with the last endpoint as a bit set.

/// `E(E E); E(O O); O(O E); O(E O); O('a'); E('b');`
pub fn context_free(input: &[u8]) -> bool {
    let len = input.len();
    const RULES: [[usize; 3]; 4] = [[0, 0, 0], [0, 1, 1], [1, 1, 0], [1, 0, 1]];
    let words = len / 64 + 1;
    let at = |symbol: usize, position: usize| (symbol * (len + 1) + position) * words;
    let (mut ends, mut starts) = (vec![0u64; at(2, 0)], vec![0u64; at(2, 0)]);
    for width in 1..=len {
        for (i, j) in (0..=len - width).map(|i| (i, i + width)) {
            for [head, left, right] in RULES {
                let middle = i / 64..=j / 64;
                let pairs =
                    ends[at(left, i)..][middle.clone()].iter().zip(&starts[at(right, j)..][middle]);
                if if width == 1 {
                    head == usize::from(input[i] == b'a')
                } else {
                    pairs.fold(0, |any, (a, b)| any | a & b) != 0
                } {
                    ends[at(head, i) + j / 64] |= 1 << (j % 64);
                    starts[at(head, j) + i / 64] |= 1 << (i % 64);
                }
            }
        }
    }
    ends[len / 64] >> (len % 64) & 1 == 1
}

/// `S(x y) <- A(x, y); A(b1 c1, c2 b2) <- A(b1, b2), A(c1, c2); A(S x, y) <- A(x, y);
/// A(x, y S) <- A(x, y); A('a', 'a'); A('b', 'b');` on fewer than 128 tokens.
#[allow(clippy::needless_range_loop)]
pub fn tag(input: &[u8]) -> bool {
    let (len, side) = (input.len(), input.len() + 1);
    let at = |i: usize, j: usize, k: usize| (i * side + j) * side + k;
    let (mut a, mut s) = (vec![0u128; side * side * side], vec![0u128; side]);
    let bits = |mut set: u128| {
        std::iter::from_fn(move || {
            let bit = (set != 0).then(|| set.trailing_zeros() as usize);
            set &= set.wrapping_sub(1);
            bit
        })
    };
    for i in (0..len).rev() {
        for j in i + 1..len {
            for k in j..len {
                let mut ends =
                    if j == i + 1 && input[i] == input[k] { 1u128 << (k + 1) } else { 0 };
                for h in bits(s[i] & ((1 << j) - 1)) {
                    ends |= a[at(h, j, k)];
                }
                for p in i + 1..j {
                    for q in bits(a[at(p, j, k)]).filter(|&q| q < len) {
                        ends |= a[at(i, p, q)];
                    }
                }
                for l in k + 1..len {
                    if ends >> l & 1 == 1 {
                        ends |= s[l];
                    }
                }
                a[at(i, j, k)] = ends;
                if j == k {
                    s[i] |= ends;
                }
            }
        }
    }
    s[0] >> len & 1 == 1
}
