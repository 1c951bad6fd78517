//! Gives the configuration's systems to the receiver, each on the sources that can hear it.

use anyhow::{Context, Result, ensure};
use twoslot_protocol::Direction;
use twoslot_protocol::message::Frequency;
use twoslot_receive::{self as receive, Receiver, channel, ltr, p25};

use super::sources::{Input, Span};
use crate::config::{Channel, Config, Findings, Kind, Mode, Severity, Source, System};

/// What the receiver takes for one system: a site, or one frequency of a conventional system. Its
/// events carry its number as their system's name.
#[derive(Clone, Debug)]
pub struct Part {
    pub system: usize,
    /// The conventional channels that it serves, in the order of its gates.
    pub listings: Vec<usize>,
    /// Whether its sources may stall.
    pub is_live: bool,
}

fn may_use(system: &System, source: &Source) -> bool {
    system.sources.is_empty() || system.sources.contains(&source.name)
}

/// A P25 site finds the centre of a recording that does not state it.
fn covers(system: &System, span: &Span, frequency: Frequency) -> bool {
    span.as_ref()
        .map_or(matches!(system.kind, Kind::P25 { .. }), |span| {
            span.contains(&frequency)
        })
}

pub fn check_coverage(system: &System, sources: &[Source], spans: &[Span], findings: &Findings) {
    let usable = Vec::from_iter(
        sources
            .iter()
            .zip(spans)
            .filter(|(source, _)| may_use(system, source)),
    );
    for (frequency, place) in system.kind.frequencies() {
        // A pipe's header may still tell its centre.
        let may_cover = |(source, span): &(&Source, &Span)| {
            covers(system, span, frequency)
                || (span.is_none() && super::sources::is_pipe(&source.input))
        };
        if usable.iter().any(may_cover) {
            continue;
        }
        let known = usable
            .iter()
            .filter_map(|(source, span)| Some((source, span.as_ref()?)));
        let nearest = known.min_by_key(|(_, span)| {
            span.start()
                .0
                .abs_diff(frequency.0)
                .min(span.end().0.abs_diff(frequency.0))
        });
        let hint = nearest.map_or("give the source its `center`".into(), |(source, span)| {
            format!(
                "the nearest, {}, spans {} to {}",
                source.name,
                span.start(),
                span.end()
            )
        });
        findings.add(
            Severity::Uncovered,
            &place,
            format!("no source covers {frequency} of {}; {hint}", system.name),
        );
    }
}

/// One decoder for each frequency's FM channels, and one for each P25 channel.
fn channel_decoders(channels: &[Channel]) -> Vec<(Vec<usize>, channel::Settings)> {
    let mut decoders = Vec::<(Vec<usize>, channel::Settings)>::new();
    for (listing, channel) in channels.iter().enumerate() {
        let (mut settings, mut gate) = (channel::Settings::default(), None);
        settings.frequency = Some(channel.frequency);
        match channel.mode {
            Mode::Fm { tone, squelch_dbfs } => {
                (settings.mode, gate) = (
                    channel::Mode::Fm,
                    Some(channel::Gate {
                        tone,
                        level_dbfs: squelch_dbfs,
                    }),
                )
            }
            Mode::P25 { nac } => {
                (settings.mode, settings.nac) = (channel::Mode::Phase1(Direction::Outbound), nac)
            }
        }
        let key = |settings: &channel::Settings| (settings.frequency, settings.mode, settings.nac);
        let place = decoders
            .iter()
            .position(|(_, other)| key(other) == key(&settings))
            .unwrap_or_else(|| {
                decoders.push((Vec::new(), settings));
                decoders.len() - 1
            });
        decoders[place].0.push(listing);
        decoders[place].1.gates.extend(gate);
    }
    decoders
}

pub fn add_all(receiver: &mut Receiver, config: &Config, inputs: &[Input]) -> Result<Vec<Part>> {
    let mut parts = Vec::new();
    for (number, system) in config.systems.iter().enumerate() {
        let usable = config
            .sources
            .iter()
            .zip(inputs)
            .filter(|(source, _)| may_use(system, source));
        let usable = Vec::from_iter(usable.map(|(_, input)| input));
        let covering = |frequencies: &[Frequency]| {
            let holds_one = |input: &&Input| {
                frequencies
                    .iter()
                    .any(|&frequency| covers(system, &input.span, frequency))
            };
            Vec::from_iter(usable.iter().copied().filter(holds_one))
        };
        let known = parts.len();
        let mut add = |inputs: &[&Input], listings, settings| -> Result<()> {
            if !inputs.is_empty() {
                let sources = Vec::from_iter(inputs.iter().map(|input| input.id));
                receiver
                    .add_system(&parts.len().to_string(), &sources, settings)
                    .with_context(|| system.place.to_string())?;
                parts.push(Part {
                    system: number,
                    listings,
                    is_live: inputs.iter().any(|input| input.is_live),
                });
            }
            Ok(())
        };
        match &system.kind {
            Kind::P25 {
                control,
                nac,
                bands,
                ..
            } => {
                let (control, mut settings) = (
                    Vec::from_iter(control.iter().map(|control| control.0)),
                    p25::Settings::default(),
                );
                let heard = Vec::from_iter(
                    control
                        .iter()
                        .copied()
                        .filter(|&frequency| !covering(&[frequency]).is_empty()),
                );
                (settings.nac, settings.control) = (*nac, heard.first().copied());
                (settings.bands, settings.alias_table) =
                    (bands.clone(), system.radios.alias_table.clone());
                settings.alternates = control
                    .iter()
                    .copied()
                    .filter(|&frequency| Some(frequency) != settings.control)
                    .collect();
                // Its calls may be granted anywhere.
                add(
                    if control.is_empty() || !heard.is_empty() {
                        &usable
                    } else {
                        &[]
                    },
                    Vec::new(),
                    receive::System::P25(settings),
                )?;
            }
            Kind::Ltr { repeaters } => {
                let mut settings = ltr::Settings::default();
                settings.repeaters = repeaters
                    .iter()
                    .map(|(&repeater, &(frequency, _))| (repeater, frequency))
                    .collect();
                let outputs = Vec::from_iter(repeaters.values().map(|repeater| repeater.0));
                add(
                    &covering(&outputs),
                    Vec::new(),
                    receive::System::Ltr(settings),
                )?;
            }
            Kind::Conventional { channels } => {
                for (listings, mut settings) in channel_decoders(channels) {
                    settings.alias_table = system.radios.alias_table.clone();
                    let frequency = channels[listings[0]].frequency;
                    // The channel stays on one source: that in whose middle it lies most.
                    let margin = |input: &&Input| {
                        input.span.as_ref().map(|span| {
                            (frequency.0 - span.start().0).min(span.end().0 - frequency.0)
                        })
                    };
                    let best = covering(&[frequency]).into_iter().rev().max_by_key(margin);
                    add(
                        best.as_slice(),
                        listings,
                        receive::System::Channel(settings),
                    )?;
                }
            }
        }
        if parts.len() == known {
            tracing::error!("{} is not recorded, since no source covers it", system.name);
        }
    }
    ensure!(!parts.is_empty(), "no source covers any system");
    Ok(parts)
}
