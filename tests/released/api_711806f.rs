//! A program written against release 711806f. It names every public item with its signature, its
//! fields and its traits, and matches every enum that was exhaustive. It only has to compile, and
//! nothing in it may be changed to make it.

#![allow(unused_imports, clippy::all, reason = "naming an item is the test")]

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::{Range, RangeInclusive};
use std::str::FromStr;
use std::sync::Arc;
use std::time::Duration;

use twoslot_channel as channel;
use twoslot_gateware as gateware;
use twoslot_model as model;
use twoslot_protocol as protocol;
use twoslot_radio as radio;
use twoslot_testset as testset;
use twoslot_trunking as trunking;

fn _is<T: ?Sized>(_: &T) {}

use channel::Iq as _;
use model::Sample as _;
use protocol::message::Message as _;
use protocol::message::Object as _;
use radio::Duplex as _;
use radio::Iq as _;
use radio::files::Observer as _;
use trunking::ltr::Air as _;
use model::Hertz as _;
use model::Slot as _;
use model::SlotReport as _;
use radio::Hertz as _;
use radio::SAMPLE_RATE as _;

fn _f1(it: &channel::Channel) where channel::Channel: Clone + Debug + Send + Sync { let _ = it; }
const _: fn(u64) -> channel::Channel = channel::Channel::new;
const _: fn(channel::Channel, f64) -> channel::Channel = channel::Channel::eb_n0_db;
const _: fn(channel::Channel, f64, model::slot::Hertz) -> channel::Channel = channel::Channel::carrier_to_noise_db;
const _: fn(channel::Channel, model::slot::Hertz) -> channel::Channel = channel::Channel::fading;
const _: fn(channel::Channel, f64, f64) -> channel::Channel = channel::Channel::echo;
const _: fn(channel::Channel, f64) -> channel::Channel = channel::Channel::delay;
const _: fn(channel::Channel, model::slot::Hertz) -> channel::Channel = channel::Channel::carrier_offset;
const _: fn(channel::Channel, f64) -> channel::Channel = channel::Channel::clock_error_ppm;
const _: fn(channel::Channel, bool) -> channel::Channel = channel::Channel::mirrored;
const _: fn(channel::Channel, f64) -> channel::Channel = channel::Channel::level_db;
const _: fn(channel::Channel, channel::Iq) -> channel::Channel = channel::Channel::dc_offset;
const _: fn(&channel::Channel, &[channel::Iq]) -> Vec<channel::Iq> = channel::Channel::apply;
const _: fn(&channel::Channel) -> channel::Stream = channel::Channel::stream;
const _: fn(&channel::Channel, usize) -> Vec<channel::Path> = channel::Channel::paths;
fn _f2(it: &channel::LogicalChannel) where channel::LogicalChannel: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use channel::LogicalChannel as It; match it {
    It::Zero {} => {}
    It::One {} => {}
} }
fn _f3(it: &channel::Noise) where channel::Noise: Clone + Debug + Iterator + Send + Sync { let _ = it; }
const _: fn(f64, u64) -> channel::Noise = channel::Noise::for_eb_n0_db;
const _: fn(f64, model::slot::Hertz, u64) -> channel::Noise = channel::Noise::for_carrier_to_noise_db;
const _: fn(&mut channel::Noise) -> channel::Iq = channel::Noise::sample;
fn _f4(it: &channel::Path) where channel::Path: Clone + Debug + Send + Sync { let channel::Path { delay: f0, gains: f1 } = it; _is::<f64>(f0); _is::<Vec<channel::Iq>>(f1); }
fn _f5(it: &channel::Stream) where channel::Stream: Send + Sync { let _ = it; }
const _: fn(&mut channel::Stream, &[channel::Iq], &mut Vec<channel::Iq>) = channel::Stream::feed;
const _: fn(channel::Stream, &mut Vec<channel::Iq>) = channel::Stream::finish;
fn _f6(it: &channel::Transmission) where channel::Transmission: Clone + Debug + Send + Sync { let channel::Transmission { samples: f0, dibits: f1 } = it; _is::<Vec<channel::Iq>>(f0); _is::<BTreeMap<usize, Vec<u8>>>(f1); }
const _: fn(&channel::Transmission) -> Vec<(usize, channel::Iq)> = channel::Transmission::carriers;
fn _f7(it: &channel::Waveform) where channel::Waveform: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use channel::Waveform as It; match it {
    It::Hdqpsk {} => {}
    It::Hcpm {} => {}
    It::Hd8psk {} => {}
    It::Hd8pskWide {} => {}
    It::C4fm {} => {}
    It::Cqpsk {} => {}
    It::CqpskWide {} => {}
    _ => {}
} }
const _: fn(channel::Waveform) -> usize = channel::Waveform::symbol_samples;
fn _f8(a0: channel::Waveform) { let _: &'static [i8] = channel::Waveform::levels(a0); }
const _: fn(channel::Waveform) -> u32 = channel::Waveform::bits;
const _: fn(channel::Waveform) -> f64 = channel::Waveform::unit_step;
const _: fn(channel::Waveform) -> bool = channel::Waveform::is_linear;
const _: fn(channel::Waveform) -> usize = channel::Waveform::lead;
const _: fn(channel::Waveform, &[u8]) -> Vec<channel::Iq> = channel::Waveform::modulate;
const _: fn(&[model::Sample]) -> Vec<channel::Iq> = channel::dequantize;
const _: fn(usize, u64) -> channel::Transmission = channel::downlink;
const _: fn(&[model::Symbol]) -> Vec<channel::Iq> = channel::hcpm;
const _: fn(&[model::Symbol; 168]) -> Vec<channel::Iq> = channel::hcpm_burst;
const _: fn(f64) -> f64 = channel::hcpm_phase_response;
const _: fn(&[model::Symbol]) -> Vec<channel::Iq> = channel::hdqpsk;
const _: fn(&[channel::Iq], f64, usize) -> Vec<channel::Iq> = channel::low_pass;
const _: fn(&[channel::Iq]) -> Vec<model::Sample> = channel::quantize;
fn _f9(it: &channel::reference::Differential) where channel::reference::Differential: Send + Sync { let _ = it; }
const _: fn(channel::Waveform, &[channel::Iq]) -> channel::reference::Differential = channel::reference::Differential::new;
const _: fn(&channel::reference::Differential, isize, usize) -> Vec<f64> = channel::reference::Differential::levels;
const _: fn(&channel::reference::Differential, f64) -> (u8, f64) = channel::reference::Differential::slice;
const _: fn(&channel::reference::Differential, isize, usize) -> Vec<u8> = channel::reference::Differential::detect;
const _: fn(&[channel::Iq], &[channel::Path], &[(usize, channel::Iq)]) -> Vec<Vec<u8>> = channel::reference::hcpm_trellis;
const _: fn(channel::Waveform, &[channel::Iq], &[channel::Path]) -> Vec<u8> = channel::reference::linear_trellis;
const _: fn(usize, channel::LogicalChannel, u64) -> channel::Transmission = channel::uplink;
fn _f10(it: &gateware::Design) where gateware::Design: Send + Sync { let gateware::Design { name: f0, text: f1 } = it; _is::<String>(f0); _is::<String>(f1); }
const _: fn(model::Role) -> gateware::Design = gateware::core;
fn _f11() { _is::<usize>(&model::BURST_SYMBOLS); }
fn _f12(it: &model::Core) where model::Core: Send + Sync { let _ = it; }
const _: fn(model::Role) -> model::Core = model::Core::new;
const _: fn(model::Role) -> model::Core = model::Core::plain;
const _: fn(&mut model::Core) = model::Core::reset;
const _: fn(&mut model::Core, model::Register, u16) = model::Core::write;
const _: fn(&model::Core, model::Register) -> u16 = model::Core::read;
const _: fn(&mut model::Core, &[model::Symbol], &mut Vec<model::Sample>) = model::Core::transmit;
const _: fn(&mut model::Core, &[model::Sample], &mut Vec<model::slot::Slot>) = model::Core::receive;
fn _f13() { _is::<usize>(&model::D8PSK_SYMBOL_SAMPLES); }
fn _f14() { _is::<usize>(&model::FILL_SYMBOLS); }
fn _f15(it: &model::Register) where model::Register: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use model::Register as It; match it {
    It::Identity {} => {}
    It::TxBurst {} => {}
    It::TxStart {} => {}
    It::RxCenter {} => {}
    It::TxWide {} => {}
    _ => {}
} }
const _: [model::Register; 5] = model::Register::ALL;
const _: fn(model::Register) -> u16 = model::Register::writable_bits;
const _: fn(model::Role) -> u16 = model::Register::identity;
fn _f16(it: &model::Role) where model::Role: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use model::Role as It; match it {
    It::Subscriber {} => {}
    It::Base {} => {}
    It::D8psk {} => {}
} }
const _: [model::Role; 3] = model::Role::ALL;
const _: fn(model::Role) -> usize = model::Role::transmit_delay;
fn _f17() { _is::<u32>(&model::SAMPLE_RATE); }
fn _f18() { _is::<usize>(&model::SLOT_SAMPLES); }
fn _f19() { _is::<usize>(&model::SLOT_SYMBOLS); }
fn _f20() { _is::<usize>(&model::SYMBOL_SAMPLES); }
fn _f21(it: &model::Symbol) where model::Symbol: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use model::Symbol as It; match it {
    It::PlusOne {} => {}
    It::PlusThree {} => {}
    It::MinusOne {} => {}
    It::MinusThree {} => {}
    It::Blank {} => {}
    It::PlusSeven {} => {}
    It::PlusFive {} => {}
    It::MinusSeven {} => {}
    It::MinusFive {} => {}
} }
const _: fn(u8) -> Option<model::Symbol> = model::Symbol::from_dibit;
const _: fn(u8) -> Option<model::Symbol> = model::Symbol::from_tribit;
const _: fn(model::Symbol) -> i8 = model::Symbol::level;
fn _f22() { _is::<i16>(&model::UNIT_AMPLITUDE); }
fn _f23(it: &model::slot::Hertz) where model::slot::Hertz: Clone + Copy + Debug + PartialEq + PartialOrd + Send + Sync { let model::slot::Hertz { 0: f0 } = it; _is::<f64>(f0); }
fn _f24(it: &model::slot::Slot) where model::slot::Slot: Clone + Debug + Eq + PartialEq + Send + Sync { let model::slot::Slot { report: f0, soft: f1 } = it; _is::<model::slot::SlotReport>(f0); _is::<Vec<i8>>(f1); }
fn _f25(it: &model::slot::SlotAssembler) where model::slot::SlotAssembler: Debug + Default + Send + Sync { let _ = it; }
const _: fn(&mut model::slot::SlotAssembler, i8) = model::slot::SlotAssembler::soft_bit;
const _: fn(&mut model::slot::SlotAssembler, u16) -> Option<model::slot::Slot> = model::slot::SlotAssembler::report_word;
fn _f26(it: &model::slot::SlotReport) where model::slot::SlotReport: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { let _ = it; }
const _: usize = model::slot::SlotReport::WORDS;
const _: fn([u16; 6]) -> model::slot::SlotReport = model::slot::SlotReport::from_words;
const _: fn(&model::slot::SlotReport) -> bool = model::slot::SlotReport::locked;
const _: fn(&model::slot::SlotReport) -> bool = model::slot::SlotReport::signal;
const _: fn(&model::slot::SlotReport) -> bool = model::slot::SlotReport::sync;
const _: fn(&model::slot::SlotReport) -> bool = model::slot::SlotReport::mirrored;
const _: fn(&model::slot::SlotReport) -> u8 = model::slot::SlotReport::radio;
const _: fn(&model::slot::SlotReport) -> u8 = model::slot::SlotReport::tracker;
const _: fn(&model::slot::SlotReport, u64) -> f64 = model::slot::SlotReport::start;
const _: fn(&model::slot::SlotReport) -> f64 = model::slot::SlotReport::level_dbfs;
const _: fn(&model::slot::SlotReport) -> model::slot::Hertz = model::slot::SlotReport::carrier_offset;
const _: fn(&model::slot::SlotReport) -> f64 = model::slot::SlotReport::quality_db;
fn _f27() { _is::<i32>(&model::slot::flag::LOCKED); }
fn _f28() { _is::<i32>(&model::slot::flag::MIRRORED); }
fn _f29() { _is::<i32>(&model::slot::flag::RADIO); }
fn _f30() { _is::<i32>(&model::slot::flag::SIGNAL); }
fn _f31() { _is::<i32>(&model::slot::flag::SYNC); }
fn _f32() { _is::<u32>(&model::slot::flag::TRACKER_SHIFT); }
fn _f33(it: &protocol::call::Codec) where protocol::call::Codec: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use protocol::call::Codec as It; match it {
    It::FullRate {} => {}
    It::HalfRate {} => {}
} }
fn _f34(a0: protocol::call::Codec) { let _: &'static str = protocol::call::Codec::file_header(a0); }
const _: fn(protocol::call::Codec, &[u8]) -> Result<Vec<protocol::call::VoiceFrame>, protocol::call::VoiceFileError> = protocol::call::Codec::parse_file;
fn _f35(it: &protocol::call::Destination) where protocol::call::Destination: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use protocol::call::Destination as It; match it {
    It::Group { 0: f0 } => { _is::<protocol::ids::GroupId>(f0); }
    It::Unit { 0: f0 } => { _is::<protocol::ids::UnitId>(f0); }
    It::Telephone { 0: f0 } => { _is::<protocol::ids::UnitId>(f0); }
} }
fn _f36(it: &protocol::call::Encryption) where protocol::call::Encryption: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { let protocol::call::Encryption { algorithm: f0, key: f1 } = it; _is::<protocol::ids::AlgorithmId>(f0); _is::<protocol::ids::KeyId>(f1); }
const _: protocol::call::Encryption = protocol::call::Encryption::NONE;
const _: fn(protocol::call::Encryption) -> bool = protocol::call::Encryption::is_encrypted;
fn _f37(it: &protocol::call::Sign) where protocol::call::Sign: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use protocol::call::Sign as It; match it {
    It::Start { 0: f0 } => { _is::<protocol::call::Start>(f0); }
    It::Talker { 0: f0 } => { _is::<protocol::call::Talker>(f0); }
    It::Encryption { 0: f0 } => { _is::<protocol::call::Encryption>(f0); }
    It::Voice { 0: f0 } => { _is::<protocol::call::VoiceFrame>(f0); }
    It::End {} => {}
    _ => {}
} }
fn _f38(it: &protocol::call::Start) where protocol::call::Start: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { let protocol::call::Start { group: f0, source: f1, encryption: f2 } = it; _is::<protocol::ids::GroupId>(f0); _is::<protocol::ids::UnitId>(f1); _is::<protocol::call::Encryption>(f2); }
fn _f39(it: &protocol::call::Talker) where protocol::call::Talker: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { let protocol::call::Talker { destination: f0, source: f1, emergency: f2, encrypted: f3 } = it; _is::<protocol::call::Destination>(f0); _is::<protocol::ids::UnitId>(f1); _is::<bool>(f2); _is::<bool>(f3); }
fn _f40(it: &protocol::call::VoiceFileError) where protocol::call::VoiceFileError: Clone + Debug + Display + Eq + PartialEq + Send + Sync + std::error::Error { use protocol::call::VoiceFileError as It; match it {
    It::Header { 0: f0 } => { _is::<&'static str>(f0); }
    It::Truncated { 0: f0 } => { _is::<usize>(f0); }
    _ => {}
} }
fn _f41(it: &protocol::call::VoiceFrame) where protocol::call::VoiceFrame: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use protocol::call::VoiceFrame as It; match it {
    It::FullRate { bits: f0, errors: f1 } => { _is::<[u8; 11]>(f0); _is::<u8>(f1); }
    It::HalfRate { bits: f0, errors: f1 } => { _is::<u64>(f0); _is::<u8>(f1); }
} }
const _: Duration = protocol::call::VoiceFrame::DURATION;
const _: fn(&protocol::call::VoiceFrame) -> protocol::call::Codec = protocol::call::VoiceFrame::codec;
const _: fn(&protocol::call::VoiceFrame) -> u8 = protocol::call::VoiceFrame::errors;
const _: fn(&protocol::call::VoiceFrame) -> Vec<u8> = protocol::call::VoiceFrame::record;
fn _f42(it: &protocol::codes::BlockCode) where protocol::codes::BlockCode: Debug + Send + Sync { let _ = it; }
const _: fn(&'static [u16], usize, u32) -> protocol::codes::BlockCode = protocol::codes::BlockCode::new;
const _: fn(&protocol::codes::BlockCode) -> usize = protocol::codes::BlockCode::width;
const _: fn(&protocol::codes::BlockCode, u32) -> u32 = protocol::codes::BlockCode::encode;
const _: fn(&protocol::codes::BlockCode, u32) -> Option<protocol::codes::Decoded<u32>> = protocol::codes::BlockCode::decode;
const _: fn(&protocol::codes::BlockCode, &[i8]) -> protocol::codes::Decoded<u32> = protocol::codes::BlockCode::decode_soft;
fn _f43<T>(it: &protocol::codes::Decoded<T>) { let protocol::codes::Decoded { data: f0, corrected: f1 } = it; _is::<T>(f0); _is::<u32>(f1); }
fn _f44() { _is::<protocol::codes::BlockCode>(&protocol::codes::GOLAY_23); }
fn _f45() { _is::<protocol::codes::BlockCode>(&protocol::codes::GOLAY_24); }
fn _f46(it: &protocol::codes::Hexbit) where protocol::codes::Hexbit: Clone + Debug + Send + Sync { let _ = it; }
const _: fn(&[i8]) -> protocol::codes::Hexbit = protocol::codes::Hexbit::from_soft;
fn _f47(it: &protocol::codes::ReedSolomon) where protocol::codes::ReedSolomon: Debug + Send + Sync { let _ = it; }
const _: fn(usize, usize, usize) -> protocol::codes::ReedSolomon = protocol::codes::ReedSolomon::new;
const _: fn(&protocol::codes::ReedSolomon) -> usize = protocol::codes::ReedSolomon::width;
const _: fn(&protocol::codes::ReedSolomon, &[u8]) -> Vec<u8> = protocol::codes::ReedSolomon::encode;
const _: fn(&protocol::codes::ReedSolomon, &[u8], &[usize]) -> Option<protocol::codes::Decoded<Vec<u8>>> = protocol::codes::ReedSolomon::decode;
fn _f48(a0: &protocol::codes::ReedSolomon, a1: &[protocol::codes::Hexbit], a2: impl Fn(&[u8]) -> bool) { let _: Option<protocol::codes::Decoded<Vec<u8>>> = protocol::codes::ReedSolomon::decode_soft(a0, a1, a2); }
fn _f49() { _is::<i8>(&protocol::codes::soft::SURE); }
fn _f50(a0: u64, a1: usize) { let _ = protocol::codes::soft::bits(a0, a1); }
const _: fn(&[i8]) -> u64 = protocol::codes::soft::decide;
const _: fn(&[u8], usize, usize) -> Vec<u8> = protocol::codes::soft::regroup;
fn _f51(a0: u64, a1: usize) { let _ = protocol::codes::soft::sure(a0, a1); }
fn _f52(it: &protocol::ids::AlgorithmId) where protocol::ids::AlgorithmId: Clone + Copy + Debug + Default + Display + Eq + FromStr + Hash + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize { let _ = it; }
const _: u32 = protocol::ids::AlgorithmId::BITS;
const _: fn(u8) -> Option<protocol::ids::AlgorithmId> = protocol::ids::AlgorithmId::new;
const _: fn(u64) -> protocol::ids::AlgorithmId = protocol::ids::AlgorithmId::masked;
const _: fn(protocol::ids::AlgorithmId) -> u8 = protocol::ids::AlgorithmId::get;
const _: protocol::ids::AlgorithmId = protocol::ids::AlgorithmId::CLEAR;
fn _f53(a0: protocol::ids::AlgorithmId) { let _: Option<&'static str> = protocol::ids::AlgorithmId::name(a0); }
fn _f54(it: &protocol::ids::Channel) where protocol::ids::Channel: Clone + Copy + Debug + Default + Display + Eq + FromStr + Hash + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize { let _ = it; }
const _: u32 = protocol::ids::Channel::BITS;
const _: protocol::ids::Channel = protocol::ids::Channel::NONE;
const _: fn(u8, u16) -> Option<protocol::ids::Channel> = protocol::ids::Channel::new;
const _: fn(u64) -> protocol::ids::Channel = protocol::ids::Channel::masked;
const _: fn(protocol::ids::Channel) -> u16 = protocol::ids::Channel::get;
const _: fn(protocol::ids::Channel) -> u8 = protocol::ids::Channel::identifier;
const _: fn(protocol::ids::Channel) -> u16 = protocol::ids::Channel::number;
fn _f55(it: &protocol::ids::GroupId) where protocol::ids::GroupId: Clone + Copy + Debug + Default + Display + Eq + FromStr + Hash + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize { let _ = it; }
const _: u32 = protocol::ids::GroupId::BITS;
const _: fn(u16) -> Option<protocol::ids::GroupId> = protocol::ids::GroupId::new;
const _: fn(u64) -> protocol::ids::GroupId = protocol::ids::GroupId::masked;
const _: fn(protocol::ids::GroupId) -> u16 = protocol::ids::GroupId::get;
const _: protocol::ids::GroupId = protocol::ids::GroupId::NONE;
const _: protocol::ids::GroupId = protocol::ids::GroupId::ALL;
fn _f56(a0: protocol::ids::GroupId) { let _: Option<&'static str> = protocol::ids::GroupId::special(a0); }
fn _f57(it: &protocol::ids::KeyId) where protocol::ids::KeyId: Clone + Copy + Debug + Default + Display + Eq + FromStr + Hash + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize { let _ = it; }
const _: u32 = protocol::ids::KeyId::BITS;
const _: fn(u16) -> Option<protocol::ids::KeyId> = protocol::ids::KeyId::new;
const _: fn(u64) -> protocol::ids::KeyId = protocol::ids::KeyId::masked;
const _: fn(protocol::ids::KeyId) -> u16 = protocol::ids::KeyId::get;
fn _f58(it: &protocol::ids::Mfid) where protocol::ids::Mfid: Clone + Copy + Debug + Default + Display + Eq + FromStr + Hash + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize { let _ = it; }
const _: u32 = protocol::ids::Mfid::BITS;
const _: fn(u8) -> Option<protocol::ids::Mfid> = protocol::ids::Mfid::new;
const _: fn(u64) -> protocol::ids::Mfid = protocol::ids::Mfid::masked;
const _: fn(protocol::ids::Mfid) -> u8 = protocol::ids::Mfid::get;
const _: protocol::ids::Mfid = protocol::ids::Mfid::STANDARD;
const _: protocol::ids::Mfid = protocol::ids::Mfid::MOTOROLA;
const _: protocol::ids::Mfid = protocol::ids::Mfid::HARRIS;
const _: fn(protocol::ids::Mfid) -> bool = protocol::ids::Mfid::is_standard;
fn _f59(it: &protocol::ids::Nac) where protocol::ids::Nac: Clone + Copy + Debug + Default + Display + Eq + FromStr + Hash + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize { let _ = it; }
const _: u32 = protocol::ids::Nac::BITS;
const _: fn(u16) -> Option<protocol::ids::Nac> = protocol::ids::Nac::new;
const _: fn(u64) -> protocol::ids::Nac = protocol::ids::Nac::masked;
const _: fn(protocol::ids::Nac) -> u16 = protocol::ids::Nac::get;
const _: protocol::ids::Nac = protocol::ids::Nac::DEFAULT;
const _: fn(protocol::ids::Nac) -> bool = protocol::ids::Nac::is_sendable;
fn _f60(it: &protocol::ids::ParseIdError) where protocol::ids::ParseIdError: Clone + Debug + Display + Eq + PartialEq + Send + Sync + std::error::Error { let _ = it; }
fn _f61(it: &protocol::ids::SystemId) where protocol::ids::SystemId: Clone + Copy + Debug + Default + Display + Eq + FromStr + Hash + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize { let _ = it; }
const _: u32 = protocol::ids::SystemId::BITS;
const _: fn(u16) -> Option<protocol::ids::SystemId> = protocol::ids::SystemId::new;
const _: fn(u64) -> protocol::ids::SystemId = protocol::ids::SystemId::masked;
const _: fn(protocol::ids::SystemId) -> u16 = protocol::ids::SystemId::get;
fn _f62(it: &protocol::ids::UnitId) where protocol::ids::UnitId: Clone + Copy + Debug + Default + Display + Eq + FromStr + Hash + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize { let _ = it; }
const _: u32 = protocol::ids::UnitId::BITS;
const _: fn(u32) -> Option<protocol::ids::UnitId> = protocol::ids::UnitId::new;
const _: fn(u64) -> protocol::ids::UnitId = protocol::ids::UnitId::masked;
const _: fn(protocol::ids::UnitId) -> u32 = protocol::ids::UnitId::get;
const _: protocol::ids::UnitId = protocol::ids::UnitId::NONE;
const _: protocol::ids::UnitId = protocol::ids::UnitId::SYSTEM;
const _: protocol::ids::UnitId = protocol::ids::UnitId::REGISTRATION;
const _: protocol::ids::UnitId = protocol::ids::UnitId::ALL;
fn _f63(a0: protocol::ids::UnitId) { let _: Option<&'static str> = protocol::ids::UnitId::special(a0); }
fn _f64(it: &protocol::ids::Wacn) where protocol::ids::Wacn: Clone + Copy + Debug + Default + Display + Eq + FromStr + Hash + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize { let _ = it; }
const _: u32 = protocol::ids::Wacn::BITS;
const _: fn(u32) -> Option<protocol::ids::Wacn> = protocol::ids::Wacn::new;
const _: fn(u64) -> protocol::ids::Wacn = protocol::ids::Wacn::masked;
const _: fn(protocol::ids::Wacn) -> u32 = protocol::ids::Wacn::get;
fn _f65(it: &protocol::lc::Lc) where protocol::lc::Lc: Clone + Debug + Eq + PartialEq + Send + Sync { use protocol::lc::Lc as It; match it {
    It::GroupVoiceUser { options: f0, suid_follows: f1, group: f2, source: f3 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<bool>(f1); _is::<protocol::ids::GroupId>(f2); _is::<protocol::ids::UnitId>(f3); }
    It::GroupVoiceUpdate { channel_a: f0, group_a: f1, channel_b: f2, group_b: f3 } => { _is::<protocol::ids::Channel>(f0); _is::<protocol::ids::GroupId>(f1); _is::<protocol::ids::Channel>(f2); _is::<protocol::ids::GroupId>(f3); }
    It::UnitVoiceUser { options: f0, target: f1, source: f2 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<protocol::ids::UnitId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::GroupVoiceUpdateExplicit { options: f0, group: f1, downlink: f2, uplink: f3 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<protocol::ids::GroupId>(f1); _is::<protocol::ids::Channel>(f2); _is::<protocol::ids::Channel>(f3); }
    It::UnitAnswerRequest { options: f0, suid_follows: f1, target: f2, source: f3 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<bool>(f1); _is::<protocol::ids::UnitId>(f2); _is::<protocol::ids::UnitId>(f3); }
    It::TelephoneVoiceUser { options: f0, timer: f1, address: f2 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<protocol::message::CallTimer>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::TelephoneAnswerRequest { digits: f0, target: f1 } => { _is::<protocol::message::Digits>(f0); _is::<protocol::ids::UnitId>(f1); }
    It::CallTermination { address: f0 } => { _is::<protocol::ids::UnitId>(f0); }
    It::GroupAffiliationQuery { target: f0, source: f1 } => { _is::<protocol::ids::UnitId>(f0); _is::<protocol::ids::UnitId>(f1); }
    It::UnitRegistrationCommand { wacn: f0, sysid: f1, target: f2 } => { _is::<protocol::ids::Wacn>(f0); _is::<protocol::ids::SystemId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::UnitAuthenticationCommand { wacn: f0, sysid: f1, target: f2 } => { _is::<protocol::ids::Wacn>(f0); _is::<protocol::ids::SystemId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::StatusQuery { suid_follows: f0, target: f1, source: f2 } => { _is::<bool>(f0); _is::<protocol::ids::UnitId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::StatusUpdate { unit_status: f0, user_status: f1, target: f2, source: f3 } => { _is::<u8>(f0); _is::<u8>(f1); _is::<protocol::ids::UnitId>(f2); _is::<protocol::ids::UnitId>(f3); }
    It::MessageUpdate { message: f0, target: f1, source: f2 } => { _is::<u16>(f0); _is::<protocol::ids::UnitId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::CallAlert { suid_follows: f0, target: f1, source: f2 } => { _is::<bool>(f0); _is::<protocol::ids::UnitId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::ExtendedFunction { function: f0, argument: f1, target: f2 } => { _is::<protocol::message::ExtendedFunction>(f0); _is::<protocol::ids::UnitId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::IdentifierUpdate { identifier: f0, bandwidth: f1, raster: f2 } => { _is::<u8>(f0); _is::<protocol::message::Bandwidth>(f1); _is::<protocol::message::Raster>(f2); }
    It::IdentifierUpdateExplicit { identifier: f0, bandwidth: f1, raster: f2 } => { _is::<u8>(f0); _is::<protocol::message::Bandwidth>(f1); _is::<protocol::message::Raster>(f2); }
    It::SystemServices { priority: f0, available: f1, supported: f2 } => { _is::<u8>(f0); _is::<protocol::message::Services>(f1); _is::<protocol::message::Services>(f2); }
    It::SecondaryControl { rfss: f0, site: f1, channel_a: f2, service_class_a: f3, channel_b: f4, service_class_b: f5 } => { _is::<u8>(f0); _is::<u8>(f1); _is::<protocol::ids::Channel>(f2); _is::<protocol::message::ServiceClass>(f3); _is::<protocol::ids::Channel>(f4); _is::<protocol::message::ServiceClass>(f5); }
    It::AdjacentSite { lra: f0, status: f1, sysid: f2, rfss: f3, site: f4, channel: f5, service_class: f6 } => { _is::<u8>(f0); _is::<protocol::message::SiteStatus>(f1); _is::<protocol::ids::SystemId>(f2); _is::<u8>(f3); _is::<u8>(f4); _is::<protocol::ids::Channel>(f5); _is::<protocol::message::ServiceClass>(f6); }
    It::RfssStatus { lra: f0, networked: f1, sysid: f2, rfss: f3, site: f4, channel: f5, service_class: f6 } => { _is::<u8>(f0); _is::<bool>(f1); _is::<protocol::ids::SystemId>(f2); _is::<u8>(f3); _is::<u8>(f4); _is::<protocol::ids::Channel>(f5); _is::<protocol::message::ServiceClass>(f6); }
    It::NetworkStatus { wacn: f0, sysid: f1, channel: f2, service_class: f3 } => { _is::<protocol::ids::Wacn>(f0); _is::<protocol::ids::SystemId>(f1); _is::<protocol::ids::Channel>(f2); _is::<protocol::message::ServiceClass>(f3); }
    It::ProtectionParameters { algorithm: f0, key: f1, target: f2 } => { _is::<protocol::ids::AlgorithmId>(f0); _is::<protocol::ids::KeyId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::SecondaryControlExplicit { rfss: f0, site: f1, downlink: f2, uplink: f3, service_class: f4 } => { _is::<u8>(f0); _is::<u8>(f1); _is::<protocol::ids::Channel>(f2); _is::<protocol::ids::Channel>(f3); _is::<protocol::message::ServiceClass>(f4); }
    It::AdjacentSiteExplicit { lra: f0, downlink: f1, rfss: f2, site: f3, uplink: f4, status: f5 } => { _is::<u8>(f0); _is::<protocol::ids::Channel>(f1); _is::<u8>(f2); _is::<u8>(f3); _is::<protocol::ids::Channel>(f4); _is::<protocol::message::SiteStatus>(f5); }
    It::RfssStatusExplicit { lra: f0, uplink: f1, rfss: f2, site: f3, downlink: f4, service_class: f5 } => { _is::<u8>(f0); _is::<protocol::ids::Channel>(f1); _is::<u8>(f2); _is::<u8>(f3); _is::<protocol::ids::Channel>(f4); _is::<protocol::message::ServiceClass>(f5); }
    It::NetworkStatusExplicit { wacn: f0, sysid: f1, downlink: f2, uplink: f3 } => { _is::<protocol::ids::Wacn>(f0); _is::<protocol::ids::SystemId>(f1); _is::<protocol::ids::Channel>(f2); _is::<protocol::ids::Channel>(f3); }
    It::SourceIdExtension { wacn: f0, sysid: f1, source: f2 } => { _is::<protocol::ids::Wacn>(f0); _is::<protocol::ids::SystemId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::UnitVoiceUserExtended { suid_follows: f0, options: f1, target: f2, source: f3 } => { _is::<bool>(f0); _is::<protocol::message::ServiceOptions>(f1); _is::<protocol::ids::UnitId>(f2); _is::<protocol::ids::UnitId>(f3); }
    It::StatusUpdateExtended { unit_status: f0, user_status: f1, target: f2, source: f3 } => { _is::<u8>(f0); _is::<u8>(f1); _is::<protocol::ids::UnitId>(f2); _is::<protocol::ids::UnitId>(f3); }
    It::MessageUpdateExtended { message: f0, target: f1, source: f2 } => { _is::<u16>(f0); _is::<protocol::ids::UnitId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::ExtendedFunctionExtended { function: f0, argument: f1, target: f2 } => { _is::<protocol::message::ExtendedFunction>(f0); _is::<protocol::ids::UnitId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::ConventionalFallback { t_flag: f0, n_flag: f1, fallback_ids: f2 } => { _is::<bool>(f0); _is::<bool>(f1); _is::<Vec<u8>>(f2); }
    It::MotorolaPatchVoiceUser { options: f0, suid_follows: f1, group: f2, source: f3 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<bool>(f1); _is::<protocol::ids::GroupId>(f2); _is::<protocol::ids::UnitId>(f3); }
    It::MotorolaPatchUpdate { options: f0, group: f1, channel: f2 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<protocol::ids::GroupId>(f1); _is::<protocol::ids::Channel>(f2); }
    It::MotorolaFailsoft {} => {}
    It::MotorolaPatchAdd { supergroup: f0, group_a: f1, group_b: f2 } => { _is::<protocol::ids::GroupId>(f0); _is::<protocol::ids::GroupId>(f1); _is::<protocol::ids::GroupId>(f2); }
    It::MotorolaPatchDelete { supergroup: f0, group_a: f1, group_b: f2 } => { _is::<protocol::ids::GroupId>(f0); _is::<protocol::ids::GroupId>(f1); _is::<protocol::ids::GroupId>(f2); }
    It::MotorolaUnitGps { position: f0 } => { _is::<protocol::message::Position>(f0); }
    It::MotorolaEmergencyAlarm { group: f0, source: f1 } => { _is::<protocol::ids::GroupId>(f0); _is::<protocol::ids::UnitId>(f1); }
    It::MotorolaTalkerFinished { unknown: f0, source: f1 } => { _is::<protocol::message::Opaque<8>>(f0); _is::<protocol::ids::UnitId>(f1); }
    It::MotorolaAliasHeader { group: f0, blocks: f1, format: f2, unknown: f3, sequence: f4, check: f5 } => { _is::<protocol::ids::GroupId>(f0); _is::<u8>(f1); _is::<u8>(f2); _is::<protocol::message::Opaque<2>>(f3); _is::<u8>(f4); _is::<protocol::message::Opaque<3>>(f5); }
    It::MotorolaAliasBlock { block: f0, sequence: f1, fragment: f2 } => { _is::<u8>(f0); _is::<u8>(f1); _is::<protocol::message::Opaque<11>>(f2); }
    It::HarrisReturnToControl { unknown: f0, source: f1, target: f2 } => { _is::<protocol::message::Opaque<2>>(f0); _is::<protocol::ids::UnitId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::HarrisAlias1 { text: f0 } => { _is::<protocol::message::Characters>(f0); }
    It::HarrisAlias2 { text: f0 } => { _is::<protocol::message::Characters>(f0); }
    It::HarrisAlias3 { text: f0 } => { _is::<protocol::message::Characters>(f0); }
    It::HarrisAlias4 { text: f0 } => { _is::<protocol::message::Characters>(f0); }
    _ => {}
} }
const _: fn(&protocol::lc::Lc) -> Option<protocol::call::Talker> = protocol::lc::Lc::talker;
fn _f66(it: &protocol::lc::Link) where protocol::lc::Link: Clone + Copy + Debug + Display + Eq + PartialEq + Send + Sync { use protocol::lc::Link as It; match it {
    It::TrunkedInbound {} => {}
    It::TrunkedOutbound {} => {}
    It::ConventionalInbound {} => {}
    It::ConventionalOutbound {} => {}
} }
const _: [protocol::lc::Link; 4] = protocol::lc::Link::ALL;
const _: fn(protocol::lc::Link, &protocol::lc::LinkControl) -> bool = protocol::lc::Link::allows;
fn _f67(it: &protocol::lc::LinkControl) where protocol::lc::LinkControl: Clone + Debug + Display + Eq + PartialEq + Send + Sync { let _ = it; }
const _: fn(protocol::lc::Lc) -> Result<protocol::lc::LinkControl, protocol::message::Error> = protocol::lc::LinkControl::new;
const _: fn([u8; 9]) -> protocol::lc::LinkControl = protocol::lc::LinkControl::parse;
const _: fn(&protocol::lc::LinkControl) -> [u8; 9] = protocol::lc::LinkControl::octets;
const _: fn(&protocol::lc::LinkControl) -> bool = protocol::lc::LinkControl::is_protected;
const _: fn(&protocol::lc::LinkControl) -> u8 = protocol::lc::LinkControl::lco;
const _: fn(&protocol::lc::LinkControl) -> Option<protocol::ids::Mfid> = protocol::lc::LinkControl::mfid;
fn _f68(a0: &protocol::lc::LinkControl) { let _: Option<&protocol::lc::Lc> = protocol::lc::LinkControl::message(a0); }
fn _f69(a0: &protocol::lc::LinkControl) { let _: &'static str = protocol::lc::LinkControl::name(a0); }
const _: fn(&protocol::lc::LinkControl) -> protocol::message::Object = protocol::lc::LinkControl::to_json;
const _: fn(&protocol::message::Object) -> Result<protocol::lc::LinkControl, protocol::message::Error> = protocol::lc::LinkControl::from_json;
fn _f70(it: &protocol::ltr::Band) where protocol::ltr::Band: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use protocol::ltr::Band as It; match it {
    It::Vhf {} => {}
    It::Uhf {} => {}
    It::Mhz800 {} => {}
    It::Mhz800Border {} => {}
    It::Mhz900 {} => {}
    _ => {}
} }
const _: fn(protocol::ltr::Band) -> RangeInclusive<protocol::ltr::Frequency> = protocol::ltr::Band::transmit_range;
const _: fn(protocol::ltr::Band) -> Option<u16> = protocol::ltr::Band::last_channel;
const _: fn(protocol::ltr::Band, u16) -> Option<protocol::ltr::Frequency> = protocol::ltr::Band::channel_frequency;
const _: fn(protocol::ltr::Band, protocol::ltr::Frequency) -> Option<u16> = protocol::ltr::Band::channel_of;
const _: fn(protocol::ltr::Band, protocol::ltr::Frequency) -> Option<protocol::ltr::Frequency> = protocol::ltr::Band::paired_receive;
fn _f71(it: &protocol::ltr::BitRate) where protocol::ltr::BitRate: Clone + Copy + Debug + Default + FromStr + PartialEq + Send + Sync { let _ = it; }
const _: fn(protocol::ltr::BitRate) -> f64 = protocol::ltr::BitRate::per_second;
const _: fn(protocol::ltr::BitRate) -> Duration = protocol::ltr::BitRate::word_time;
fn _f72(it: &protocol::ltr::CallSign) where protocol::ltr::CallSign: Clone + Debug + Display + Eq + FromStr + PartialEq + Send + Sync + serde::Serialize { let _ = it; }
const _: Duration = protocol::ltr::CallSign::DOT;
const _: fn(&protocol::ltr::CallSign) -> Vec<bool> = protocol::ltr::CallSign::keying;
const _: fn(&protocol::ltr::CallSign) -> Duration = protocol::ltr::CallSign::duration;
fn _f73(it: &protocol::ltr::Check) where protocol::ltr::Check: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync + serde::Serialize { use protocol::ltr::Check as It; match it {
    It::Plain {} => {}
    It::Complemented {} => {}
} }
fn _f74(it: &protocol::ltr::Ctcss) where protocol::ltr::Ctcss: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { let _ = it; }
fn _f75() { let _ = protocol::ltr::Ctcss::all(); }
const _: fn(protocol::ltr::Ctcss) -> f64 = protocol::ltr::Ctcss::hertz;
fn _f76(it: &protocol::ltr::Dcs) where protocol::ltr::Dcs: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { let _ = it; }
const _: usize = protocol::ltr::Dcs::BITS;
const _: f64 = protocol::ltr::Dcs::BIT_RATE;
const _: fn(protocol::ltr::Dcs) -> u32 = protocol::ltr::Dcs::word;
const _: fn(u32) -> Option<protocol::ltr::Dcs> = protocol::ltr::Dcs::recognize;
fn _f77(it: &protocol::ltr::Deviation) where protocol::ltr::Deviation: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync { use protocol::ltr::Deviation as It; match it {
    It::Narrow {} => {}
    It::Wide {} => {}
} }
const _: fn(protocol::ltr::Deviation) -> protocol::ltr::Frequency = protocol::ltr::Deviation::channel_width;
fn _f78(it: &protocol::ltr::Direction) where protocol::ltr::Direction: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use protocol::ltr::Direction as It; match it {
    It::Outbound {} => {}
    It::Inbound {} => {}
} }
const _: fn(protocol::ltr::Word) -> protocol::ltr::Direction = protocol::ltr::Direction::of;
fn _f79(it: &protocol::ltr::Fields) where protocol::ltr::Fields: Clone + Copy + Debug + Eq + PartialEq + Send + Sync + serde::Serialize { let protocol::ltr::Fields { area: f0, goto: f1, home: f2, id: f3, free: f4 } = it; _is::<u8>(f0); _is::<u8>(f1); _is::<u8>(f2); _is::<u8>(f3); _is::<u8>(f4); }
fn _f80(it: &protocol::ltr::Frequency) where protocol::ltr::Frequency: Clone + Copy + Debug + Display + Eq + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize { let protocol::ltr::Frequency { 0: f0 } = it; _is::<u32>(f0); }
fn _f81(it: &protocol::ltr::Group) where protocol::ltr::Group: Clone + Copy + Debug + Display + Eq + FromStr + Hash + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize { let _ = it; }
const _: u8 = protocol::ltr::Group::LAST_ID;
const _: fn(protocol::ltr::Repeater, u8) -> Option<protocol::ltr::Group> = protocol::ltr::Group::new;
const _: fn(protocol::ltr::Group) -> protocol::ltr::Repeater = protocol::ltr::Group::home;
const _: fn(protocol::ltr::Group) -> u8 = protocol::ltr::Group::id;
fn _f82(it: &protocol::ltr::Invalid) where protocol::ltr::Invalid: Clone + Debug + Display + Eq + PartialEq + Send + Sync + std::error::Error { let _ = it; }
fn _f83(it: &protocol::ltr::Key) where protocol::ltr::Key: Clone + Copy + Debug + Eq + PartialEq + Send + Sync + serde::Serialize { let _ = it; }
const _: [f64; 4] = protocol::ltr::Key::ROWS;
const _: [f64; 4] = protocol::ltr::Key::COLUMNS;
const _: Duration = protocol::ltr::Key::TIME;
const _: fn(usize, usize) -> Option<protocol::ltr::Key> = protocol::ltr::Key::at;
const _: fn(&str) -> Result<Vec<protocol::ltr::Key>, protocol::ltr::Invalid> = protocol::ltr::Key::sequence;
const _: fn(protocol::ltr::Key) -> char = protocol::ltr::Key::symbol;
const _: fn(protocol::ltr::Key) -> [f64; 2] = protocol::ltr::Key::tones;
fn _f84(it: &protocol::ltr::Packet) where protocol::ltr::Packet: Clone + Copy + Debug + Display + Eq + PartialEq + Send + Sync { use protocol::ltr::Packet as It; match it {
    It::Request { group: f0, goto: f1, pass: f2 } => { _is::<protocol::ltr::Group>(f0); _is::<protocol::ltr::Repeater>(f1); _is::<u8>(f2); }
    It::Release { group: f0, pass: f1 } => { _is::<protocol::ltr::Group>(f0); _is::<u8>(f1); }
    It::Collect { group: f0, goto: f1, free: f2 } => { _is::<protocol::ltr::Group>(f0); _is::<protocol::ltr::Repeater>(f1); _is::<Option<protocol::ltr::Repeater>>(f2); }
    It::End { group: f0, free: f1 } => { _is::<protocol::ltr::Group>(f0); _is::<Option<protocol::ltr::Repeater>>(f1); }
    It::Idle { repeater: f0, free: f1 } => { _is::<protocol::ltr::Repeater>(f0); _is::<Option<protocol::ltr::Repeater>>(f1); }
    It::Identify { repeater: f0, id: f1, free: f2 } => { _is::<protocol::ltr::Repeater>(f0); _is::<u8>(f1); _is::<Option<protocol::ltr::Repeater>>(f2); }
    _ => {}
} }
const _: u8 = protocol::ltr::Packet::PASS_CODE;
const _: fn(protocol::ltr::Word, protocol::ltr::Direction) -> Option<protocol::ltr::Packet> = protocol::ltr::Packet::parse;
const _: fn(protocol::ltr::Packet, bool) -> protocol::ltr::Word = protocol::ltr::Packet::emit;
const _: fn(protocol::ltr::Packet) -> Option<protocol::ltr::Repeater> = protocol::ltr::Packet::free;
fn _f85(a0: protocol::ltr::Packet) { let _: &'static str = protocol::ltr::Packet::name(a0); }
fn _f86(it: &protocol::ltr::Prompt) where protocol::ltr::Prompt: Clone + Copy + Debug + Eq + PartialEq + Send + Sync + serde::Serialize { use protocol::ltr::Prompt as It; match it {
    It::Dial {} => {}
    It::Ring {} => {}
    It::Busy {} => {}
    It::Reorder {} => {}
    It::Overdial {} => {}
    It::Warning {} => {}
    _ => {}
} }
const _: fn(protocol::ltr::Prompt) -> [f64; 2] = protocol::ltr::Prompt::tones;
const _: fn(protocol::ltr::Prompt, Duration) -> bool = protocol::ltr::Prompt::sounds_at;
fn _f87(it: &protocol::ltr::Repeater) where protocol::ltr::Repeater: Clone + Copy + Debug + Display + Eq + FromStr + Hash + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize { let _ = it; }
const _: usize = protocol::ltr::Repeater::COUNT;
const _: fn(u8) -> Option<protocol::ltr::Repeater> = protocol::ltr::Repeater::new;
fn _f88() { let _ = protocol::ltr::Repeater::all(); }
const _: fn(protocol::ltr::Repeater) -> u8 = protocol::ltr::Repeater::number;
const _: fn(protocol::ltr::Repeater) -> usize = protocol::ltr::Repeater::index;
fn _f89(it: &protocol::ltr::Squelch) where protocol::ltr::Squelch: Clone + Copy + Debug + Display + Eq + FromStr + PartialEq + Send + Sync + serde::Serialize { use protocol::ltr::Squelch as It; match it {
    It::Ctcss { 0: f0 } => { _is::<protocol::ltr::Ctcss>(f0); }
    It::Dcs { 0: f0 } => { _is::<protocol::ltr::Dcs>(f0); }
} }
fn _f90(it: &protocol::ltr::Word) where protocol::ltr::Word: Clone + Copy + Debug + Display + Eq + PartialEq + Send + Sync { let _ = it; }
const _: usize = protocol::ltr::Word::BITS;
const _: usize = protocol::ltr::Word::SYNC_BITS;
const _: u64 = protocol::ltr::Word::SYNC;
const _: fn(protocol::ltr::Fields) -> Result<protocol::ltr::Word, protocol::ltr::WordError> = protocol::ltr::Word::new;
const _: fn(protocol::ltr::Word, protocol::ltr::Check) -> protocol::ltr::Word = protocol::ltr::Word::with_check;
const _: fn(u64) -> Result<protocol::ltr::Word, protocol::ltr::WordError> = protocol::ltr::Word::parse;
const _: fn(protocol::ltr::Word) -> u64 = protocol::ltr::Word::emit;
const _: fn(protocol::ltr::Word) -> u64 = protocol::ltr::Word::emit_inverted;
const _: fn(&str) -> Result<(protocol::ltr::Word, bool), protocol::ltr::WordError> = protocol::ltr::Word::from_hex;
const _: fn(u64, protocol::ltr::Check) -> Option<usize> = protocol::ltr::Word::locate_error;
const _: fn(protocol::ltr::Word) -> protocol::ltr::Fields = protocol::ltr::Word::fields;
const _: fn(protocol::ltr::Word) -> protocol::ltr::Check = protocol::ltr::Word::check;
fn _f91(it: &protocol::ltr::WordError) where protocol::ltr::WordError: Clone + Copy + Debug + Display + Eq + PartialEq + Send + Sync + std::error::Error { use protocol::ltr::WordError as It; match it {
    It::NotHex {} => {}
    It::Sync { 0: f0 } => { _is::<u32>(f0); }
    It::Check { found: f0, expected: f1 } => { _is::<u8>(f0); _is::<u8>(f1); }
    It::Empty {} => {}
    It::Range { field: f0, value: f1, most: f2 } => { _is::<&'static str>(f0); _is::<u8>(f1); _is::<u8>(f2); }
    _ => {}
} }
fn _f92(it: &protocol::message::Answer) where protocol::message::Answer: Clone + Copy + Debug + Display + Eq + PartialEq + Send + Sync { let protocol::message::Answer { 0: f0 } = it; _is::<u8>(f0); }
const _: protocol::message::Answer = protocol::message::Answer::PROCEED;
const _: protocol::message::Answer = protocol::message::Answer::DENY;
const _: protocol::message::Answer = protocol::message::Answer::WAIT;
fn _f93(it: &protocol::message::Bandwidth) where protocol::message::Bandwidth: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use protocol::message::Bandwidth as It; match it {
    It::Known { 0: f0 } => { _is::<protocol::message::Frequency>(f0); }
    It::Reserved { 0: f0 } => { _is::<u8>(f0); }
} }
fn _f94<M>(it: &protocol::message::Body<M>) { use protocol::message::Body as It; match it {
    It::Known { message: f0, reserved: f1 } => { _is::<M>(f0); _is::<Vec<u8>>(f1); }
    It::Opaque { 0: f0 } => { _is::<Vec<u8>>(f0); }
} }
fn _f95<M: protocol::message::Message>(a0: u32, a1: &[u8]) { let _: protocol::message::Body<M> = <protocol::message::Body<M>>::parse(a0, a1); }
fn _f96<M: protocol::message::Message>(a0: &protocol::message::Body<M>) { let _: Option<&M> = <protocol::message::Body<M>>::message(a0); }
fn _f97<M: protocol::message::Message>(a0: &protocol::message::Body<M>, a1: Option<usize>) { let _: Result<Vec<u8>, protocol::message::Error> = <protocol::message::Body<M>>::emit(a0, a1); }
fn _f98<M: protocol::message::Message>(a0: &protocol::message::Body<M>, a1: &mut protocol::message::Object) { let _ = <protocol::message::Body<M>>::write_json(a0, a1); }
fn _f99<M: protocol::message::Message>(a0: &protocol::message::Body<M>) { let _: Vec<String> = <protocol::message::Body<M>>::describe(a0); }
fn _f100(it: &protocol::message::CallTimer) where protocol::message::CallTimer: Clone + Copy + Debug + Default + Display + Eq + PartialEq + Send + Sync { let protocol::message::CallTimer { 0: f0 } = it; _is::<u16>(f0); }
const _: fn(protocol::message::CallTimer) -> Option<Duration> = protocol::message::CallTimer::limit;
fn _f101(it: &protocol::message::ChannelType) where protocol::message::ChannelType: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { let protocol::message::ChannelType { 0: f0 } = it; _is::<u8>(f0); }
const _: protocol::message::ChannelType = protocol::message::ChannelType::PHASE_2;
const _: fn(protocol::message::ChannelType) -> Option<u16> = protocol::message::ChannelType::slots;
fn _f102(it: &protocol::message::Characters) where protocol::message::Characters: Clone + Copy + Debug + Display + Eq + PartialEq + Send + Sync { let protocol::message::Characters { 0: f0 } = it; _is::<[u8; 7]>(f0); }
fn _f103(it: &protocol::message::Digits) where protocol::message::Digits: Clone + Copy + Debug + Display + Eq + FromStr + PartialEq + Send + Sync { let _ = it; }
fn _f104(it: &protocol::message::Error) where protocol::message::Error: Clone + Debug + Display + Eq + PartialEq + Send + Sync + std::error::Error { use protocol::message::Error as It; match it {
    It::Range { field: f0, value: f1, range: f2 } => { _is::<String>(f0); _is::<String>(f1); _is::<String>(f2); }
    It::Missing { 0: f0 } => { _is::<String>(f0); }
    It::Unexpected { field: f0, known: f1 } => { _is::<String>(f0); _is::<String>(f1); }
    It::UnknownName { 0: f0 } => { _is::<String>(f0); }
    _ => {}
} }
fn _f105(it: &protocol::message::ExtendedFunction) where protocol::message::ExtendedFunction: Clone + Copy + Debug + Display + Eq + PartialEq + Send + Sync { let protocol::message::ExtendedFunction { 0: f0 } = it; _is::<u16>(f0); }
const _: protocol::message::ExtendedFunction = protocol::message::ExtendedFunction::RADIO_CHECK;
const _: protocol::message::ExtendedFunction = protocol::message::ExtendedFunction::DETACH;
const _: protocol::message::ExtendedFunction = protocol::message::ExtendedFunction::UNINHIBIT;
const _: protocol::message::ExtendedFunction = protocol::message::ExtendedFunction::INHIBIT;
const _: protocol::message::ExtendedFunction = protocol::message::ExtendedFunction::RADIO_CHECK_ACK;
const _: protocol::message::ExtendedFunction = protocol::message::ExtendedFunction::DETACH_ACK;
const _: protocol::message::ExtendedFunction = protocol::message::ExtendedFunction::UNINHIBIT_ACK;
const _: protocol::message::ExtendedFunction = protocol::message::ExtendedFunction::INHIBIT_ACK;
const _: protocol::message::ExtendedFunction = protocol::message::ExtendedFunction::REGROUP;
const _: protocol::message::ExtendedFunction = protocol::message::ExtendedFunction::CANCEL_REGROUP;
const _: protocol::message::ExtendedFunction = protocol::message::ExtendedFunction::LOCK_SELECTOR;
const _: protocol::message::ExtendedFunction = protocol::message::ExtendedFunction::UNLOCK_SELECTOR;
fn _f106(it: &protocol::message::Frequency) where protocol::message::Frequency: Clone + Copy + Debug + Default + Display + Eq + Hash + Ord + PartialEq + PartialOrd + Send + Sync + serde::Serialize { let protocol::message::Frequency { 0: f0 } = it; _is::<i64>(f0); }
fn _f107<const DIGITS: usize>(it: &protocol::message::Opaque<DIGITS>) { let protocol::message::Opaque { 0: f0 } = it; _is::<u64>(f0); }
fn _f108(it: &protocol::message::Outcome) where protocol::message::Outcome: Clone + Copy + Debug + Display + Eq + PartialEq + Send + Sync { let protocol::message::Outcome { 0: f0 } = it; _is::<u8>(f0); }
const _: protocol::message::Outcome = protocol::message::Outcome::ACCEPTED;
const _: protocol::message::Outcome = protocol::message::Outcome::FAILED;
const _: protocol::message::Outcome = protocol::message::Outcome::DENIED;
const _: protocol::message::Outcome = protocol::message::Outcome::REFUSED;
fn _f109(it: &protocol::message::Position) where protocol::message::Position: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { let _ = it; }
const _: fn(f64, f64) -> Result<protocol::message::Position, protocol::message::Error> = protocol::message::Position::new;
const _: fn(protocol::message::Position) -> f64 = protocol::message::Position::latitude;
const _: fn(protocol::message::Position) -> f64 = protocol::message::Position::longitude;
fn _f110(it: &protocol::message::Raster) where protocol::message::Raster: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { let _ = it; }
const _: fn(protocol::message::Frequency, protocol::message::Frequency, protocol::message::Frequency) -> Result<protocol::message::Raster, protocol::message::Error> = protocol::message::Raster::coarse;
const _: fn(protocol::message::Frequency, protocol::message::Frequency, protocol::message::Frequency) -> Result<protocol::message::Raster, protocol::message::Error> = protocol::message::Raster::fine;
const _: fn(&protocol::message::Raster) -> protocol::message::Frequency = protocol::message::Raster::base;
const _: fn(&protocol::message::Raster) -> protocol::message::Frequency = protocol::message::Raster::spacing;
const _: fn(&protocol::message::Raster) -> protocol::message::Frequency = protocol::message::Raster::offset;
const _: fn(&protocol::message::Raster, u16) -> protocol::message::Frequency = protocol::message::Raster::downlink;
const _: fn(&protocol::message::Raster, u16) -> protocol::message::Frequency = protocol::message::Raster::uplink;
fn _f111(it: &protocol::message::ServiceClass) where protocol::message::ServiceClass: Clone + Copy + Debug + Default + Display + Eq + PartialEq + Send + Sync { let protocol::message::ServiceClass { 0: f0 } = it; _is::<u8>(f0); }
const _: protocol::message::ServiceClass = protocol::message::ServiceClass::AUTHENTICATION;
const _: protocol::message::ServiceClass = protocol::message::ServiceClass::REGISTRATION;
const _: protocol::message::ServiceClass = protocol::message::ServiceClass::VOICE;
const _: protocol::message::ServiceClass = protocol::message::ServiceClass::DATA;
const _: protocol::message::ServiceClass = protocol::message::ServiceClass::BACKUP;
const _: protocol::message::ServiceClass = protocol::message::ServiceClass::NO_REQUESTS;
const _: protocol::message::ServiceClass = protocol::message::ServiceClass::COMPOSITE;
const _: fn(protocol::message::ServiceClass, protocol::message::ServiceClass) -> bool = protocol::message::ServiceClass::contains;
fn _f112(it: &protocol::message::ServiceOptions) where protocol::message::ServiceOptions: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync { let protocol::message::ServiceOptions { emergency: f0, encrypted: f1, duplex: f2, packet: f3, reserved: f4, priority: f5 } = it; _is::<bool>(f0); _is::<bool>(f1); _is::<bool>(f2); _is::<bool>(f3); _is::<bool>(f4); _is::<u8>(f5); }
fn _f113(it: &protocol::message::Services) where protocol::message::Services: Clone + Copy + Debug + Default + Display + Eq + PartialEq + Send + Sync { let protocol::message::Services { 0: f0 } = it; _is::<u32>(f0); }
const _: protocol::message::Services = protocol::message::Services::EXTENDED_SET;
const _: protocol::message::Services = protocol::message::Services::EXTENSION_FOLLOWS;
const _: protocol::message::Services = protocol::message::Services::NETWORK_ACTIVE;
const _: protocol::message::Services = protocol::message::Services::GROUP_VOICE;
const _: protocol::message::Services = protocol::message::Services::UNIT_VOICE;
const _: protocol::message::Services = protocol::message::Services::TELEPHONE_TO_UNIT;
const _: protocol::message::Services = protocol::message::Services::UNIT_TO_TELEPHONE;
const _: protocol::message::Services = protocol::message::Services::GROUP_DATA;
const _: protocol::message::Services = protocol::message::Services::UNIT_DATA;
const _: protocol::message::Services = protocol::message::Services::REGISTRATION;
const _: protocol::message::Services = protocol::message::Services::AFFILIATION;
const _: protocol::message::Services = protocol::message::Services::AFFILIATION_QUERY;
const _: protocol::message::Services = protocol::message::Services::AUTHENTICATION;
const _: protocol::message::Services = protocol::message::Services::ENCRYPTION;
const _: protocol::message::Services = protocol::message::Services::USER_STATUS;
const _: protocol::message::Services = protocol::message::Services::USER_MESSAGE;
const _: protocol::message::Services = protocol::message::Services::UNIT_STATUS;
const _: protocol::message::Services = protocol::message::Services::USER_STATUS_QUERY;
const _: protocol::message::Services = protocol::message::Services::UNIT_STATUS_QUERY;
const _: protocol::message::Services = protocol::message::Services::CALL_ALERT;
const _: protocol::message::Services = protocol::message::Services::EMERGENCY_ALARM;
const _: fn(protocol::message::Services, protocol::message::Services) -> bool = protocol::message::Services::contains;
fn _f114(it: &protocol::message::SiteStatus) where protocol::message::SiteStatus: Clone + Copy + Debug + Default + Display + Eq + PartialEq + Send + Sync { let protocol::message::SiteStatus { 0: f0 } = it; _is::<u8>(f0); }
const _: protocol::message::SiteStatus = protocol::message::SiteStatus::CONVENTIONAL;
const _: protocol::message::SiteStatus = protocol::message::SiteStatus::FAILURE;
const _: protocol::message::SiteStatus = protocol::message::SiteStatus::VALID;
const _: protocol::message::SiteStatus = protocol::message::SiteStatus::NETWORKED;
const _: fn(protocol::message::SiteStatus, protocol::message::SiteStatus) -> bool = protocol::message::SiteStatus::contains;
const _: fn(&str) -> Option<Vec<u8>> = protocol::message::from_hex;
const _: fn(&[u8]) -> String = protocol::message::to_hex;
fn _f115(it: &protocol::p1::Contents) where protocol::p1::Contents: Clone + Debug + Eq + PartialEq + Send + Sync { let protocol::p1::Contents { nid: f0, words: f1, status: f2, symbols: f3, lost: f4, corrected: f5, .. } = it; _is::<protocol::p1::Nid>(f0); _is::<Vec<(usize, protocol::p1::Word)>>(f1); _is::<Vec<protocol::p1::Status>>(f2); _is::<usize>(f3); _is::<u32>(f4); _is::<u32>(f5); }
const _: fn(&protocol::p1::Contents) -> Vec<(usize, protocol::call::Sign)> = protocol::p1::Contents::signs;
fn _f116(it: &protocol::p1::Direction) where protocol::p1::Direction: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use protocol::p1::Direction as It; match it {
    It::Outbound {} => {}
    It::Inbound {} => {}
} }
fn _f117(it: &protocol::p1::Duid) where protocol::p1::Duid: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use protocol::p1::Duid as It; match it {
    It::Hdu {} => {}
    It::Tdu {} => {}
    It::Ldu1 {} => {}
    It::Tsdu {} => {}
    It::Ldu2 {} => {}
    It::Pdu {} => {}
    It::Tdulc {} => {}
} }
fn _f118(a0: protocol::p1::Duid) { let _: &'static str = protocol::p1::Duid::name(a0); }
const _: fn(protocol::p1::Duid) -> usize = protocol::p1::Duid::symbols;
fn _f119(it: &protocol::p1::EncryptionSync) where protocol::p1::EncryptionSync: Clone + Copy + Debug + Display + Eq + PartialEq + Send + Sync { let protocol::p1::EncryptionSync { indicator: f0, encryption: f1 } = it; _is::<[u8; 9]>(f0); _is::<protocol::call::Encryption>(f1); }
const _: protocol::p1::EncryptionSync = protocol::p1::EncryptionSync::CLEAR;
const _: fn([u8; 12]) -> protocol::p1::EncryptionSync = protocol::p1::EncryptionSync::parse;
const _: fn(&protocol::p1::EncryptionSync) -> [u8; 12] = protocol::p1::EncryptionSync::octets;
const _: fn(&protocol::p1::EncryptionSync) -> protocol::message::Object = protocol::p1::EncryptionSync::to_json;
const _: fn(&protocol::message::Object) -> Result<protocol::p1::EncryptionSync, protocol::message::Error> = protocol::p1::EncryptionSync::from_json;
fn _f120(it: &protocol::p1::Explicit) where protocol::p1::Explicit: Clone + Debug + Eq + PartialEq + Send + Sync { use protocol::p1::Explicit as It; match it {
    It::GroupVoiceGrant { source: f0, options: f1, downlink: f2, uplink: f3, group: f4 } => { _is::<protocol::ids::UnitId>(f0); _is::<protocol::message::ServiceOptions>(f1); _is::<protocol::ids::Channel>(f2); _is::<protocol::ids::Channel>(f3); _is::<protocol::ids::GroupId>(f4); }
    It::RfssStatus { lra: f0, networked: f1, sysid: f2, rfss: f3, site: f4, downlink: f5, uplink: f6, service_class: f7 } => { _is::<u8>(f0); _is::<bool>(f1); _is::<protocol::ids::SystemId>(f2); _is::<u8>(f3); _is::<u8>(f4); _is::<protocol::ids::Channel>(f5); _is::<protocol::ids::Channel>(f6); _is::<protocol::message::ServiceClass>(f7); }
    It::NetworkStatus { lra: f0, sysid: f1, wacn: f2, downlink: f3, uplink: f4, service_class: f5 } => { _is::<u8>(f0); _is::<protocol::ids::SystemId>(f1); _is::<protocol::ids::Wacn>(f2); _is::<protocol::ids::Channel>(f3); _is::<protocol::ids::Channel>(f4); _is::<protocol::message::ServiceClass>(f5); }
    It::AdjacentSite { lra: f0, status: f1, sysid: f2, rfss: f3, site: f4, downlink: f5, uplink: f6, service_class: f7 } => { _is::<u8>(f0); _is::<protocol::message::SiteStatus>(f1); _is::<protocol::ids::SystemId>(f2); _is::<u8>(f3); _is::<u8>(f4); _is::<protocol::ids::Channel>(f5); _is::<protocol::ids::Channel>(f6); _is::<protocol::message::ServiceClass>(f7); }
    _ => {}
} }
fn _f121(it: &protocol::p1::Frame) where protocol::p1::Frame: Clone + Debug + Eq + PartialEq + Send + Sync { use protocol::p1::Frame as It; match it {
    It::Hdu { 0: f0 } => { _is::<protocol::p1::Header>(f0); }
    It::Ldu1 { 0: f0, 1: f1 } => { _is::<protocol::p1::Speech>(f0); _is::<protocol::lc::LinkControl>(f1); }
    It::Ldu2 { 0: f0, 1: f1 } => { _is::<protocol::p1::Speech>(f0); _is::<protocol::p1::EncryptionSync>(f1); }
    It::Tdu {} => {}
    It::Tdulc { 0: f0 } => { _is::<protocol::lc::LinkControl>(f0); }
    It::Tsdu { 0: f0 } => { _is::<Vec<protocol::p1::Tsbk>>(f0); }
    It::Pdu { 0: f0 } => { _is::<protocol::p1::Multiblock>(f0); }
} }
const _: fn(&protocol::p1::Frame) -> protocol::p1::Duid = protocol::p1::Frame::duid;
fn _f122(a0: &protocol::p1::Frame, a1: protocol::ids::Nac, a2: impl Fn(usize) -> protocol::p1::Status) { let _: Vec<u8> = protocol::p1::Frame::dibits(a0, a1, a2); }
fn _f123(it: &protocol::p1::FrameReader) where protocol::p1::FrameReader: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { let _ = it; }
const _: fn(protocol::p1::Direction) -> protocol::p1::FrameReader = protocol::p1::FrameReader::new;
const _: fn(protocol::p1::FrameReader) -> protocol::p1::FrameReader = protocol::p1::FrameReader::with_hard_decisions;
const _: fn(&protocol::p1::FrameReader, protocol::p1::Nid, &[i8]) -> protocol::p1::Contents = protocol::p1::FrameReader::read;
fn _f124() { _is::<usize>(&protocol::p1::HEAD_SYMBOLS); }
fn _f125(it: &protocol::p1::Header) where protocol::p1::Header: Clone + Copy + Debug + Display + Eq + PartialEq + Send + Sync { let protocol::p1::Header { sync: f0, mfid: f1, group: f2 } = it; _is::<protocol::p1::EncryptionSync>(f0); _is::<protocol::ids::Mfid>(f1); _is::<protocol::ids::GroupId>(f2); }
const _: fn([u8; 15]) -> protocol::p1::Header = protocol::p1::Header::parse;
const _: fn(&protocol::p1::Header) -> [u8; 15] = protocol::p1::Header::octets;
const _: fn(&protocol::p1::Header) -> protocol::message::Object = protocol::p1::Header::to_json;
const _: fn(&protocol::message::Object) -> Result<protocol::p1::Header, protocol::message::Error> = protocol::p1::Header::from_json;
fn _f126(it: &protocol::p1::Inbound) where protocol::p1::Inbound: Clone + Debug + Eq + PartialEq + Send + Sync { use protocol::p1::Inbound as It; match it {
    It::GroupVoiceRequest { options: f0, group: f1, source: f2 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<protocol::ids::GroupId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::UnitVoiceRequest { options: f0, target: f1, source: f2 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<protocol::ids::UnitId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::UnitAnswerResponse { options: f0, answer: f1, target: f2, source: f3 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<protocol::message::Answer>(f1); _is::<protocol::ids::UnitId>(f2); _is::<protocol::ids::UnitId>(f3); }
    It::StatusUpdateRequest { unit_status: f0, user_status: f1, target: f2, source: f3 } => { _is::<u8>(f0); _is::<u8>(f1); _is::<protocol::ids::UnitId>(f2); _is::<protocol::ids::UnitId>(f3); }
    It::MessageUpdateRequest { message: f0, target: f1, source: f2 } => { _is::<u16>(f0); _is::<protocol::ids::UnitId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::CallAlertRequest { target: f0, source: f1 } => { _is::<protocol::ids::UnitId>(f0); _is::<protocol::ids::UnitId>(f1); }
    It::UnitAcknowledge { service: f0, target: f1, source: f2 } => { _is::<u8>(f0); _is::<protocol::ids::UnitId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::CancelRequest { info_valid: f0, service: f1, reason: f2, info: f3, source: f4 } => { _is::<bool>(f0); _is::<u8>(f1); _is::<u8>(f2); _is::<protocol::message::Opaque<6>>(f3); _is::<protocol::ids::UnitId>(f4); }
    It::ExtendedFunctionResponse { function: f0, argument: f1, source: f2 } => { _is::<protocol::message::ExtendedFunction>(f0); _is::<protocol::ids::UnitId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::EmergencyAlarm { info: f0, group: f1, source: f2 } => { _is::<protocol::message::Opaque<4>>(f0); _is::<protocol::ids::GroupId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::GroupAffiliationRequest { sysid: f0, group: f1, source: f2 } => { _is::<protocol::ids::SystemId>(f0); _is::<protocol::ids::GroupId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::GroupAffiliationQueryResponse { announcement_group: f0, group: f1, source: f2 } => { _is::<protocol::ids::GroupId>(f0); _is::<protocol::ids::GroupId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::DeregistrationRequest { wacn: f0, sysid: f1, unit: f2 } => { _is::<protocol::ids::Wacn>(f0); _is::<protocol::ids::SystemId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::UnitRegistrationRequest { emergency: f0, capabilities: f1, wacn: f2, sysid: f3, unit: f4 } => { _is::<bool>(f0); _is::<u8>(f1); _is::<protocol::ids::Wacn>(f2); _is::<protocol::ids::SystemId>(f3); _is::<protocol::ids::UnitId>(f4); }
    It::LocationRegistrationRequest { emergency: f0, capabilities: f1, lra: f2, group: f3, source: f4 } => { _is::<bool>(f0); _is::<u8>(f1); _is::<u8>(f2); _is::<protocol::ids::GroupId>(f3); _is::<protocol::ids::UnitId>(f4); }
    _ => {}
} }
fn _f127() { _is::<usize>(&protocol::p1::MICROSLOT_SYMBOLS); }
fn _f128(it: &protocol::p1::Member) where protocol::p1::Member: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use protocol::p1::Member as It; match it {
    It::Group { 0: f0, 1: f1 } => { _is::<protocol::ids::AlgorithmId>(f0); _is::<protocol::ids::GroupId>(f1); }
    It::Unit { 0: f0 } => { _is::<protocol::ids::UnitId>(f0); }
} }
fn _f129(it: &protocol::p1::Multiblock) where protocol::p1::Multiblock: Clone + Debug + Display + Eq + PartialEq + Send + Sync { let _ = it; }
const _: fn(protocol::p1::Explicit) -> Result<protocol::p1::Multiblock, protocol::message::Error> = protocol::p1::Multiblock::new;
const _: fn(&[[u8; 12]]) -> Option<protocol::p1::Multiblock> = protocol::p1::Multiblock::parse;
fn _f130(a0: &protocol::p1::Multiblock) { let _: &[[u8; 12]] = protocol::p1::Multiblock::blocks(a0); }
const _: fn(&protocol::p1::Multiblock) -> protocol::p1::Direction = protocol::p1::Multiblock::direction;
fn _f131(a0: &protocol::p1::Multiblock) { let _: Option<&protocol::p1::Explicit> = protocol::p1::Multiblock::message(a0); }
const _: fn(&protocol::p1::Multiblock) -> protocol::message::Object = protocol::p1::Multiblock::to_json;
const _: fn(&protocol::message::Object) -> Result<protocol::p1::Multiblock, protocol::message::Error> = protocol::p1::Multiblock::from_json;
fn _f132(it: &protocol::p1::Nid) where protocol::p1::Nid: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { let protocol::p1::Nid { nac: f0, duid: f1 } = it; _is::<protocol::ids::Nac>(f0); _is::<protocol::p1::Duid>(f1); }
const _: fn(protocol::p1::Nid) -> u64 = protocol::p1::Nid::encode;
const _: fn(&[i8], Option<protocol::ids::Nac>) -> Option<protocol::p1::Nid> = protocol::p1::Nid::decode;
fn _f133(it: &protocol::p1::Outbound) where protocol::p1::Outbound: Clone + Debug + Eq + PartialEq + Send + Sync { use protocol::p1::Outbound as It; match it {
    It::GroupVoiceGrant { options: f0, channel: f1, group: f2, source: f3 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<protocol::ids::Channel>(f1); _is::<protocol::ids::GroupId>(f2); _is::<protocol::ids::UnitId>(f3); }
    It::GroupVoiceUpdate { channel_a: f0, group_a: f1, channel_b: f2, group_b: f3 } => { _is::<protocol::ids::Channel>(f0); _is::<protocol::ids::GroupId>(f1); _is::<protocol::ids::Channel>(f2); _is::<protocol::ids::GroupId>(f3); }
    It::GroupVoiceUpdateExplicit { options: f0, downlink: f1, uplink: f2, group: f3 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<protocol::ids::Channel>(f1); _is::<protocol::ids::Channel>(f2); _is::<protocol::ids::GroupId>(f3); }
    It::UnitVoiceGrant { channel: f0, target: f1, source: f2 } => { _is::<protocol::ids::Channel>(f0); _is::<protocol::ids::UnitId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::UnitAnswerRequest { options: f0, target: f1, source: f2 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<protocol::ids::UnitId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::UnitVoiceUpdate { channel: f0, target: f1, source: f2 } => { _is::<protocol::ids::Channel>(f0); _is::<protocol::ids::UnitId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::TelephoneVoiceGrant { options: f0, channel: f1, timer: f2, address: f3 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<protocol::ids::Channel>(f1); _is::<protocol::message::CallTimer>(f2); _is::<protocol::ids::UnitId>(f3); }
    It::TelephoneVoiceUpdate { options: f0, channel: f1, timer: f2, address: f3 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<protocol::ids::Channel>(f1); _is::<protocol::message::CallTimer>(f2); _is::<protocol::ids::UnitId>(f3); }
    It::TelephoneAnswerRequest { digits: f0, target: f1 } => { _is::<protocol::message::Digits>(f0); _is::<protocol::ids::UnitId>(f1); }
    It::DataChannelGrant { data_options: f0, downlink: f1, uplink: f2, target: f3 } => { _is::<u8>(f0); _is::<protocol::ids::Channel>(f1); _is::<protocol::ids::Channel>(f2); _is::<protocol::ids::UnitId>(f3); }
    It::DataChannelAnnouncement { data_options: f0, flags: f1, downlink: f2, uplink: f3, access: f4 } => { _is::<u8>(f0); _is::<u8>(f1); _is::<protocol::ids::Channel>(f2); _is::<protocol::ids::Channel>(f3); _is::<u16>(f4); }
    It::StatusUpdate { unit_status: f0, user_status: f1, target: f2, source: f3 } => { _is::<u8>(f0); _is::<u8>(f1); _is::<protocol::ids::UnitId>(f2); _is::<protocol::ids::UnitId>(f3); }
    It::StatusQuery { target: f0, source: f1 } => { _is::<protocol::ids::UnitId>(f0); _is::<protocol::ids::UnitId>(f1); }
    It::MessageUpdate { message: f0, target: f1, source: f2 } => { _is::<u16>(f0); _is::<protocol::ids::UnitId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::CallAlert { target: f0, source: f1 } => { _is::<protocol::ids::UnitId>(f0); _is::<protocol::ids::UnitId>(f1); }
    It::Acknowledge { info_valid: f0, extended: f1, service: f2, info: f3, target: f4 } => { _is::<bool>(f0); _is::<bool>(f1); _is::<u8>(f2); _is::<protocol::message::Opaque<8>>(f3); _is::<protocol::ids::UnitId>(f4); }
    It::Queued { info_valid: f0, service: f1, reason: f2, info: f3, target: f4 } => { _is::<bool>(f0); _is::<u8>(f1); _is::<u8>(f2); _is::<protocol::message::Opaque<6>>(f3); _is::<protocol::ids::UnitId>(f4); }
    It::ExtendedFunction { function: f0, argument: f1, target: f2 } => { _is::<protocol::message::ExtendedFunction>(f0); _is::<protocol::ids::UnitId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::Deny { info_valid: f0, service: f1, reason: f2, info: f3, target: f4 } => { _is::<bool>(f0); _is::<u8>(f1); _is::<u8>(f2); _is::<protocol::message::Opaque<6>>(f3); _is::<protocol::ids::UnitId>(f4); }
    It::GroupAffiliationResponse { global: f0, result: f1, announcement_group: f2, group: f3, target: f4 } => { _is::<bool>(f0); _is::<protocol::message::Outcome>(f1); _is::<protocol::ids::GroupId>(f2); _is::<protocol::ids::GroupId>(f3); _is::<protocol::ids::UnitId>(f4); }
    It::SecondaryControlExplicit { rfss: f0, site: f1, downlink: f2, uplink: f3, service_class: f4 } => { _is::<u8>(f0); _is::<u8>(f1); _is::<protocol::ids::Channel>(f2); _is::<protocol::ids::Channel>(f3); _is::<protocol::message::ServiceClass>(f4); }
    It::GroupAffiliationQuery { target: f0, source: f1 } => { _is::<protocol::ids::UnitId>(f0); _is::<protocol::ids::UnitId>(f1); }
    It::LocationRegistrationResponse { result: f0, group: f1, rfss: f2, site: f3, target: f4 } => { _is::<protocol::message::Outcome>(f0); _is::<protocol::ids::GroupId>(f1); _is::<u8>(f2); _is::<u8>(f3); _is::<protocol::ids::UnitId>(f4); }
    It::UnitRegistrationResponse { result: f0, sysid: f1, unit: f2, address: f3 } => { _is::<protocol::message::Outcome>(f0); _is::<protocol::ids::SystemId>(f1); _is::<protocol::ids::UnitId>(f2); _is::<protocol::ids::UnitId>(f3); }
    It::UnitRegistrationCommand { target: f0, source: f1 } => { _is::<protocol::ids::UnitId>(f0); _is::<protocol::ids::UnitId>(f1); }
    It::DeregistrationAck { wacn: f0, sysid: f1, unit: f2 } => { _is::<protocol::ids::Wacn>(f0); _is::<protocol::ids::SystemId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::SyncBroadcast { unsynchronized: f0, time_invalid: f1, microslots_unlocked: f2, leap_correction: f3, zone_flag: f4, zone_negative: f5, zone_hours: f6, zone_half_hour: f7, year: f8, month: f9, day: f10, hour: f11, minute: f12, microslot: f13 } => { _is::<bool>(f0); _is::<bool>(f1); _is::<bool>(f2); _is::<u8>(f3); _is::<bool>(f4); _is::<bool>(f5); _is::<u8>(f6); _is::<bool>(f7); _is::<u8>(f8); _is::<u8>(f9); _is::<u8>(f10); _is::<u8>(f11); _is::<u8>(f12); _is::<u16>(f13); }
    It::IdentifierUpdateTdma { identifier: f0, channel_type: f1, raster: f2 } => { _is::<u8>(f0); _is::<protocol::message::ChannelType>(f1); _is::<protocol::message::Raster>(f2); }
    It::IdentifierUpdateVu { identifier: f0, bandwidth: f1, raster: f2 } => { _is::<u8>(f0); _is::<protocol::message::Bandwidth>(f1); _is::<protocol::message::Raster>(f2); }
    It::SystemServices { twuid: f0, available: f1, supported: f2, priority: f3 } => { _is::<u8>(f0); _is::<protocol::message::Services>(f1); _is::<protocol::message::Services>(f2); _is::<u8>(f3); }
    It::SecondaryControl { rfss: f0, site: f1, channel_a: f2, service_class_a: f3, channel_b: f4, service_class_b: f5 } => { _is::<u8>(f0); _is::<u8>(f1); _is::<protocol::ids::Channel>(f2); _is::<protocol::message::ServiceClass>(f3); _is::<protocol::ids::Channel>(f4); _is::<protocol::message::ServiceClass>(f5); }
    It::RfssStatus { lra: f0, networked: f1, sysid: f2, rfss: f3, site: f4, channel: f5, service_class: f6 } => { _is::<u8>(f0); _is::<bool>(f1); _is::<protocol::ids::SystemId>(f2); _is::<u8>(f3); _is::<u8>(f4); _is::<protocol::ids::Channel>(f5); _is::<protocol::message::ServiceClass>(f6); }
    It::NetworkStatus { lra: f0, wacn: f1, sysid: f2, channel: f3, service_class: f4 } => { _is::<u8>(f0); _is::<protocol::ids::Wacn>(f1); _is::<protocol::ids::SystemId>(f2); _is::<protocol::ids::Channel>(f3); _is::<protocol::message::ServiceClass>(f4); }
    It::AdjacentSite { lra: f0, status: f1, sysid: f2, rfss: f3, site: f4, channel: f5, service_class: f6 } => { _is::<u8>(f0); _is::<protocol::message::SiteStatus>(f1); _is::<protocol::ids::SystemId>(f2); _is::<u8>(f3); _is::<u8>(f4); _is::<protocol::ids::Channel>(f5); _is::<protocol::message::ServiceClass>(f6); }
    It::IdentifierUpdate { identifier: f0, bandwidth: f1, raster: f2 } => { _is::<u8>(f0); _is::<protocol::message::Bandwidth>(f1); _is::<protocol::message::Raster>(f2); }
    It::MotorolaPatchAdd { supergroup: f0, group_a: f1, group_b: f2, group_c: f3 } => { _is::<protocol::ids::GroupId>(f0); _is::<protocol::ids::GroupId>(f1); _is::<protocol::ids::GroupId>(f2); _is::<protocol::ids::GroupId>(f3); }
    It::MotorolaPatchDelete { supergroup: f0, group_a: f1, group_b: f2, group_c: f3 } => { _is::<protocol::ids::GroupId>(f0); _is::<protocol::ids::GroupId>(f1); _is::<protocol::ids::GroupId>(f2); _is::<protocol::ids::GroupId>(f3); }
    It::MotorolaPatchGrant { options: f0, channel: f1, group: f2, source: f3 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<protocol::ids::Channel>(f1); _is::<protocol::ids::GroupId>(f2); _is::<protocol::ids::UnitId>(f3); }
    It::MotorolaPatchUpdate { channel_a: f0, group_a: f1, channel_b: f2, group_b: f3 } => { _is::<protocol::ids::Channel>(f0); _is::<protocol::ids::GroupId>(f1); _is::<protocol::ids::Channel>(f2); _is::<protocol::ids::GroupId>(f3); }
    It::MotorolaTrafficChannelId { unknown: f0 } => { _is::<protocol::message::Opaque<16>>(f0); }
    It::MotorolaSystemLoading { unknown: f0 } => { _is::<protocol::message::Opaque<16>>(f0); }
    It::MotorolaStationId { characters: f0, channel: f1 } => { _is::<protocol::message::Opaque<12>>(f0); _is::<protocol::ids::Channel>(f1); }
    It::MotorolaTdmaDataChannel { data_options: f0, flags: f1, downlink: f2, uplink: f3, access: f4 } => { _is::<u8>(f0); _is::<u8>(f1); _is::<protocol::ids::Channel>(f2); _is::<protocol::ids::Channel>(f3); _is::<u16>(f4); }
    It::HarrisRegroup { simulselect: f0, regroup: f1 } => { _is::<bool>(f0); _is::<protocol::p1::Regroup>(f1); }
    _ => {}
} }
fn _f134(it: &protocol::p1::Pattern) where protocol::p1::Pattern: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use protocol::p1::Pattern as It; match it {
    It::Tone {} => {}
    It::Silence {} => {}
    It::Calibration {} => {}
    It::HighDeviation {} => {}
    It::LowDeviation {} => {}
} }
const _: fn(protocol::p1::Pattern, protocol::ids::Nac) -> Vec<u8> = protocol::p1::Pattern::dibits;
fn _f135(it: &protocol::p1::Regroup) where protocol::p1::Regroup: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { let protocol::p1::Regroup { activate: f0, sequence: f1, supergroup: f2, key: f3, member: f4 } = it; _is::<bool>(f0); _is::<u8>(f1); _is::<protocol::ids::GroupId>(f2); _is::<protocol::ids::KeyId>(f3); _is::<protocol::p1::Member>(f4); }
fn _f136() { _is::<[u8; 11]>(&protocol::p1::SILENCE); }
fn _f137() { _is::<u32>(&protocol::p1::SYMBOL_RATE); }
fn _f138() { _is::<u64>(&protocol::p1::SYNC); }
fn _f139() { _is::<usize>(&protocol::p1::SYNC_SYMBOLS); }
fn _f140(it: &protocol::p1::Speech) where protocol::p1::Speech: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { let protocol::p1::Speech { voice: f0, low_speed_data: f1 } = it; _is::<[[u8; 11]; 9]>(f0); _is::<[u8; 2]>(f1); }
fn _f141(it: &protocol::p1::Status) where protocol::p1::Status: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use protocol::p1::Status as It; match it {
    It::TalkAround {} => {}
    It::Busy {} => {}
    It::Unknown {} => {}
    It::Idle {} => {}
} }
fn _f142() { _is::<[u8; 11]>(&protocol::p1::TONE); }
fn _f143(it: &protocol::p1::Tsbk) where protocol::p1::Tsbk: Clone + Debug + Display + Eq + PartialEq + Send + Sync { let _ = it; }
const _: fn(protocol::p1::Outbound) -> Result<protocol::p1::Tsbk, protocol::message::Error> = protocol::p1::Tsbk::outbound;
const _: fn(protocol::p1::Inbound) -> Result<protocol::p1::Tsbk, protocol::message::Error> = protocol::p1::Tsbk::inbound;
const _: fn([u8; 10], protocol::p1::Direction) -> protocol::p1::Tsbk = protocol::p1::Tsbk::with_crc;
const _: fn([u8; 12], protocol::p1::Direction) -> Option<protocol::p1::Tsbk> = protocol::p1::Tsbk::parse;
const _: fn(&protocol::p1::Tsbk) -> [u8; 12] = protocol::p1::Tsbk::octets;
const _: fn(&protocol::p1::Tsbk) -> bool = protocol::p1::Tsbk::is_last;
const _: fn(protocol::p1::Tsbk, bool) -> protocol::p1::Tsbk = protocol::p1::Tsbk::with_last;
const _: fn(&protocol::p1::Tsbk) -> protocol::p1::Direction = protocol::p1::Tsbk::direction;
fn _f144(a0: &protocol::p1::Tsbk) { let _: Option<&protocol::p1::Outbound> = protocol::p1::Tsbk::outbound_message(a0); }
fn _f145(a0: &protocol::p1::Tsbk) { let _: Option<&protocol::p1::Inbound> = protocol::p1::Tsbk::inbound_message(a0); }
fn _f146(a0: &protocol::p1::Tsbk) { let _: &'static str = protocol::p1::Tsbk::name(a0); }
const _: fn(&protocol::p1::Tsbk) -> protocol::message::Object = protocol::p1::Tsbk::to_json;
const _: fn(&protocol::message::Object) -> Result<protocol::p1::Tsbk, protocol::message::Error> = protocol::p1::Tsbk::from_json;
fn _f147(it: &protocol::p1::Word) where protocol::p1::Word: Clone + Debug + Eq + PartialEq + Send + Sync { use protocol::p1::Word as It; match it {
    It::Header { 0: f0 } => { _is::<protocol::p1::Header>(f0); }
    It::LinkControl { 0: f0 } => { _is::<protocol::lc::LinkControl>(f0); }
    It::EncryptionSync { 0: f0 } => { _is::<protocol::p1::EncryptionSync>(f0); }
    It::LowSpeedData { 0: f0 } => { _is::<[u8; 2]>(f0); }
    It::Voice { 0: f0 } => { _is::<protocol::call::VoiceFrame>(f0); }
    It::Tsbk { 0: f0 } => { _is::<protocol::p1::Tsbk>(f0); }
    It::Multiblock { 0: f0 } => { _is::<protocol::p1::Multiblock>(f0); }
    _ => {}
} }
const _: fn([u8; 11], usize) -> [u8; 11] = protocol::p1::nth_repeat;
fn _f148(it: &protocol::p2::Bearer) where protocol::p2::Bearer: Clone + Copy + Debug + Display + Eq + PartialEq + Send + Sync + serde::Serialize { use protocol::p2::Bearer as It; match it {
    It::Sacch {} => {}
    It::Facch {} => {}
    It::Lcch {} => {}
} }
const _: fn(protocol::p2::Bearer, protocol::p2::Direction) -> usize = protocol::p2::Bearer::octets;
const _: fn(protocol::p2::Bearer, protocol::p2::SlotNumber) -> bool = protocol::p2::Bearer::fits;
fn _f149() { _is::<usize>(&protocol::p2::CYCLE_BURSTS); }
fn _f150() { _is::<usize>(&protocol::p2::CYCLE_FRAMES); }
fn _f151(it: &protocol::p2::Content) where protocol::p2::Content: Clone + Debug + PartialEq + Send + Sync { use protocol::p2::Content as It; match it {
    It::System { 0: f0 } => { _is::<protocol::p2::Seed>(f0); }
    It::Mac { 0: f0 } => { _is::<protocol::p2::Mac>(f0); }
    It::Ess { 0: f0 } => { _is::<protocol::p2::Ess>(f0); }
    It::Voice { 0: f0 } => { _is::<protocol::call::VoiceFrame>(f0); }
    _ => {}
} }
fn _f152(it: &protocol::p2::Deframer) where protocol::p2::Deframer: Debug + Send + Sync { let _ = it; }
const _: fn(protocol::p2::Direction) -> protocol::p2::Deframer = protocol::p2::Deframer::new;
const _: fn(&protocol::p2::Deframer) -> protocol::p2::Direction = protocol::p2::Deframer::direction;
const _: fn(&mut protocol::p2::Deframer, protocol::p2::Seed) = protocol::p2::Deframer::expect_seed;
const _: fn(&mut protocol::p2::Deframer, protocol::ids::Nac) = protocol::p2::Deframer::expect_nac;
const _: fn(&mut protocol::p2::Deframer, Duration, &[i8], &mut Vec<protocol::p2::Event>) = protocol::p2::Deframer::push;
const _: fn(&mut protocol::p2::Deframer, Duration, &mut Vec<protocol::p2::Event>) = protocol::p2::Deframer::tick;
const _: fn(&mut protocol::p2::Deframer, &mut Vec<protocol::p2::Event>) = protocol::p2::Deframer::finish;
const _: fn(&protocol::p2::Deframer) -> Option<Duration> = protocol::p2::Deframer::waiting_since;
fn _f153(it: &protocol::p2::Direction) where protocol::p2::Direction: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use protocol::p2::Direction as It; match it {
    It::Outbound {} => {}
    It::Inbound {} => {}
} }
fn _f154(it: &protocol::p2::Ess) where protocol::p2::Ess: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { let protocol::p2::Ess { encryption: f0, indicator: f1 } = it; _is::<protocol::call::Encryption>(f0); _is::<[u8; 9]>(f1); }
const _: protocol::p2::Ess = protocol::p2::Ess::CLEAR;
fn _f155(it: &protocol::p2::Event) where protocol::p2::Event: Clone + Debug + PartialEq + Send + Sync { let protocol::p2::Event { time: f0, slot: f1, lch: f2, nac: f3, content: f4, .. } = it; _is::<Duration>(f0); _is::<Option<protocol::p2::SlotNumber>>(f1); _is::<Option<protocol::p2::Lch>>(f2); _is::<Option<protocol::ids::Nac>>(f3); _is::<protocol::p2::Content>(f4); }
const _: fn(&protocol::p2::Event) -> Option<protocol::call::Sign> = protocol::p2::Event::sign;
fn _f156(it: &protocol::p2::Framer) where protocol::p2::Framer: Clone + Debug + Send + Sync { let _ = it; }
const _: fn(protocol::p2::Direction, protocol::p2::Seed, [protocol::p2::Usage; 2]) -> protocol::p2::Framer = protocol::p2::Framer::new;
const _: fn(&protocol::p2::Framer) -> protocol::p2::SlotNumber = protocol::p2::Framer::slot;
const _: fn(&mut protocol::p2::Framer, &protocol::p2::Payload) -> Vec<u8> = protocol::p2::Framer::burst;
const _: fn(&mut protocol::p2::Framer) = protocol::p2::Framer::skip;
fn _f157(it: &protocol::p2::Lch) where protocol::p2::Lch: Clone + Copy + Debug + Display + Eq + Hash + Ord + PartialEq + PartialOrd + Send + Sync { use protocol::p2::Lch as It; match it {
    It::Zero {} => {}
    It::One {} => {}
} }
const _: [protocol::p2::Lch; 2] = protocol::p2::Lch::BOTH;
const _: fn(u8) -> Option<protocol::p2::Lch> = protocol::p2::Lch::new;
const _: fn(protocol::p2::Lch) -> u8 = protocol::p2::Lch::get;
fn _f158(it: &protocol::p2::Mac) where protocol::p2::Mac: Clone + Debug + PartialEq + Send + Sync { let protocol::p2::Mac { bearer: f0, scrambled: f1, octets: f2, pdu: f3, corrected: f4, .. } = it; _is::<protocol::p2::Bearer>(f0); _is::<bool>(f1); _is::<Vec<u8>>(f2); _is::<protocol::p2::mac::Pdu>(f3); _is::<u32>(f4); }
fn _f159(it: &protocol::p2::Pattern) where protocol::p2::Pattern: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use protocol::p2::Pattern as It; match it {
    It::Tone {} => {}
    It::Silence {} => {}
    It::Calibration {} => {}
    It::HighDeviation {} => {}
    It::LowDeviation {} => {}
    _ => {}
} }
fn _f160(a0: protocol::p2::Pattern, a1: protocol::p2::Direction, a2: protocol::p2::Seed, a3: protocol::p2::Lch) { let _ = protocol::p2::Pattern::slots(a0, a1, a2, a3); }
fn _f161(it: &protocol::p2::Payload) where protocol::p2::Payload: Clone + Debug + Eq + PartialEq + Send + Sync { use protocol::p2::Payload as It; match it {
    It::Voice { 0: f0 } => { _is::<protocol::p2::VoiceBurst>(f0); }
    It::Signalling { bearer: f0, octets: f1, scrambled: f2 } => { _is::<protocol::p2::Bearer>(f0); _is::<Vec<u8>>(f1); _is::<bool>(f2); }
} }
fn _f162() { _is::<protocol::call::VoiceFrame>(&protocol::p2::SILENCE); }
fn _f163() { _is::<Duration>(&protocol::p2::SLOT); }
fn _f164(it: &protocol::p2::Schedule) where protocol::p2::Schedule: Clone + Debug + Send + Sync { let _ = it; }
const _: fn(protocol::p2::Direction, protocol::p2::Seed) -> protocol::p2::Schedule = protocol::p2::Schedule::new;
const _: fn(&protocol::p2::Schedule) -> u64 = protocol::p2::Schedule::span;
const _: fn(&mut protocol::p2::Schedule, protocol::p2::Lch, u64, protocol::p2::Bearer, &protocol::p2::mac::Pdu, bool) -> Result<u64, protocol::message::Error> = protocol::p2::Schedule::signal;
const _: fn(&mut protocol::p2::Schedule, &protocol::p2::Transmission, u64) -> Vec<u64> = protocol::p2::Schedule::voice;
const _: fn(&mut protocol::p2::Schedule, &protocol::p2::Transmission, u64) = protocol::p2::Schedule::call;
fn _f165(a0: protocol::p2::Schedule) { let _ = protocol::p2::Schedule::into_slots(a0); }
fn _f166(it: &protocol::p2::Seed) where protocol::p2::Seed: Clone + Copy + Debug + Display + Eq + PartialEq + Send + Sync { let protocol::p2::Seed { wacn: f0, system: f1, nac: f2 } = it; _is::<protocol::ids::Wacn>(f0); _is::<protocol::ids::SystemId>(f1); _is::<protocol::ids::Nac>(f2); }
const _: protocol::p2::Seed = protocol::p2::Seed::TEST;
fn _f167(it: &protocol::p2::SlotNumber) where protocol::p2::SlotNumber: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { let _ = it; }
const _: fn(i64) -> protocol::p2::SlotNumber = protocol::p2::SlotNumber::wrapping;
const _: fn(protocol::p2::SlotNumber) -> u8 = protocol::p2::SlotNumber::get;
const _: fn(protocol::p2::SlotNumber) -> bool = protocol::p2::SlotNumber::is_sacch;
const _: fn(protocol::p2::SlotNumber, protocol::p2::Direction) -> protocol::p2::Lch = protocol::p2::SlotNumber::lch;
fn _f168() { _is::<protocol::call::VoiceFrame>(&protocol::p2::TONE); }
fn _f169(it: &protocol::p2::Transmission) where protocol::p2::Transmission: Clone + Debug + Eq + PartialEq + Send + Sync { let protocol::p2::Transmission { lch: f0, talker: f1, ess: f2, frames: f3 } = it; _is::<protocol::p2::Lch>(f0); _is::<protocol::call::Talker>(f1); _is::<protocol::p2::Ess>(f2); _is::<Vec<protocol::call::VoiceFrame>>(f3); }
fn _f170(it: &protocol::p2::Usage) where protocol::p2::Usage: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use protocol::p2::Usage as It; match it {
    It::Traffic {} => {}
    It::Control {} => {}
    _ => {}
} }
fn _f171(it: &protocol::p2::VoiceBurst) where protocol::p2::VoiceBurst: Clone + Debug + Eq + PartialEq + Send + Sync { let _ = it; }
const _: fn(&[protocol::call::VoiceFrame], &protocol::p2::Ess) -> [protocol::p2::VoiceBurst; 5] = protocol::p2::VoiceBurst::cycle;
const _: fn(usize) -> usize = protocol::p2::VoiceBurst::capacity;
const _: fn(usize, &[protocol::call::VoiceFrame], &protocol::p2::Ess) -> protocol::p2::VoiceBurst = protocol::p2::VoiceBurst::new;
fn _f172(it: &protocol::p2::mac::Alias) where protocol::p2::mac::Alias: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { let protocol::p2::mac::Alias { 0: f0 } = it; _is::<[u8; 14]>(f0); }
fn _f173(it: &protocol::p2::mac::Contents) where protocol::p2::mac::Contents: Clone + Debug + Eq + PartialEq + Send + Sync { use protocol::p2::mac::Contents as It; match it {
    It::Messages { 0: f0 } => { _is::<Vec<protocol::p2::mac::MacMessage>>(f0); }
    It::Fields { 0: f0 } => { _is::<protocol::message::Body<protocol::p2::mac::PushToTalk>>(f0); }
} }
fn _f174(it: &protocol::p2::mac::Filler) where protocol::p2::mac::Filler: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { let protocol::p2::mac::Filler { 0: f0 } = it; _is::<u8>(f0); }
fn _f175(it: &protocol::p2::mac::MacMessage) where protocol::p2::mac::MacMessage: Clone + Debug + Display + Eq + PartialEq + Send + Sync { let _ = it; }
const _: fn(protocol::p2::mac::Tdma, protocol::p2::Direction) -> Result<protocol::p2::mac::MacMessage, protocol::message::Error> = protocol::p2::mac::MacMessage::new;
const _: fn(protocol::p1::Outbound) -> Result<protocol::p2::mac::MacMessage, protocol::message::Error> = protocol::p2::mac::MacMessage::from_block;
const _: fn(&protocol::p2::mac::MacMessage) -> Vec<u8> = protocol::p2::mac::MacMessage::octets;
const _: fn(&protocol::p2::mac::MacMessage) -> u8 = protocol::p2::mac::MacMessage::opcode;
fn _f176(a0: &protocol::p2::mac::MacMessage) { let _: Option<&protocol::p2::mac::Tdma> = protocol::p2::mac::MacMessage::tdma(a0); }
fn _f177(a0: &protocol::p2::mac::MacMessage) { let _: Option<&protocol::p1::Outbound> = protocol::p2::mac::MacMessage::block(a0); }
fn _f178(a0: &protocol::p2::mac::MacMessage) { let _: &'static str = protocol::p2::mac::MacMessage::name(a0); }
const _: fn(&protocol::p2::mac::MacMessage) -> protocol::message::Object = protocol::p2::mac::MacMessage::to_json;
const _: fn(&protocol::message::Object, protocol::p2::Direction) -> Result<protocol::p2::mac::MacMessage, protocol::message::Error> = protocol::p2::mac::MacMessage::from_json;
fn _f179() { _is::<u8>(&protocol::p2::mac::NO_VOICE); }
fn _f180(it: &protocol::p2::mac::Octets) where protocol::p2::mac::Octets: Clone + Debug + Eq + PartialEq + Send + Sync { let protocol::p2::mac::Octets { 0: f0 } = it; _is::<Vec<u8>>(f0); }
fn _f181<T>(it: &protocol::p2::mac::Page<T>) { let protocol::p2::mac::Page { 0: f0 } = it; _is::<Vec<T>>(f0); }
fn _f182(it: &protocol::p2::mac::Patched) where protocol::p2::mac::Patched: Clone + Debug + Eq + PartialEq + Send + Sync { use protocol::p2::mac::Patched as It; match it {
    It::Groups { 0: f0, 1: f1 } => { _is::<protocol::ids::AlgorithmId>(f0); _is::<Vec<protocol::ids::GroupId>>(f1); }
    It::Units { 0: f0 } => { _is::<Vec<protocol::ids::UnitId>>(f0); }
} }
fn _f183(it: &protocol::p2::mac::Pdu) where protocol::p2::mac::Pdu: Clone + Debug + Display + Eq + PartialEq + Send + Sync { let protocol::p2::mac::Pdu { kind: f0, offset: f1, reserved: f2, protected: f3, contents: f4 } = it; _is::<protocol::p2::mac::PduKind>(f0); _is::<u8>(f1); _is::<bool>(f2); _is::<bool>(f3); _is::<protocol::p2::mac::Contents>(f4); }
const _: fn(&protocol::p2::mac::Pdu) -> Option<protocol::call::Sign> = protocol::p2::mac::Pdu::sign;
const _: fn(&protocol::p2::mac::Pdu) -> Option<protocol::p2::Seed> = protocol::p2::mac::Pdu::seed;
const _: fn(protocol::p2::Bearer) -> protocol::p2::mac::Pdu = protocol::p2::mac::Pdu::idle;
const _: fn(&protocol::call::Talker, &protocol::p2::Ess, u8) -> protocol::p2::mac::Pdu = protocol::p2::mac::Pdu::push_to_talk;
const _: fn(&protocol::call::Talker, protocol::p2::Direction, u8) -> protocol::p2::mac::Pdu = protocol::p2::mac::Pdu::active;
const _: fn(&protocol::call::Talker, protocol::p2::Direction) -> protocol::p2::mac::Pdu = protocol::p2::mac::Pdu::hang_time;
const _: fn(&protocol::call::Talker, protocol::p2::Direction, protocol::ids::Nac) -> protocol::p2::mac::Pdu = protocol::p2::mac::Pdu::end;
const _: fn(protocol::p2::mac::PduKind, u8, Vec<protocol::p2::mac::MacMessage>) -> protocol::p2::mac::Pdu = protocol::p2::mac::Pdu::new;
const _: fn(&[u8], protocol::p2::Direction) -> protocol::p2::mac::Pdu = protocol::p2::mac::Pdu::parse;
const _: fn(&protocol::p2::mac::Pdu, usize) -> Result<Vec<u8>, protocol::message::Error> = protocol::p2::mac::Pdu::emit;
fn _f184(a0: &protocol::p2::mac::Pdu) { let _: &[protocol::p2::mac::MacMessage] = protocol::p2::mac::Pdu::messages(a0); }
const _: fn(&protocol::p2::mac::Pdu) -> protocol::message::Object = protocol::p2::mac::Pdu::to_json;
const _: fn(&protocol::message::Object, protocol::p2::Direction) -> Result<protocol::p2::mac::Pdu, protocol::message::Error> = protocol::p2::mac::Pdu::from_json;
fn _f185(it: &protocol::p2::mac::PduKind) where protocol::p2::mac::PduKind: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use protocol::p2::mac::PduKind as It; match it {
    It::Signal {} => {}
    It::Ptt {} => {}
    It::EndPtt {} => {}
    It::Idle {} => {}
    It::Active {} => {}
    It::Reserved5 {} => {}
    It::HangTime {} => {}
    It::Reserved7 {} => {}
} }
fn _f186(a0: protocol::p2::mac::PduKind) { let _: &'static str = protocol::p2::mac::PduKind::name(a0); }
fn _f187(it: &protocol::p2::mac::PushToTalk) where protocol::p2::mac::PushToTalk: Clone + Debug + Eq + PartialEq + Send + Sync { use protocol::p2::mac::PushToTalk as It; match it {
    It::Start { mi: f0, algorithm: f1, key_id: f2, source: f3, group: f4 } => { _is::<[u8; 9]>(f0); _is::<protocol::ids::AlgorithmId>(f1); _is::<protocol::ids::KeyId>(f2); _is::<protocol::ids::UnitId>(f3); _is::<protocol::ids::GroupId>(f4); }
    It::End { colour: f0, source: f1, group: f2 } => { _is::<protocol::ids::Nac>(f0); _is::<protocol::ids::UnitId>(f1); _is::<protocol::ids::GroupId>(f2); }
    _ => {}
} }
fn _f188(it: &protocol::p2::mac::Regroup) where protocol::p2::mac::Regroup: Clone + Debug + Eq + PartialEq + Send + Sync { let protocol::p2::mac::Regroup { activate: f0, sequence: f1, supergroup: f2, key_id: f3, patched: f4 } = it; _is::<bool>(f0); _is::<u8>(f1); _is::<protocol::ids::GroupId>(f2); _is::<protocol::ids::KeyId>(f3); _is::<protocol::p2::mac::Patched>(f4); }
fn _f189(it: &protocol::p2::mac::Tdma) where protocol::p2::mac::Tdma: Clone + Debug + Eq + PartialEq + Send + Sync { use protocol::p2::mac::Tdma as It; match it {
    It::Null {} => {}
    It::GroupVoiceUser { options: f0, group: f1, source: f2 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<protocol::ids::GroupId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::UnitVoiceUser { options: f0, target: f1, source: f2 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<protocol::ids::UnitId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::TelephoneVoiceUser { options: f0, timer: f1, address: f2 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<protocol::message::CallTimer>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::GroupVoiceUpdateMultiple { options_a: f0, channel_a: f1, group_a: f2, options_b: f3, channel_b: f4, group_b: f5, options_c: f6, channel_c: f7, group_c: f8 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<protocol::ids::Channel>(f1); _is::<protocol::ids::GroupId>(f2); _is::<protocol::message::ServiceOptions>(f3); _is::<protocol::ids::Channel>(f4); _is::<protocol::ids::GroupId>(f5); _is::<protocol::message::ServiceOptions>(f6); _is::<protocol::ids::Channel>(f7); _is::<protocol::ids::GroupId>(f8); }
    It::Fill { count: f0 } => { _is::<protocol::p2::mac::Filler>(f0); }
    It::Continuation { payload: f0 } => { _is::<protocol::p2::mac::Octets>(f0); }
    It::GroupPage { groups: f0 } => { _is::<protocol::p2::mac::Page<protocol::ids::GroupId>>(f0); }
    It::UnitPage { urgent_a: f0, urgent_b: f1, urgent_c: f2, urgent_d: f3, units: f4 } => { _is::<bool>(f0); _is::<bool>(f1); _is::<bool>(f2); _is::<bool>(f3); _is::<protocol::p2::mac::Page<protocol::ids::UnitId>>(f4); }
    It::GroupVoiceUserExtended { options: f0, group: f1, source: f2, wacn: f3, sysid: f4, unit: f5 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<protocol::ids::GroupId>(f1); _is::<protocol::ids::UnitId>(f2); _is::<protocol::ids::Wacn>(f3); _is::<protocol::ids::SystemId>(f4); _is::<protocol::ids::UnitId>(f5); }
    It::UnitVoiceUserExtended { options: f0, target: f1, source: f2, wacn: f3, sysid: f4, unit: f5 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<protocol::ids::UnitId>(f1); _is::<protocol::ids::UnitId>(f2); _is::<protocol::ids::Wacn>(f3); _is::<protocol::ids::SystemId>(f4); _is::<protocol::ids::UnitId>(f5); }
    It::GroupVoiceUpdateMultipleExplicit { options_a: f0, downlink_a: f1, uplink_a: f2, group_a: f3, options_b: f4, downlink_b: f5, uplink_b: f6, group_b: f7 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<protocol::ids::Channel>(f1); _is::<protocol::ids::Channel>(f2); _is::<protocol::ids::GroupId>(f3); _is::<protocol::message::ServiceOptions>(f4); _is::<protocol::ids::Channel>(f5); _is::<protocol::ids::Channel>(f6); _is::<protocol::ids::GroupId>(f7); }
    It::PowerControl { target: f0, level: f1, ber: f2 } => { _is::<protocol::ids::UnitId>(f0); _is::<u8>(f1); _is::<u8>(f2); }
    It::Release { forced: f0, call_or_audio: f1, target: f2, colour: f3 } => { _is::<bool>(f0); _is::<bool>(f1); _is::<protocol::ids::UnitId>(f2); _is::<protocol::ids::Nac>(f3); }
    It::UnitAnswerRequest { options: f0, target: f1, source: f2 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<protocol::ids::UnitId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::NetworkStatus { lra: f0, wacn: f1, sysid: f2, channel: f3, service_class: f4, colour: f5 } => { _is::<u8>(f0); _is::<protocol::ids::Wacn>(f1); _is::<protocol::ids::SystemId>(f2); _is::<protocol::ids::Channel>(f3); _is::<protocol::message::ServiceClass>(f4); _is::<protocol::ids::Nac>(f5); }
    It::GroupVoiceGrantExplicit { options: f0, downlink: f1, uplink: f2, group: f3, source: f4 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<protocol::ids::Channel>(f1); _is::<protocol::ids::Channel>(f2); _is::<protocol::ids::GroupId>(f3); _is::<protocol::ids::UnitId>(f4); }
    It::GroupVoiceUpdateExplicit { options: f0, downlink: f1, uplink: f2, group: f3 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<protocol::ids::Channel>(f1); _is::<protocol::ids::Channel>(f2); _is::<protocol::ids::GroupId>(f3); }
    It::UnitVoiceGrantExtended { downlink: f0, uplink: f1, wacn: f2, sysid: f3, unit: f4, target: f5 } => { _is::<protocol::ids::Channel>(f0); _is::<protocol::ids::Channel>(f1); _is::<protocol::ids::Wacn>(f2); _is::<protocol::ids::SystemId>(f3); _is::<protocol::ids::UnitId>(f4); _is::<protocol::ids::UnitId>(f5); }
    It::UnitVoiceUpdateExtended { downlink: f0, uplink: f1, wacn: f2, sysid: f3, unit: f4, target: f5 } => { _is::<protocol::ids::Channel>(f0); _is::<protocol::ids::Channel>(f1); _is::<protocol::ids::Wacn>(f2); _is::<protocol::ids::SystemId>(f3); _is::<protocol::ids::UnitId>(f4); _is::<protocol::ids::UnitId>(f5); }
    It::SecondaryControlExplicit { rfss: f0, site: f1, downlink: f2, uplink: f3, service_class: f4 } => { _is::<u8>(f0); _is::<u8>(f1); _is::<protocol::ids::Channel>(f2); _is::<protocol::ids::Channel>(f3); _is::<protocol::message::ServiceClass>(f4); }
    It::IdentifierUpdateTdmaExtended { identifier: f0, channel_type: f1, raster: f2, wacn: f3, sysid: f4 } => { _is::<u8>(f0); _is::<protocol::message::ChannelType>(f1); _is::<protocol::message::Raster>(f2); _is::<protocol::ids::Wacn>(f3); _is::<protocol::ids::SystemId>(f4); }
    It::RfssStatusExplicit { lra: f0, networked: f1, sysid: f2, rfss: f3, site: f4, downlink: f5, uplink: f6, service_class: f7 } => { _is::<u8>(f0); _is::<bool>(f1); _is::<protocol::ids::SystemId>(f2); _is::<u8>(f3); _is::<u8>(f4); _is::<protocol::ids::Channel>(f5); _is::<protocol::ids::Channel>(f6); _is::<protocol::message::ServiceClass>(f7); }
    It::NetworkStatusExplicit { lra: f0, wacn: f1, sysid: f2, downlink: f3, uplink: f4, service_class: f5, colour: f6 } => { _is::<u8>(f0); _is::<protocol::ids::Wacn>(f1); _is::<protocol::ids::SystemId>(f2); _is::<protocol::ids::Channel>(f3); _is::<protocol::ids::Channel>(f4); _is::<protocol::message::ServiceClass>(f5); _is::<protocol::ids::Nac>(f6); }
    It::AdjacentSiteExplicit { lra: f0, status: f1, sysid: f2, rfss: f3, site: f4, downlink: f5, uplink: f6, service_class: f7 } => { _is::<u8>(f0); _is::<protocol::message::SiteStatus>(f1); _is::<protocol::ids::SystemId>(f2); _is::<u8>(f3); _is::<u8>(f4); _is::<protocol::ids::Channel>(f5); _is::<protocol::ids::Channel>(f6); _is::<protocol::message::ServiceClass>(f7); }
    It::GroupVoiceRequest { options: f0, group: f1, source: f2 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<protocol::ids::GroupId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::MotorolaPatchVoiceUser { options: f0, group: f1, source: f2 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<protocol::ids::GroupId>(f1); _is::<protocol::ids::UnitId>(f2); }
    It::MotorolaPatchAdd { supergroup: f0, groups: f1 } => { _is::<protocol::ids::GroupId>(f0); _is::<Vec<protocol::ids::GroupId>>(f1); }
    It::MotorolaPatchUpdate { options: f0, group: f1, channel: f2 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<protocol::ids::GroupId>(f1); _is::<protocol::ids::Channel>(f2); }
    It::MotorolaPatchDelete { supergroup: f0, groups: f1 } => { _is::<protocol::ids::GroupId>(f0); _is::<Vec<protocol::ids::GroupId>>(f1); }
    It::MotorolaAliasHeader { payload: f0 } => { _is::<protocol::p2::mac::Octets>(f0); }
    It::MotorolaAliasBlock { payload: f0 } => { _is::<protocol::p2::mac::Octets>(f0); }
    It::MotorolaPatchGrant { options: f0, channel: f1, group: f2, source: f3 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<protocol::ids::Channel>(f1); _is::<protocol::ids::GroupId>(f2); _is::<protocol::ids::UnitId>(f3); }
    It::MotorolaPatchGrantExplicit { options: f0, downlink: f1, uplink: f2, group: f3, source: f4 } => { _is::<protocol::message::ServiceOptions>(f0); _is::<protocol::ids::Channel>(f1); _is::<protocol::ids::Channel>(f2); _is::<protocol::ids::GroupId>(f3); _is::<protocol::ids::UnitId>(f4); }
    It::MotorolaPatchGrantUpdate { channel_a: f0, group_a: f1, channel_b: f2, group_b: f3 } => { _is::<protocol::ids::Channel>(f0); _is::<protocol::ids::GroupId>(f1); _is::<protocol::ids::Channel>(f2); _is::<protocol::ids::GroupId>(f3); }
    It::HarrisAlias { text: f0 } => { _is::<protocol::p2::mac::Alias>(f0); }
    It::HarrisTalkerGps { payload: f0 } => { _is::<protocol::p2::mac::Octets>(f0); }
    It::HarrisRegroup { simulselect: f0, regroup: f1 } => { _is::<bool>(f0); _is::<protocol::p2::mac::Regroup>(f1); }
    _ => {}
} }
fn _f190(it: &radio::Backend) where radio::Backend: Clone + Debug + Default + Eq + FromStr + PartialEq + Send + Sync { use radio::Backend as It; match it {
    It::Model {} => {}
    It::Sim {} => {}
    It::Board { 0: f0 } => { _is::<radio::board::Address>(f0); }
    _ => {}
} }
fn _f191<'a>(it: &radio::Block<'a>) { use radio::Block as It; match it {
    It::Iq { 0: f0 } => { _is::<&'a [radio::Iq]>(f0); }
    It::Audio { 0: f0 } => { _is::<&'a [f32]>(f0); }
} }
fn _len(it: &radio::Block<'_>) -> usize { it.len() }
fn _is_empty(it: &radio::Block<'_>) -> bool { it.is_empty() }
fn _f192(it: &radio::Device) where radio::Device: Send { let _ = it; }
const _: fn(&radio::Backend, model::Role) -> Result<radio::Device, radio::DeviceError> = radio::Device::open;
const _: fn(&radio::Device) -> model::Role = radio::Device::role;
const _: fn(&radio::Device) -> radio::board::Losses = radio::Device::losses;
const _: fn(&mut radio::Device, model::Register, u16) -> Result<(), radio::DeviceError> = radio::Device::write;
const _: fn(&mut radio::Device, model::Register) -> Result<u16, radio::DeviceError> = radio::Device::read;
const _: fn(&mut radio::Device, &[model::Sample], &mut Vec<model::slot::Slot>) -> Result<(), radio::DeviceError> = radio::Device::receive;
const _: fn(&mut radio::Device, &[model::Symbol], &mut Vec<model::Sample>) -> Result<(), radio::DeviceError> = radio::Device::transmit;
const _: fn(&mut radio::Device) -> Result<(), radio::DeviceError> = radio::Device::reset;
fn _f193(it: &radio::DeviceError) where radio::DeviceError: Debug + Display + Send + Sync + std::error::Error { use radio::DeviceError as It; match it {
    It::NoSimulator {} => {}
    It::Board { 0: f0 } => { _is::<radio::board::Error>(f0); }
    _ => {}
} }
fn _f194(it: &radio::FileDuplex) where radio::FileDuplex: Send { let _ = it; }
const _: fn(radio::files::Source, radio::files::Sink) -> radio::FileDuplex = radio::FileDuplex::new;
fn _f195(it: &radio::Finding) where radio::Finding: Clone + Debug + Display + PartialEq + Send + Sync { use radio::Finding as It; match it {
    It::TooShort {} => {}
    It::Silence {} => {}
    It::NoSignal {} => {}
    It::NoData {} => {}
    It::Clipping { share: f0 } => { _is::<f64>(f0); }
    It::OffCentre { by: f0, offset: f1, frequency: f2 } => { _is::<model::slot::Hertz>(f0); _is::<model::slot::Hertz>(f1); _is::<Option<model::slot::Hertz>>(f2); }
    It::WrongRate { symbol_rate: f0, rates: f1 } => { _is::<f64>(f0); _is::<Vec<u32>>(f1); }
    It::SpeakerAudio {} => {}
    It::UndecodableAudio { symbol_rate: f0 } => { _is::<f64>(f0); }
    It::Undecodable { width: f0, above_noise_db: f1, symbol_rate: f2 } => { _is::<model::slot::Hertz>(f0); _is::<f64>(f1); _is::<Option<f64>>(f2); }
    _ => {}
} }
fn _f196(it: &radio::Kind) where radio::Kind: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use radio::Kind as It; match it {
    It::Iq {} => {}
    It::Audio {} => {}
} }
fn _f197(it: &radio::Occupancy) where radio::Occupancy: Default + Send + Sync { let _ = it; }
const _: fn(&mut radio::Occupancy, radio::Block<'_>) -> bool = radio::Occupancy::feed;
fn _f198(it: &radio::Resampler) where radio::Resampler: Send + Sync { let _ = it; }
const _: fn(u32, u32) -> radio::Resampler = radio::Resampler::new;
const _: fn(&mut radio::Resampler, &mut Vec<f32>, bool) = radio::Resampler::run;
fn _f199(it: &radio::board::Address) where radio::board::Address: Clone + Debug + Eq + FromStr + PartialEq + Send + Sync { let _ = it; }
fn _f200(a0: &radio::board::Address) { let _: Option<&str> = radio::board::Address::usb_name(a0); }
const _: fn(&radio::board::Address) -> bool = radio::board::Address::is_simulated;
fn _f201(it: &radio::board::Board) where radio::board::Board: Send { let _ = it; }
const _: fn(radio::board::Board, &radio::board::Tuning, &radio::board::Paths) -> Result<radio::board::Radio, radio::board::Error> = radio::board::Board::into_radio;
fn _f202(a0: radio::board::Board, a1: bool, a2: impl FnMut(radio::board::Check)) { let _: bool = radio::board::Board::selftest(a0, a1, a2); }
fn _f203(a0: radio::board::Board, a1: bool, a2: impl FnMut(radio::board::Check)) { let _: bool = radio::board::Board::test_radio(a0, a1, a2); }
const _: fn(radio::board::Board, &radio::board::Tuning) -> Result<model::Sample, radio::board::Error> = radio::board::Board::calibrate;
const _: fn(&radio::board::Address, Option<model::Role>) -> Result<radio::board::Board, radio::board::Error> = radio::board::Board::open;
const _: fn(&radio::board::Board) -> radio::board::Info = radio::board::Board::info;
const _: fn(radio::board::Board, model::Role) -> Result<radio::Device, radio::board::Error> = radio::board::Board::into_device;
fn _f204(it: &radio::board::Check) where radio::board::Check: Clone + Debug + Eq + PartialEq + Send + Sync { let radio::board::Check { name: f0, outcome: f1, .. } = it; _is::<String>(f0); _is::<radio::board::Outcome>(f1); }
fn _f205(it: &radio::board::Error) where radio::board::Error: Debug + Display + Send + Sync + std::error::Error { use radio::board::Error as It; match it {
    It::NoBus {} => {}
    It::NoBoard {} => {}
    It::NoSuchBoard { wanted: f0, present: f1 } => { _is::<String>(f0); _is::<String>(f1); }
    It::SeveralBoards { 0: f0 } => { _is::<String>(f0); }
    It::NoPermission { 0: f0 } => { _is::<String>(f0); }
    It::Busy {} => {}
    It::Unplugged {} => {}
    It::Stalled {} => {}
    It::Usb { 0: f0 } => { _is::<String>(f0); }
    It::Silent {} => {}
    It::WrongBitstream {} => {}
    It::WrongVersion { found: f0, wanted: f1 } => { _is::<u8>(f0); _is::<u8>(f1); }
    It::MissingRole { role: f0, loaded: f1, wanted: f2 } => { _is::<model::Role>(f0); _is::<&'static str>(f1); _is::<&'static str>(f2); }
    It::Deaf {} => {}
    It::Stuck { 0: f0 } => { _is::<&'static str>(f0); }
    It::Radio { 0: f0 } => { _is::<String>(f0); }
    It::OutOfRange { 0: f0 } => { _is::<f64>(f0); }
    It::Setting { 0: f0 } => { _is::<&'static str>(f0); }
    It::NoSite {} => {}
    It::Unkeyed { 0: f0 } => { _is::<&'static str>(f0); }
    It::NoSimulator {} => {}
    _ => {}
} }
fn _f206() { _is::<RangeInclusive<f64>>(&radio::board::FREQUENCIES); }
fn _f207(it: &radio::board::Found) where radio::board::Found: Clone + Debug + Send + Sync { let radio::board::Found { place: f0, bridge: f1, serial: f2, product: f3, permitted: f4, .. } = it; _is::<String>(f0); _is::<&'static str>(f1); _is::<Option<String>>(f2); _is::<Option<String>>(f3); _is::<bool>(f4); }
fn _f208(a0: &radio::board::Found) { let _: &str = radio::board::Found::name(a0); }
fn _f209(it: &radio::board::Info) where radio::board::Info: Clone + Debug + Eq + PartialEq + Send + Sync { let radio::board::Info { name: f0, target: f1, protocol: f2, clock_mhz: f3, roles: f4, .. } = it; _is::<String>(f0); _is::<Option<&'static str>>(f1); _is::<u8>(f2); _is::<u32>(f3); _is::<Vec<model::Role>>(f4); }
fn _f210(it: &radio::board::LiveInput) where radio::board::LiveInput: Send + Sync { let _ = it; }
const _: fn(&radio::board::Address, &radio::board::Tuning) -> Result<radio::board::LiveInput, radio::board::Error> = radio::board::LiveInput::open;
fn _f211(a0: &mut radio::board::LiveInput) { let _: Result<&[radio::Iq], radio::board::Error> = radio::board::LiveInput::read(a0); }
const _: fn(&mut radio::board::LiveInput, model::slot::Hertz) -> Result<(), radio::board::Error> = radio::board::LiveInput::tune;
fn _f212(it: &radio::board::Losses) where radio::board::Losses: Clone + Copy + Debug + Default + Display + Eq + PartialEq + Send + Sync { let radio::board::Losses { frames: f0, samples: f1, resent: f2, line_errors: f3, stalls: f4, bursts: f5, underruns: f6, .. } = it; _is::<u64>(f0); _is::<u64>(f1); _is::<u64>(f2); _is::<u64>(f3); _is::<u64>(f4); _is::<u64>(f5); _is::<u64>(f6); }
fn _f213(it: &radio::board::NumberedSlot) where radio::board::NumberedSlot: Clone + Debug + Eq + PartialEq + Send + Sync { let radio::board::NumberedSlot { role: f0, number: f1, slot: f2, .. } = it; _is::<model::Role>(f0); _is::<u64>(f1); _is::<model::slot::Slot>(f2); }
fn _f214(it: &radio::board::Outcome) where radio::board::Outcome: Clone + Debug + Eq + PartialEq + Send + Sync { use radio::board::Outcome as It; match it {
    It::Passed { 0: f0 } => { _is::<String>(f0); }
    It::Failed { 0: f0 } => { _is::<String>(f0); }
    It::Skipped {} => {}
} }
fn _f215(it: &radio::board::Paths) where radio::board::Paths: Clone + Debug + Default + Eq + PartialEq + Send + Sync { let radio::board::Paths { listeners: f0, samples_to_host: f1, sender: f2, .. } = it; _is::<Vec<model::Role>>(f0); _is::<bool>(f1); _is::<Option<model::Role>>(f2); }
const _: fn(model::Role) -> radio::board::Paths = radio::board::Paths::core;
const _: fn() -> radio::board::Paths = radio::board::Paths::host;
fn _f216(it: &radio::board::Radio) where radio::board::Radio: Send { let _ = it; }
const _: fn(&radio::board::Radio) -> model::slot::Hertz = radio::board::Radio::reference;
const _: fn(&radio::board::Radio) -> radio::board::Losses = radio::board::Radio::losses;
const _: fn(&mut radio::board::Radio, model::slot::Hertz) -> Result<(), radio::board::Error> = radio::board::Radio::retune;
const _: fn(&mut radio::board::Radio) -> Result<(), radio::board::Error> = radio::board::Radio::poll;
const _: fn(&mut radio::board::Radio, usize, &mut Vec<model::Sample>) -> Result<(), radio::board::Error> = radio::board::Radio::receive;
const _: fn(&mut radio::board::Radio) -> Vec<radio::board::NumberedSlot> = radio::board::Radio::slots;
const _: fn(&radio::board::Radio) -> u64 = radio::board::Radio::next_slot;
const _: fn(&radio::board::Radio) -> bool = radio::board::Radio::has_grid;
const _: fn(&mut radio::board::Radio) -> Result<(), radio::board::Error> = radio::board::Radio::key;
const _: fn(&mut radio::board::Radio) -> Result<(), radio::board::Error> = radio::board::Radio::unkey;
const _: fn(&mut radio::board::Radio, u64, &[model::Symbol]) -> Result<(), radio::board::Error> = radio::board::Radio::queue;
const _: fn(&mut radio::board::Radio, u64) -> Result<(), radio::board::Error> = radio::board::Radio::await_slot;
const _: fn(&mut radio::board::Radio, &[model::Sample]) -> Result<(), radio::board::Error> = radio::board::Radio::send;
const _: fn(&mut radio::board::Radio, &[radio::Iq]) -> Result<(), radio::board::Error> = radio::board::Radio::send_iq;
const _: fn(&mut radio::board::Radio) = radio::board::Radio::end_stream;
const _: fn(&radio::board::Radio) -> bool = radio::board::Radio::is_done;
const _: fn(&mut radio::board::Radio) -> Result<(), radio::board::Error> = radio::board::Radio::finish;
fn _f217(it: &radio::board::Transceiver) where radio::board::Transceiver: Send { let _ = it; }
const _: fn(radio::board::Board, &radio::board::Tuning) -> Result<radio::board::Transceiver, radio::board::Error> = radio::board::Transceiver::open;
fn _f218(it: &radio::board::Tuning) where radio::board::Tuning: Clone + Debug + PartialEq + Send + Sync { let radio::board::Tuning { receive: f0, transmit: f1, longest_transmission: f2, gain_db: f3, attenuation_db: f4, offset: f5, ppm: f6, swap: f7, delay: f8, .. } = it; _is::<model::slot::Hertz>(f0); _is::<Option<model::slot::Hertz>>(f1); _is::<Duration>(f2); _is::<u8>(f3); _is::<u8>(f4); _is::<model::Sample>(f5); _is::<f64>(f6); _is::<bool>(f7); _is::<Duration>(f8); }
const _: fn(model::slot::Hertz) -> radio::board::Tuning = radio::board::Tuning::receiving;
const _: fn(&radio::board::Tuning) -> Result<(), radio::board::Error> = radio::board::Tuning::check;
const _: fn() -> Result<Vec<radio::board::Found>, radio::board::Error> = radio::board::list;
fn _f219(it: &radio::files::Annotation) where radio::files::Annotation: Clone + Debug + PartialEq + Send + Sync { let radio::files::Annotation { start: f0, seconds: f1, label: f2, comment: f3 } = it; _is::<f64>(f0); _is::<f64>(f1); _is::<String>(f2); _is::<String>(f3); }
fn _f220(it: &radio::files::Cause) where radio::files::Cause: Debug + Display + Send + Sync + std::error::Error { use radio::files::Cause as It; match it {
    It::Io { 0: f0 } => { _is::<std::io::Error>(f0); }
    It::UnknownFormat {} => {}
    It::MissingRate {} => {}
    It::UnsupportedRate { 0: f0 } => { _is::<u32>(f0); }
    It::Unsuitable { 0: f0 } => { _is::<String>(f0); }
    It::Empty {} => {}
    It::Truncated { sample: f0, bytes: f1 } => { _is::<u64>(f0); _is::<usize>(f1); }
    It::NotFinite { 0: f0 } => { _is::<u64>(f0); }
    It::NotSymbol { index: f0, value: f1 } => { _is::<u64>(f0); _is::<u8>(f1); }
    It::Channels { 0: f0 } => { _is::<u32>(f0); }
    It::LongHeader {} => {}
    It::Damaged { 0: f0 } => { _is::<String>(f0); }
    It::Unsupported { 0: f0 } => { _is::<String>(f0); }
    It::Unwritable { 0: f0 } => { _is::<&'static str>(f0); }
    It::Stopped {} => {}
    _ => {}
} }
fn _f221(it: &radio::files::Channels) where radio::files::Channels: Clone + Copy + Debug + Eq + FromStr + PartialEq + Send + Sync { use radio::files::Channels as It; match it {
    It::Iq {} => {}
    It::Left {} => {}
    It::Right {} => {}
} }
fn _f222(it: &radio::files::Error) where radio::files::Error: Debug + Display + Send + Sync + std::error::Error { let radio::files::Error { path: f0, cause: f1 } = it; _is::<std::path::PathBuf>(f0); _is::<radio::files::Cause>(f1); }
fn _f223(it: &radio::files::Format) where radio::files::Format: Clone + Copy + Debug + Eq + FromStr + PartialEq + Send + Sync { use radio::files::Format as It; match it {
    It::Cf32 {} => {}
    It::Cf64 {} => {}
    It::Cs16 {} => {}
    It::Cs8 {} => {}
    It::Cu8 {} => {}
    It::S16 {} => {}
    It::Wav {} => {}
    It::WavIq {} => {}
    It::Flac {} => {}
    It::Sigmf {} => {}
    It::Symbols {} => {}
    It::PackedSymbols {} => {}
    _ => {}
} }
const _: fn(&std::path::Path) -> Option<radio::files::Format> = radio::files::Format::of;
fn _f224(it: &radio::files::Notice) where radio::files::Notice: Clone + Debug + Display + PartialEq + Send + Sync { use radio::files::Notice as It; match it {
    It::Dropped { 0: f0 } => { _is::<Duration>(f0); }
    It::Disconnected { 0: f0 } => { _is::<String>(f0); }
    It::Reconnected { 0: f0 } => { _is::<Duration>(f0); }
    It::StereoAudio { 0: f0 } => { _is::<radio::files::Channels>(f0); }
    It::WrongLength {} => {}
    _ => {}
} }
fn _f225(it: &radio::files::Options) where radio::files::Options: Clone + Default + Send + Sync { let radio::files::Options { format: f0, rate: f1, center: f2, channels: f3, phase: f4, gain_db: f5, ppm: f6, reconnect: f7, observer: f8, .. } = it; _is::<Option<radio::files::Format>>(f0); _is::<Option<u32>>(f1); _is::<Option<model::slot::Hertz>>(f2); _is::<Option<radio::files::Channels>>(f3); _is::<Option<radio::files::Phase>>(f4); _is::<Option<f32>>(f5); _is::<Option<i32>>(f6); _is::<Option<Duration>>(f7); _is::<Option<Arc<dyn radio::files::Observer>>>(f8); }
fn _f226(it: &radio::files::Phase) where radio::files::Phase: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use radio::files::Phase as It; match it {
    It::One {} => {}
    It::Two {} => {}
} }
fn _f227() { _is::<RangeInclusive<u32>>(&radio::files::RATES); }
fn _f228(it: &radio::files::Recording) where radio::files::Recording: Send { let _ = it; }
const _: fn(&std::path::Path, &radio::files::Options) -> Result<radio::files::Recording, radio::files::Error> = radio::files::Recording::open;
fn _f229(a0: &std::path::Path, a1: impl std::io::Read + Send + 'static, a2: &radio::files::Options) { let _: Result<radio::files::Recording, radio::files::Error> = radio::files::Recording::from_reader(a0, a1, a2); }
const _: fn(&std::path::Path, radio::board::LiveInput, model::slot::Hertz, &radio::files::Options) -> Result<radio::files::Recording, radio::files::Error> = radio::files::Recording::from_board;
fn _f230(a0: &radio::files::Recording) { let _: &std::path::Path = radio::files::Recording::path(a0); }
const _: fn(&radio::files::Recording) -> radio::Kind = radio::files::Recording::kind;
const _: fn(&radio::files::Recording) -> u32 = radio::files::Recording::rate;
const _: fn(&radio::files::Recording) -> Option<model::slot::Hertz> = radio::files::Recording::center;
const _: fn(&radio::files::Recording) -> bool = radio::files::Recording::is_tunable;
const _: fn(&mut radio::files::Recording, model::slot::Hertz) -> Result<(), radio::files::Error> = radio::files::Recording::tune;
const _: fn(&radio::files::Recording) -> Option<f32> = radio::files::Recording::full_scale;
fn _f231(a0: &mut radio::files::Recording) { let _: Result<Option<radio::Block<'_>>, radio::files::Error> = radio::files::Recording::read(a0); }
fn _f232(it: &radio::files::Sink) where radio::files::Sink: Send { let _ = it; }
const _: fn(&std::path::Path, Option<radio::files::Format>) -> Result<radio::files::Sink, radio::files::Error> = radio::files::Sink::create;
const _: fn(&std::path::Path, Option<radio::files::Format>, radio::Kind, u32, Option<model::slot::Hertz>) -> Result<radio::files::Sink, radio::files::Error> = radio::files::Sink::create_for;
const _: fn(radio::files::Sink, Arc<dyn radio::files::Observer>) -> radio::files::Sink = radio::files::Sink::observed_by;
const _: fn(&radio::files::Sink) -> radio::Kind = radio::files::Sink::kind;
const _: fn(&mut radio::files::Sink, radio::Block<'_>) -> Result<(), radio::files::Error> = radio::files::Sink::write;
const _: fn(&mut radio::files::Sink, radio::files::Annotation) -> Result<(), radio::files::Error> = radio::files::Sink::annotate;
const _: fn(&mut radio::files::Sink) -> Result<(), radio::files::Error> = radio::files::Sink::flush;
const _: fn(radio::files::Sink) -> Result<(), radio::files::Error> = radio::files::Sink::finish;
fn _f233(it: &radio::files::Source) where radio::files::Source: Send { let _ = it; }
const _: fn(radio::files::Recording, radio::files::Tuning) -> Result<radio::files::Source, radio::files::Error> = radio::files::Source::new;
const _: fn(radio::files::Source) -> radio::files::Source = radio::files::Source::levelled;
const _: fn(&radio::files::Source) -> radio::Kind = radio::files::Source::kind;
const _: fn(&radio::files::Source) -> Option<model::slot::Hertz> = radio::files::Source::frequency;
fn _f234(a0: &mut radio::files::Source) { let _: Result<Option<radio::Block<'_>>, radio::files::Error> = radio::files::Source::read(a0); }
const _: fn(&radio::files::Source) -> Option<radio::Finding> = radio::files::Source::clipping;
const _: fn(&mut radio::files::Source) = radio::files::Source::end_diagnosis;
const _: fn(&radio::files::Source) -> Vec<radio::Finding> = radio::files::Source::diagnose;
fn _f235(it: &radio::files::Tuning) where radio::files::Tuning: Clone + Copy + Debug + Default + PartialEq + Send + Sync { use radio::files::Tuning as It; match it {
    It::Center {} => {}
    It::Offset { 0: f0 } => { _is::<model::slot::Hertz>(f0); }
    It::Frequency { 0: f0 } => { _is::<model::slot::Hertz>(f0); }
} }
const _: fn(&std::path::Path, Option<radio::files::Format>) -> Vec<std::path::PathBuf> = radio::files::companions;
const _: fn(&std::path::Path) -> Result<Box<dyn std::io::Write + Send>, radio::files::Error> = radio::files::create;
const _: fn(&[u8]) -> String = radio::files::decode_text;
const _: fn(&std::path::Path) -> Result<Box<dyn std::io::BufRead + Send>, radio::files::Error> = radio::files::open;
fn _f236(it: &radio::ltr::Emphasis) where radio::ltr::Emphasis: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync { use radio::ltr::Emphasis as It; match it {
    It::Standard {} => {}
    It::Flat {} => {}
} }
fn _f237() { _is::<f32>(&radio::ltr::FULL_SCALE); }
fn _f238(it: &radio::ltr::Polarity) where radio::ltr::Polarity: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use radio::ltr::Polarity as It; match it {
    It::Normal {} => {}
    It::Inverted {} => {}
} }
fn _f239(it: &radio::ltr::Received) where radio::ltr::Received: Clone + Debug + Default + Send + Sync { let radio::ltr::Received { events: f0, voice: f1, .. } = it; _is::<Vec<(f64, radio::ltr::Reception)>>(f0); _is::<Vec<f32>>(f1); }
fn _f240(it: &radio::ltr::ReceivedWord) where radio::ltr::ReceivedWord: Clone + Copy + Debug + PartialEq + Send + Sync { let radio::ltr::ReceivedWord { word: f0, direction: f1, start: f2, polarity: f3, corrected: f4, offset: f5, deviation: f6, quality_db: f7, .. } = it; _is::<protocol::ltr::Word>(f0); _is::<protocol::ltr::Direction>(f1); _is::<f64>(f2); _is::<radio::ltr::Polarity>(f3); _is::<bool>(f4); _is::<f32>(f5); _is::<f32>(f6); _is::<f32>(f7); }
fn _f241(it: &radio::ltr::Receiver) where radio::ltr::Receiver: Send + Sync { let _ = it; }
const _: fn(Option<protocol::ltr::Direction>, Option<radio::ltr::Polarity>, radio::ltr::Emphasis) -> radio::ltr::Receiver = radio::ltr::Receiver::new;
const _: fn(&mut radio::ltr::Receiver, radio::Block<'_>, &mut radio::ltr::Received) = radio::ltr::Receiver::feed;
const _: fn(&mut radio::ltr::Receiver, &mut radio::ltr::Received) = radio::ltr::Receiver::finish;
fn _f242(it: &radio::ltr::Reception) where radio::ltr::Reception: Clone + Copy + Debug + PartialEq + Send + Sync { use radio::ltr::Reception as It; match it {
    It::Word { 0: f0 } => { _is::<radio::ltr::ReceivedWord>(f0); }
    It::Carrier { 0: f0 } => { _is::<bool>(f0); }
    It::Squelch { 0: f0 } => { _is::<Option<protocol::ltr::Squelch>>(f0); }
    It::Key { 0: f0 } => { _is::<protocol::ltr::Key>(f0); }
    _ => {}
} }
fn _f243(it: &radio::ltr::SampleAir) { let _ = it; }
const _: fn(&trunking::ltr::Scenario, f64) -> radio::ltr::SampleAir = radio::ltr::SampleAir::new;
const _: fn(&trunking::ltr::Scenario, Box<dyn radio::Duplex>) -> radio::ltr::SampleAir = radio::ltr::SampleAir::live;
const _: fn(&radio::ltr::SampleAir) -> bool = radio::ltr::SampleAir::has_ended;
const _: fn(&mut radio::ltr::SampleAir) -> std::io::Result<()> = radio::ltr::SampleAir::hang_up;
const _: fn(&mut radio::ltr::SampleAir, trunking::ltr::Link) = radio::ltr::SampleAir::tap;
fn _f244<T>(a0: &mut radio::ltr::SampleAir, a1: trunking::ltr::Link, a2: impl FnOnce(radio::Block<'_>) -> T) { let _: T = radio::ltr::SampleAir::drain(a0, a1, a2); }
fn _f245(it: &radio::ltr::Tones) where radio::ltr::Tones: Clone + Debug + Iterator + Send + Sync { let _ = it; }
const _: fn(&[protocol::ltr::Key]) -> radio::ltr::Tones = radio::ltr::Tones::keys;
const _: fn(protocol::ltr::Prompt) -> radio::ltr::Tones = radio::ltr::Tones::prompt;
const _: fn(&protocol::ltr::CallSign) -> radio::ltr::Tones = radio::ltr::Tones::morse;
fn _f246(it: &radio::ltr::Transmitter) where radio::ltr::Transmitter: Send + Sync { let _ = it; }
const _: fn(protocol::ltr::Direction, protocol::ltr::Deviation, protocol::ltr::BitRate, radio::ltr::Emphasis) -> radio::ltr::Transmitter = radio::ltr::Transmitter::new;
const _: fn(&mut radio::ltr::Transmitter, Option<protocol::ltr::Squelch>) = radio::ltr::Transmitter::key;
const _: fn(&mut radio::ltr::Transmitter, protocol::ltr::Word) = radio::ltr::Transmitter::send;
const _: fn(&mut radio::ltr::Transmitter) = radio::ltr::Transmitter::unkey;
const _: fn(&radio::ltr::Transmitter) -> bool = radio::ltr::Transmitter::ready;
const _: fn(&radio::ltr::Transmitter) -> bool = radio::ltr::Transmitter::radiating;
const _: fn(&mut radio::ltr::Transmitter, f32) -> [radio::Iq; 6] = radio::ltr::Transmitter::modulate;
fn _f247() { _is::<u32>(&radio::ltr::VOICE_RATE); }
const _: fn(protocol::ltr::Deviation) -> f32 = radio::ltr::peak_voice_deviation;
fn _f248(it: &radio::p1::Modulation) where radio::p1::Modulation: Clone + Copy + Debug + Display + Eq + PartialEq + Send + Sync { use radio::p1::Modulation as It; match it {
    It::C4fm {} => {}
    It::Cqpsk {} => {}
} }
fn _f249(it: &radio::p1::Modulator) where radio::p1::Modulator: Send + Sync { let _ = it; }
const _: usize = radio::p1::Modulator::EDGE_SYMBOLS;
const _: fn(radio::p1::Modulation) -> radio::p1::Modulator = radio::p1::Modulator::new;
const _: fn(&mut radio::p1::Modulator, &[u8], &mut Vec<radio::Iq>) = radio::p1::Modulator::send;
const _: fn(&mut radio::p1::Modulator, &mut Vec<radio::Iq>) = radio::p1::Modulator::finish;
fn _f250(it: &radio::p1::Receiver) where radio::p1::Receiver: Send + Sync { let _ = it; }
const _: fn(radio::Kind, protocol::p1::FrameReader) -> radio::p1::Receiver = radio::p1::Receiver::new;
const _: fn(&mut radio::p1::Receiver, radio::Block<'_>, &mut Vec<radio::p1::Reception>) = radio::p1::Receiver::feed;
const _: fn(radio::p1::Receiver, &mut Vec<radio::p1::Reception>) = radio::p1::Receiver::finish;
fn _f251(it: &radio::p1::Reception) where radio::p1::Reception: Clone + Debug + Send + Sync { let radio::p1::Reception { start: f0, contents: f1, soft: f2, modulation: f3, carrier_offset: f4, mirrored: f5, quality_db: f6, .. } = it; _is::<Duration>(f0); _is::<protocol::p1::Contents>(f1); _is::<Vec<i8>>(f2); _is::<Option<radio::p1::Modulation>>(f3); _is::<model::slot::Hertz>(f4); _is::<bool>(f5); _is::<f64>(f6); }
const _: fn(&radio::p1::Reception, usize) -> Duration = radio::p1::Reception::time_of;
fn _f252() { _is::<usize>(&radio::p1::SYMBOL_SAMPLES); }
fn _f253(it: &radio::p25::BandError) where radio::p25::BandError: Clone + Debug + Display + PartialEq + Send + Sync + std::error::Error { let _ = it; }
fn _f254(it: &radio::p25::Decoded) where radio::p25::Decoded: Clone + Debug + Send + Sync { use radio::p25::Decoded as It; match it {
    It::Frame { 0: f0 } => { _is::<radio::p1::Reception>(f0); }
    It::Burst { 0: f0 } => { _is::<radio::p2::Received>(f0); }
} }
fn _f255(it: &radio::p25::ModemAir) where radio::p25::ModemAir: Send { let _ = it; }
const _: fn(&trunking::p25::site::Scenario, &[radio::Backend]) -> Result<radio::p25::ModemAir, radio::DeviceError> = radio::p25::ModemAir::new;
const _: fn(&mut radio::p25::ModemAir, &[trunking::p25::site::Sent]) -> Result<Vec<trunking::p25::site::Heard>, radio::DeviceError> = radio::p25::ModemAir::carry;
fn _f256(it: &radio::p25::Monitor) where radio::p25::Monitor: Send { let _ = it; }
const _: fn(radio::Kind, u32, radio::p25::Settings) -> Result<radio::p25::Monitor, radio::DeviceError> = radio::p25::Monitor::new;
const _: fn(&radio::p25::Monitor) -> model::slot::Hertz = radio::p25::Monitor::reach;
const _: fn(&radio::p25::Monitor) -> Duration = radio::p25::Monitor::now;
fn _f257(a0: &radio::p25::Monitor) { let _: &trunking::p25::follow::Follower = radio::p25::Monitor::follower(a0); }
const _: fn(&radio::p25::Monitor) -> Vec<radio::p25::Signal> = radio::p25::Monitor::signals;
const _: fn(&mut radio::p25::Monitor) -> Vec<(Duration, radio::p25::Observation)> = radio::p25::Monitor::observations;
const _: fn(&mut radio::p25::Monitor, radio::Block<'_>) -> Result<(), radio::DeviceError> = radio::p25::Monitor::feed;
const _: fn(&mut radio::p25::Monitor) -> Result<(), radio::DeviceError> = radio::p25::Monitor::finish;
fn _f258(it: &radio::p25::Observation) where radio::p25::Observation: Clone + Debug + Send + Sync { use radio::p25::Observation as It; match it {
    It::Control { 0: f0 } => { _is::<radio::p25::Signal>(f0); }
    It::ControlLost {} => {}
    It::OtherSystem { 0: f0 } => { _is::<protocol::ids::Nac>(f0); }
    It::Decoded { 0: f0, 1: f1 } => { _is::<Option<protocol::message::Frequency>>(f0); _is::<radio::p25::Decoded>(f1); }
    It::Report { 0: f0 } => { _is::<trunking::p25::follow::Report>(f0); }
    It::Tune { 0: f0 } => { _is::<model::slot::Hertz>(f0); }
    _ => {}
} }
fn _f259(it: &radio::p25::OnAir) { let _ = it; }
const _: fn(&trunking::p25::site::Scenario, &trunking::p25::site::ChannelPlan, Box<dyn radio::Duplex>) -> Result<radio::p25::OnAir, radio::DeviceError> = radio::p25::OnAir::new;
const _: fn(&mut radio::p25::OnAir, &[trunking::p25::site::Sent]) -> std::io::Result<Option<Vec<trunking::p25::site::Heard>>> = radio::p25::OnAir::exchange;
fn _f260(it: &radio::p25::Receivers) where radio::p25::Receivers: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync { use radio::p25::Receivers as It; match it {
    It::Many {} => {}
    It::One {} => {}
    It::OneTunable {} => {}
    _ => {}
} }
fn _f261(it: &radio::p25::Recorder) where radio::p25::Recorder: Send { let _ = it; }
const _: fn(&trunking::p25::site::Scenario, &[radio::Backend], Option<u32>, Option<model::slot::Hertz>) -> Result<radio::p25::Recorder, radio::p25::BandError> = radio::p25::Recorder::new;
const _: fn(&radio::p25::Recorder) -> u32 = radio::p25::Recorder::rate;
const _: fn(&radio::p25::Recorder) -> model::slot::Hertz = radio::p25::Recorder::center;
const _: fn(&mut radio::p25::Recorder, &[trunking::p25::site::Sent]) -> Result<Vec<radio::Iq>, radio::DeviceError> = radio::p25::Recorder::record;
const _: fn(radio::p25::Recorder) -> Result<Vec<radio::Iq>, radio::DeviceError> = radio::p25::Recorder::finish;
fn _f262(it: &radio::p25::Settings) where radio::p25::Settings: Clone + Debug + Default + Send + Sync { let radio::p25::Settings { center: f0, control: f1, nac: f2, interests: f3, receivers: f4, device: f5, .. } = it; _is::<Option<model::slot::Hertz>>(f0); _is::<Option<protocol::message::Frequency>>(f1); _is::<Option<protocol::ids::Nac>>(f2); _is::<BTreeMap<protocol::ids::GroupId, trunking::p25::follow::Interest>>(f3); _is::<radio::p25::Receivers>(f4); _is::<radio::Backend>(f5); }
fn _f263(it: &radio::p25::Signal) where radio::p25::Signal: Clone + Copy + Debug + PartialEq + Send + Sync { let radio::p25::Signal { frequency: f0, offset: f1, phase: f2, is_control: f3, level_dbfs: f4, quality_db: f5, error: f6, .. } = it; _is::<Option<protocol::message::Frequency>>(f0); _is::<model::slot::Hertz>(f1); _is::<trunking::p25::Phase>(f2); _is::<bool>(f3); _is::<Option<f64>>(f4); _is::<Option<f64>>(f5); _is::<Option<model::slot::Hertz>>(f6); }
fn _f264(it: &radio::p2::Demodulator) where radio::p2::Demodulator: Send { let _ = it; }
const _: fn(&radio::Backend, protocol::p2::Direction) -> Result<radio::p2::Demodulator, radio::DeviceError> = radio::p2::Demodulator::open;
const _: fn(&radio::Backend) -> Result<radio::p2::Demodulator, radio::DeviceError> = radio::p2::Demodulator::hd8psk;
const _: fn(&mut radio::p2::Demodulator, radio::Block<'_>, &mut Vec<radio::p2::TimedSlot>) -> Result<(), radio::DeviceError> = radio::p2::Demodulator::feed;
const _: fn(&mut radio::p2::Demodulator, &mut Vec<radio::p2::TimedSlot>) -> Result<(), radio::DeviceError> = radio::p2::Demodulator::finish;
const _: fn(&radio::p2::Demodulator) -> Duration = radio::p2::Demodulator::settled;
fn _f265(it: &radio::p2::Modulator) where radio::p2::Modulator: Send { let _ = it; }
const _: fn(&radio::Backend, protocol::p2::Direction) -> Result<radio::p2::Modulator, radio::DeviceError> = radio::p2::Modulator::continuous;
const _: fn(&radio::Backend, bool) -> Result<radio::p2::Modulator, radio::DeviceError> = radio::p2::Modulator::hd8psk;
const _: fn(&radio::Backend, u16) -> Result<radio::p2::Modulator, radio::DeviceError> = radio::p2::Modulator::bursts;
const _: fn(&mut radio::p2::Modulator, &[u8], &mut Vec<radio::Iq>) -> Result<(), radio::DeviceError> = radio::p2::Modulator::feed;
const _: fn(&mut radio::p2::Modulator, &mut Vec<radio::Iq>) -> Result<(), radio::DeviceError> = radio::p2::Modulator::rest;
const _: fn(radio::p2::Modulator, &mut Vec<radio::Iq>) -> Result<(), radio::DeviceError> = radio::p2::Modulator::finish;
fn _f266(it: &radio::p2::OnAir) where radio::p2::OnAir: Send { let _ = it; }
const _: fn(radio::board::Board, &radio::board::Tuning, protocol::p2::Direction) -> Result<radio::p2::OnAir, radio::board::Error> = radio::p2::OnAir::start;
const _: fn(&mut radio::p2::OnAir, Option<&[u8]>) -> Result<(), radio::board::Error> = radio::p2::OnAir::send;
fn _f267(a0: radio::p2::OnAir, a1: impl Fn() -> bool) { let _: Result<(), radio::board::Error> = radio::p2::OnAir::finish(a0, a1); }
fn _f268(it: &radio::p2::Received) where radio::p2::Received: Clone + Debug + PartialEq + Send + Sync { let radio::p2::Received { event: f0, report: f1 } = it; _is::<protocol::p2::Event>(f0); _is::<model::slot::SlotReport>(f1); }
fn _f269(it: &radio::p2::Receiver) where radio::p2::Receiver: Send { let _ = it; }
const _: fn(&radio::Backend, protocol::p2::Deframer) -> Result<radio::p2::Receiver, radio::DeviceError> = radio::p2::Receiver::open;
const _: fn(&mut radio::p2::Receiver, radio::Block<'_>, &mut Vec<radio::p2::Received>) -> Result<(), radio::DeviceError> = radio::p2::Receiver::feed;
const _: fn(&mut radio::p2::Receiver, &mut Vec<radio::p2::Received>) -> Result<(), radio::DeviceError> = radio::p2::Receiver::finish;
const _: fn(&radio::p2::Receiver) -> Duration = radio::p2::Receiver::settled;
fn _f270(it: &radio::p2::TimedSlot) where radio::p2::TimedSlot: Clone + Debug + Eq + PartialEq + Send + Sync { let radio::p2::TimedSlot { time: f0, slot: f1 } = it; _is::<Duration>(f0); _is::<model::slot::Slot>(f1); }
fn _f271(it: &testset::Signal) where testset::Signal: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use testset::Signal as It; match it {
    It::Hdqpsk {} => {}
    It::Hcpm {} => {}
    It::Hd8psk {} => {}
    It::C4fm {} => {}
    It::Cqpsk {} => {}
    It::Ltr {} => {}
} }
const _: [testset::Signal; 6] = testset::Signal::ALL;
fn _f272(a0: testset::Signal) { let _: &'static str = testset::Signal::name(a0); }
fn _f273(a0: testset::Signal) { let _: &'static str = testset::Signal::key(a0); }
fn _f274(it: &testset::ber::Condition) where testset::ber::Condition: Clone + Copy + Debug + PartialEq + Send + Sync { let testset::ber::Condition { signal: f0, eb_n0: f1, doppler: f2, echo: f3 } = it; _is::<testset::Signal>(f0); _is::<f64>(f1); _is::<f64>(f2); _is::<f64>(f3); }
const _: fn(testset::ber::Condition, &radio::Backend, f64, u64) -> Result<testset::ber::Point, radio::DeviceError> = testset::ber::Condition::run;
fn _f275(it: &testset::ber::Counter) where testset::ber::Counter: Send { let _ = it; }
const _: fn(&radio::Backend, radio::Kind, Option<&str>, protocol::p2::Seed) -> Result<testset::ber::Counter, radio::DeviceError> = testset::ber::Counter::open;
const _: fn(&mut testset::ber::Counter, radio::Block<'_>) -> Result<(), radio::DeviceError> = testset::ber::Counter::feed;
const _: fn(testset::ber::Counter, Option<&str>) -> Result<Option<testset::ber::Tally>, radio::DeviceError> = testset::ber::Counter::finish;
fn _f276(it: &testset::ber::Point) where testset::ber::Point: Clone + Copy + Debug + Send + Sync { let testset::ber::Point { condition: f0, rates: f1 } = it; _is::<testset::ber::Condition>(f0); _is::<[testset::ber::Rate; 3]>(f1); }
fn _f277() { _is::<[(&str, &str); 3]>(&testset::ber::RECEIVERS); }
fn _f278(it: &testset::ber::Rate) where testset::ber::Rate: Clone + Copy + Debug + PartialEq + Send + Sync { let testset::ber::Rate { bits: f0, errors: f1, interval: f2 } = it; _is::<u64>(f0); _is::<u64>(f1); _is::<(f64, f64)>(f2); }
const _: fn(&testset::ber::Rate) -> f64 = testset::ber::Rate::value;
fn _f279(it: &testset::ber::Tally) where testset::ber::Tally: Clone + Copy + Debug + PartialEq + Send + Sync { let testset::ber::Tally { mode: f0, pattern: f1, rate: f2, received: f3, lost: f4 } = it; _is::<&'static str>(f0); _is::<&'static str>(f1); _is::<testset::ber::Rate>(f2); _is::<usize>(f3); _is::<usize>(f4); }
const _: fn(&[testset::ber::Point]) -> Vec<testset::plot::Plot> = testset::ber::plots;
fn _f280(it: &testset::measure::Limit) where testset::measure::Limit: Clone + Copy + Debug + PartialEq + Send + Sync { let testset::measure::Limit { low: f0, high: f1, source: f2 } = it; _is::<Option<f64>>(f0); _is::<Option<f64>>(f1); _is::<&'static str>(f2); }
fn _f281(it: &testset::measure::Measurement) where testset::measure::Measurement: Clone + Debug + Send + Sync { let testset::measure::Measurement { signal: f0, form: f1, seconds: f2, readings: f3, plots: f4 } = it; _is::<testset::Signal>(f0); _is::<Option<String>>(f1); _is::<f64>(f2); _is::<Vec<testset::measure::Reading>>(f3); _is::<Vec<testset::plot::Plot>>(f4); }
const _: fn(&testset::measure::Measurement) -> String = testset::measure::Measurement::title;
const _: fn(&testset::measure::Measurement) -> Option<bool> = testset::measure::Measurement::passes;
fn _f282(it: &testset::measure::Options) where testset::measure::Options: Clone + Copy + Debug + Default + Send + Sync { let testset::measure::Options { signal: f0, watts: f1 } = it; _is::<Option<testset::Signal>>(f0); _is::<Option<f64>>(f1); }
fn _f283(it: &testset::measure::Reading) where testset::measure::Reading: Clone + Debug + PartialEq + Send + Sync { let testset::measure::Reading { key: f0, name: f1, value: f2, unit: f3, limit: f4, pass: f5, note: f6, .. } = it; _is::<&'static str>(f0); _is::<&'static str>(f1); _is::<Option<f64>>(f2); _is::<&'static str>(f3); _is::<Option<testset::measure::Limit>>(f4); _is::<Option<bool>>(f5); _is::<Option<&'static str>>(f6); }
const _: fn(&testset::measure::Reading) -> String = testset::measure::Reading::value_text;
const _: fn(&testset::measure::Reading) -> String = testset::measure::Reading::limit_text;
fn _f284(a0: &testset::measure::Reading) { let _: &'static str = testset::measure::Reading::result(a0); }
const _: fn(&testset::measure::Reading) -> String = testset::measure::Reading::remarks;
const _: fn(&[channel::Iq], testset::measure::Options) -> Vec<testset::measure::Measurement> = testset::measure::measure;
fn _f285(it: &testset::plot::Axis) where testset::plot::Axis: Clone + Debug + Send + Sync { let _ = it; }
fn _f286(it: &testset::plot::Plot) where testset::plot::Plot: Clone + Debug + Send + Sync { let _ = it; }
const _: fn(&[testset::plot::Plot]) -> String = testset::plot::svg;
const _: fn(&str, &[testset::measure::Measurement]) -> String = testset::report::html;
fn _f287(it: &trunking::calls::Call) where trunking::calls::Call: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { let trunking::calls::Call { destination: f0, source: f1, emergency: f2, encrypted: f3, encryption: f4, start: f5, duration: f6, frames: f7, errors: f8, .. } = it; _is::<Option<protocol::call::Destination>>(f0); _is::<Option<protocol::ids::UnitId>>(f1); _is::<bool>(f2); _is::<bool>(f3); _is::<Option<protocol::call::Encryption>>(f4); _is::<Duration>(f5); _is::<Duration>(f6); _is::<u32>(f7); _is::<u32>(f8); }
fn _f288(it: &trunking::calls::Change) where trunking::calls::Change: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use trunking::calls::Change as It; match it {
    It::Started { 0: f0 } => { _is::<trunking::calls::Call>(f0); }
    It::Voice { 0: f0 } => { _is::<protocol::call::VoiceFrame>(f0); }
    It::Ended { 0: f0, 1: f1 } => { _is::<trunking::calls::Call>(f0); _is::<trunking::calls::Ending>(f1); }
} }
fn _f289(it: &trunking::calls::Ending) where trunking::calls::Ending: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use trunking::calls::Ending as It; match it {
    It::Released {} => {}
    It::Replaced {} => {}
    It::Lost {} => {}
    It::Cut {} => {}
    _ => {}
} }
fn _f290(it: &trunking::calls::Tracker) where trunking::calls::Tracker: Debug + Default + Send + Sync { let _ = it; }
const _: fn(&mut trunking::calls::Tracker, Duration, protocol::call::Sign, &mut Vec<(Duration, trunking::calls::Change)>) = trunking::calls::Tracker::push;
const _: fn(&mut trunking::calls::Tracker, Duration, &mut Vec<(Duration, trunking::calls::Change)>) = trunking::calls::Tracker::tick;
const _: fn(&mut trunking::calls::Tracker, Duration, &mut Vec<(Duration, trunking::calls::Change)>) = trunking::calls::Tracker::finish;
fn _f291(it: &trunking::ltr::Call) where trunking::ltr::Call: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { let trunking::ltr::Call { area: f0, group: f1, repeater: f2, first: f3, last: f4, .. } = it; _is::<u8>(f0); _is::<protocol::ltr::Group>(f1); _is::<protocol::ltr::Repeater>(f2); _is::<Duration>(f3); _is::<Duration>(f4); }
fn _f292(it: &trunking::ltr::CallChange) where trunking::ltr::CallChange: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use trunking::ltr::CallChange as It; match it {
    It::Started { 0: f0 } => { _is::<trunking::ltr::Call>(f0); }
    It::Ended { 0: f0 } => { _is::<trunking::ltr::Call>(f0); }
    It::Lost { 0: f0 } => { _is::<trunking::ltr::Call>(f0); }
} }
fn _f293(it: &trunking::ltr::CallKind) where trunking::ltr::CallKind: Clone + Copy + Debug + Eq + PartialEq + Send + Sync + serde::Serialize { use trunking::ltr::CallKind as It; match it {
    It::Outgoing {} => {}
    It::Incoming {} => {}
    It::Page {} => {}
    _ => {}
} }
fn _f294(it: &trunking::ltr::CallRecord) where trunking::ltr::CallRecord: Clone + Debug + PartialEq + Send + Sync + serde::Serialize { let trunking::ltr::CallRecord { start: f0, site: f1, repeater: f2, group: f3, kind: f4, number: f5, seconds: f6, airtime: f7, outcome: f8, .. } = it; _is::<chrono::NaiveDateTime>(f0); _is::<Arc<str>>(f1); _is::<protocol::ltr::Repeater>(f2); _is::<Option<protocol::ltr::Group>>(f3); _is::<trunking::ltr::CallKind>(f4); _is::<String>(f5); _is::<f64>(f6); _is::<f64>(f7); _is::<trunking::ltr::Outcome>(f8); }
const _: &[&str] = trunking::ltr::CallRecord::COLUMNS;
fn _f295(it: &trunking::ltr::Case) where trunking::ltr::Case: Clone + Copy + Debug + Display + Eq + PartialEq + Send + Sync + serde::Serialize { use trunking::ltr::Case as It; match it {
    It::Dispatch {} => {}
    It::Interconnect {} => {}
    It::SharedChannels {} => {}
    It::MobileData {} => {}
    It::HangTime {} => {}
    _ => {}
} }
const _: &[trunking::ltr::Case] = trunking::ltr::Case::ALL;
fn _f296(a0: trunking::ltr::Case) { let _: &'static str = trunking::ltr::Case::name(a0); }
fn _f297(it: &trunking::ltr::ChannelPlan) where trunking::ltr::ChannelPlan: Clone + Debug + Eq + PartialEq + Send + Sync + serde::Serialize { let trunking::ltr::ChannelPlan { site: f0, repeater: f1, master: f2, channel: f3, transmit: f4, receive: f5, exclusive: f6, .. } = it; _is::<Arc<str>>(f0); _is::<protocol::ltr::Repeater>(f1); _is::<bool>(f2); _is::<Option<u16>>(f3); _is::<Option<protocol::ltr::Frequency>>(f4); _is::<Option<protocol::ltr::Frequency>>(f5); _is::<bool>(f6); }
fn _f298(it: &trunking::ltr::Emission) where trunking::ltr::Emission: Clone + Debug + Eq + PartialEq + Send + Sync { use trunking::ltr::Emission as It; match it {
    It::Word { 0: f0 } => { _is::<protocol::ltr::Word>(f0); }
    It::Carrier { 0: f0 } => { _is::<Option<protocol::ltr::Squelch>>(f0); }
    It::Sound { 0: f0 } => { _is::<trunking::ltr::Sound>(f0); }
    It::Off {} => {}
} }
fn _f299(it: &trunking::ltr::Entry) where trunking::ltr::Entry: Clone + Debug + PartialEq + Send + Sync + serde::Serialize { let trunking::ltr::Entry { event: f0, time: f1, site: f2, repeater: f3, radio: f4, .. } = it; _is::<trunking::ltr::Event>(f0); _is::<Duration>(f1); _is::<Arc<str>>(f2); _is::<protocol::ltr::Repeater>(f3); _is::<Option<Arc<str>>>(f4); }
fn _f300(it: &trunking::ltr::Event) where trunking::ltr::Event: Clone + Debug + Display + PartialEq + Send + Sync + serde::Serialize { use trunking::ltr::Event as It; match it {
    It::Word { word: f0, packet: f1 } => { _is::<protocol::ltr::Word>(f0); _is::<protocol::ltr::Packet>(f1); }
    It::Master {} => {}
    It::Failed {} => {}
    It::Restored {} => {}
    It::Granted { group: f0 } => { _is::<protocol::ltr::Group>(f0); }
    It::Freed { group: f0, timed_out: f1 } => { _is::<protocol::ltr::Group>(f0); _is::<bool>(f1); }
    It::Invalid { group: f0 } => { _is::<protocol::ltr::Group>(f0); }
    It::NoLine { group: f0 } => { _is::<protocol::ltr::Group>(f0); }
    It::Repeating { on: f0 } => { _is::<bool>(f0); }
    It::CoChannel { present: f0 } => { _is::<bool>(f0); }
    It::Conventional { squelch: f0 } => { _is::<Option<protocol::ltr::Squelch>>(f0); }
    It::Identifying { call_sign: f0 } => { _is::<protocol::ltr::CallSign>(f0); }
    It::LineRings {} => {}
    It::LineBusy {} => {}
    It::Key { key: f0 } => { _is::<protocol::ltr::Key>(f0); }
    It::Prompt { prompt: f0, to_line: f1 } => { _is::<protocol::ltr::Prompt>(f0); _is::<bool>(f1); }
    It::Dialled { number: f0 } => { _is::<String>(f0); }
    It::Connected { group: f0 } => { _is::<protocol::ltr::Group>(f0); }
    It::CallRecord { record: f0 } => { _is::<trunking::ltr::CallRecord>(f0); }
    It::Pressed { group: f0 } => { _is::<protocol::ltr::Group>(f0); }
    It::Proceed { group: f0, access: f1, attempts: f2 } => { _is::<protocol::ltr::Group>(f0); _is::<f64>(f1); _is::<u8>(f2); }
    It::Busy { attempts: f0 } => { _is::<u8>(f0); }
    It::NoService {} => {}
    It::Released {} => {}
    It::Unmuted { group: f0 } => { _is::<protocol::ltr::Group>(f0); }
    It::Muted {} => {}
    It::Data { group: f0 } => { _is::<protocol::ltr::Group>(f0); }
    _ => {}
} }
fn _f301(it: &trunking::ltr::Finding) where trunking::ltr::Finding: Clone + Debug + Eq + PartialEq + Send + Sync + serde::Serialize { let trunking::ltr::Finding { line: f0, severity: f1, message: f2, .. } = it; _is::<usize>(f0); _is::<trunking::ltr::Severity>(f1); _is::<String>(f2); }
fn _f302(it: &trunking::ltr::Heard) where trunking::ltr::Heard: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use trunking::ltr::Heard as It; match it {
    It::Word { word: f0, start: f1 } => { _is::<protocol::ltr::Word>(f0); _is::<Duration>(f1); }
    It::Carrier { 0: f0 } => { _is::<bool>(f0); }
    It::Squelch { 0: f0 } => { _is::<Option<protocol::ltr::Squelch>>(f0); }
    It::Key { 0: f0 } => { _is::<protocol::ltr::Key>(f0); }
} }
fn _f303(it: &trunking::ltr::Link) where trunking::ltr::Link: Clone + Copy + Debug + Eq + Ord + PartialEq + PartialOrd + Send + Sync { let trunking::ltr::Link { index: f0, path: f1 } = it; _is::<usize>(f0); _is::<trunking::ltr::Path>(f1); }
fn _f304(it: &trunking::ltr::Load) where trunking::ltr::Load: Clone + Debug + Default + PartialEq + Send + Sync { let trunking::ltr::Load { repeaters: f0, users: f1, group_size: f2, hours: f3, calls_per_hour: f4, exchanges: f5, talk_time: f6, telephone_share: f7, telephone_time: f8, lines: f9, shared: f10, co_channel_share: f11, data_share: f12, hang_time: f13, capture: f14, attempts: f15, seed: f16, .. } = it; _is::<usize>(f0); _is::<Option<usize>>(f1); _is::<usize>(f2); _is::<f64>(f3); _is::<f64>(f4); _is::<usize>(f5); _is::<f64>(f6); _is::<f64>(f7); _is::<f64>(f8); _is::<Option<usize>>(f9); _is::<Option<usize>>(f10); _is::<f64>(f11); _is::<f64>(f12); _is::<f64>(f13); _is::<f64>(f14); _is::<u8>(f15); _is::<u64>(f16); }
const _: usize = trunking::ltr::Load::FULL_LOAD;
const _: f64 = trunking::ltr::Load::GRADE_OF_SERVICE;
const _: fn(&trunking::ltr::Load) -> usize = trunking::ltr::Load::user_count;
const _: fn(&trunking::ltr::Load, trunking::ltr::Case) -> Result<trunking::ltr::LoadResult, trunking::ltr::LoadError> = trunking::ltr::Load::run;
const _: fn(&trunking::ltr::Load) -> Result<(), trunking::ltr::LoadError> = trunking::ltr::Load::validate;
fn _f305(it: &trunking::ltr::LoadError) where trunking::ltr::LoadError: Clone + Debug + Display + PartialEq + Send + Sync + std::error::Error { let _ = it; }
fn _f306(it: &trunking::ltr::LoadResult) where trunking::ltr::LoadResult: Clone + Debug + PartialEq + Send + Sync + serde::Serialize { let trunking::ltr::LoadResult { case: f0, attempts: f1, collided: f2, no_service: f3, skipped: f4, blocking: f5, blocking_margin: f6, telephone_blocking: f7, offered: f8, erlang_b: f9, users_per_channel: f10, access_mean: f11, access_95: f12, channel_use: f13, .. } = it; _is::<trunking::ltr::Case>(f0); _is::<u64>(f1); _is::<u64>(f2); _is::<u64>(f3); _is::<u64>(f4); _is::<f64>(f5); _is::<f64>(f6); _is::<Option<f64>>(f7); _is::<f64>(f8); _is::<f64>(f9); _is::<Option<f64>>(f10); _is::<f64>(f11); _is::<f64>(f12); _is::<BTreeMap<protocol::ltr::Repeater, f64>>(f13); }
fn _f307(it: &trunking::ltr::Monitor) where trunking::ltr::Monitor: Debug + Send + Sync { let _ = it; }
const _: fn(protocol::ltr::Direction) -> trunking::ltr::Monitor = trunking::ltr::Monitor::new;
const _: fn(&trunking::ltr::Monitor, &trunking::ltr::Call) -> bool = trunking::ltr::Monitor::may_carry;
const _: fn(&mut trunking::ltr::Monitor, Duration, protocol::ltr::Word) -> Vec<trunking::ltr::CallChange> = trunking::ltr::Monitor::hear;
const _: fn(&mut trunking::ltr::Monitor, Duration) -> Vec<trunking::ltr::CallChange> = trunking::ltr::Monitor::expire;
const _: fn(&mut trunking::ltr::Monitor) -> Vec<trunking::ltr::CallChange> = trunking::ltr::Monitor::finish;
fn _f308(it: &trunking::ltr::Outcome) where trunking::ltr::Outcome: Clone + Copy + Debug + Display + Eq + PartialEq + Send + Sync + serde::Serialize { use trunking::ltr::Outcome as It; match it {
    It::RadioHungUp {} => {}
    It::LineHungUp {} => {}
    It::Inactivity {} => {}
    It::TimeLimit {} => {}
    It::Busy {} => {}
    It::NoAnswer {} => {}
    It::NoNumber {} => {}
    It::Barred {} => {}
    It::Invalid {} => {}
    _ => {}
} }
fn _f309(it: &trunking::ltr::Path) where trunking::ltr::Path: Clone + Copy + Debug + Eq + Ord + PartialEq + PartialOrd + Send + Sync { use trunking::ltr::Path as It; match it {
    It::Uplink {} => {}
    It::Downlink {} => {}
    It::FromLine {} => {}
    It::ToLine {} => {}
} }
fn _f310(it: &trunking::ltr::Report) where trunking::ltr::Report: Clone + Debug + Eq + PartialEq + Send + Sync { let trunking::ltr::Report { channels: f0, findings: f1, .. } = it; _is::<Vec<trunking::ltr::ChannelPlan>>(f0); _is::<Vec<trunking::ltr::Finding>>(f1); }
fn _f311(it: &trunking::ltr::Scenario) where trunking::ltr::Scenario: Debug + Send + Sync { let _ = it; }
const _: fn(&str) -> Result<trunking::ltr::Scenario, trunking::ltr::ScenarioError> = trunking::ltr::Scenario::parse;
const _: fn(trunking::ltr::Scenario, protocol::ltr::Repeater) -> Option<trunking::ltr::Scenario> = trunking::ltr::Scenario::alone;
const _: fn(trunking::ltr::Scenario, u64) -> trunking::ltr::Scenario = trunking::ltr::Scenario::with_seed;
const _: fn(trunking::ltr::Scenario, chrono::NaiveDateTime) -> trunking::ltr::Scenario = trunking::ltr::Scenario::or_starting_at;
const _: fn(&trunking::ltr::Scenario) -> u64 = trunking::ltr::Scenario::seed;
const _: fn(&trunking::ltr::Scenario) -> Duration = trunking::ltr::Scenario::duration;
const _: fn(&trunking::ltr::Scenario) -> protocol::ltr::BitRate = trunking::ltr::Scenario::bit_rate;
const _: fn(&trunking::ltr::Scenario) -> bool = trunking::ltr::Scenario::inverts_inbound;
const _: fn(&trunking::ltr::Scenario) -> protocol::ltr::Deviation = trunking::ltr::Scenario::deviation;
fn _f312(a0: &trunking::ltr::Scenario) { let _ = trunking::ltr::Scenario::repeaters(a0); }
const _: fn(&trunking::ltr::Scenario) -> bool = trunking::ltr::Scenario::has_neighbours;
fn _f313(it: &trunking::ltr::ScenarioError) where trunking::ltr::ScenarioError: Clone + Debug + Display + Eq + PartialEq + Send + Sync + std::error::Error { let trunking::ltr::ScenarioError { findings: f0, .. } = it; _is::<Vec<trunking::ltr::Finding>>(f0); }
fn _f314(it: &trunking::ltr::Severity) where trunking::ltr::Severity: Clone + Copy + Debug + Eq + PartialEq + Send + Sync + serde::Serialize { use trunking::ltr::Severity as It; match it {
    It::Error {} => {}
    It::Warning {} => {}
} }
fn _f315<A>(it: &trunking::ltr::Simulation<A>) { let _ = it; }
fn _f316<A: trunking::ltr::Air>(a0: trunking::ltr::Scenario, a1: A) { let _: trunking::ltr::Simulation<A> = <trunking::ltr::Simulation<A>>::new(a0, a1); }
fn _f317<A: trunking::ltr::Air>(a0: &mut trunking::ltr::Simulation<A>, a1: bool) { let _ = <trunking::ltr::Simulation<A>>::show_words(a0, a1); }
fn _f318<A: trunking::ltr::Air>(a0: &mut trunking::ltr::Simulation<A>) { let _: &mut A = <trunking::ltr::Simulation<A>>::air_mut(a0); }
fn _f319<A: trunking::ltr::Air>(a0: &trunking::ltr::Simulation<A>) { let _ = <trunking::ltr::Simulation<A>>::outputs(a0); }
fn _f320<A: trunking::ltr::Air>(a0: &mut trunking::ltr::Simulation<A>, a1: Duration) { let _: Option<trunking::ltr::Entry> = <trunking::ltr::Simulation<A>>::advance(a0, a1); }
fn _f321(it: &trunking::ltr::Sound) where trunking::ltr::Sound: Clone + Debug + Eq + PartialEq + Send + Sync { use trunking::ltr::Sound as It; match it {
    It::Silence {} => {}
    It::Speech {} => {}
    It::Keys { 0: f0 } => { _is::<Vec<protocol::ltr::Key>>(f0); }
    It::Prompt { 0: f0 } => { _is::<protocol::ltr::Prompt>(f0); }
    It::Morse { 0: f0 } => { _is::<protocol::ltr::CallSign>(f0); }
    It::Relay { 0: f0 } => { _is::<trunking::ltr::Link>(f0); }
} }
fn _f322(it: &trunking::ltr::WordAir) where trunking::ltr::WordAir: Send + Sync { let _ = it; }
const _: fn(&trunking::ltr::Scenario) -> trunking::ltr::WordAir = trunking::ltr::WordAir::new;
const _: fn(&str) -> trunking::ltr::Report = trunking::ltr::check;
const _: fn(f64, usize) -> f64 = trunking::ltr::erlang_b;
fn _f323(it: &trunking::p25::Band) where trunking::p25::Band: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { let trunking::p25::Band { raster: f0, channel_type: f1 } = it; _is::<protocol::message::Raster>(f0); _is::<Option<protocol::message::ChannelType>>(f1); }
const _: fn(&trunking::p25::Band) -> Option<u16> = trunking::p25::Band::slots;
fn _f324(it: &trunking::p25::BandPlan) where trunking::p25::BandPlan: Clone + Debug + Default + Send + Sync { let _ = it; }
const _: fn(&mut trunking::p25::BandPlan, u8, trunking::p25::Band) -> bool = trunking::p25::BandPlan::update;
fn _f325(a0: &trunking::p25::BandPlan) { let _ = trunking::p25::BandPlan::bands(a0); }
const _: fn(&trunking::p25::BandPlan, protocol::ids::Channel) -> Option<trunking::p25::Place> = trunking::p25::BandPlan::locate;
fn _f326(it: &trunking::p25::Carrier) where trunking::p25::Carrier: Clone + Copy + Debug + Eq + Ord + PartialEq + PartialOrd + Send + Sync { let trunking::p25::Carrier { frequency: f0, phase: f1 } = it; _is::<protocol::message::Frequency>(f0); _is::<trunking::p25::Phase>(f1); }
fn _f327(it: &trunking::p25::Message) where trunking::p25::Message: Clone + Debug + Eq + PartialEq + Send + Sync { use trunking::p25::Message as It; match it {
    It::Outbound { 0: f0 } => { _is::<protocol::p1::Outbound>(f0); }
    It::Inbound { 0: f0 } => { _is::<protocol::p1::Inbound>(f0); }
    It::Explicit { 0: f0 } => { _is::<protocol::p1::Explicit>(f0); }
    It::Header { 0: f0 } => { _is::<protocol::p1::Header>(f0); }
    It::Lc { 0: f0 } => { _is::<protocol::lc::Lc>(f0); }
    It::Terminator { 0: f0 } => { _is::<Option<protocol::lc::Lc>>(f0); }
    It::Pdu { 0: f0 } => { _is::<protocol::p2::mac::Pdu>(f0); }
    It::Sync { 0: f0 } => { _is::<protocol::p2::Ess>(f0); }
    It::Voice { 0: f0 } => { _is::<protocol::call::VoiceFrame>(f0); }
    _ => {}
} }
const _: fn(&protocol::p1::Contents) -> Vec<(usize, trunking::p25::Message)> = trunking::p25::Message::of_frame;
const _: fn(&protocol::p2::Content) -> Option<trunking::p25::Message> = trunking::p25::Message::of_burst;
const _: fn(&trunking::p25::Message) -> bool = trunking::p25::Message::is_control;
const _: fn(&trunking::p25::Message) -> Option<protocol::call::Sign> = trunking::p25::Message::sign;
fn _f328(it: &trunking::p25::Phase) where trunking::p25::Phase: Clone + Copy + Debug + Eq + Ord + PartialEq + PartialOrd + Send + Sync { use trunking::p25::Phase as It; match it {
    It::One {} => {}
    It::Two {} => {}
} }
fn _f329(it: &trunking::p25::Place) where trunking::p25::Place: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { let trunking::p25::Place { downlink: f0, uplink: f1, lch: f2, phase: f3, .. } = it; _is::<protocol::message::Frequency>(f0); _is::<protocol::message::Frequency>(f1); _is::<Option<u8>>(f2); _is::<Option<trunking::p25::Phase>>(f3); }
const _: fn(&trunking::p25::Place) -> Option<trunking::p25::Carrier> = trunking::p25::Place::carrier;
fn _f330(it: &trunking::p25::follow::Call) where trunking::p25::follow::Call: Clone + Debug + Eq + PartialEq + Send + Sync { let trunking::p25::follow::Call { number: f0, details: f1, heard: f2, channel: f3, place: f4, options: f5, patched: f6, alias: f7, .. } = it; _is::<u64>(f0); _is::<trunking::calls::Call>(f1); _is::<bool>(f2); _is::<Option<protocol::ids::Channel>>(f3); _is::<Option<trunking::p25::Place>>(f4); _is::<Option<protocol::message::ServiceOptions>>(f5); _is::<Vec<protocol::ids::GroupId>>(f6); _is::<Option<trunking::p25::follow::Name>>(f7); }
const _: fn(&trunking::p25::follow::Call) -> Option<protocol::ids::GroupId> = trunking::p25::follow::Call::group;
fn _f331(it: &trunking::p25::follow::Fact) where trunking::p25::follow::Fact: Clone + Debug + Eq + PartialEq + Send + Sync { use trunking::p25::follow::Fact as It; match it {
    It::System { 0: f0 } => { _is::<protocol::p2::Seed>(f0); }
    It::Site { 0: f0, 1: f1 } => { _is::<trunking::p25::follow::SiteId>(f0); _is::<protocol::ids::Channel>(f1); }
    It::Band { 0: f0, 1: f1 } => { _is::<u8>(f0); _is::<trunking::p25::Band>(f1); }
    It::Secondary { 0: f0 } => { _is::<protocol::ids::Channel>(f0); }
    It::Neighbour { 0: f0 } => { _is::<trunking::p25::follow::Neighbour>(f0); }
    It::Patch { 0: f0, 1: f1 } => { _is::<protocol::ids::GroupId>(f0); _is::<trunking::p25::follow::Patch>(f1); }
    It::Registration { 0: f0, 1: f1 } => { _is::<protocol::ids::UnitId>(f0); _is::<bool>(f1); }
    It::Affiliation { 0: f0, 1: f1 } => { _is::<protocol::ids::UnitId>(f0); _is::<protocol::ids::GroupId>(f1); }
    It::Alias { 0: f0, 1: f1 } => { _is::<protocol::ids::UnitId>(f0); _is::<trunking::p25::follow::Name>(f1); }
    _ => {}
} }
fn _f332(it: &trunking::p25::follow::Follower) where trunking::p25::follow::Follower: Debug + Default + Send + Sync { let _ = it; }
const _: fn(BTreeMap<protocol::ids::GroupId, trunking::p25::follow::Interest>) -> trunking::p25::follow::Follower = trunking::p25::follow::Follower::new;
const _: fn(trunking::p25::follow::Follower) -> trunking::p25::follow::Follower = trunking::p25::follow::Follower::with_one_receiver;
const _: fn(&mut trunking::p25::follow::Follower, Option<RangeInclusive<protocol::message::Frequency>>) = trunking::p25::follow::Follower::set_reach;
fn _f333(a0: &trunking::p25::follow::Follower) { let _: &trunking::p25::follow::Survey = trunking::p25::follow::Follower::survey(a0); }
fn _f334(a0: &trunking::p25::follow::Follower) { let _ = trunking::p25::follow::Follower::calls(a0); }
const _: fn(&mut trunking::p25::follow::Follower) -> Vec<(Duration, trunking::p25::follow::Report)> = trunking::p25::follow::Follower::reports;
const _: fn(&mut trunking::p25::follow::Follower, Duration, Option<protocol::ids::Nac>, &trunking::p25::Message) = trunking::p25::follow::Follower::control;
const _: fn(&mut trunking::p25::follow::Follower, Duration, trunking::p25::Carrier, Option<u8>, &trunking::p25::Message) = trunking::p25::follow::Follower::traffic;
const _: fn(&mut trunking::p25::follow::Follower, trunking::p25::Carrier) = trunking::p25::follow::Follower::leave;
const _: fn(&mut trunking::p25::follow::Follower, Duration) = trunking::p25::follow::Follower::tick;
const _: fn(&trunking::p25::follow::Follower) -> BTreeSet<trunking::p25::Carrier> = trunking::p25::follow::Follower::wanted;
const _: fn(&mut trunking::p25::follow::Follower, Duration) = trunking::p25::follow::Follower::finish;
fn _f335(it: &trunking::p25::follow::Interest) where trunking::p25::follow::Interest: Clone + Copy + Debug + Default + Eq + Ord + PartialEq + PartialOrd + Send + Sync { use trunking::p25::follow::Interest as It; match it {
    It::Priority { 0: f0 } => { _is::<u32>(f0); }
    It::Ordinary {} => {}
    It::LockedOut {} => {}
} }
fn _f336(it: &trunking::p25::follow::Name) where trunking::p25::follow::Name: Clone + Debug + Default + Display + Eq + PartialEq + Send + Sync + serde::Serialize { let _ = it; }
const _: fn(&str) -> trunking::p25::follow::Name = trunking::p25::follow::Name::new;
fn _f337(a0: &trunking::p25::follow::Name) { let _: &str = trunking::p25::follow::Name::as_str(a0); }
fn _f338(it: &trunking::p25::follow::Neighbour) where trunking::p25::follow::Neighbour: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { let trunking::p25::follow::Neighbour { sysid: f0, site: f1, channel: f2, status: f3, .. } = it; _is::<Option<protocol::ids::SystemId>>(f0); _is::<trunking::p25::follow::SiteId>(f1); _is::<protocol::ids::Channel>(f2); _is::<protocol::message::SiteStatus>(f3); }
fn _f339(it: &trunking::p25::follow::Patch) where trunking::p25::follow::Patch: Clone + Debug + Default + Eq + PartialEq + Send + Sync { let trunking::p25::follow::Patch { groups: f0, units: f1, .. } = it; _is::<BTreeSet<protocol::ids::GroupId>>(f0); _is::<BTreeSet<protocol::ids::UnitId>>(f1); }
fn _f340(it: &trunking::p25::follow::Report) where trunking::p25::follow::Report: Clone + Debug + Eq + PartialEq + Send + Sync { use trunking::p25::follow::Report as It; match it {
    It::Learned { 0: f0 } => { _is::<trunking::p25::follow::Fact>(f0); }
    It::Started { 0: f0 } => { _is::<trunking::p25::follow::Call>(f0); }
    It::Voice { 0: f0, 1: f1 } => { _is::<u64>(f0); _is::<protocol::call::VoiceFrame>(f1); }
    It::Ended { 0: f0, 1: f1 } => { _is::<trunking::p25::follow::Call>(f0); _is::<trunking::calls::Ending>(f1); }
    _ => {}
} }
fn _f341(it: &trunking::p25::follow::SiteId) where trunking::p25::follow::SiteId: Clone + Copy + Debug + Eq + Ord + PartialEq + PartialOrd + Send + Sync { let trunking::p25::follow::SiteId { rfss: f0, site: f1 } = it; _is::<u8>(f0); _is::<u8>(f1); }
fn _f342(it: &trunking::p25::follow::Survey) where trunking::p25::follow::Survey: Debug + Default + Send + Sync { let _ = it; }
const _: fn(&trunking::p25::follow::Survey) -> Option<protocol::ids::Nac> = trunking::p25::follow::Survey::nac;
const _: fn(&trunking::p25::follow::Survey) -> Option<protocol::p2::Seed> = trunking::p25::follow::Survey::seed;
const _: fn(&trunking::p25::follow::Survey) -> Option<(trunking::p25::follow::SiteId, protocol::ids::Channel)> = trunking::p25::follow::Survey::site;
fn _f343(a0: &trunking::p25::follow::Survey) { let _: &trunking::p25::BandPlan = trunking::p25::follow::Survey::band_plan(a0); }
fn _f344(a0: &trunking::p25::follow::Survey) { let _ = trunking::p25::follow::Survey::secondaries(a0); }
fn _f345(a0: &trunking::p25::follow::Survey) { let _ = trunking::p25::follow::Survey::neighbours(a0); }
fn _f346(a0: &trunking::p25::follow::Survey) { let _ = trunking::p25::follow::Survey::patches(a0); }
fn _f347(a0: &trunking::p25::follow::Survey) { let _ = trunking::p25::follow::Survey::groups(a0); }
fn _f348(a0: &trunking::p25::follow::Survey) { let _ = trunking::p25::follow::Survey::units(a0); }
fn _f349(it: &trunking::p25::follow::Unit) where trunking::p25::follow::Unit: Clone + Debug + Default + Eq + PartialEq + Send + Sync { let trunking::p25::follow::Unit { registered: f0, group: f1, calls: f2, .. } = it; _is::<Option<bool>>(f0); _is::<Option<protocol::ids::GroupId>>(f1); _is::<u64>(f2); }
const _: fn(&trunking::p25::follow::Unit) -> Option<trunking::p25::follow::Name> = trunking::p25::follow::Unit::alias;
fn _f350(it: &trunking::p25::follow::Usage) where trunking::p25::follow::Usage: Clone + Copy + Debug + Default + Eq + PartialEq + Send + Sync { let trunking::p25::follow::Usage { calls: f0, encrypted: f1, duration: f2, .. } = it; _is::<u64>(f0); _is::<u64>(f1); _is::<Duration>(f2); }
fn _f351(it: &trunking::p25::site::Air) where trunking::p25::site::Air: Clone + Copy + Debug + Default + PartialEq + Send + Sync { let trunking::p25::site::Air { loss: f0, repeat: f1, ebn0: f2, fading: f3, echo: f4, carrier_offset: f5, .. } = it; _is::<f64>(f0); _is::<f64>(f1); _is::<Option<f64>>(f2); _is::<Option<f64>>(f3); _is::<Option<f64>>(f4); _is::<f64>(f5); }
fn _f352(it: &trunking::p25::site::Burst) where trunking::p25::site::Burst: Clone + Debug + Eq + PartialEq + Send + Sync { use trunking::p25::site::Burst as It; match it {
    It::Frame { 0: f0, 1: f1 } => { _is::<u64>(f0); _is::<protocol::p1::Frame>(f1); }
    It::Pdu { 0: f0, 1: f1 } => { _is::<protocol::p2::Bearer>(f0); _is::<protocol::p2::mac::Pdu>(f1); }
    It::Voice { turn: f0, frames: f1, sync: f2 } => { _is::<usize>(f0); _is::<Vec<protocol::call::VoiceFrame>>(f1); _is::<protocol::p2::Ess>(f2); }
} }
fn _f353(it: &trunking::p25::site::ChannelPlan) where trunking::p25::site::ChannelPlan: Clone + Debug + Send + Sync { let trunking::p25::site::ChannelPlan { frequency: f0, uplink: f1, purpose: f2, level: f3, simulcast: f4, device: f5, .. } = it; _is::<protocol::message::Frequency>(f0); _is::<protocol::message::Frequency>(f1); _is::<trunking::p25::site::Purpose>(f2); _is::<f64>(f3); _is::<bool>(f4); _is::<Option<String>>(f5); }
fn _f354(it: &trunking::p25::site::Event) where trunking::p25::site::Event: Clone + Debug + Eq + PartialEq + Send + Sync + serde::Serialize { use trunking::p25::site::Event as It; match it {
    It::Registration { source: f0, accepted: f1 } => { _is::<protocol::ids::UnitId>(f0); _is::<bool>(f1); }
    It::Deregistration { source: f0 } => { _is::<protocol::ids::UnitId>(f0); }
    It::Affiliation { source: f0, group: f1, accepted: f2 } => { _is::<protocol::ids::UnitId>(f0); _is::<protocol::ids::GroupId>(f1); _is::<bool>(f2); }
    It::Grant { call: f0, channel: f1, frequency: f2, lch: f3 } => { _is::<trunking::p25::site::Parties>(f0); _is::<protocol::ids::Channel>(f1); _is::<protocol::message::Frequency>(f2); _is::<Option<u8>>(f3); }
    It::Queued { call: f0, reason: f1 } => { _is::<trunking::p25::site::Parties>(f0); _is::<trunking::p25::site::Reason>(f1); }
    It::Deny { call: f0, reason: f1 } => { _is::<trunking::p25::site::Parties>(f0); _is::<trunking::p25::site::Reason>(f1); }
    It::Release { channel: f0, frequency: f1, lch: f2 } => { _is::<protocol::ids::Channel>(f0); _is::<protocol::message::Frequency>(f1); _is::<Option<u8>>(f2); }
    It::Alarm { source: f0, group: f1 } => { _is::<protocol::ids::UnitId>(f0); _is::<protocol::ids::GroupId>(f1); }
    It::Delivery { service: f0, source: f1, target: f2, confirmed: f3 } => { _is::<trunking::p25::site::Service>(f0); _is::<protocol::ids::UnitId>(f1); _is::<protocol::ids::UnitId>(f2); _is::<bool>(f3); }
    It::Control { frequency: f0 } => { _is::<protocol::message::Frequency>(f0); }
    It::Talked { call: f0, frames: f1 } => { _is::<trunking::p25::site::Parties>(f0); _is::<u32>(f1); }
    It::Heard { radio: f0, call: f1, frames: f2 } => { _is::<protocol::ids::UnitId>(f0); _is::<trunking::p25::site::Parties>(f1); _is::<u32>(f2); }
    It::Failed { radio: f0, action: f1, reason: f2 } => { _is::<protocol::ids::UnitId>(f0); _is::<&'static str>(f1); _is::<&'static str>(f2); }
    _ => {}
} }
fn _f355(a0: &trunking::p25::site::Event) { let _: &'static str = trunking::p25::site::Event::name(a0); }
fn _f356(it: &trunking::p25::site::Heard) where trunking::p25::site::Heard: Clone + Debug + Eq + PartialEq + Send + Sync { let trunking::p25::site::Heard { frequency: f0, direction: f1, lch: f2, message: f3 } = it; _is::<protocol::message::Frequency>(f0); _is::<protocol::p2::Direction>(f1); _is::<Option<u8>>(f2); _is::<trunking::p25::Message>(f3); }
fn _f357(it: &trunking::p25::site::MessageAir) where trunking::p25::site::MessageAir: Debug + Send + Sync { let _ = it; }
const _: fn(&trunking::p25::site::Scenario) -> trunking::p25::site::MessageAir = trunking::p25::site::MessageAir::new;
const _: fn(&mut trunking::p25::site::MessageAir, &[trunking::p25::site::Sent]) -> Vec<trunking::p25::site::Heard> = trunking::p25::site::MessageAir::carry;
fn _f358(it: &trunking::p25::site::Parties) where trunking::p25::site::Parties: Clone + Copy + Debug + Eq + PartialEq + Send + Sync + serde::Serialize { let trunking::p25::site::Parties { group: f0, target: f1, source: f2, emergency: f3, .. } = it; _is::<Option<protocol::ids::GroupId>>(f0); _is::<Option<protocol::ids::UnitId>>(f1); _is::<protocol::ids::UnitId>(f2); _is::<bool>(f3); }
fn _f359(it: &trunking::p25::site::Purpose) where trunking::p25::site::Purpose: Clone + Copy + Debug + Eq + PartialEq + Send + Sync { use trunking::p25::site::Purpose as It; match it {
    It::Control {} => {}
    It::Secondary {} => {}
    It::Phase1 {} => {}
    It::Phase2 {} => {}
    _ => {}
} }
fn _f360(it: &trunking::p25::site::Reason) where trunking::p25::site::Reason: Clone + Copy + Debug + Eq + PartialEq + Send + Sync + serde::Serialize { use trunking::p25::site::Reason as It; match it {
    It::NotRegistered {} => {}
    It::Inhibited {} => {}
    It::TargetAbsent {} => {}
    It::TargetRefused {} => {}
    It::TargetBusy {} => {}
    It::UnknownGroup {} => {}
    It::GroupBusy {} => {}
    It::NoChannel {} => {}
    It::Unsupported {} => {}
    It::TimedOut {} => {}
    It::Preempted {} => {}
    _ => {}
} }
fn _f361(it: &trunking::p25::site::Scenario) where trunking::p25::site::Scenario: Clone + Debug + Send + Sync { let _ = it; }
fn _f362(a0: &str, a1: impl FnMut(&str) -> Result<Vec<protocol::call::VoiceFrame>, String>) { let _: Result<trunking::p25::site::Scenario, trunking::p25::site::ScenarioError> = trunking::p25::site::Scenario::parse(a0, a1); }
const _: fn(trunking::p25::site::Scenario, Duration) -> trunking::p25::site::Scenario = trunking::p25::site::Scenario::with_length;
const _: fn(trunking::p25::site::Scenario, u64) -> trunking::p25::site::Scenario = trunking::p25::site::Scenario::with_seed;
const _: fn(&trunking::p25::site::Scenario) -> Option<Duration> = trunking::p25::site::Scenario::length;
const _: fn(&trunking::p25::site::Scenario) -> protocol::p2::Seed = trunking::p25::site::Scenario::system;
fn _f363(a0: &trunking::p25::site::Scenario) { let _: &[trunking::p25::site::ChannelPlan] = trunking::p25::site::Scenario::channels(a0); }
fn _f364(a0: &trunking::p25::site::Scenario) { let _: &trunking::p25::site::Air = trunking::p25::site::Scenario::air(a0); }
const _: fn(&trunking::p25::site::Scenario) -> u64 = trunking::p25::site::Scenario::seed;
fn _f365(it: &trunking::p25::site::ScenarioError) where trunking::p25::site::ScenarioError: Clone + Debug + Display + Eq + PartialEq + Send + Sync + std::error::Error { let trunking::p25::site::ScenarioError { line: f0, message: f1, .. } = it; _is::<usize>(f0); _is::<String>(f1); }
fn _f366(it: &trunking::p25::site::Sent) where trunking::p25::site::Sent: Clone + Debug + Eq + PartialEq + Send + Sync { let trunking::p25::site::Sent { slot: f0, frequency: f1, radio: f2, burst: f3, .. } = it; _is::<u64>(f0); _is::<protocol::message::Frequency>(f1); _is::<Option<protocol::ids::UnitId>>(f2); _is::<trunking::p25::site::Burst>(f3); }
const _: fn(&trunking::p25::site::Sent) -> protocol::p2::Direction = trunking::p25::site::Sent::direction;
const _: fn(&trunking::p25::site::Sent) -> Vec<trunking::p25::site::Heard> = trunking::p25::site::Sent::heard;
fn _f367(it: &trunking::p25::site::Service) where trunking::p25::site::Service: Clone + Copy + Debug + Eq + PartialEq + Send + Sync + serde::Serialize { use trunking::p25::site::Service as It; match it {
    It::CallAlert {} => {}
    It::Status { 0: f0 } => { _is::<u8>(f0); }
    It::Message { 0: f0 } => { _is::<u16>(f0); }
    It::RadioCheck {} => {}
    It::Inhibit {} => {}
    It::Uninhibit {} => {}
    _ => {}
} }
fn _f368(it: &trunking::p25::site::Simulation) where trunking::p25::site::Simulation: Debug + Send + Sync { let _ = it; }
const _: fn(&trunking::p25::site::Scenario) -> trunking::p25::site::Simulation = trunking::p25::site::Simulation::new;
const _: fn(&trunking::p25::site::Simulation) -> Duration = trunking::p25::site::Simulation::now;
const _: fn(&trunking::p25::site::Simulation) -> bool = trunking::p25::site::Simulation::is_over;
const _: fn(&mut trunking::p25::site::Simulation) -> Vec<(Duration, trunking::p25::site::Event)> = trunking::p25::site::Simulation::events;
const _: fn(&mut trunking::p25::site::Simulation) -> Vec<trunking::p25::site::Sent> = trunking::p25::site::Simulation::transmit;
const _: fn(&mut trunking::p25::site::Simulation, &[trunking::p25::site::Heard]) = trunking::p25::site::Simulation::receive;
