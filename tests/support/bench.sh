# shellcheck shell=bash
# shellcheck source=script.sh
source "$(dirname "${BASH_SOURCE[0]}")/script.sh"

# measure COMMAND...: the best of $RUNS, in $MS and $MIB. Its exit status does not matter.
measure() {
    local run start elapsed_us best_us=
    for ((run = 0; run < ${RUNS:-3}; run++)); do
        start=${EPOCHREALTIME/[.,]/}
        /usr/bin/time -q -f %M -o peak "$@" >output 2>errors || :
        elapsed_us=$((${EPOCHREALTIME/[.,]/} - start))
        [[ -n $best_us ]] && ((best_us <= elapsed_us)) || best_us=$elapsed_us
    done
    # shellcheck disable=SC2034
    MS=$((best_us / 1000)) MIB=$(gawk '{ printf "%.1f", $1 / 1024 }' peak)
}

ratio() { gawk "BEGIN { printf \"%.2f\", $1 / $2 }"; }
