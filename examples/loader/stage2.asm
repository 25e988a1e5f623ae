; The second stage: reads the kernel, enters protected mode and calls it.
; It starts with CS, DS and SS at 0, and the boot drive in DL.
; The Makefile measures the kernel, and defines KERNEL_SECTORS with -D.

                .386P
                INCLUDE layout.inc

                IF      KERNEL_SECTORS GT 127
                .ERR    <the kernel is too large for one read>
                ENDIF

stage2          GROUP   code16, code32

code16          SEGMENT BYTE USE16
                ASSUME  CS:stage2, DS:stage2
                ORG     STAGE2_ADDRESS

start:          mov     si, OFFSET banner
                call    print

                mov     ax, KERNEL_SECTOR
                mov     bx, KERNEL_ADDRESS / 16
                mov     cx, KERNEL_SECTORS
                call    read_sectors

                mov     ah, 3           ; get the cursor, where the kernel is to print
                mov     bh, 0
                int     10h
                movzx   ebx, dh         ; its row

                cli
                lgdt    gdt_pointer
                mov     eax, cr0
                or      al, 1           ; protection enable
                mov     cr0, eax
                jmp     CODE_SELECTOR:protected

                INCLUDE bios.inc

banner          DB      'Stage 2 is reading the kernel.', 13, 10, 0

; Code and data each cover all 4 GiB, as C expects. ../protected/boot.asm explains the fields.
gdt             DQ      0
gdt_code        DQ      00CF9A000000FFFFh
gdt_data        DQ      00CF92000000FFFFh

gdt_pointer     LABEL   FWORD
                DW      $ - gdt - 1
                DW      OFFSET gdt, 0

CODE_SELECTOR   EQU     gdt_code - gdt
DATA_SELECTOR   EQU     gdt_data - gdt
SIZE16          EQU     $ - start
code16          ENDS

code32          SEGMENT BYTE USE32
                ASSUME  CS:stage2, DS:stage2

protected:      mov     ax, DATA_SELECTOR
                mov     ds, ax
                mov     es, ax
                mov     ss, ax
                mov     esp, STAGE1_ADDRESS

                push    ebx             ; the kernel's one argument
                mov     eax, KERNEL_ADDRESS
                call    eax

idle:           hlt
                jmp     idle

; Fill the sectors. If the code outgrows them, the count is negative, which is an error.
                DB      STAGE2_SECTORS * SECTOR_SIZE - SIZE16 - ($ - protected) DUP (0)
code32          ENDS
                END     start
