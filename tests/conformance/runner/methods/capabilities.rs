//! The scalar answers of `DatabaseMetaData`, made from the library's own table of them.

use odbridge::*;

use crate::runner::classes::exactly;

macro_rules! scalar_answers {
    ($s:ident, $connection:ident;
        boolean { $($(#[$_a:meta])* $flag_key:literal $flag:ident => $_b:expr;)* }
        boolean_for { $($(#[$_c:meta])* $for_key:literal $for:ident($argument:ident: $kind:ty) => $_d:expr;)* }
        integer { $($(#[$_e:meta])* $integer_key:literal $integer:ident: $_f:ty => $_g:expr;)* }
        text { $($(#[$_h:meta])* $text_key:literal $text:ident: $_i:ty => $_j:expr;)* }
    ) => {
        methods! { DatabaseMetaData, m = exactly::<DatabaseMetaData>;
            $($flag() => m.$flag(), odbridge_database_meta_data_get_boolean(m, &Datum::Integer($flag_key), OUT);)*
            $($for($argument: $kind) => m.$for($argument), odbridge_database_meta_data_get_boolean_for(m, &Datum::Integer($for_key), $argument, OUT);)*
            $($integer() => m.$integer(), odbridge_database_meta_data_get_integer(m, &Datum::Integer($integer_key), OUT);)*
            $($text() => m.$text(), odbridge_database_meta_data_get_text(m, &Datum::Integer($text_key), OUT);)*
            supportsConvert(from: JdbcType, to: JdbcType) => m.supports_convert_between(from, to), odbridge_database_meta_data_supports_convert_between(m, from, to, OUT);
            supportsResultSetConcurrency(kind: ResultSetType, mode: Concurrency) => m.supports_result_set_concurrency(kind, mode), odbridge_database_meta_data_supports_result_set_concurrency(m, kind, mode, OUT);
            getConnection() => m.get_connection(), odbridge_database_meta_data_get_connection(m, OUT);
        }
    };
}

include!("../../../../src/jdbc/database_meta_data/table.rs");
