/* SPDX-License-Identifier: Apache-2.0
 *
 * All that the firmware needs from a board. To port it, write these three functions.
 */
#ifndef BOARD_H
#define BOARD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    /* Lowers CS, exchanges the bytes in place, and raises CS. SPI mode 3, up to 5 MHz. */
    void (*exchange)(uint8_t *bytes, size_t size);
    /* Hands a byte to the UART if it can take one now. It must not wait. */
    bool (*try_send)(uint8_t byte);
    /* A running count of microseconds, which may wrap. */
    uint32_t (*microseconds)(void);
} board;

#endif /* BOARD_H */
