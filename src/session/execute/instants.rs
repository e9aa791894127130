//! A timestamp without a zone stands for its instant in UTC, also after SQL has moved the session
//! to another zone, in which the server would take it.

use std::sync::Arc;

use jiff::tz::{Offset, TimeZone};

use super::command::marked;
use crate::dialect::Cast;
use crate::error::Result;
use crate::rows::Argument;
use crate::session::Session;
use crate::session::caches::Zone;
use crate::sql::{Part, Plain};
use crate::types::{JdbcType, OffsetDateTime, ValueRef};

fn lacks_zone(argument: &Argument<'_>) -> bool {
    matches!(argument.value, ValueRef::Timestamp(_) | ValueRef::Date(_))
}

/// Gives an offset to each of an entry's values that is to be an instant.
pub(in crate::session) fn place_in_utc(
    entry: &mut [Argument<'_>],
    instants: &[bool],
) -> Result<()> {
    for (argument, _) in entry.iter_mut().zip(instants).filter(|it| *it.1 && lacks_zone(it.0)) {
        let at = OffsetDateTime::new(argument.value.to_timestamp()?, Offset::UTC);
        let jdbc_type = JdbcType::TimestampWithTimezone;
        *argument = Argument { value: ValueRef::TimestampTz(at), jdbc_type };
    }
    Ok(())
}

/// The arguments, with each of `texts` in the place of its own.
pub(super) fn with_texts<'a>(
    arguments: &[Argument<'a>],
    texts: &'a [Option<String>],
) -> Vec<Argument<'a>> {
    let replaced = |(argument, text): (&Argument<'a>, &'a Option<String>)| Argument {
        value: text.as_deref().map_or(argument.value, ValueRef::Text),
        ..*argument
    };
    arguments.iter().zip(texts).map(replaced).collect()
}

impl Session {
    /// The server cannot be asked about the markers of opaque text. There a timestamp goes as text
    /// with an offset, which the server drops where it wants none.
    #[inline]
    pub(super) fn untyped_instants(
        &mut self,
        part: &Part,
        arguments: &[Argument<'_>],
    ) -> Result<Option<Vec<Option<String>>>> {
        if part.plain().is_some()
            || !arguments.iter().any(lacks_zone)
            || !self.is_in_other_zone()?
        {
            return Ok(None);
        }
        let mut texts = Vec::new();
        for (argument, number) in arguments.iter().zip(1..) {
            texts.push(match argument.value {
                at @ ValueRef::Timestamp(local) if local.year() > 0 => {
                    Some(format!("{}+00", self.storable(at, number)?))
                }
                _ => None,
            });
        }
        Ok(Some(texts))
    }

    /// The arguments with their offsets, if any needs one.
    #[inline]
    pub(super) fn as_instants<'a>(
        &mut self,
        part: &Part,
        arguments: &[Argument<'a>],
    ) -> Result<Option<Vec<Argument<'a>>>> {
        let Some(instants) = self.instant_parameters(part, arguments)? else { return Ok(None) };
        let mut placed = arguments.to_vec();
        place_in_utc(&mut placed, &instants).map(|()| Some(placed))
    }

    /// For each parameter, whether the server takes it for an instant. `None` if that is no matter.
    #[inline]
    pub(in crate::session) fn instant_parameters(
        &mut self,
        part: &Part,
        arguments: &[Argument<'_>],
    ) -> Result<Option<Arc<[bool]>>> {
        match part.plain() {
            Some(part) if self.caches.zone() != Zone::Utc && arguments.iter().any(lacks_zone) => {
                self.find_instant_parameters(part, arguments)
            }
            _ => Ok(None),
        }
    }

    fn is_in_other_zone(&mut self) -> Result<bool> {
        let dialect = self.dialect;
        if self.caches.zone() == Zone::Unknown && dialect.type_lookup().is_some() {
            let is_utc = self.ask(|session| dialect.time_zone(session))? == Some(TimeZone::UTC);
            self.caches.set_zone(match (is_utc, self.transaction.is_open()) {
                (false, _) => Zone::Other,
                (true, true) => Zone::UtcInTransaction,
                (true, false) => Zone::Utc,
            });
        }
        Ok(self.caches.zone() == Zone::Other)
    }

    #[cold]
    fn find_instant_parameters(
        &mut self,
        part: Plain<'_>,
        arguments: &[Argument<'_>],
    ) -> Result<Option<Arc<[bool]>>> {
        let dialect = self.dialect;
        if !self.is_in_other_zone()? {
            return Ok(None);
        }
        if let Some(known) = self.caches.instant_parameters(&part.text) {
            return Ok(Some(known));
        }
        let values: Vec<_> = marked(&part, arguments).collect();
        let cast = |value: &Argument<'_>| match lacks_zone(value) {
            true => Cast::None,
            false => dialect.cast(&part, *value),
        };
        let types = self.marker_types(part, values.iter().map(cast).collect(), &values)?;
        let mut instants = vec![!types.is_empty(); arguments.len()];
        for (marker, found) in part.markers.iter().zip(types.iter()) {
            let jdbc_type = found.as_ref().map(|it| it.underlying().jdbc_type);
            instants[marker.parameter] &= jdbc_type == Some(JdbcType::TimestampWithTimezone);
        }
        let instants = Arc::from(instants);
        self.caches.keep_instant_parameters(&part.text, &instants);
        Ok(Some(instants))
    }
}
