# shellcheck shell=bash
# A private unixODBC configuration, so that nothing on the system is read or changed.

use_private_odbc_configuration() {
    mkdir -p "$1"
    : >"$1/odbcinst.ini"
    : >"$1/odbc.ini"
    : >"$1/user.ini"
    export ODBCSYSINI=$1 ODBCINI=$1/user.ini
    unset ODBCINSTINI
}

# add_odbc_driver NAME LIBRARY [KEY=VALUE]...
add_odbc_driver() {
    local library
    library=$(find_odbc_driver "$2") || die "the ODBC driver $2 was not found"
    printf '%s\n' "[$1]" "Driver=$library" "${@:3}" "" >>"$ODBCSYSINI/odbcinst.ini"
}

# add_odbc_data_source NAME [KEY=VALUE]...
add_odbc_data_source() {
    printf '%s\n' "[$1]" "${@:2}" "" >>"$ODBCSYSINI/odbc.ini"
}
