#include "support/model_bus.h"
#include "support/unit.h"

static struct model_bus model;
static struct edid old, wanted;
static struct flash_plan plan;
static struct error err;
static struct strbuf backup;

/* Backups are synced, which would make thousands of them slow. */
int fsync(int fd)
{
    return fd < 0 ? -1 : 0;
}

static void attach(size_t old_blocks, size_t new_blocks)
{
    setenv("XDG_STATE_HOME", scratch_path("state"), 1);
    nftw(scratch_path("state"), remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    make_image(&old, old_blocks, 1);
    make_image(&wanted, new_blocks, 2);
    model_bus_init(&model, &old);
}

static enum flash_result commit(bool prepared, long cut_at)
{
    model.bytes = 0;
    model.cut_at = cut_at;
    enum flash_result result = prepared ? flash_commit(&model.bus, &plan, NULL, &backup, &err) : FLASH_FAILED;
    model.cut_at = 0;
    return result;
}

static enum flash_result write_wanted(long cut_at)
{
    return commit(flash_prepare(&model.bus, &wanted, false, &plan, &err), cut_at);
}

static enum flash_result restore(long cut_at)
{
    strbuf_truncate(&backup, 0);
    return commit(flash_prepare_restore(&model.bus, &backup, false, &plan, &err), cut_at);
}

#define assert_holds(edid) assert_memory_equal(model.part.memory, (edid).bytes, (edid).size)

UNIT_TEST(a_write_cut_at_any_byte_is_undone)
{
    /* Blocks before, blocks after, and the size of the part. */
    static const size_t cases[][3] = {{1, 1, 256}, {1, 2, 128}, {3, 3, 512}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        for (long cut = 1, used = 1; cut <= used; cut++) {
            attach(cases[i][0], cases[i][1]);
            model.part.size = cases[i][2];
            model.part.write_cycle_ns = 150 * NS_PER_US;
            write_wanted(cut);
            used = model.bytes + (model.bytes >= cut);
            if (model.part.write_cycles > 0)
                assert_int_equal(restore(0), FLASH_VERIFIED);
            assert_holds(old);
        }
    }
}

UNIT_TEST(further_failures_do_not_lose_the_original)
{
    for (long cut = 150; cut < 600; cut += 3) {
        attach(1, 1);
        model.part.write_cycle_ns = 150 * NS_PER_US;
        write_wanted(250);
        make_image(&wanted, 2, 3);
        write_wanted(cut + 200);
        restore(cut);
        assert_int_equal(restore(0), FLASH_VERIFIED);
        assert_holds(old);
        assert_int_equal(model.part.memory[200], 0xff);
    }
}

UNIT_TEST(restore_undoes_the_last_write_even_if_interrupted)
{
    attach(1, 1);
    assert_int_equal(write_wanted(0), FLASH_VERIFIED);
    old = wanted;
    make_image(&wanted, 1, 3);
    assert_int_equal(write_wanted(0), FLASH_VERIFIED);
    assert_int_equal(restore(400), FLASH_FAILED);
    assert_int_equal(restore(0), FLASH_VERIFIED);
    assert_holds(old);
}

UNIT_TEST(restore_takes_no_backup_from_elsewhere)
{
    attach(1, 1);
    write_wanted(400);
    model.bus.simulated = true;
    assert_int_equal(restore(0), FLASH_FAILED);
    model.bus.simulated = false;
    model.bus.name[0] = 'x';
    assert_int_equal(restore(0), FLASH_FAILED);
    make_image(&old, 1, 9);
    model_bus_init(&model, &old);
    assert_int_equal(restore(0), FLASH_FAILED);
    assert_contains(err.message, "no backup");
}

UNIT_TEST(a_blank_part_is_written_and_restored)
{
    attach(1, 2);
    memset(old.bytes, 0xff, old.size = 256);
    model_bus_init(&model, &old);
    model.part.page_bytes = 16;
    assert_int_equal(write_wanted(0), FLASH_VERIFIED);
    assert_holds(wanted);
    assert_int_equal(restore(0), FLASH_VERIFIED);
    assert_holds(old);
}

UNIT_TEST(a_large_image_never_wraps)
{
    for (int kind = 0; kind < 3; kind++) {
        attach(1, kind ? 3 : 2);
        model.part.size = kind ? 256 : 128;
        model.part.segment_pointer = kind == 2 ? EEPROM_SEGMENT_IGNORED : EEPROM_SEGMENT_ABSENT;
        assert_int_equal(write_wanted(0), FLASH_FAILED);
        assert_contains(err.message, "too large");
        assert_holds(old);
    }
}

UNIT_TEST(both_kinds_of_protection_are_named)
{
    attach(1, 1);
    model.part.protection = EEPROM_DISCARDS_DATA;
    assert_int_equal(write_wanted(0), FLASH_PROTECTED);
    assert_contains(err.message, "discards");
    model.part.protection = EEPROM_REFUSES_DATA;
    assert_int_equal(write_wanted(0), FLASH_PROTECTED);
    assert_contains(err.message, "refuses");
}

UNIT_TEST(ram_is_refused)
{
    /* SDR, DDR2, DDR3, DDR4, DDR5 and a DDR5 hub. */
    static const uint8_t starts[][3] = {{0x80, 0x08, 0x04}, {0x80, 0x08, 0x08}, {0x92, 0x11, 0x0b},
                                        {0x23, 0x11, 0x0c}, {0x30, 0x10, 0x12}, {0x51, 0x18, 0x00}};
    attach(1, 3);
    model.bus.system_bus = true;
    assert_int_equal(write_wanted(0), FLASH_FAILED);
    assert_int_equal(i2c_transfer(&model.bus, &(struct i2c_transfer){.address = 0x36}), I2C_UNSUPPORTED);
    assert_int_equal(i2c_transfer(&model.bus, &(struct i2c_transfer){.address = 0x50, .segment = 1}), I2C_UNSUPPORTED);
    assert_int_equal(model.bytes, 0);
    model.bus.system_bus = false;
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        memcpy(model.part.memory, starts[i], 3);
        assert_false(flash_prepare(&model.bus, &wanted, true, &plan, &err));
        assert_contains(err.message, "SPD");
    }
}

