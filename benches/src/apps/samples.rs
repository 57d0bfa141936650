//! JSON texts.

use fastrand::Rng;

/// Indented records, and the minified file of the shared data if that is there.
pub fn json() -> Vec<(&'static str, String)> {
    let mut all = vec![("indented", records(4_000_000))];
    if let Ok(file) = std::fs::File::open(lcfrs_support::data_path("json/caniuse.json.gz")) {
        all.push(("caniuse", std::io::read_to_string(flate2::read::GzDecoder::new(file)).unwrap()));
    }
    all
}

pub fn records(bytes: usize) -> String {
    let (rng, mut text) = (&mut Rng::with_seed(1), String::from("["));
    while text.len() < bytes {
        let [name, note] = [8, 60]
            .map(|most| String::from_iter((0..rng.usize(1..most)).map(|_| rng.alphabetic())));
        let (id, x, flag) = (rng.u32(..100_000), rng.f32() * 90.0, rng.bool());
        text += &format!(
            r#"
  {{
    "id": {id},
    "name": "{name} é",
    "note": "\"{note}\"",
    "at": [{x}, -1e3],
    "links": [],
    "owner": {{
      "active": {flag},
      "parent": null
    }}
  }},"#
        );
    }
    text + "\n  null\n]\n"
}
