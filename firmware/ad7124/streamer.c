/* SPDX-License-Identifier: Apache-2.0 */
#include "streamer.h"

#define SILENCE_US 50000u

void streamer_init(streamer *self, const board *io, ad7124_settings settings)
{
    self->io = io;
    self->settings = settings;
    self->running = false;
    self->heard_at = self->taken_at = io->microseconds();
    self->counter = 0;
    self->channel = (uint8_t)(settings.channels - 1);
    self->status = 0;
    self->first = self->queued = 0;
    for (size_t n = 0; n < AD7124_MAX_CHANNELS; n++) {
        self->codes[n] = 0;
    }
}

/* A frame that does not fit is left out whole, and the next one's counter shows that. */
static void queue_scan(streamer *self)
{
    uint8_t frame[EMG_FRAME_SIZE(AD7124_MAX_CHANNELS)];
    const size_t size =
        emg_frame_encode(frame, self->counter, self->codes, self->settings.channels, self->status);
    if (self->queued + size <= STREAMER_QUEUE) {
        for (size_t i = 0; i < size; i++) {
            self->queue[(self->first + self->queued++) % STREAMER_QUEUE] = frame[i];
        }
    }
}

/* How many conversions on from the last one this is. The chip keeps only the newest, so its
 * channel tells the remainder, and the time tells how many whole scans went by unread. */
static uint32_t conversions_since(const streamer *self, uint8_t channel, uint32_t now)
{
    const uint32_t channels = self->settings.channels;
    const uint32_t each = ad7124_conversion_us(&self->settings);
    const uint32_t fewest = (channel + channels - self->channel - 1) % channels + 1;
    const uint32_t elapsed = now - self->taken_at + channels * each / 2;
    const uint32_t scans = elapsed > fewest * each ? (elapsed - fewest * each) / each / channels : 0;
    return fewest + scans * channels;
}

static void take(streamer *self, const ad7124_result *result, uint32_t now)
{
    const uint32_t steps = conversions_since(self, result->channel, now);
    const uint32_t scans = (self->channel + steps) / self->settings.channels;
    if (scans) {
        self->counter = (uint16_t)(self->counter + scans);
        self->status = result->channel == 0 ? 0 : EMG_FRAME_MISSED;
    } else if (steps > 1) {
        self->status |= EMG_FRAME_MISSED;
    }
    if (result->error) {
        self->status |= EMG_FRAME_ADC_ERROR;
    }
    self->codes[result->channel] = result->code;
    self->channel = result->channel;
    self->heard_at = self->taken_at = now;
    if (result->channel + 1 == self->settings.channels) {
        queue_scan(self);
    }
}

void streamer_step(streamer *self)
{
    const board *io = self->io;
    ad7124_result result;
    while (self->queued && io->try_send(self->queue[self->first])) {
        self->first = (self->first + 1) % STREAMER_QUEUE;
        self->queued--;
    }
    if (!self->running) {
        self->running = ad7124_start(io, &self->settings);
        self->heard_at = io->microseconds();
    } else if (ad7124_poll(io, &result) && result.channel < self->settings.channels) {
        take(self, &result, io->microseconds());
    } else if (io->microseconds() - self->heard_at >
               SILENCE_US + 4 * ad7124_conversion_us(&self->settings)) {
        /* After a dip in its supply the chip has no CRC, so none of its answers pass. */
        self->running = false;
    }
}
