//! Parsers for the values of settings, which flags and config files share.

use std::time::Duration;

use bytesize::ByteSize;

use crate::kernel::MAX_THREADS;
use crate::plugin::parse_integer;

fn whole<T: TryFrom<i128>>(text: &str, min: i128, max: i128) -> Result<T, String> {
    let number = parse_integer(text).filter(|number| (min..=max).contains(number));
    number.and_then(|number| number.try_into().ok()).ok_or(format!("expected a whole number from {min} to {max}"))
}

pub(super) fn threads(text: &str) -> Result<u32, String> {
    whole(text, 1, MAX_THREADS.into())
}

pub(super) fn seed(text: &str) -> Result<u64, String> {
    whole(text, 0, u64::MAX.into())
}

/// Parses a number of runs, which is at least 1.
pub fn runs(text: &str) -> Result<u64, String> {
    whole(text, 1, u32::MAX.into())
}

pub(super) fn generation(text: &str) -> Result<u32, String> {
    whole(text, 0, i128::from(u32::MAX) - 2)
}

pub(super) fn time(text: &str) -> Result<f64, String> {
    let time = text.trim().parse().ok().filter(|time: &f64| (0.0..f64::MAX).contains(time));
    time.map(f64::abs).ok_or_else(|| "expected a finite time of 0 or more".into())
}

/// Checks that a text is a time, and keeps it as it was typed.
pub(super) fn typed_time(text: &str) -> Result<String, String> {
    time(text).map(|_| text.trim().into())
}

pub(super) fn spacing(text: &str) -> Result<f64, String> {
    time(text).ok().filter(|&spacing| spacing > 0.0).ok_or_else(|| "expected a finite time above 0".into())
}

pub(super) fn size(text: &str) -> Result<u64, String> {
    let bytes = text.trim().parse::<ByteSize>().ok().map(|size| size.as_u64());
    bytes.filter(|&bytes| bytes > 0).ok_or_else(|| "expected a size such as 512MiB or 4GB".into())
}

pub(crate) fn duration(text: &str) -> Result<Duration, String> {
    let seconds = text.trim().parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let duration = seconds.or_else(|| humantime::parse_duration(text).ok()).filter(|duration| !duration.is_zero());
    duration.ok_or_else(|| "expected a duration above 0, such as 30s, 0.2s or 10min".into())
}
