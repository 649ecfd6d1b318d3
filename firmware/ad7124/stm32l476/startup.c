/* SPDX-License-Identifier: Apache-2.0
 *
 * The vector table, and what must happen before main. No interrupt is used.
 */
#include <stdint.h>

extern uint32_t stack_top[], data_image[], data_start[], data_end[], bss_start[], bss_end[];
int main(void);
void on_reset(void);

void on_reset(void)
{
    const uint32_t *from = data_image;
    for (volatile uint32_t *word = data_start; word < data_end; word++) {
        *word = *from++;
    }
    for (volatile uint32_t *word = bss_start; word < bss_end; word++) {
        *word = 0;
    }
    main();
}

/* The frames stop, so the robot holds. */
static void on_fault(void)
{
    for (;;) {
    }
}

__attribute__((section(".vectors"), used)) static const struct {
    uint32_t *stack;
    void (*handlers[6])(void);
} vectors = {stack_top, {on_reset, on_fault, on_fault, on_fault, on_fault, on_fault}};
