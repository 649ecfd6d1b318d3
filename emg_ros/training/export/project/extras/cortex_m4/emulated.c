/* SPDX-License-Identifier: Apache-2.0
 *
 * Runs the decoder on QEMU's board mps2-an386, with files through Arm semihosting.
 * It reads rows of float32 from samples.bin. To decisions.bin it writes three int32 a decision
 * (the sample, the command and the timer's ticks), and last the bytes of stack that it used.
 */
#include <string.h>

#include "emg_model.h"

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define COPROCESSOR_ACCESS REGISTER(0xe000ed88u)
#define SYSTICK_CONTROL REGISTER(0xe000e010u)
#define SYSTICK_RELOAD REGISTER(0xe000e014u)
#define SYSTICK_VALUE REGISTER(0xe000e018u)
#define SYSTICK_MASK 0xffffffu
#define WATCHED_STACK 32768u
#define UNTOUCHED 0xa5c3e187u

enum { SYS_OPEN = 0x01, SYS_WRITE = 0x05, SYS_READ = 0x06, SYS_EXIT = 0x18 };
enum { READ_BINARY = 1, WRITE_BINARY = 5, FINISHED = 0x20026, FAILED = 0x20023 };

extern uint32_t data_image[], data_start[], data_end[], bss_start[], bss_end[], stack_top[];
void reset(void);

static int32_t ask_host(uint32_t operation, uintptr_t argument)
{
    register uint32_t r0 __asm__("r0") = operation;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
    return (int32_t)r0;
}

static void fail(void)
{
    ask_host(SYS_EXIT, FAILED);
}

static int32_t open_file(const char *name, uintptr_t mode)
{
    const uintptr_t block[] = {(uintptr_t)name, mode, strlen(name)};
    const int32_t file = ask_host(SYS_OPEN, (uintptr_t)block);
    if (file < 0) fail();
    return file;
}

/* Returns whether all bytes were read or written. */
static bool transfer(uint32_t operation, int32_t file, void *bytes, size_t size)
{
    const uintptr_t block[] = {(uintptr_t)file, (uintptr_t)bytes, size};
    return ask_host(operation, (uintptr_t)block) == 0;
}

/* Not inlined, so that no floating-point instruction comes before the unit is on. */
__attribute__((noinline)) static void decide(int32_t input, int32_t output)
{
    static emg_decoder decoder;
    static emg_real memory[EMG_MODEL_MEMORY];
    if (!emg_start(&decoder, &emg_exported_model, memory, EMG_MODEL_MEMORY)) fail();
    float sample[EMG_MODEL_CHANNELS];
    uint32_t ticks = 0;
    while (transfer(SYS_READ, input, sample, sizeof sample)) {
        emg_decision decision;
        const uint32_t before = SYSTICK_VALUE;
        const bool decided = emg_push(&decoder, sample, &decision);
        ticks += (before - SYSTICK_VALUE) & SYSTICK_MASK;
        if (!decided) continue;
        int32_t record[] = {(int32_t)decision.sample, decision.command, (int32_t)ticks};
        if (!transfer(SYS_WRITE, output, record, sizeof record)) fail();
        ticks = 0;
    }
}

void reset(void)
{
    COPROCESSOR_ACCESS |= 0xfu << 20;
    __asm__ volatile("dsb\n isb" ::: "memory");
    memcpy(data_start, data_image, (uintptr_t)data_end - (uintptr_t)data_start);
    memset(bss_start, 0, (uintptr_t)bss_end - (uintptr_t)bss_start);
    SYSTICK_RELOAD = SYSTICK_MASK;
    SYSTICK_CONTROL = 5; /* on, from the processor's clock */

    uintptr_t in_use, deepest = (uintptr_t)stack_top - WATCHED_STACK;
    __asm__ volatile("mov %0, sp" : "=r"(in_use));
    for (uintptr_t word = deepest; word < in_use; word += 4) REGISTER(word) = UNTOUCHED;
    const int32_t output = open_file("decisions.bin", WRITE_BINARY);
    decide(open_file("samples.bin", READ_BINARY), output);
    while (REGISTER(deepest) == UNTOUCHED) deepest += 4;
    uint32_t stack = (uintptr_t)stack_top - deepest;
    ask_host(SYS_EXIT, transfer(SYS_WRITE, output, &stack, sizeof stack) ? FINISHED : FAILED);
}

/* Every fault that is not enabled by itself becomes a hard fault. */
__attribute__((section(".vectors"), used)) static const struct {
    uint32_t *stack;
    void (*reset)(void), (*non_maskable)(void), (*hard_fault)(void);
} vectors = {stack_top, reset, fail, fail};
