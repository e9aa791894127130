//! `rust_decimal`'s number, which has 96 bits of digits and at most 28 after the point.

use bigdecimal::ToPrimitive;
use rust_decimal::Decimal;

use crate::error::Result;
use crate::types::{BigDecimal, FromSql, JdbcType, SqlArgument, ToSql, ValueRef};

impl ToSql for Decimal {
    fn to_sql(&self) -> Result<SqlArgument<'_>> {
        let number = BigDecimal::new(self.mantissa().into(), self.scale().into());
        Ok(SqlArgument::owned(number.into(), JdbcType::Decimal))
    }
}

/// The scale is kept if it fits. Otherwise only zeros are dropped.
impl FromSql<'_> for Decimal {
    fn from_sql(value: ValueRef<'_>) -> Result<Self> {
        let number = value.to_decimal()?;
        fitted(&number)
            .or_else(|| fitted(&number.normalized()))
            .ok_or_else(|| value.inexact("rust_decimal::Decimal"))
    }
}

fn fitted(number: &BigDecimal) -> Option<Decimal> {
    let scaled = number.with_scale(number.fractional_digit_count().max(0));
    let (digits, scale) = scaled.into_bigint_and_scale();
    Decimal::try_from_i128_with_scale(digits.to_i128()?, scale.try_into().ok()?).ok()
}
