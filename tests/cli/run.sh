#!/usr/bin/env bash
# Scripts on the simulated bench.
# shellcheck source=../support/script.sh
source "$(dirname "$0")/../support/script.sh"

# script STATUS OPTIONS LINE...
script() {
    printf '%s\n' "${@:3}" >script.txt
    # shellcheck disable=SC2086
    expect_status "$1" panelscope run --sim --fast $2 script.txt
}

for example in "$SOURCE_DIR"/examples/*.txt; do expect_status 0 panelscope run --sim --fast --yes "$example"; done
for profile in "$SOURCE_DIR"/panels/B*.ini; do
    expect_status 0 panelscope run --sim="$profile" --fast "$SOURCE_DIR/examples/bring-up.txt"
    expect_text out '(simulated bench)'
done

for pair in slow-vdd:sequence.T1 brown-out:supply.vdd overcurrent:supply.idd overvoltage:supply.vdd corrupt-edid:edid.checksum \
    flaky-i2c:i2c.reliability no-hpd:sequence.T3; do
    script 1 "--sim=B140XTN03.3 --fault ${pair%:*}" 'power on' 'wait 300ms'
    grep -q "^fail  *${pair#*:} " out || fail "$pair: $(<out)"
done
for fault in write-protect write-protect-nack; do
    script 3 "--yes --fault $fault" 'set serial 7' write
    expect_text err 'write-protected'
    grep -q '^fail  *eeprom.write' out || fail "$(<out)"
done
script 0 '--yes --fault blank-eeprom --panel B141EW04-V6' new write read 'expect vendor AUO'

# Mistakes are found by line before anything is powered.
script 2 '--log mistakes.jsonl' 'power on' 'duty 150' '# fine' 'powr off' 'set vendor 1' 'delay T5 1'
for line in 2 4 5 6; do expect_text err "script.txt:$line:"; done
expect_no_text mistakes.jsonl rising
script 2 '--log mistakes.jsonl' check
expect_text err exists

script 1 '--junit result.xml' 'power on' 'note a <b> & c' 'expect sequence.T5 0..100'
expect_text result.xml 'failures="1"'
expect_text result.xml '<failure message="expected sequence.T5 0..100'
expect_status 1 panelscope check --junit result.xml --panel B141EW03-VB panel:B141PW01-V3
expect_text result.xml 'name="timing.hactive"><failure'

script 0 '' 'cycle 200'
expect_text out '200 of 200 cycles run, 0 failed'
grep -qE '^T5 +2(49\.9|50\.0).* 250\.' out || fail "$(<out)"
script 1 '--fault slow-vdd' 'cycle datasheet stop'
expect_text out '1 of 30000 cycles run, 1 failed'
script 0 '--sim=B140XTN03.3' 'power on' 'sweep freq 200 400 100 300ms' 'expect pwm.frequency 599..601'
expect_text out '200 to     400 Hz'
script 2 '--sim=B140XTN03.3' 'power on' 'sweep freq 50 400'
script 0 '--sim=B141EW04-V6:1A' 'power on' 'step 5' 'expect inverter.status pass' scan
expect_text out 'brightness 0x70'
expect_text out '0x2c'

# A repair mends the panel only once it is written.
script 0 '--fault corrupt-edid' repair 'expect edid.header pass' 'expect eeprom.contents fail'
script 3 '--fault hung-i2c' 'power on'
script 0 '' 'delay T5 300' 'delay T5 reset' 'power on' 'expect sequence.T5 249..251'
script 0 '' 'set dtd1.refresh_hz 30' 'expect timing.refresh warn'

panelscope check --panel B141EW04-V6 --template | sed 's/^white,/&210/; s/^black,/&1/' >readings.csv
script 1 '' 'readings readings.csv' 'expect optical.contrast 210..210'
expect_text out 'met: '
expect_no_text out 'NOT MET'

expect_status 2 panelscope </dev/null
expect_text err 'needs a terminal'
expect_text err decode
expect_status 0 panelscope list
expect_text out B141XG09-V5
expect_text out slow-vdd
