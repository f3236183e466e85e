#!/bin/busybox sh
# shellcheck shell=dash
# The init process of the guest that qemu.sh boots. Never run it anywhere else: it writes to I2C buses.
[ $$ = 1 ] || exit 1
/bin/busybox mkdir /busybox
/bin/busybox --install -s /busybox
export PATH=/bin:/busybox HOME=/tmp
mount -t proc proc /proc
mount -t sysfs sysfs /sys
mount -t devtmpfs dev /dev
cd /tmp || exit

finish() {
    echo "guest: $*"
    sleep 1
    echo b >/proc/sysrq-trigger
    sleep 60
}

# expect STATUS TEXT COMMAND...
expect() {
    local status=$1 text=$2
    shift 2
    "$@" >out 2>&1
    [ $? = "$status" ] && { [ -z "$text" ] || grep -qF -- "$text" out; } && echo "ok: $*" | cut -c 1-78 && return
    finish "FAIL: $*: $(cat out)"
}

bus_named() { grep -l "^$1" /sys/bus/i2c/devices/i2c-*/name | sed 's|.*/i2c-||; s|/name||'; }
dumped() { /bin/i2cdump -y -r 0-127 "$1" 0x50 b | sed 1d | cut -c 5-52 | tr -d ' \n'; }
holds() { [ "$(dumped "$1")" = "$(head -c 128 "$2" | xxd -p | tr -d '\n')" ]; }

for module in i2c-dev i2c-smbus i2c-i801 i2c-algo-bit fb_ddc radeonfb; do
    [ ! -f "/modules/$module.ko" ] || insmod "/modules/$module.ko" || { echo "insmod $module failed"; dmesg | tail -n 50; }
done
insmod /modules/i2c-stub.ko chip_addr=0x50
ddc=$(bus_named 'radeonfb dvi') ram=$(bus_named 'SMBus I801') stub=$(bus_named 'SMBus stub')

expect 0 'RAM or system bus' panelscope list
expect 0 '' panelscope read --i2c "$ddc" -o edid.bin
expect 0 '' holds "$ddc" edid.bin
head -c 128 /dev/zero >blank.bin

before=$(dumped "$ram")
expect 3 '--force-bus' panelscope write --i2c "$ram" --yes edid.bin
expect 0 '' test "$(dumped "$ram")" = "$before"

expect 3 'another program' flock "/dev/i2c-$stub" panelscope write --i2c "$stub" --force-bus --yes edid.bin
expect 0 '' panelscope write --i2c "$stub" --force-bus --yes edid.bin
expect 0 '' holds "$stub" edid.bin
expect 0 '' panelscope restore --i2c "$stub" --force-bus --yes
expect 0 '' holds "$stub" blank.bin

# The start of a DDR3 module's SPD.
expect 0 '' i2cset -y "$stub" 0x50 0 0x92 0x11 0x0b i
expect 3 SPD panelscope write --i2c "$stub" --force-bus --yes edid.bin

[ ! -f /modules/regmap-i2c.ko ] || insmod /modules/regmap-i2c.ko
insmod /modules/at24.ko
echo 24c02 0x50 >"/sys/bus/i2c/devices/i2c-$stub/new_device"
expect 3 at24 panelscope write --i2c "$stub" --force-bus --yes edid.bin

printf '%s\n' 'expect identity.panel pass' 'power on' 'expect supply.vdd pass' 'expect sequence.T5 249..251' >script
expect 0 'result: 0 fail' panelscope run --board /dev/ttyS1 script

finish 'all passed'
