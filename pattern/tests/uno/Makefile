# Builds the sketch in the current folder for an Uno, with Debian's Arduino core and its Wire, and
# builds the simulator that runs it. What is the same for every sketch is kept in CACHE.
#
#     make -f THIS_FILE CACHE=FOLDER [DEFINES=...] [LIBRARY=FOLDER]

HERE := $(dir $(lastword $(MAKEFILE_LIST)))
ARDUINO_AVR ?= /usr/share/arduino/hardware/arduino/avr
CORE := $(ARDUINO_AVR)/cores/arduino
WIRE := $(ARDUINO_AVR)/libraries/Wire/src
LIBRARY ?= .

# These follow the core's platform.txt. Debian's avr-g++ leaves DECIMAL_DIG undefined.
TARGET := -mmcu=atmega328p -Os -flto -ffunction-sections -fdata-sections
BOARD := -DF_CPU=16000000L -DARDUINO=10819 -DARDUINO_AVR_UNO -DARDUINO_ARCH_AVR
FLAGS := $(TARGET) $(BOARD) -I$(CORE) -I$(ARDUINO_AVR)/variants/standard -I$(WIRE)
AS_C := avr-gcc -c -std=gnu11 $(FLAGS)
AS_CPP := avr-g++ -c -std=gnu++11 -fpermissive -fno-exceptions -fno-threadsafe-statics \
	-DDECIMAL_DIG=__DECIMAL_DIG__ $(FLAGS)
OURS := -Wall -Wextra -Werror -I$(LIBRARY) $(DEFINES)

sketch.elf: shared
	$(AS_C) $(OURS) $(LIBRARY)/glowline.c
	$(AS_CPP) $(OURS) -include Arduino.h -x c++ *.ino
	avr-gcc $(TARGET) -Werror -fuse-linker-plugin -Wl,--gc-sections *.o $(CACHE)/core.a -lm -o $@

.PHONY: shared
shared: $(CACHE)/core.a $(CACHE)/simulator

$(CACHE)/core.a: $(HERE)Makefile $(CORE)/Arduino.h
	mkdir -p $(CACHE)
	cd $(CACHE) && $(AS_C) -w $(CORE)/*.c $(WIRE)/utility/twi.c
	cd $(CACHE) && $(AS_CPP) -w $(CORE)/*.cpp $(WIRE)/Wire.cpp
	avr-gcc-ar rcs $@ $(CACHE)/*.o

$(CACHE)/simulator: $(HERE)simulator.c
	mkdir -p $(CACHE)
	cc -O2 -Wall -Wextra -Werror -isystem /usr/include/simavr $< -lsimavr -lelf -o $@
