; Where each part is, on the disk and in memory. The Makefile joins the parts in this order.

SECTOR_SIZE     EQU     512

STAGE1_ADDRESS  EQU     7C00h

STAGE2_SECTOR   EQU     1
STAGE2_SECTORS  EQU     1
STAGE2_ADDRESS  EQU     STAGE1_ADDRESS + SECTOR_SIZE

KERNEL_SECTOR   EQU     STAGE2_SECTOR + STAGE2_SECTORS
KERNEL_ADDRESS  EQU     10000h          ; kernel.ld says the same
