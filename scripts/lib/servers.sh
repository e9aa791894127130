# shellcheck shell=bash
# Private servers on the loopback interface. Each has a database and an administrator, both named
# odbridge, except that Virtuoso's administrator is dba. They trade durability for speed.

declare -A server_pid=() server_port=()

# PostgreSQL refuses to run as root.
postgresql_account=()
if ((EUID == 0)); then
    postgresql_account=(--reuid="$(id -u nobody)" --regid="$(id -g nobody)" --clear-groups)
fi

# TMPDIR, unless it is closed to PostgreSQL's account or has a name that MariaDB's installer
# would split.
temporary_root() {
    if [[ ${TMPDIR-} =~ ^/[[:alnum:]/._-]*$ ]] &&
        setpriv "${postgresql_account[@]}" test -x "$TMPDIR"; then
        echo "$TMPDIR"
    else
        echo /tmp
    fi
}

fail_with_log() {
    tail -n 30 "$2" >&2
    die "$1"
}

# create_postgresql FOLDER PASSWORD
create_postgresql() (
    mkdir -m 700 "$1"
    cd "$1" || exit
    echo "$2" >password
    ((EUID != 0)) || chown -R nobody .
    {
        setpriv "${postgresql_account[@]}" "$(find_server_program initdb)" --pgdata="$1/data" \
            --username=odbridge --pwfile=password --auth="${ODBRIDGE_POSTGRESQL_AUTH:-scram-sha-256}" \
            --encoding=UTF8 --locale=C.UTF-8 --no-sync &&
            setpriv "${postgresql_account[@]}" "$(find_server_program postgres)" --single \
                -D "$1/data" -F -c exit_on_error=on postgres <<<'CREATE DATABASE odbridge'
    } >log 2>&1 || fail_with_log "PostgreSQL's files could not be created" log
)

# create_mariadb FOLDER PASSWORD
create_mariadb() (
    mkdir -m 700 "$1" "$1/tmp"
    cd "$1" || exit
    cat >init.sql <<SQL
DELETE FROM mysql.global_priv WHERE User = '' OR (User = 'root' AND Host <> 'localhost');
FLUSH PRIVILEGES;
CREATE DATABASE IF NOT EXISTS odbridge;
CREATE DATABASE IF NOT EXISTS test;
CREATE OR REPLACE USER odbridge@'%' IDENTIFIED BY '$2';
GRANT ALL ON *.* TO odbridge@'%' WITH GRANT OPTION;
SQL
    mariadb-install-db --no-defaults --datadir="$1/data" --tmpdir="$1/tmp" --skip-test-db \
        --skip-name-resolve --innodb-log-file-size=32M >log 2>&1 ||
        fail_with_log "MariaDB's files could not be created" log
)

# write_virtuoso_settings FOLDER PORT
write_virtuoso_settings() {
    printf '%s\n' '[Database]' DatabaseFile=data ErrorLogFile=errors '[Parameters]' \
        "ServerPort=127.0.0.1:$2" DisableUnixSocket=1 LiteMode=1 CaseMode=2 AllowOSCalls=0 \
        MaxClientConnections=100 NumberOfBuffers=8000 SchedulerInterval=0 ThreadsPerQuery=1 \
        >"$1/virtuoso.ini"
}

# create_virtuoso FOLDER PASSWORD
create_virtuoso() (
    mkdir -m 700 "$1"
    cd "$1" || exit
    write_virtuoso_settings "$1" 0
    virtuoso-t +foreground +pwdold dba +pwddba "$2" >log 2>&1 ||
        fail_with_log "Virtuoso's files could not be created" log
)

