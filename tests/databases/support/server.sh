#!/usr/bin/env bash
# server.sh NAME PASSWORD [PRIMARY_PORT]
#
# Keeps one server for server.rs. It obeys the lines start, stop and kill, and answers each with
# the port. When its input ends, however the test ended, it removes the server. With the folder
# ODBRIDGE_TEST_CERTIFICATES, the server offers TLS with the server.crt and server.key there.
set -euo pipefail
# shellcheck source-path=SCRIPTDIR
source "$(dirname "$0")/../../../scripts/lib/common.sh"
source "$project_root/scripts/lib/packages.sh"
source "$project_root/scripts/lib/servers.sh"

# A server of one test's own keeps the usual authentication.
unset ODBRIDGE_POSTGRESQL_AUTH
engine=$1 password=$2 fixed_port=${3-}
folder=$(mktemp -d -p "$(temporary_root)" odbridge.XXXXXX)
trap 'stop_servers; rm -rf "$folder"' EXIT
chmod 711 "$folder"
home=$folder/$engine

# An acknowledged commit has reached the kernel, so it outlives the server's process.
if [[ $engine == postgresql ]]; then
    ready='ready to accept .*connections' options=(-c synchronous_commit=on)
    declare -A signals=([stop]=INT [kill]=QUIT)
elif [[ $engine == pgbouncer ]]; then
    ready='process up' options=()
else
    ready='ready for connections' options=(--innodb-flush-log-at-trx-commit=2)
    declare -A signals=([stop]=TERM [kill]=KILL)
fi

if [[ $engine == pgbouncer ]]; then
    create_pgbouncer "$home" "$password" "$fixed_port"
    fixed_port=
elif [[ $fixed_port ]]; then
    mkdir -m 700 "$home"
    ((EUID != 0)) || chown nobody "$home"
    (cd "$home" && PGPASSWORD=$password setpriv "${postgresql_account[@]}" \
        "$(find_server_program pg_basebackup)" -h 127.0.0.1 -p "$fixed_port" -U odbridge \
        --pgdata=data --write-recovery-conf --checkpoint=fast --no-sync) </dev/null >&2
    options+=(-h 127.0.0.2)
else
    "create_$engine" "$home" "$password" </dev/null
fi

if [[ ${ODBRIDGE_TEST_CERTIFICATES-} ]]; then
    install -m 600 "$ODBRIDGE_TEST_CERTIFICATES"/server.{crt,key} "$home"
    chown --reference="$home" "$home"/server.{crt,key}
    if [[ $engine == postgresql ]]; then
        options+=(-c ssl=on -c "ssl_cert_file=$home/server.crt" -c "ssl_key_file=$home/server.key")
    else
        options+=("--ssl_cert=$home/server.crt" "--ssl_key=$home/server.key")
    fi
fi

while read -r command; do
    if [[ $command == start ]]; then
        start_server "$engine" "$home" "$ready" "${options[@]}"
        fixed_port=${server_port[$engine]}
    else
        kill -s "${signals[$command]}" "${server_pid[$engine]}"
        wait "${server_pid[$engine]}" 2>/dev/null || true
        unset "server_pid[$engine]"
    fi
    echo "$fixed_port"
done
