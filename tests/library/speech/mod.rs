//! Speech through the modems and noise.

mod likeness;
mod link;

use twoslot_protocol::call::Codec;

use link::Link;

#[test]
fn confidence_does_better_than_the_standards_rules_in_noise_and_no_worse_in_fading() {
    for (codec, weak) in [(Codec::FullRate, 4.0), (Codec::HalfRate, 2.0)] {
        let link = Link::new(codec);
        let [ours, standard] = link.likeness(&link.through(weak, 0.0, 1));
        assert!(
            ours > 0.8 && ours > standard + 0.02,
            "{codec:?}: {ours} and {standard}"
        );
        let [ours, standard] = link.likeness(&link.through(12.0, 10.0, 1));
        assert!(
            ours > 0.8 && ours >= standard,
            "{codec:?}: {ours} and {standard}"
        );
    }
}