# create_pgbouncer FOLDER PASSWORD SERVER_PORT
create_pgbouncer() {
    mkdir -m 700 "$1"
    echo "\"odbridge\" \"$2\"" >"$1/users"
    printf '%s\n' '[databases]' "* = host=127.0.0.1 port=$3" '[pgbouncer]' \
        listen_addr=127.0.0.1 unix_socket_dir= auth_type=scram-sha-256 "auth_file=$1/users" \
        pool_mode=transaction default_pool_size=2 >"$1/settings"
    ((EUID != 0)) || chown -R nobody "$1"
}

# A server has a session of its own, so that Ctrl-C in the command does not reach it, and a
# parent-death signal, so that it stops even when this script is killed outright.
exec_postgresql() {
    exec setsid setpriv "${postgresql_account[@]}" --pdeathsig QUIT \
        "$(find_server_program postgres)" -D "$1/data" -h 127.0.0.1 -p "$2" -k '' \
        -c max_connections=300 -c max_prepared_transactions=100 -c shared_buffers=64MB \
        -c fsync=off -c synchronous_commit=off -c full_page_writes=off -c timezone=UTC "${@:3}"
}

exec_pgbouncer() {
    echo "listen_port=$2" >>"$1/settings"
    exec setsid setpriv "${postgresql_account[@]}" --pdeathsig KILL \
        "$(find_server_program pgbouncer)" "$1/settings"
}

exec_mariadb() {
    exec setsid setpriv --pdeathsig KILL "$(find_server_program mariadbd)" --no-defaults \
        --user="$(id -un)" --datadir="$1/data" --tmpdir="$1/tmp" --init-file="$1/init.sql" \
        --bind-address=127.0.0.1 --port="$2" --socket=mariadb.sock --skip-name-resolve \
        --character-set-server=utf8mb4 --collation-server=utf8mb4_general_ci \
        --max-connections=300 --max-connect-errors=1000000 --max-allowed-packet=256M \
        --innodb-log-file-size=32M --innodb-flush-log-at-trx-commit=0 --innodb-doublewrite=0 \
        "${@:3}"
}

exec_virtuoso() {
    write_virtuoso_settings "$1" "$2"
    exec setsid setpriv --pdeathsig KILL virtuoso-t +foreground
}

# start_server NAME FOLDER READY_MESSAGE [OPTION]...
# Only binding a port proves it free, so a server that finds its port taken tries another,
# unless fixed_port is set.
start_server() {
    local name=$1 log=$2/log deadline=$((SECONDS + 120))
    while ((SECONDS < deadline)); do
        # Below the range that the kernel hands to outgoing connections.
        server_port[$name]=${fixed_port:-$((20000 + RANDOM % 12000))}
        : >"$log"
        (cd "$2" && "exec_$name" "$2" "${server_port[$name]}" "${@:4}") </dev/null >>"$log" 2>&1 &
        server_pid[$name]=$!
        while kill -0 "${server_pid[$name]}" 2>/dev/null; do
            grep -q "$3" "$log" && return
            ((SECONDS < deadline)) || break 2
            sleep 0.1
        done
        unset "server_pid[$name]"
        grep -qE 'Address already in use|Failed to start listening|port may be in use' "$log" || break
    done
    fail_with_log "$name did not start" "$log"
}

# start_servers FOLDER PASSWORD
start_servers() {
    create_postgresql "$1/postgresql" "$2"
    create_mariadb "$1/mariadb" "$2"
    create_virtuoso "$1/virtuoso" "$2"
    start_server postgresql "$1/postgresql" 'ready to accept connections'
    start_server mariadb "$1/mariadb" 'ready for connections'
    start_server virtuoso "$1/virtuoso" 'Server online'
}

# The data is thrown away, so no server needs a clean shutdown. PostgreSQL gets a signal
# that it can catch, to end its children and release its shared memory.
stop_servers() {
    local name
    local -A signal=([postgresql]=QUIT)
    for name in "${!server_pid[@]}"; do
        kill -s "${signal[$name]-KILL}" "${server_pid[$name]}" || true
        wait "${server_pid[$name]}" || true
    done 2>/dev/null
}
