/* SPDX-License-Identifier: Apache-2.0 */
#include "ad7124.h"

enum {
    STATUS = 0x00,
    ADC_CONTROL = 0x01,
    DATA = 0x02,
    ID = 0x05,
    ERROR = 0x06,
    ERROR_EN = 0x07,
    CHANNEL_0 = 0x09,
    CONFIG_0 = 0x19,
    FILTER_0 = 0x21,
    READ = 0x40
};

#define STATUS_NOT_READY 0x80u
#define STATUS_ERROR 0x40u
#define STATUS_POWER_ON 0x10u
#define STATUS_CHANNEL 0x0fu
#define CONTROL_DATA_STATUS 0x0400u
#define CONTROL_REFERENCE_ON 0x0100u
#define CONTROL_FULL_POWER 0x0080u
#define CHECK_SPI_IGNORED 0x40u
#define CHECK_SPI_CRC 0x04u
#define CHANNEL_ENABLED 0x8000u
#define CONFIG_BIPOLAR 0x0800u
#define CONFIG_INPUT_BUFFERS 0x0060u
#define CONFIG_INTERNAL_REFERENCE 0x0010u
#define FILTER_SINC4 0x060000ul /* with the post filter's field as it is after a reset */
#define RESET_US 4000u

/* CRC-8 with the polynomial 0x07. Over bytes that end in their own CRC, it is 0. */
static uint8_t crc8(const uint8_t *bytes, size_t size)
{
    uint8_t crc = 0;
    for (size_t i = 0; i < size; i++) {
        crc ^= bytes[i];
        for (int bit = 0; bit < 8; bit++) {
            crc = (uint8_t)(((unsigned)crc << 1) ^ ((crc & 0x80u) ? 0x07u : 0u));
        }
    }
    return crc;
}

static bool read_register(const board *io, uint8_t address, size_t size, bool crc, uint32_t *value)
{
    uint8_t bytes[6] = {(uint8_t)(READ | address), 0, 0, 0, 0, 0};
    io->exchange(bytes, 1 + size + crc);
    bytes[0] = (uint8_t)(READ | address); /* The CRC covers the command too. */
    *value = 0;
    for (size_t i = 1; i <= size; i++) {
        *value = *value << 8 | bytes[i];
    }
    return !crc || crc8(bytes, size + 2) == 0;
}

/* Writes, and reads back. The write that turns the CRC on is the one that goes without it. */
static bool write_register(const board *io, uint8_t address, size_t size, uint32_t value)
{
    uint8_t bytes[5] = {address, 0, 0, 0, 0};
    uint32_t kept;
    for (size_t i = 1; i <= size; i++) {
        bytes[i] = (uint8_t)(value >> 8 * (size - i));
    }
    bytes[size + 1] = crc8(bytes, size + 1);
    io->exchange(bytes, 1 + size + (address != ERROR_EN));
    return read_register(io, address, size, true, &kept) && kept == value;
}

static void wait_us(const board *io, uint32_t duration)
{
    const uint32_t start = io->microseconds();
    while (io->microseconds() - start < duration) {
    }
}

static bool reset(const board *io)
{
    uint8_t ones[8] = {0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff};
    uint32_t status = STATUS_POWER_ON;
    io->exchange(ones, sizeof ones);
    wait_us(io, RESET_US);
    /* Reading the power-on flag clears it. */
    for (int tries = 0; tries < 4 && (status & STATUS_POWER_ON); tries++) {
        read_register(io, STATUS, 1, false, &status);
        wait_us(io, RESET_US / 2);
    }
    return !(status & STATUS_POWER_ON);
}

/* The high nibble of the ID is 0 on an AD7124-4 and 1 on an AD7124-8. The low one is never 0. */
static unsigned channels_on_chip(const board *io)
{
    uint32_t id;
    read_register(io, ID, 1, false, &id);
    return (id & 0x0fu) == 0 || id >> 4 > 1 ? 0u : 4u << (id >> 4);
}

bool ad7124_start(const board *io, const ad7124_settings *settings)
{
    uint32_t gain_bits = 0;
    while (gain_bits < 7 && 1u << gain_bits != settings->gain) {
        gain_bits++;
    }
    bool ok = 1u << gain_bits == settings->gain && settings->channels >= 2 &&
              settings->filter_word >= 1 && settings->filter_word <= 2047;
    ok = ok && reset(io) && settings->channels <= channels_on_chip(io);
    ok = ok && write_register(io, ERROR_EN, 3, CHECK_SPI_IGNORED | CHECK_SPI_CRC);
    ok = ok && write_register(io, CONFIG_0, 2, CONFIG_BIPOLAR | CONFIG_INPUT_BUFFERS |
                                                   CONFIG_INTERNAL_REFERENCE | gain_bits);
    ok = ok && write_register(io, FILTER_0, 3, (uint32_t)FILTER_SINC4 | settings->filter_word);
    for (uint32_t n = 0; ok && n < settings->channels; n++) {
        ok = write_register(io, (uint8_t)(CHANNEL_0 + n), 2,
                            CHANNEL_ENABLED | (2 * n) << 5 | (2 * n + 1));
    }
    return ok && write_register(io, ADC_CONTROL, 2,
                                CONTROL_DATA_STATUS | CONTROL_REFERENCE_ON | CONTROL_FULL_POWER);
}

bool ad7124_poll(const board *io, ad7124_result *result)
{
    uint32_t value;
    if (!read_register(io, STATUS, 1, true, &value) || (value & STATUS_NOT_READY)) {
        return false;
    }
    /* The status that comes with the data names its channel; the one before may be out of date. */
    if (!read_register(io, DATA, 4, true, &value)) {
        return false;
    }
    result->code = value >> 8;
    result->channel = (uint8_t)(value & STATUS_CHANNEL);
    result->error = (value & STATUS_ERROR) != 0;
    if (result->error) {
        read_register(io, ERROR, 3, true, &value); /* This clears the flag. */
    }
    return true;
}

uint32_t ad7124_conversion_us(const ad7124_settings *settings)
{
    /* A cycle of the 614.4 kHz clock is 625 / 384 microseconds. */
    return (((uint32_t)settings->filter_word * 128 + 30) * 625 + 192) / 384;
}
