#!/usr/bin/env bash
# decode and check beside edid-decode.
# shellcheck source=../support/bench.sh
source "$(dirname "$0")/../support/bench.sh"
source "$SOURCE_DIR/tests/support/corpus.sh"
[[ -d $SHARED/edid ]] || { echo 'skipped: no ../shared' && exit; }
unpack_corpus dumps
printf '%s\n' dumps/* >all
head -n 1000 all >some

RUNS=2 measure xargs -a all -n 1 edid-decode
theirs=$MS
echo "edid-decode, once for each of $(wc -l <all) files: $MS ms"
for command in decode 'decode --json' check 'check --json'; do
    # shellcheck disable=SC2086
    measure panelscope $command dumps/*
    echo "$command, in one call: $MS ms, $(ratio $theirs "$MS") times faster (goal 20)"
done

measure xargs -a some -n 1 edid-decode
theirs=$MS
for command in decode check; do
    measure xargs -a some -n 1 panelscope $command
    echo "$command of one file: $(ratio "$MS" 1000) ms, beside edid-decode's $(ratio $theirs 1000) ms"
done

panelscope export --format bin panel:B141EW04-V6:0A -o known.bin
sed 's/.*/known.bin/' some >known
measure xargs -a known -n 1 edid-decode
theirs=$MS
measure xargs -a known -n 1 panelscope check
echo "check of one file against its datasheet: $(ratio "$MS" 1000) ms, beside edid-decode's $(ratio $theirs 1000) ms"
