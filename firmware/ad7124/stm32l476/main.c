/* SPDX-License-Identifier: Apache-2.0
 *
 * The streamer on a NUCLEO-L476RG, from its 16 MHz internal oscillator. It has not met hardware.
 *
 *     SCLK PA5 (D13)   DOUT PA6 (D12)   DIN PA7 (D11)   CS PB6 (D10)
 *     The frames leave on PA2, which is the ST-LINK's virtual serial port.
 */
#include "../streamer.h"

#ifndef CHANNELS
#define CHANNELS 4
#endif
#ifndef GAIN
#define GAIN 1
#endif
#ifndef FILTER_WORD
#define FILTER_WORD 2
#endif
#ifndef BAUD
#define BAUD 230400
#endif

#define CLOCK_HZ 16000000u

_Static_assert(CHANNELS >= 2 && CHANNELS <= AD7124_MAX_CHANNELS, "CHANNELS must be from 2 to 8");
_Static_assert(GAIN >= 1 && GAIN <= 128 && (GAIN & (GAIN - 1)) == 0, "GAIN must be 1, 2, ... 128");
_Static_assert(FILTER_WORD >= 1 && FILTER_WORD <= 2047, "FILTER_WORD must be from 1 to 2047");
/* A step sends about one byte, so the port and the processor must both have time to spare. */
#define BYTES_A_SECOND (EMG_FRAME_SIZE(CHANNELS) * 614400 / (CHANNELS * (128 * FILTER_WORD + 30)))
_Static_assert(BYTES_A_SECOND * 10 < BAUD * 3 / 5, "BAUD is too low for this rate");
_Static_assert(BYTES_A_SECOND < 14000, "this rate is too high for a polled UART");

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define RCC_CR REGISTER(0x40021000u)
#define RCC_CFGR REGISTER(0x40021008u)
#define RCC_AHB2ENR REGISTER(0x4002104cu)
#define RCC_APB1ENR1 REGISTER(0x40021058u)
#define RCC_APB2ENR REGISTER(0x40021060u)
#define GPIOA 0x48000000u
#define GPIOB 0x48000400u
#define GPIO_MODER(port) REGISTER((port) + 0x00u)
#define GPIO_OSPEEDR(port) REGISTER((port) + 0x08u)
#define GPIO_BSRR(port) REGISTER((port) + 0x18u)
#define GPIO_AFRL(port) REGISTER((port) + 0x20u)
#define SPI1_CR1 REGISTER(0x40013000u)
#define SPI1_CR2 REGISTER(0x40013004u)
#define SPI1_SR REGISTER(0x40013008u)
#define SPI1_DR (*(volatile uint8_t *)0x4001300cu) /* A wider access would send two bytes. */
#define USART2_CR1 REGISTER(0x40004400u)
#define USART2_BRR REGISTER(0x4000440cu)
#define USART2_ISR REGISTER(0x4000441cu)
#define USART2_TDR REGISTER(0x40004428u)
#define TIM2_CR1 REGISTER(0x40000000u)
#define TIM2_EGR REGISTER(0x40000014u)
#define TIM2_CNT REGISTER(0x40000024u)
#define TIM2_PSC REGISTER(0x40000028u)

#define BIT(n) (1u << (n))
#define CS_PIN 6u
enum { OUTPUT = 1, ALTERNATE = 2 };

static void exchange(uint8_t *bytes, size_t size)
{
    GPIO_BSRR(GPIOB) = BIT(CS_PIN + 16);
    for (size_t i = 0; i < size; i++) {
        SPI1_DR = bytes[i];
        while (!(SPI1_SR & BIT(0))) { /* RXNE */
        }
        bytes[i] = SPI1_DR;
    }
    while (SPI1_SR & BIT(7)) { /* BSY */
    }
    GPIO_BSRR(GPIOB) = BIT(CS_PIN);
}

static bool try_send(uint8_t byte)
{
    if (!(USART2_ISR & BIT(7))) { /* TXE */
        return false;
    }
    USART2_TDR = byte;
    return true;
}

static uint32_t microseconds(void)
{
    return TIM2_CNT;
}

static void set_pin(uint32_t port, unsigned pin, uint32_t mode, uint32_t function)
{
    GPIO_AFRL(port) = (GPIO_AFRL(port) & ~(15u << 4 * pin)) | function << 4 * pin;
    GPIO_OSPEEDR(port) |= 1u << 2 * pin;
    GPIO_MODER(port) = (GPIO_MODER(port) & ~(3u << 2 * pin)) | mode << 2 * pin;
}

static void start_board(void)
{
    RCC_CR |= BIT(8);             /* HSION */
    while (!(RCC_CR & BIT(10))) { /* HSIRDY */
    }
    RCC_CFGR = 1; /* SW: HSI16, at which the flash needs no wait state */
    while ((RCC_CFGR >> 2 & 3) != 1) {
    }
    RCC_AHB2ENR |= BIT(0) | BIT(1);   /* GPIOA, GPIOB */
    RCC_APB1ENR1 |= BIT(0) | BIT(17); /* TIM2, USART2 */
    RCC_APB2ENR |= BIT(12);           /* SPI1 */
    (void)RCC_APB2ENR;                /* The clocks take two cycles to arrive. */

    GPIO_BSRR(GPIOB) = BIT(CS_PIN);
    set_pin(GPIOB, CS_PIN, OUTPUT, 0);
    set_pin(GPIOA, 2, ALTERNATE, 7);
    for (unsigned pin = 5; pin <= 7; pin++) {
        set_pin(GPIOA, pin, ALTERNATE, 5);
    }

    SPI1_CR2 = BIT(12) | 7u << 8; /* FRXTH, 8 bits */
    SPI1_CR1 = BIT(9) | BIT(8) | 1u << 3 | BIT(2) | 3u; /* SSM, SSI, 4 MHz, master, mode 3 */
    SPI1_CR1 |= BIT(6);                                 /* SPE */

    USART2_BRR = (CLOCK_HZ + BAUD / 2) / BAUD;
    USART2_CR1 = BIT(3) | BIT(0); /* TE, UE */

    TIM2_PSC = CLOCK_HZ / 1000000u - 1;
    TIM2_EGR = BIT(0); /* UG loads the prescaler. */
    TIM2_CR1 = BIT(0); /* CEN */
}

int main(void)
{
    static const board io = {exchange, try_send, microseconds};
    static streamer stream;
    start_board();
    streamer_init(&stream, &io, (ad7124_settings){CHANNELS, GAIN, FILTER_WORD});
    for (;;) {
        streamer_step(&stream);
    }
}
