/* SPDX-License-Identifier: Apache-2.0
 *
 * Encodes one scan of an AD7124 for `emg-ros --device ad7124`. C99 or C++, with no
 * allocation and no assumption about byte order.
 *
 *     uint8_t frame[EMG_FRAME_SIZE(4)];
 *     size_t size = emg_frame_encode(frame, counter++, codes, 4, 0);
 *     uart_write(frame, size);
 *
 * Count every scan, also one that could not be sent: that is how the host sees a loss.
 */
#ifndef EMG_FRAME_H
#define EMG_FRAME_H

#include <stddef.h>
#include <stdint.h>

#define EMG_FRAME_MAX_CHANNELS 16
#define EMG_FRAME_SIZE(channels) (8 + 3 * (channels))

/* The host discards a scan with either flag. The other bits must be zero. */
#define EMG_FRAME_ADC_ERROR 0x01 /* bit 6 of the AD7124's STATUS register was set */
#define EMG_FRAME_MISSED 0x02    /* the channels of this scan came out of sequence */

/* CRC-16/CCITT-FALSE: polynomial 0x1021, initial value 0xffff; "123456789" gives 0x29b1. */
static inline uint16_t emg_frame_crc(const uint8_t *bytes, size_t size)
{
    uint16_t crc = 0xffffu;
    for (size_t i = 0; i < size; i++) {
        crc = (uint16_t)(crc ^ ((unsigned)bytes[i] << 8));
        for (int bit = 0; bit < 8; bit++) {
            crc = (uint16_t)(((unsigned)crc << 1) ^ ((crc & 0x8000u) ? 0x1021u : 0u));
        }
    }
    return crc;
}

/* Writes EMG_FRAME_SIZE(channels) bytes and returns that size, or 0 for a bad channel count.
 * Each code is the 24-bit value of the DATA register. */
static inline size_t emg_frame_encode(
    uint8_t *frame, uint16_t counter, const uint32_t *codes, uint8_t channels, uint8_t status)
{
    size_t size = 0;
    if (channels < 1 || channels > EMG_FRAME_MAX_CHANNELS) {
        return 0;
    }
    frame[size++] = 0xa5;
    frame[size++] = 0x5a;
    frame[size++] = (uint8_t)(counter >> 8);
    frame[size++] = (uint8_t)counter;
    frame[size++] = channels;
    frame[size++] = status;
    for (uint8_t channel = 0; channel < channels; channel++) {
        frame[size++] = (uint8_t)(codes[channel] >> 16);
        frame[size++] = (uint8_t)(codes[channel] >> 8);
        frame[size++] = (uint8_t)codes[channel];
    }
    const uint16_t crc = emg_frame_crc(frame + 2, size - 2);
    frame[size++] = (uint8_t)(crc >> 8);
    frame[size++] = (uint8_t)crc;
    return size;
}

#endif /* EMG_FRAME_H */
