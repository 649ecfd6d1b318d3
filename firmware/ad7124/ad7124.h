/* SPDX-License-Identifier: Apache-2.0
 *
 * An AD7124-4 or AD7124-8 that converts differential, bipolar channels in turn: at full power, with
 * the sinc4 filter and the internal 2.5 V reference. Channel n is AIN(2n) against AIN(2n + 1).
 */
#ifndef AD7124_H
#define AD7124_H

#include "board.h"

#define AD7124_MAX_CHANNELS 8

typedef struct {
    uint8_t channels;     /* 2 to 4, or to 8 on an AD7124-8 */
    uint8_t gain;         /* 1, 2, 4, ... 128 */
    uint16_t filter_word; /* FS, 1 to 2047: each channel gets 614400 / (channels (128 FS + 30)) Hz */
} ad7124_settings;

typedef struct {
    uint32_t code;
    uint8_t channel;
    bool error; /* the chip's error flag was set */
} ad7124_result;

/* Resets and configures the chip, which takes about 10 ms. False if it is absent, does not keep
 * what is written, or cannot have these settings. */
bool ad7124_start(const board *io, const ad7124_settings *settings);

/* True if a new conversion was there and came over the bus intact. */
bool ad7124_poll(const board *io, ad7124_result *result);

/* The time from one conversion to the next. */
uint32_t ad7124_conversion_us(const ad7124_settings *settings);

#endif /* AD7124_H */
