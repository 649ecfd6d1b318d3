# `make firmware` needs gcc-arm-none-eabi, and `make overlay` needs device-tree-compiler.
BUILD ?= build
CROSS ?= arm-none-eabi-
# Such as SETTINGS="-DCHANNELS=8 -DGAIN=8"; see ad7124/stm32l476/main.c.
SETTINGS ?=

BOARD := ad7124/stm32l476
SOURCES := ad7124/ad7124.c ad7124/streamer.c $(BOARD)/main.c $(BOARD)/startup.c
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -pedantic -Werror

.PHONY: all firmware overlay clean
all: firmware overlay

# It is built each time, since the settings may have changed.
firmware: | $(BUILD)
	$(CROSS)gcc -std=c11 -O2 -mcpu=cortex-m4 -mthumb -ffreestanding -nostdlib $(WARNINGS) \
	    $(SETTINGS) -T $(BOARD)/memory.ld -Wl,--fatal-warnings $(SOURCES) -o $(BUILD)/ad7124.elf
	$(CROSS)objcopy -O binary $(BUILD)/ad7124.elf $(BUILD)/ad7124.bin

overlay: | $(BUILD)
	dtc -@ -I dts -O dtb -o $(BUILD)/emg-ad7124.dtbo raspberry_pi/emg-ad7124-overlay.dts

$(BUILD):
	mkdir -p $@

clean:
	rm -rf $(BUILD)
