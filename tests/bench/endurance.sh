#!/usr/bin/env bash
# A long cycle test and an idle day, on the simulator's fast clock.
# shellcheck source=../support/bench.sh
source "$(dirname "$0")/../support/bench.sh"
RUNS=1

for count in 300 30000; do
    echo "cycle $count" >script.txt
    measure panelscope run --sim --fast --log "$count.jsonl" script.txt
    expect_text output "$count of $count cycles run, 0 failed"
    echo "$count cycles: $MS ms, $MIB MiB"
done

printf 'power on\nwait 24h\n' >script.txt
measure panelscope run --sim --fast --log day.jsonl script.txt
echo "a day powered and idle: a log of $(ratio "$(stat -c %s day.jsonl)" 1000000) MB (goal 10)"
