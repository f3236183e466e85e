#!/usr/bin/env bash
# A bring-up in the real console, by its keys.
# shellcheck source=../support/console.sh
source "$(dirname "$0")/../support/console.sh"

start_console 120 36 --log session.jsonl
for text in 'B141EW04-V6 (0A)' 'simulated bench' '1 EDID' '2 Power' '3 Backlight' '4 Checks' '[e4 1b]' '0 fail  1 warn'; do wait_for "$text"; done

# Edit, undo and redo.
press Enter
type_text 71.1
press Enter
for text in '[c6 1b]' 'was 71.40 MHz' '2 bytes not written' '0 fail  2 warn'; do wait_for "$text"; done
press u
wait_for '[e4 1b]'
wait_for '0 fail  1 warn'
press U
wait_for '[c6 1b]'
press Enter
type_text '900 MHz'
press Enter
wait_for 'to 655.35 MHz'

# A failed check leads to its field; a byte names its own.
type_command 'set dtd1.htotal 3000'
wait_for '2 fail'
press 1 /
type_text gamma
press Enter
wait_for '0x17 gamma 2.20'
press x 6 4
wait_match '1e 13.64'
press_escape
press u u 4 Enter
wait_for '[1 EDID]'
wait_match '0x3[9a].* dtd1.h(total|blank)'
press u
wait_for '0 fail  2 warn'

press a Enter
wait_for 'added dtd3'
wait_match '0x84.* dtd3 '
press u /
type_text 'pixel clock'
press Enter

press w
wait_for 'Write 2 pages'
wait_for '71.40 MHz -> 71.10 MHz'
press y
wait_for 'wrote 2 pages and verified'
wait_gone 'not written'

# Power, and a delay outside the datasheet.
press p
wait_for 'panel on: 3.3'
wait_match '✓ T5 .* 250\.[01] +min 200'
press p
wait_for 'panel off'
press 2 Down Down Down Down Enter
type_text 120
press Enter
wait_for "below the datasheet's minimum"
press y p
wait_match '✗ T5 .* 120\.[01] +min 200'
wait_for 'panel on'
press + + + Right
wait_for 'a column'

# The sliders, by key, by value and by mouse.
press 3 Right Right '>'
wait_for 'measured 62.0 %'
press Down Enter
type_text '1.2 kHz'
press Enter
wait_for 'measured 1200 Hz'
read -r row column < <(position_of Duty)
click "$row" $((column + 12))
mouse 0 "$row" $((column + 20))
mouse 32 "$row" 119
wait_for 'measured 100.0 %'
press b
wait_match 'Enable +○ off'

# Completion, history and help.
type_text ':du'
press Tab
type_text 25
press Enter
wait_match ' 25 %'
press : Up
wait_for ':duty 25'
press_escape
press '?'
wait_for 'Everywhere'
press_escape

terminal resize-window -x 80 -y 24
wait_gone 'H blanking'
for pane in '1:Pixel clock' '2:VDD to video' 3:Frequency '4:T5 video to backlight' '5:duty 25' 6:luminance 7:V_EDID; do
    press "${pane%%:*}"
    wait_for "${pane#*:}"
done
press 6 Enter 2 1 0 Enter Enter 2 2 0 Enter
wait_match 'point 1 +210 '
wait_match 'point 2 +220 '
terminal resize-window -x 160 -y 48
wait_for 'H blanking'
press 4 z
wait_gone 'Self-test'

type_command 'set serial 9'
press q
wait_for 'unsaved edits'
press n
wait_gone 'unsaved edits'
press q y
expect_exit 0
expect_equal "$(jq -r 'select(.type == "phase").phase' session.jsonl | tail -n 1)" off
