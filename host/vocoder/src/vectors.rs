//! Models against those on which mbelib and blip25-mbe agree.

use twoslot_protocol::call::{Codec, VoiceFrame};

use crate::model::Model;
use crate::prediction::Predictor;
use crate::{Decoder, pcm};

fn model_of(frame: &VoiceFrame, predictor: &mut Predictor) -> Model {
    match *frame {
        VoiceFrame::FullRate { bits, .. } => crate::full_rate::decode(&bits, predictor),
        #[cfg(feature = "half-rate")]
        VoiceFrame::HalfRate { bits, .. } => crate::half_rate::decode(bits, predictor),
        #[cfg(not(feature = "half-rate"))]
        _ => None,
    }
    .unwrap()
}

fn check_vectors(codec: Codec, rate: &str, last_samples: [i16; 4]) {
    let (mut predictor, mut decoder) = (Predictor::START, Decoder::new(codec).unwrap());
    let mut sound = Vec::new();
    let rows = include_str!("../tests/vectors.tsv").lines();
    for row in rows.filter(|row| row.starts_with(rate)) {
        let row: Vec<&str> = row.split('\t').collect();
        let octet = |n| u8::from_str_radix(&row[3][n..n + 2], 16).unwrap();
        let mut file = [codec.file_header().as_bytes(), &[0]].concat();
        file.extend((0..row[3].len()).step_by(2).map(octet));
        let frame = codec.parse_file(&file).unwrap()[0];

        let model = model_of(&frame, &mut predictor);
        assert!((model.pitch - row[5].parse::<f64>().unwrap()).abs() < 1e-6);
        assert_eq!(model.harmonics.to_string(), row[6]);
        let voicing = model.voiced[..model.harmonics].iter();
        let voicing: String = voicing.map(|&v| if v { '1' } else { '0' }).collect();
        assert_eq!(voicing, row[7]);
        for (got, expected) in predictor.log_amplitudes.iter().zip(row[8].split(' ')) {
            assert!((got - expected.parse::<f64>().unwrap()).abs() < 0.001);
        }
        sound.push(decoder.decode(&frame));
    }
    assert_eq!(sound.len(), 6);
    // These come from one other decoder, which works in f64.
    let got = [0, 40, 80, 120].map(|n| pcm(sound[5][n]));
    let near = |n: usize| got[n].abs_diff(last_samples[n]) <= 2;
    assert!((0..4).all(near), "{got:?}");
}

fn check_sums(codec: Codec, file: &[u8], expected: (usize, usize, f64)) {
    let (mut predictor, mut sums) = (Predictor::START, (0, 0, 0.0));
    for frame in codec.parse_file(file).unwrap() {
        let model = model_of(&frame, &mut predictor);
        let log_amplitudes = &predictor.log_amplitudes[..model.harmonics];
        sums.0 += model.harmonics;
        sums.1 += model.voiced.iter().filter(|&&v| v).count();
        sums.2 += log_amplitudes.iter().sum::<f64>();
    }
    assert_eq!((sums.0, sums.1), (expected.0, expected.1));
    assert!((sums.2 - expected.2).abs() < 0.01, "{}", sums.2);
}

#[test]
fn full_rate_frames_give_the_known_models_and_samples() {
    check_vectors(Codec::FullRate, "full", [4377, 417, 2616, 174]);
    let file = include_bytes!("../../../docs/examples/espeak.imb");
    check_sums(Codec::FullRate, file, (13082, 6231, 47757.44));
}

#[cfg(feature = "half-rate")]
#[test]
fn half_rate_frames_give_the_known_models_and_samples() {
    check_vectors(Codec::HalfRate, "half", [2124, 377, 954, -1066]);
    let file = include_bytes!("../../../docs/examples/espeak.amb");
    check_sums(Codec::HalfRate, file, (13118, 7704, 48343.63));
}
