/* SPDX-License-Identifier: Apache-2.0
 *
 * Turns an AD7124's conversions into the frames of `emg-ros --device ad7124`.
 *
 *     static streamer stream;
 *     streamer_init(&stream, &io, settings);
 *     for (;;) streamer_step(&stream);
 */
#ifndef STREAMER_H
#define STREAMER_H

#include "../emg_frame.h"
#include "ad7124.h"

#define STREAMER_QUEUE 256

typedef struct {
    const board *io;
    ad7124_settings settings;
    bool running;
    uint32_t heard_at; /* when the last conversion came, or the chip was started */
    uint32_t taken_at; /* when the last conversion came */
    uint16_t counter;
    uint8_t channel; /* of the last conversion */
    uint8_t status;  /* of the scan under way */
    uint32_t codes[AD7124_MAX_CHANNELS];
    uint8_t queue[STREAMER_QUEUE];
    size_t first, queued;
} streamer;

void streamer_init(streamer *self, const board *io, ad7124_settings settings);

/* Call it at least once for each byte that the UART is to send. It waits only while it starts the
 * chip, which it does again whenever that falls silent. */
void streamer_step(streamer *self);

#endif /* STREAMER_H */
