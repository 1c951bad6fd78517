//! Random traffic beside Erlang B.

use twoslot_trunking::ltr::{Case, Load, erlang_b};

use crate::assert_near;

#[test]
fn erlang_b_matches_its_tables() {
    assert_near(erlang_b(2.0, 5), 0.0367, 5e-5);
    assert_near(erlang_b(13.18, 20), 0.02, 1e-4);
}

#[test]
fn blocking_agrees_with_erlang_b() {
    for (repeaters, calls_per_hour, exchanges, attempts) in [
        (2, 1.5, 3, 1),
        (3, 1.5, 3, 5),
        (5, 4.5, 1, 5),
        (5, 1.5, 3, 5),
    ] {
        let mut load = Load::default();
        load.attempts = attempts;
        (load.repeaters, load.calls_per_hour, load.exchanges) =
            (repeaters, calls_per_hour, exchanges);
        let result = load.run(Case::Dispatch).unwrap();
        assert!(result.blocking_margin < 0.2 * result.blocking, "{result:?}");
        assert_near(result.blocking, result.erlang_b, result.blocking_margin);
    }
}

#[test]
fn interconnect_sharing_and_hang_time_cost_users_and_mobile_data_gains_them() {
    let mut load = Load::default();
    load.hours = 1.0;
    let users = |case| load.run(case).unwrap().users_per_channel.unwrap();
    let plain = users(Case::Dispatch);
    assert_near(plain, 80.0, 10.0);
    for case in [Case::Interconnect, Case::SharedChannels, Case::HangTime] {
        assert!(users(case) < 0.9 * plain, "{case}");
    }
    assert!(users(Case::MobileData) > 1.2 * plain);
}
