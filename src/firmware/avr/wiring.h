/* The reference board: an Arduino Uno or Nano at 16 MHz, wired as in panelscope-board(7). */
#ifndef FIRMWARE_AVR_WIRING_H
#define FIRMWARE_AVR_WIRING_H

/* Calibration: what one count of the converter stands for, with its 4.096 V reference. Override with
 * make flash CALIBRATION='-DVDD_UV_PER_COUNT=8021'. */
#ifndef VDD_UV_PER_COUNT
#define VDD_UV_PER_COUNT 8000 /* 10k over 10k */
#endif
#ifndef VLED_UV_PER_COUNT
#define VLED_UV_PER_COUNT 28000 /* 12k over 2k */
#endif
#ifndef IDD_UA_PER_COUNT
#define IDD_UA_PER_COUNT 4000 /* 50 milliohms and a gain of 20 */
#endif
#ifndef CLOCK_PPM
#define CLOCK_PPM 5000 /* a ceramic resonator */
#endif

/* As an initialiser of struct port_facts. */
#define REFERENCE_BOARD_FACTS(name)                                                                                    \
    {                                                                                                                  \
        name, {VDD_UV_PER_COUNT, VLED_UV_PER_COUNT, IDD_UA_PER_COUNT}, {25, 100, 12}, 500, CLOCK_PPM, 50, 25000        \
    }

/* Port D, which is D0 to D7. PWM_COUNT is timer 0's clock input. */
enum { D_VDD_ON = 2, D_VLED_ON = 3, D_PWM_COUNT = 4, D_VIDEO_ON = 5, D_BL_EN = 6, D_SELF_TEST = 7 };
/* Port B, which is D8 to D13. PWM_SENSE is timer 1's capture input, and PWM its output B. D13 blinks at boot, so it
 * has no part. */
enum { B_PWM_SENSE = 0, B_DRIVE = 1, B_PWM = 2, B_VIDEO_SENSE = 3, B_BL_EN_SENSE = 4 };
/* Port C, which is A0 to A5. A0 to A2 are the converter's channels, in the order of enum channel. */
enum { C_HPD_SENSE = 3, C_SDA = 4, C_SCL = 5 };

#endif
