/* The UART, at 115200 baud. */
#include "firmware/avr/avr.h"

#define BAUD_DIVIDER 16 /* at double speed; the same 2% fast as the Arduino's USB bridge */
#define RING_BYTES 128

static volatile uint8_t ring[RING_BYTES], added, taken;

void serial_start(void)
{
    UCSR0A = _BV(U2X0);
    UBRR0 = BAUD_DIVIDER;
    UCSR0B = _BV(RXCIE0) | _BV(RXEN0) | _BV(TXEN0);
}

/* A byte that finds no room is dropped, and its line fails the checksum. */
ISR(USART_RX_vect)
{
    uint8_t byte = UDR0;
    if ((uint8_t)(added - taken) < RING_BYTES)
        ring[added++ % RING_BYTES] = byte;
}

int port_receive(struct port *port)
{
    (void)port;
    if (taken == added)
        return -1;
    uint8_t byte = ring[taken % RING_BYTES];
    taken++;
    return byte;
}

void port_send(struct port *port, uint8_t byte)
{
    (void)port;
    loop_until_bit_is_set(UCSR0A, UDRE0);
    UDR0 = byte;
}