static bool stop_after_two(void *context, uint64_t done, uint64_t total)
{
    (void)context, (void)total;
    return done < 2;
}

UNIT_TEST(a_write_needs_a_backup_and_stops_when_told)
{
    attach(1, 1);
    assert_true(flash_prepare(&model.bus, &wanted, false, &plan, &err));
    setenv("XDG_STATE_HOME", "/dev/null", 1);
    assert_int_equal(commit(true, 0), FLASH_FAILED);
    assert_int_equal(model.part.write_cycles, 0);
    attach(1, 1);
    assert_int_equal(flash_commit(&model.bus, &plan, &(struct progress){stop_after_two, NULL}, &backup, &err),
                     FLASH_FAILED);
    assert_int_equal(model.part.write_cycles, 2);
}

UNIT_TEST(noise_is_reported_and_kept_out_of_the_backup)
{
    attach(1, 1);
    model.noise_every = 113;
    struct eeprom_soak soak;
    eeprom_soak(&model.bus, 10, NULL, &soak);
    assert_true(soak.mismatches > 0 && soak.retries > 0);
    assert_int_equal(write_wanted(0), FLASH_VERIFIED);
    assert_true(backup_load(backup.data, &wanted, &err));
    assert_true(edid_equal(&wanted, &old));
}

UNIT_TEST(reading_follows_the_segment_pointer)
{
    attach(4, 1);
    struct eeprom_reading reading;
    assert_true(eeprom_read(&model.bus, &wanted, &reading, &err) && edid_equal(&wanted, &old));
    model.part.segment_pointer = EEPROM_SEGMENT_IGNORED;
    assert_true(eeprom_read(&model.bus, &wanted, &reading, &err) && reading.segment_ignored);
    assert_int_equal(wanted.size, 256);
}

UNIT_TEST(a_version_1_backup_loads_unless_damaged)
{
    const char *path = source_path("tests/data/backups/version-1.txt");
    assert_true(backup_load(path, &old, &err));
    assert_int_equal(old.bytes[100], 100);
    struct strbuf text = {0};
    assert_true(file_read(path, MIB, &text, &err));
    *strstr(text.data, "64 65") = '7';
    assert_true(file_replace(scratch_path("damaged"), text.data, text.length, &err));
    assert_false(backup_load(scratch_path("damaged"), &old, &err));
    assert_contains(err.message, "checksum");
    strbuf_free(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_write_cut_at_any_byte_is_undone),
        cmocka_unit_test(further_failures_do_not_lose_the_original),
        cmocka_unit_test(restore_undoes_the_last_write_even_if_interrupted),
        cmocka_unit_test(restore_takes_no_backup_from_elsewhere),
        cmocka_unit_test(a_blank_part_is_written_and_restored),
        cmocka_unit_test(a_large_image_never_wraps),
        cmocka_unit_test(both_kinds_of_protection_are_named),
        cmocka_unit_test(ram_is_refused),
        cmocka_unit_test(a_write_needs_a_backup_and_stops_when_told),
        cmocka_unit_test(noise_is_reported_and_kept_out_of_the_backup),
        cmocka_unit_test(reading_follows_the_segment_pointer),
        cmocka_unit_test(a_version_1_backup_loads_unless_damaged),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
