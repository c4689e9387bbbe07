//! Names that are probably one name, typed in two ways.

use std::collections::BTreeMap;

use unicode_normalization::UnicodeNormalization;

/// The first two names that differ only in case, width, spaces, the encoding of accents or a closing
/// mark. One pair of single letters, such as `A` and `a`, may well be two codes, and is passed over.
pub(crate) fn look_alike(names: &[String]) -> Option<[&str; 2]> {
    let mut names = Vec::from_iter(names.iter().map(String::as_str));
    names.dedup();
    let (mut seen, mut letters) = (BTreeMap::<String, &str>::new(), None::<[&str; 2]>);
    for name in names {
        let plain = String::from_iter(name.nfkc().filter(|c| !c.is_whitespace())).to_lowercase();
        let plain = plain.trim_end_matches(['.', ',', ';']).to_owned();
        let is_letter = plain.chars().nth(1).is_none();
        let first = *seen.entry(plain).or_insert(name);
        match letters {
            _ if first == name => {}
            _ if !is_letter || first.trim().to_lowercase() != name.to_lowercase() => {
                return Some([first, name]);
            }
            Some(pair) if pair[0] != first => return Some(pair),
            _ => letters = Some([first, name]),
        }
    }
    None
}

#[test]
fn names_that_look_alike_are_found() {
    let finds = |names: &[&str]| {
        look_alike(&Vec::from_iter(names.iter().map(|&name| name.into()))).is_some()
    };
    for other in ["WALK", "walk.", "ｗａｌｋ", "walk ", "wa lk"] {
        assert!(finds(&["walk", "A", other]), "{other}");
    }
    assert!(finds(&["José", "Jose\u{301}"]) && finds(&["a", "b", "A", "B"]));
    for other in ["a", "walks", "walk 2", "walk"] {
        assert!(!finds(&["walk", "A", other]), "{other}");
    }
}
