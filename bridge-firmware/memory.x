/* The image has the first 128 KiB of the Pico's 2 MiB of flash. The rest is for programs. */
MEMORY {
    BOOT2 : ORIGIN = 0x10000000, LENGTH = 0x100
    FLASH : ORIGIN = 0x10000100, LENGTH = 128K - 0x100
    RAM   : ORIGIN = 0x20000000, LENGTH = 264K
}

/* The stack has what the statics leave, and nothing guards its end. It is deepest while the bridge
   is built, which has 26 KiB. How many copies of it the optimiser spares changes with its layout, so
   there is room for three. */
ASSERT(_stack_start - __sheap >= 80K, "the statics leave the stack less than 80 KiB");
