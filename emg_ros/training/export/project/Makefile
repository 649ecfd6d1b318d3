CFLAGS ?= -O2
FLAGS = -std=c99 -Wall -Wextra -Wpedantic -Wshadow -Wdouble-promotion -Isrc
CORTEX_M4 = -mcpu=cortex-m4 -mthumb -mfloat-abi=hard -mfpu=fpv4-sp-d16 -O2 -fno-math-errno \
	-ffunction-sections -fdata-sections -Wl,--gc-sections -nostartfiles --specs=nano.specs
SOURCES = $(wildcard src/*.c)
HEADERS = $(wildcard src/*.h)

decide: extras/decide.c extras/cells.h $(SOURCES) $(HEADERS)
	$(CC) $(FLAGS) $(CPPFLAGS) $(CFLAGS) $(LDFLAGS) -o $@ $< $(SOURCES) -lm

cortex_m4.elf: extras/cortex_m4/emulated.c extras/cortex_m4/memory.ld $(SOURCES) $(HEADERS)
	arm-none-eabi-gcc $(FLAGS) $(CPPFLAGS) $(CORTEX_M4) -T extras/cortex_m4/memory.ld \
		-o $@ $< $(SOURCES) -lm

clean:
	rm -f decide cortex_m4.elf

.PHONY: clean
