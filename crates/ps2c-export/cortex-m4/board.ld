/* FLASH_KIB and RAM_KIB come from the command line. Linking fails if the firmware does not fit. */
MEMORY {
    FLASH (rx) : ORIGIN = 0, LENGTH = FLASH_KIB * 1K
    RAM (rw) : ORIGIN = 0x20000000, LENGTH = RAM_KIB * 1K
}
ENTRY(reset)
SECTIONS {
    .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) *(.ARM.exidx*) . = ALIGN(8); } > FLASH
    .data : { data_start = .; *(.data*) . = ALIGN(4); data_end = .; } > RAM AT > FLASH
    .bss : { *(.bss*) *(COMMON) . = ALIGN(4); bss_end = .; } > RAM
    data_load = LOADADDR(.data);
    stack_top = ORIGIN(RAM) + LENGTH(RAM);
}
