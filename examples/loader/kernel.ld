/* The kernel in memory. Its first byte is the first of entry.o, which the loader calls. */
ENTRY(kernel_entry)

screen = 0xB8000;

SECTIONS {
    . = 0x10000; /* KERNEL_ADDRESS in layout.inc */
    .text : { entry.o(.text) *(.text*) *(.rodata*) }
    . = ALIGN(4096);
    .data : { *(.data*) }
    .bss : { bss_start = .; *(.bss*) *(COMMON) bss_end = .; }
    /DISCARD/ : { *(.eh_frame) *(.note*) *(.comment) }
}
