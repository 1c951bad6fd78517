//! One figure, and the limit that it is held to.

/// A limit that can be cited.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limit {
    /// The least value allowed.
    pub low: Option<f64>,
    /// The greatest.
    pub high: Option<f64>,
    /// Where it comes from.
    pub source: &'static str,
}

/// A measured figure.
#[derive(Clone, Debug, PartialEq)]
pub struct Reading {
    /// Its name in JSON.
    pub key: &'static str,
    /// Its name for people.
    pub name: &'static str,
    /// Rounded to what is worth printing; `None` if it could not be measured.
    pub value: Option<f64>,
    /// The unit of the value and of the limit.
    pub unit: &'static str,
    /// What it is held to.
    pub limit: Option<Limit>,
    /// `None` without a limit, or if the recording cannot tell.
    pub pass: Option<bool>,
    /// Why there is no value or no verdict.
    pub note: Option<&'static str>,
    decimals: usize,
}

impl Reading {
    /// A `value` that is not finite stands for none.
    pub(super) fn new(
        key: &'static str,
        name: &'static str,
        value: f64,
        unit: &'static str,
        decimals: usize,
    ) -> Self {
        let scale = 10f64.powi(decimals as i32);
        let value = value
            .is_finite()
            .then(|| (value * scale).round() / scale + 0.0);
        Self {
            key,
            name,
            value,
            unit,
            limit: None,
            pass: None,
            note: None,
            decimals,
        }
    }

    /// Holds it to a limit, either end of which may be infinite.
    pub(super) fn within(mut self, low: f64, high: f64, source: &'static str) -> Self {
        self.pass = self.value.map(|value| (low..=high).contains(&value));
        let [low, high] = [low, high].map(|end| end.is_finite().then_some(end));
        Self {
            limit: Some(Limit { low, high, source }),
            ..self
        }
    }

    /// Withdraws a failure if it may be the recording's fault.
    pub(super) fn excused(self, doubt: bool, note: &'static str) -> Self {
        match self.pass {
            Some(false) if doubt => Self {
                pass: None,
                note: Some(note),
                ..self
            },
            _ => self,
        }
    }

    /// Says that the value is not to be relied on, and withdraws any verdict.
    pub(super) fn rough(self, note: &'static str) -> Self {
        Self {
            pass: None,
            note: Some(note),
            ..self
        }
    }

    /// Says why, if there is no value.
    pub(super) fn or(self, note: &'static str) -> Self {
        Self {
            note: self.note.or(self.value.is_none().then_some(note)),
            ..self
        }
    }

    /// The value for people.
    pub fn value_text(&self) -> String {
        (self.value).map_or("-".into(), |value| format!("{value:.*}", self.decimals))
    }

    /// The limit for people, or nothing.
    pub fn limit_text(&self) -> String {
        match self.limit.map(|limit| (limit.low, limit.high)) {
            Some((Some(low), Some(high))) => format!("{low} to {high}"),
            Some((Some(low), None)) => format!("{low} or more"),
            Some((None, Some(high))) => format!("up to {high}"),
            _ => String::new(),
        }
    }

    /// `pass`, `FAIL` or nothing.
    pub fn result(&self) -> &'static str {
        self.pass
            .map_or("", |pass| if pass { "pass" } else { "FAIL" })
    }

    /// The limit's source and the note.
    pub fn remarks(&self) -> String {
        Vec::from_iter(
            self.limit
                .map(|limit| limit.source)
                .into_iter()
                .chain(self.note),
        )
        .join("; ")
    }
}
