#include "panelscope/backlight.h"
#include "panelscope/devices.h"
#include "support/unit.h"

static struct error err;

static void put_bytes(const char *path, const void *bytes, size_t size)
{
    char *directory = xstrdup(scratch_path(path));
    *strrchr(directory, '/') = '\0';
    assert_true(directory_create(directory, &err) && file_replace(scratch_path(path), bytes, size, &err));
    free(directory);
    setenv("PANELSCOPE_SYSROOT", scratch_directory(), 1);
}

static void put(const char *path, const char *text)
{
    put_bytes(path, text, strlen(text));
}

static void expect(const char *path, size_t offset, const char *bytes)
{
    struct strbuf contents = {0};
    assert_true(file_read(scratch_path(path), MIB, &contents, &err));
    assert_memory_equal(contents.data + offset, bytes, strlen(bytes));
    strbuf_free(&contents);
}

UNIT_TEST(a_connector_leads_to_its_bus_and_backlight)
{
    put("sys/class/drm/card0-eDP-1/i2c-4/name", "AUX A\n");
    put("sys/class/drm/card0-eDP-1/panel/max_brightness", "400\n");
    put("sys/class/backlight/panel/max_brightness", "400\n");
    put("sys/class/backlight/panel/brightness", "100\n");
    struct connector connector;
    assert_true(connector_find("edp-1", &connector, &err));
    assert_string_equal(connector.i2c, "/dev/i2c-4");
    struct backlight *backlight = backlight_open(connector.backlight, NULL, &err);
    assert_near(backlight_get(backlight, CONTROL_DUTY), 25, 0);
    assert_true(backlight_set(backlight, CONTROL_DUTY, 50, &err));
    assert_false(backlight_set(backlight, CONTROL_DUTY, 101, &err));
    assert_false(backlight_set(backlight, CONTROL_FREQUENCY, 200, &err));
    expect("sys/class/backlight/panel/brightness", 0, "200\n");
    backlight_close(backlight);
}

UNIT_TEST(system_buses_are_known_by_name_class_or_client)
{
    put("sys/bus/i2c/devices/i2c-1/name", "i915 gmbus panel\n");
    put("sys/bus/i2c/devices/i2c-2/name", "SMBus I801 adapter\n");
    put("sys/bus/i2c/devices/i2c-3/name", "soc\n");
    put("sys/bus/i2c/devices/i2c-3/3-0051/name", "spd5118\n");
    put("sys/devices/pci/class", "0x0c0500\n");
    put("sys/devices/pci/i2c-10/name", "other\n");
    assert_int_equal(symlink("../../../devices/pci/i2c-10", scratch_path("sys/bus/i2c/devices/i2c-10")), 0);
    struct devices devices;
    devices_list(&devices);
    size_t buses = 0;
    for (size_t i = 0; i < devices.count; i++)
        if (devices.items[i].kind == DEVICE_I2C)
            assert_int_equal(devices.items[i].system_bus, buses++ > 0);
    assert_int_equal(buses, 4);
    devices_free(&devices);
}

UNIT_TEST(a_pwm_is_left_alone_until_set_and_keeps_its_duty)
{
    put("sys/class/pwm/pwmchip0/npwm", "2\n");
    put("sys/class/pwm/pwmchip0/export", "none");
    struct backlight *backlight = backlight_open("pwm:0:1", NULL, &err);
    assert_true(isnan(backlight_get(backlight, CONTROL_DUTY)));
    expect("sys/class/pwm/pwmchip0/export", 0, "none");
    put("sys/class/pwm/pwmchip0/pwm1/period", "5000000\n");
    put("sys/class/pwm/pwmchip0/pwm1/duty_cycle", "1000000\n");
    assert_true(backlight_set(backlight, CONTROL_FREQUENCY, 1000, &err));
    expect("sys/class/pwm/pwmchip0/pwm1/duty_cycle", 0, "200000\n");
    backlight_close(backlight);
}

UNIT_TEST(aux_sets_level_mode_and_divider)
{
    const uint8_t dpcd[0x800] = {[0x701] = 0x01, [0x702] = 0x26, [0x724] = 10};
    put_bytes("dev/drm_dp_aux0", dpcd, sizeof dpcd);
    struct backlight *backlight = backlight_open("aux:0", NULL, &err);
    assert_non_null(backlight_lacks(backlight, CONTROL_ENABLE));
    assert_true(backlight_set(backlight, CONTROL_DUTY, 100, &err));
    assert_true(backlight_set(backlight, CONTROL_FREQUENCY, 200, &err));
    expect("dev/drm_dp_aux0", 0x721, "\x0a\x03\xff");
    expect("dev/drm_dp_aux0", 0x728, "\x84"); /* 27 MHz / 1024 / 200 Hz = 132 */
    backlight_close(backlight);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_connector_leads_to_its_bus_and_backlight),
        cmocka_unit_test(system_buses_are_known_by_name_class_or_client),
        cmocka_unit_test(a_pwm_is_left_alone_until_set_and_keeps_its_duty),
        cmocka_unit_test(aux_sets_level_mode_and_divider),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
