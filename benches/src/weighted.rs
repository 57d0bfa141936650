//! Weights under the matrix engine, beside loops that are written for the one grammar.

use lcfrs::Parser;

use crate::measure::{least, seconds, table, time};

lcfrs::grammar! {
    #[lcfrs(strategy = matrix)]
    pub grammar Weighted for char {
        start S;
        #[weight(0.41)] S(x y) <- A(x, y);
        #[weight(0.37)] S('a');
        #[weight(0.22)] S('b');
        #[weight(0.19)] A(b1 c1, c2 b2) <- A(b1, b2), A(c1, c2);
        #[weight(0.13)] A(S x, y) <- A(x, y);
        #[weight(0.11)] A(x, y S) <- A(x, y);
        #[weight(0.23)] A('a', 'a');
        #[weight(0.07)] A('a', 'b');
        #[weight(0.1)] A('b', 'a');
        #[weight(0.17)] A('b', 'b');
    }
}

/// Sixteen ends at a time, in four AVX2 registers.
type Block = [f64; 16];

/// The start symbol's sum of weights, or with `BEST` its least cost. A row of `A` has all last endpoints, counted
/// from the end of the input and padded to blocks.
#[inline(always)]
fn loops<const BEST: bool>(input: &[u8]) -> f64 {
    let zero = if BEST { f64::INFINITY } else { 0.0 };
    let of = |weight: f64| if BEST { -weight.ln() } else { weight };
    let times = |a: f64, b: f64| if BEST { a + b } else { a * b };
    let plus = |a: f64, b: f64| {
        if !BEST {
            a + b
        } else if a < b {
            a
        } else {
            b
        }
    };
    let add = |sums: &mut Block, factor: f64, row: &Block| {
        sums.iter_mut().zip(row).for_each(|(sum, &own)| *sum = plus(*sum, times(factor, own)))
    };
    let [join, wrap, before, after] = [0.41, 0.19, 0.13, 0.11].map(of);
    let (letters, pairs) = ([0.37, 0.22].map(of), [[0.23, 0.07], [0.1, 0.17]].map(|it| it.map(of)));
    let (n, letter) = (input.len(), |at: usize| usize::from(input[at] - b'a'));
    let blocks = |k: usize| (n - k).div_ceil(16);

    // The rows of one i and j lie together, and end with the same rows as all others do.
    let mut from_end = vec![0; n + 1];
    (0..n).rev().for_each(|k| from_end[k] = from_end[k + 1] + blocks(k));
    let (mut ends, mut total) = (vec![0; n * n], 0);
    for (i, j) in (0..n).flat_map(|i| (i + 1..n).map(move |j| (i, j))) {
        total += from_end[j];
        ends[i * n + j] = total;
    }
    let row = |i: usize, j: usize, k: usize| ends[i * n + j] - from_end[k];
    let (mut a, mut s) = (vec![[zero; 16]; total], vec![vec![[zero; 16]; blocks(0)]; n]);
    let mut own = vec![[zero; 16]; blocks(0)];
    for i in (0..n).rev() {
        s[i].as_flattened_mut()[n - i - 1] = letters[letter(i)];
        for (j, k) in (i + 1..n).flat_map(|j| (j..n).map(move |k| (j, k))) {
            for block in 0..blocks(k) {
                let (mut wrapped, mut preceded, last) = ([zero; 16], [zero; 16], n - 16 * block);
                for p in i + 1..j {
                    let inner = &a[row(p, j, k)..].as_flattened()[n + 1 - last..n - k];
                    let end = ends[i * n + p] + block;
                    for (&factor, &back) in inner.iter().rev().zip(&from_end[k + 1..last]) {
                        add(&mut wrapped, factor, &a[end - back]);
                    }
                    add(&mut preceded, s[i].as_flattened()[n - p], &a[row(p, j, k) + block]);
                }
                own[block] = [zero; 16];
                add(&mut own[block], wrap, &wrapped);
                add(&mut own[block], before, &preceded);
            }
            if j == i + 1 {
                own.as_flattened_mut()[n - k - 1] = pairs[letter(i)][letter(k)];
            }
            for l in k + 1..n {
                let factor = times(after, own.as_flattened()[n - l]);
                own.iter_mut()
                    .zip(&s[l][..blocks(l)])
                    .for_each(|(sums, row)| add(sums, factor, row));
            }
            a[row(i, j, k)..][..blocks(k)].copy_from_slice(&own[..blocks(k)]);
            if j == k {
                s[i].iter_mut().zip(&own[..blocks(k)]).for_each(|(sums, row)| add(sums, join, row));
            }
        }
    }
    s[0][0][0]
}

/// The logarithm of the sum, or of the best weight.
fn by_hand<const BEST: bool>(input: &str) -> f64 {
    let log = |value: f64| if BEST { -value } else { value.ln() };
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn enabled<const BEST: bool>(input: &[u8]) -> f64 {
            loops::<BEST>(input)
        }
        // SAFETY: the processor has AVX2.
        return log(unsafe { enabled::<BEST>(input.as_bytes()) });
    }
    log(loops::<BEST>(input.as_bytes()))
}

pub fn beside_loops() {
    table("call | tokens | loops by hand | matrix | times the loops | gain from two threads");
    let pools = [1, 2].map(|it| rayon::ThreadPoolBuilder::new().num_threads(it).build().unwrap());
    type Call = fn(&mut Parser<Weighted>, &str) -> f64;
    type Loops = fn(&str) -> f64;
    let calls: [(_, Loops, Call); 3] = [
        ("`best`", by_hand::<true>, |parser, input| parser.best(input).unwrap().log_weight()),
        ("`log_inside`", by_hand::<false>, |parser, input| {
            parser.forest(input).unwrap().log_inside()
        }),
        ("`posterior`, beside the inside loops alone", by_hand::<false>, |parser, input| {
            parser.forest(input).unwrap().posterior().unwrap().log_inside()
        }),
    ];
    for (name, peer, own) in calls {
        for len in [40, 64, 96] {
            let mut rng = fastrand::Rng::with_seed(len);
            let input: String = (0..len).map(|_| rng.char('a'..='b')).collect();
            let expected = peer(&input);
            let on = |pool: &rayon::ThreadPool| {
                pool.install(|| {
                    seconds(|| {
                        assert!((own(&mut Weighted::parser(), &input) - expected).abs() < 1e-8)
                    })
                })
            };
            let [peer, one, two] = least(
                4,
                [&mut || seconds(|| peer(&input)), &mut || on(&pools[0]), &mut || on(&pools[1])],
            );
            println!(
                "| {name} | {len} | {} | {} | {:.2} | {:.2} |",
                time(peer),
                time(one),
                one / peer,
                one / two
            );
        }
    }
}
