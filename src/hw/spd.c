/* Recognises a RAM module's SPD, which answers at the same address as an EDID (JEDEC 21-C 4.1.2, JESD400-5). */
#include "hw/eeprom_access.h"

enum { SPD_SIZE, SPD_REVISION, SPD_TYPE };
enum { TYPE_DDR3 = 0x0b, TYPE_LAST = 0x15 };

/* Up to DDR2: 128 bytes used of 2^8, or byte 63 as the sum of those before it. */
static bool has_early_layout(const uint8_t *block)
{
    unsigned sum = 0;
    for (size_t i = 0; i < 63; i++)
        sum += block[i];
    return (block[0] == 0x80 && block[1] == 0x08) || (uint8_t)sum == block[63];
}

/* From DDR3: bits 6:4 of the first byte give the size of the part, and the revision is 0.x to 2.x. */
static bool has_late_layout(const uint8_t *block)
{
    unsigned size_code = block[SPD_SIZE] >> 4 & 7;
    return size_code >= 1 && size_code <= 4 && block[SPD_REVISION] < 0x30;
}

/* A DDR5 hub shows its registers, which start with its device type: 5118 or 5108. */
static bool is_ddr5_hub(const uint8_t *block)
{
    return block[0] == 0x51 && (block[1] == 0x18 || block[1] == 0x08);
}

/* DDR4 left on its second page: 64 reserved bytes, then the maker, and a part number in ASCII from byte 329. */
static bool is_ddr4_second_page(const uint8_t *block)
{
    for (size_t i = 0; i < 64; i++)
        if (block[i] != 0)
            return false;
    for (size_t i = 329 - 256; i < 337 - 256; i++)
        if (block[i] < ' ' || block[i] > '~')
            return false;
    return block[65] != 0;
}

bool spd_recognise(const uint8_t *block, bool system_bus)
{
    if (eeprom_resembles_edid(block))
        return false;
    if (is_ddr5_hub(block) || is_ddr4_second_page(block))
        return true;
    if (block[SPD_TYPE] == 0 || block[SPD_TYPE] > TYPE_LAST)
        return false;
    return system_bus || (block[SPD_TYPE] < TYPE_DDR3 ? has_early_layout(block) : has_late_layout(block));
}
