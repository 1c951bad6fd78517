//! The rarer messages that open or name a call.

use twoslot_protocol::p1::{Explicit, Member, Multiblock, Regroup};

use super::*;

impl Bench {
    fn mac(&mut self, time: f64, hex: &str) {
        let pdu = Pdu::parse(&from_hex(hex).unwrap(), OUT);
        self.0.control(at(time), None, &Message::Pdu(pdu));
        self.0.tick(at(time));
    }

    fn multiblock(&mut self, hex: &str) {
        let blocks = Multiblock::parse(from_hex(hex).unwrap().as_chunks().0).unwrap();
        let message: Explicit = blocks.message().unwrap().clone();
        self.0.control(at(1.0), None, &Message::Explicit(message));
    }

    fn regroup(&mut self, time: f64, activate: bool, sequence: u8, group: u64) {
        let regroup = Regroup {
            activate,
            sequence,
            supergroup: GroupId::masked(900),
            key: KeyId::masked(0),
            member: Member::Group(AlgorithmId::CLEAR, GroupId::masked(group)),
        };
        self.control(
            time,
            Outbound::HarrisRegroup {
                simulselect: false,
                regroup,
            },
        );
    }

    fn patched(&self) -> Vec<u16> {
        let groups = self.0.survey().patched(GroupId::masked(900));
        groups.iter().map(|group| group.get()).collect()
    }

    fn parties(self) -> Vec<(Destination, Option<u32>)> {
        let details = self.ended().into_iter().map(|call| call.details);
        details
            .map(|call| (call.destination.unwrap(), call.source.map(UnitId::get)))
            .collect()
    }
}

fn unit(id: u64) -> Destination {
    Destination::Unit(UnitId::masked(id))
}

#[test]
fn multiblock_messages_open_calls_and_keep_other_systems_bands_out() {
    let mut bench = Bench::new(None);
    bench.multiblock("37FD90001B5A810204004763 2122214203840000C15D580E");
    bench.multiblock("37FD00001B59820404BE06ED BEE0014C001B59001B5B2124 2144E0014C001B5B52D30A66");
    bench.multiblock("37FD00001B5C810804008D12 21262146025800008A0880DD");
    bench.multiblock("37FD00001B5D8228BEE036B1 014D00C80000006400000000 0000000000000000BD5EBC18");
    bench.multiblock("37FD00FFF001812CBEE0025F 014D001B5D000000537D260B");
    bench.multiblock("37FD0043BEE08133014DDC88 0487AB00990032008DC894BE");
    let site = bench.0.survey();
    assert_eq!(site.band_plan().bands().count(), 1);
    let units = site
        .units()
        .map(|(id, unit)| (id.get(), unit.registered, unit.group.map(GroupId::get)));
    assert_eq!(
        Vec::from_iter(units),
        [(7005, None, Some(100)), (16_773_121, Some(true), None)]
    );
    let expected = [
        (Destination::Group(GroupId::masked(900)), Some(7002)),
        (unit(7003), Some(7001)),
        (Destination::Telephone(UnitId::masked(7004)), None),
    ];
    assert_eq!(bench.parties(), expected);
}

#[test]
fn a_tdma_control_channel_gives_calls_radios_and_neighbours() {
    let mut bench = Bench::new(None);
    bench.mac(1.0, "1C C80C04100A200B0258001B5C");
    bench.mac(1.1, "1C E8100000000064BEE0014D00C8001B5D");
    bench.mac(1.2, "1C EC0D00BEE0014D001B5DFFF001");
    bench.mac(1.3, "1C FE0F00314D0102100A200B70BEE000");
    let site = bench.0.survey();
    let units = site
        .units()
        .map(|(id, unit)| (id.get(), unit.registered, unit.group.map(GroupId::get)));
    assert_eq!(
        Vec::from_iter(units),
        [(7005, None, Some(100)), (16_773_121, Some(true), None)]
    );
    let neighbours = site
        .neighbours()
        .map(|n| (n.sysid.unwrap().get(), n.site.site));
    assert_eq!(Vec::from_iter(neighbours), [(0x14D, 2)]);
    assert_eq!(
        bench.parties(),
        [(Destination::Telephone(UnitId::masked(7004)), None)]
    );
}

const FIRST: &str = "1C CF121C04001B59BEE0014C001B5910021002";
const SECOND: &str = "1C 100E001B5ABEE0014C001B5A0000";

#[test]
fn a_unit_grant_in_two_pieces_is_one_call_whichever_pieces_are_lost() {
    for (pieces, target) in [
        ([true, true], 7002),
        ([true, false], 7002),
        ([false, false], 0),
        ([false, true], 0),
    ] {
        let mut bench = Bench::new(None);
        for (whole, time) in pieces.into_iter().zip([1.0, 1.5]) {
            bench.mac(time, FIRST);
            bench.mac(time + 0.06, if whole { SECOND } else { "1C00" });
            bench.mac(time + 0.2, "1C00");
        }
        assert_eq!(bench.parties(), [(unit(target), Some(7001))], "{pieces:?}");
    }
}

#[test]
fn the_traffic_channel_names_the_target_that_the_grant_lost() {
    let mut bench = Bench::new(EVERYWHERE);
    bench.mac(1.0, FIRST);
    bench.mac(1.2, "1C00");
    assert_eq!(Vec::from_iter(bench.0.wanted()), [CARRIER]);
    let talker = Talker {
        destination: unit(7002),
        ..talker(0, 7001)
    };
    bench.pdu(1.3, Pdu::active(&talker, OUT, 0));
    bench.voice(1.4);
    assert_eq!(bench.parties(), [(unit(7002), Some(7001))]);
}

#[test]
fn a_new_sequence_number_replaces_a_harris_patch_and_outlives_the_end_of_the_old() {
    let mut bench = Bench::new(None);
    for (sequence, group) in [(1, 1003), (1, 6001), (2, 2001), (2, 2002)] {
        bench.regroup(1.0, true, sequence, group);
    }
    bench.regroup(1.1, false, 1, 1003);
    assert_eq!(bench.patched(), [2001, 2002]);
    bench.regroup(1.2, false, 2, 2001);
    assert!(bench.patched().is_empty());
}

#[test]
fn a_member_that_is_no_longer_announced_leaves_its_patch() {
    let mut bench = Bench::new(None);
    bench.mac(1.0, "1C 819009038403EB1771");
    for time in 2..40 {
        bench.mac(time.into(), "1C 81900703841771");
    }
    assert_eq!(bench.patched(), [6001]);
}

#[test]
fn an_alias_sent_in_hang_time_names_the_radios_next_call() {
    let mut bench = Bench::new(EVERYWHERE);
    let table = format!("{:?}", Vec::from_iter(0..=255)).parse();
    bench.0.set_alias_table(Some(Arc::new(table.unwrap())));
    for time in [1.0, 4.0] {
        bench.grant(time, 0, 100, 319_511);
        bench.pdu(time + 0.1, Pdu::active(&talker(100, 319_511), OUT, 0));
        bench.voice(time + 0.2);
        for hex in [
            "DC9190112D2A02010050BEE0740F04E0172D",
            "DC95901101521681A1B52FFBFBFEE53D2A5A",
            "DC959011025DB9561CADF4D955EBF1CB0000",
        ] {
            bench.pdu(time + 0.3, Pdu::parse(&from_hex(hex).unwrap(), OUT));
        }
    }
    let named = bench.ended().into_iter().map(|call| call.alias.is_some());
    assert_eq!(Vec::from_iter(named), [false, true]);
}
