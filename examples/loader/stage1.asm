; The boot sector. All it does is read the second stage, for which there is no room here.
; as386 --boot pads it to 510 bytes, and adds the boot signature.

                INCLUDE layout.inc

stage1          SEGMENT USE16
                ASSUME  CS:stage1, DS:stage1
                ORG     STAGE1_ADDRESS

start:          xor     ax, ax
                mov     ds, ax
                mov     ss, ax
                mov     sp, STAGE1_ADDRESS
                cld
                push    dx              ; the BIOS passes the boot drive in DL

                mov     si, OFFSET banner
                call    print

                mov     ax, STAGE2_SECTOR
                mov     bx, STAGE2_ADDRESS / 16
                mov     cx, STAGE2_SECTORS
                call    read_sectors

                pop     dx
                jmp     0:STAGE2_ADDRESS

                INCLUDE bios.inc

banner          DB      'Stage 1 is reading stage 2.', 13, 10, 0
stage1          ENDS
                END     start
