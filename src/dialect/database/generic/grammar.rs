//! SQL for an unknown database: the escapes are checked, and left for the driver in ODBC's form.

use crate::sql::{Argument, Blocks, Function, Grammar, Lexis, Target, Temporal, Units};

pub(crate) struct GenericGrammar(pub Lexis);

impl Grammar for GenericGrammar {
    fn lexis(&self) -> Lexis {
        self.0
    }

    fn blocks(&self) -> Blocks {
        Blocks::Unknown
    }

    fn function(&self, function: Function, arguments: &[Argument]) -> Option<String> {
        let call = match function {
            Function::Length(Units::Octets) => "OCTET_LENGTH({fn RTRIM($1)})".to_owned(),
            Function::Position(Units::Characters) => "LOCATE($1, $2)".to_owned(),
            Function::Substring(Units::Characters) if arguments.len() == 2 => {
                "SUBSTRING($1, $2, {fn LENGTH({fn CONCAT($1, '.')})})".to_owned()
            }
            Function::Round | Function::Truncate if arguments.len() == 1 => {
                format!("{}($1, 0)", function.name()?)
            }
            Function::TimestampAdd(unit) => {
                format!("TIMESTAMPADD(SQL_TSI_{}, $1, $2)", unit.name())
            }
            Function::TimestampDiff(unit) => {
                format!("TIMESTAMPDIFF(SQL_TSI_{}, $1, $2)", unit.name())
            }
            // psqlODBC 13.02 does not convert a bare literal.
            Function::Convert(target) => format!("CONVERT(($1), SQL_{})", type_name(target)?),
            _ => {
                let places: Vec<_> = (1..=arguments.len()).map(|n| format!("${n}")).collect();
                format!("{}({})", function.name()?, places.join(", "))
            }
        };
        Some(format!("{{fn {call}}}"))
    }

    fn temporal_literal(&self, kind: Temporal, value: &str) -> String {
        let keyword = match kind {
            Temporal::Date => "d",
            Temporal::Time => "t",
            Temporal::Timestamp => "ts",
        };
        format!("{{{keyword} '{value}'}}")
    }

    /// ODBC has no such escape. This is standard SQL, and some databases insist on the `OFFSET`.
    fn limit(&self, has_offset: bool) -> &'static str {
        if has_offset {
            "OFFSET $2 ROWS FETCH NEXT $1 ROWS ONLY"
        } else {
            "OFFSET 0 ROWS FETCH NEXT $1 ROWS ONLY"
        }
    }

    fn keeps_escapes(&self) -> bool {
        true
    }
}

pub(super) fn type_name(target: Target) -> Option<&'static str> {
    match target {
        Target::Boolean => Some("BIT"),
        Target::Date => Some("DATE"),
        Target::Time => Some("TIME"),
        Target::Timestamp => Some("TIMESTAMP"),
        Target::Integer(name)
        | Target::Decimal(name)
        | Target::Double(name)
        | Target::Text(name)
        | Target::Binary(name) => Some(name),
        Target::Other(name) => (name == "GUID").then_some(name),
    }
}
