//! Saving and loading, whole or damaged.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{RngSeed, TestRunner};
use ps2c::explain::Explainer;
use ps2c::{Error, Head, Model, Params};

use crate::shapes::{noise, plain, presets, shapes};
use crate::statistics::loudness;

/// The bytes of the magic string, the version, the length and the checksum.
const HEADER: usize = 24;

fn small_file(head: Head) -> Vec<u8> {
    let data = shapes(6, 1, |values, _| vec![values.into_iter().step_by(10).collect()]);
    Params::default().shapelets(6).head(head).trees(3).fit(&data).unwrap().to_bytes().unwrap()
}

#[test]
fn a_loaded_model_is_the_saved_one() {
    let train = shapes(18, 1, |values, random| vec![values, noise(80, random)]);
    let train = train.with_channel_names(["x", "é"]).unwrap();
    let train = train.with_ids((0..18).map(|row| format!("unit {row}"))).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("model.ps2c");
    for params in presets() {
        for &head in Head::ALL {
            let model = params.clone().head(head).trees(9).fit(&train).unwrap();
            model.save(&path).unwrap();
            let loaded = Model::load(&path).unwrap();
            assert_eq!(loaded.params(), model.params());
            assert_eq!(loaded.classify(&train).unwrap(), model.classify(&train).unwrap());
            let explain = |model| Explainer::new(model).explain(Some(&train.select(&[0]))).unwrap();
            assert_eq!(explain(&loaded), explain(&model));
            assert!(loaded.to_bytes().unwrap() == std::fs::read(&path).unwrap());
        }
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
#[cfg(unix)]
fn a_model_file_has_normal_permissions() {
    let folder = tempfile::tempdir().unwrap();
    let [model, other] = ["model", "other"].map(|name| folder.path().join(name));
    Model::from_bytes(&small_file(Head::Ridge)).unwrap().save(&model).unwrap();
    std::fs::write(&other, "").unwrap();
    assert_eq!(model.metadata().unwrap().permissions(), other.metadata().unwrap().permissions());
}

#[test]
fn every_cut_and_every_altered_byte_is_noticed() {
    let file = small_file(Head::Ridge);
    for at in 1..file.len() {
        let message = Model::from_bytes(&file[..at]).unwrap_err().to_string();
        assert!(message.contains("cut short"), "{message}");
        let mut altered = file.clone();
        altered[at] ^= 1;
        assert!(Model::from_bytes(&altered).is_err(), "byte {at}");
    }
    assert!(Model::from_bytes(&[&file[..], &[0]].concat()).is_err());
}

#[test]
fn other_files_are_named_for_what_they_are() {
    let mut later = small_file(Head::Ridge);
    later[8] = 200;
    assert!(matches!(Model::from_bytes(&later), Err(Error::LaterVersion(200))));
    assert!(matches!(Model::from_bytes(b""), Err(Error::NotAModel)));
    let message = Model::load("Cargo.toml").unwrap_err().to_string();
    assert_eq!(message, "Cargo.toml: not a ps2c model file");
}

#[test]
fn no_body_makes_the_loader_or_its_model_panic() {
    let config = ProptestConfig {
        cases: 1500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    };
    let (data, opened) = (plain(1, 2), std::cell::Cell::new(0));
    let byte = prop_oneof![any::<u8>(), 0..4u8, 250..=255u8];
    let edits = prop::collection::vec((any::<Index>(), byte), 1..4);
    let loud = Params::default().shapelets(2).bands(1).statistics(2).fit(&loudness(32, 40, 1));
    let loud = loud.unwrap().without_examples();
    assert!(loud.statistics() > 0);
    for file in [small_file(Head::Ridge), small_file(Head::ExtraTrees), loud.to_bytes().unwrap()] {
        let outcome = TestRunner::new(config.clone()).run(&edits, |edits| {
            let mut file = file.clone();
            let body = &mut file[HEADER..];
            edits.into_iter().for_each(|(at, byte)| *at.get_mut(body) = byte);
            let checksum = crc32fast::hash(&[&file[8..20], &file[HEADER..]].concat());
            file[20..HEADER].copy_from_slice(&checksum.to_le_bytes());
            if let Ok(model) = Model::from_bytes(&file) {
                opened.set(opened.get() + 1);
                prop_assert!((model.predict_proba(&data)?.sum() - 1.0).abs() < 1e-6);
                Explainer::new(&model).explain(Some(&data))?;
            }
            Ok(())
        });
        outcome.unwrap();
    }
    assert!(opened.get() > 100, "the edits must get past the checksum");
}

#[test]
fn without_its_examples_a_model_predicts_the_same_and_explains_what_it_can() {
    let ids = (0..30).map(|row| format!("patient-{row}"));
    let train = crate::shapes::shapes(30, 1, |values, _| vec![values.clone(), values])
        .with_ids(ids)
        .unwrap();
    let holds = |bytes: &[u8], part: &[u8]| bytes.windows(part.len()).any(|window| window == part);
    let value = train.series(0).channel(0)[0].to_le_bytes();
    for params in crate::shapes::presets() {
        let full = params.fit(&train).unwrap();
        let [before, after] =
            [full.clone(), full.clone().without_examples()].map(|m| m.to_bytes().unwrap());
        assert!(
            [&b"patient-"[..], &value]
                .iter()
                .all(|part| holds(&before, part) && !holds(&after, part))
        );
        let bare = Model::from_bytes(&after).unwrap();
        assert_eq!(bare.assess(&train).unwrap(), full.assess(&train).unwrap());
        assert_eq!(bare.to_bytes().unwrap(), after);
        let [full, bare] = [&full, &bare]
            .map(|m| ps2c::explain::Explainer::new(m).explain(Some(&train.select(&[3]))).unwrap());
        assert_eq!(
            (&bare.rows[0].saliency, &bare.rows[0].account.lines),
            (&full.rows[0].saliency, &full.rows[0].account.lines)
        );
        assert!(bare.shapelets.iter().all(|s| s.values.is_empty() && s.source_id.is_none()));
    }
}
