//! The server's SQLSTATEs, for nearly all of which the driver gives HY000.

use crate::dialect::Database;
use crate::error::{Result, SqlError, state};

/// The driver's message for any error that follows a result.
const LOST_MESSAGE: &str = "unhandled error from mysql_next_result()";
/// What `SIGNAL` gives unless it names a number.
const SIGNALLED: [i32; 2] = [1643, 1644];

pub(super) fn classify(error: SqlError) -> SqlError {
    match server_state(error.vendor_code()) {
        Some(sql_state) if error.sql_state() == state::GENERAL => error.with_sql_state(sql_state),
        _ => error,
    }
}

/// Only the server knows a signal's SQLSTATE, and a message that the driver lost. Other errors
/// cost no question.
pub(super) fn complete(
    database: &mut dyn Database,
    error: SqlError,
    last_error: fn(&mut dyn Database) -> Result<SqlError>,
) -> SqlError {
    // The numbers from here on are left to programs.
    const FIRST_CUSTOM: i32 = 10_000;
    let code = error.vendor_code();
    let is_signal = SIGNALLED.contains(&code) || code >= FIRST_CUSTOM || (1..1000).contains(&code);
    if !(is_signal && error.sql_state() == state::GENERAL || error.message() == LOST_MESSAGE) {
        return error;
    }
    match last_error(database) {
        Ok(found) if found.vendor_code() != code => error,
        // The bridge may know a better SQLSTATE than the server.
        Ok(found) if error.sql_state() != state::GENERAL => found.with_sql_state(error.sql_state()),
        Ok(found) => found,
        Err(unanswered) => error.with_next(unanswered),
    }
}

/// For the numbers that MySQL and MariaDB share, and MySQL's up to 4000.
#[rustfmt::skip]
fn server_state(code: i32) -> Option<&'static str> {
    Some(match code {
        1329 => "02000",
        1040 | 1251 => "08004",
        1042 | 1043 | 1047 | 1053 | 1080 | 1081 | 1152..=1161 | 1184 | 1189 | 1190 | 1218
        | 3068 => "08S01",
        1312 | 1314 | 1335 | 1336 | 1415 | 1845 | 1846 => "0A000",
        1645 => "0K000",
        3004 => "0Z002",
        1339 => "20000",
        1222 | 1241 | 1242 => "21000",
        1058 | 1136 => "21S01",
        1406 | 3907 => "22001",
        1264 | 1416 | 1690 | 3155 | 3669 | 3706 | 3752 | 3904 => "22003",
        1138 | 1263 => "22004",
        1292 | 1366 | 1367 => "22007",
        1441 => "22008",
        1365 => "22012",
        3156 | 3903 => "22018",
        3020 => "2201E",
        3037 | 3558..=3564 | 3727 => "22023",
        3140 | 3141 | 3144..=3147 | 3150 | 3151 | 3157 | 3158 | 3853 => "22032",
        3967 => "22034",
        3665 | 3966 => "22035",
        3666 => "2203F",
        1022 | 1048 | 1052 | 1062 | 1169 | 1216 | 1217 | 1451 | 1452 | 1557 | 1586 | 1761 | 1762
        | 1859 | 3673 => "23000",
        1325 | 1326 => "24000",
        1179 | 1207 => "25000",
        1568 => "25001",
        1792 => "25006",
        1045 | 1698 | 1873 => "28000",
        1303 => "2F003",
        1321 => "2F005",
        1758 => "35000",
        1046 => "3D000",
        3101 => "40000",
        1213 => "40001",
        1044 | 1049 | 1055..=1057 | 1059 | 1061 | 1063..=1075 | 1083 | 1084 | 1090 | 1091
        | 1101..=1104 | 1106 | 1107 | 1110 | 1112 | 1113 | 1115 | 1118 | 1120 | 1121 | 1131..=1133
        | 1139..=1145 | 1147..=1149 | 1162..=1164 | 1166 | 1167 | 1170..=1173 | 1176..=1178 | 1203
        | 1211 | 1226 | 1227 | 1230..=1232 | 1234 | 1235 | 1239 | 1248 | 1250 | 1252 | 1253 | 1280
        | 1281 | 1286 | 1304 | 1305 | 1308..=1310 | 1313 | 1315 | 1316 | 1318..=1320 | 1322..=1324
        | 1327 | 1330..=1333 | 1337 | 1338 | 1370 | 1403 | 1407 | 1410 | 1413 | 1414 | 1425..=1427
        | 1437 | 1439 | 1453 | 1458 | 1460 | 1461 | 1463 | 1582..=1584 | 1630 | 1641 | 1687 | 1701
        | 3057 | 3061 | 3119 | 3131 | 3143 | 3148 | 3149 | 3152..=3154 | 3165 | 3202 | 3630 | 3667
        | 3670 | 3753 | 3948 | 3999 => "42000",
        1050 => "42S01",
        1051 | 1109 | 1146 => "42S02",
        1082 => "42S12",
        1060 => "42S21",
        1054 | 1247 => "42S22",
        1317 => "70100",
        1037 | 1038 => "HY001",
        1402 => "XA100",
        1614 => "XA102",
        1613 => "XA106",
        1401 => "XAE03",
        1397 => "XAE04",
        1398 => "XAE05",
        1399 => "XAE07",
        1440 => "XAE08",
        1400 => "XAE09",
        _ => return None,
    })
}
