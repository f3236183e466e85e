/* The ATmega328P: start-up, the tick and the output pins. */
#include "firmware/avr/avr.h"

#include <avr/wdt.h>

#define TIMER2_COUNTS_PER_US (F_CPU / 8 / 1000000)
#define D_OUTPUTS                                                                                                      \
    (PIN_BIT(D_VDD_ON) | PIN_BIT(D_VLED_ON) | PIN_BIT(D_VIDEO_ON) | PIN_BIT(D_BL_EN) | PIN_BIT(D_SELF_TEST))
/* 500 kHz, so that a conversion takes half a tick. */
#define ADC_START (_BV(ADEN) | _BV(ADSC) | _BV(ADPS2) | _BV(ADPS0))

static const struct port_facts facts = REFERENCE_BOARD_FACTS("atmega328p-" PACKAGE_VERSION);
static struct core core;

void port_lock(struct port *port)
{
    (void)port;
    cli();
}

void port_unlock(struct port *port)
{
    (void)port;
    sei();
}

static inline uint8_t bit_if(uint8_t bits, uint8_t from, uint8_t to)
{
    return bits & PIN_BIT(from) ? PIN_BIT(to) : 0;
}

void port_drive(struct port *port, uint8_t outputs)
{
    (void)port;
    PORTD = (uint8_t)(bit_if(outputs, SIGNAL_VDD, D_VDD_ON) | bit_if(outputs, SIGNAL_VLED, D_VLED_ON) |
                      bit_if(outputs, SIGNAL_VIDEO, D_VIDEO_ON) | bit_if(outputs, SIGNAL_BL_EN, D_BL_EN) |
                      bit_if(outputs, SIGNAL_SELF_TEST, D_SELF_TEST));
    pwm_run(outputs & SIGNAL_BIT(SIGNAL_PWM));
    if (outputs)
        PORTB |= PIN_BIT(B_DRIVE);
    else
        PORTB &= (uint8_t)~PIN_BIT(B_DRIVE);
}

ISR(TIMER2_COMPA_vect, __attribute__((flatten)))
{
    /* There is no pin left to sense self-test at the connector, so it is read back here. */
    uint8_t levels = (uint8_t)(bit_if(PINB, B_VIDEO_SENSE, SIGNAL_VIDEO) | bit_if(PINB, B_BL_EN_SENSE, SIGNAL_BL_EN) |
                               bit_if(PINC, C_HPD_SENSE, SIGNAL_HPD) | bit_if(PIND, D_SELF_TEST, SIGNAL_SELF_TEST));
    /* Only after a tick that ran long. */
    loop_until_bit_is_clear(ADCSRA, ADSC);
    uint16_t counts = ADC;
    uint8_t channel = ADMUX;
    ADMUX = core_next_channel(&core);
    ADCSRA = ADC_START;
    if (pwm_watch())
        levels |= SIGNAL_BIT(SIGNAL_PWM);
    core_tick(&core, CORE_TICK_US, channel, counts, levels);
}

int main(void)
{
    /* If the main loop hangs, the reset lets the pull-downs switch everything off. */
    MCUSR = 0;
    wdt_enable(WDTO_1S);
    DDRD = D_OUTPUTS;
    DDRB = PIN_BIT(B_DRIVE) | PIN_BIT(B_PWM);
    DIDR0 = _BV(ADC0D) | _BV(ADC1D) | _BV(ADC2D);
    ADCSRA = ADC_START;
    TCCR0B = _BV(CS02) | _BV(CS01) | _BV(CS00); /* counts the PWM's rising edges */
    TCCR1B = _BV(CS11);
    serial_start();
    core_init(&core, 0, &facts);

    OCR2A = CORE_TICK_US * TIMER2_COUNTS_PER_US - 1;
    TCCR2A = _BV(WGM21);
    TCCR2B = _BV(CS21);
    TIMSK2 = _BV(OCIE2A);
    sei();
    for (;;) {
        wdt_reset();
        core_poll(&core);
    }
}
