; A boot sector that enters 32-bit protected mode, and says so.
;
;       as386 boot.asm -o boot.bin
;       qemu-system-i386 -drive format=raw,file=boot.bin

                .386P

SCREEN          EQU     0B8000h         ; a character and a colour for each cell
WHITE_ON_BLUE   EQU     1Fh
CR0_PE          EQU     1               ; protection enable

; One frame holds the code of both widths. Its base is 0, so an offset is an address.
sector          GROUP   code16, code32

code16          SEGMENT BYTE USE16
                ASSUME  CS:sector, DS:sector
                ORG     7C00h

start:          xor     ax, ax
                mov     ds, ax
                mov     ss, ax
                mov     sp, OFFSET start
                mov     ax, 3           ; clear the screen while the BIOS can still be called
                int     10h

                cli                     ; its interrupt handlers are for real mode
                lgdt    gdt_pointer
                mov     eax, cr0
                or      al, CR0_PE
                mov     cr0, eax
                jmp     CODE_SELECTOR:protected ; only a far jump loads CS from the table

; The global descriptor table: two segments that each cover all 4 GiB.
gdt             DQ      0               ; a selector of 0 means no segment
gdt_code        DW      0FFFFh, 0       ; limit 15..0, base 15..0
                DB      0, 10011010b    ; base 23..16; present, ring 0, code, readable
                DB      11001111b, 0    ; limit in pages, 32-bit, limit 19..16; base 31..24
gdt_data        DW      0FFFFh, 0
                DB      0, 10010010b    ; present, ring 0, data, writable
                DB      11001111b, 0

gdt_pointer     LABEL   FWORD
                DW      $ - gdt - 1     ; the offset of the table's last byte
                DW      OFFSET gdt, 0

CODE_SELECTOR   EQU     gdt_code - gdt
DATA_SELECTOR   EQU     gdt_data - gdt
SIZE16          EQU     $ - start
code16          ENDS

code32          SEGMENT BYTE USE32
                ASSUME  CS:sector, DS:sector

protected:      mov     ax, DATA_SELECTOR
                mov     ds, ax
                mov     es, ax
                mov     ss, ax
                mov     esp, 7C00h

                mov     esi, OFFSET message
                mov     edi, SCREEN     ; an offset that real mode could not reach
                mov     ah, WHITE_ON_BLUE
                cld
next:           lodsb
                test    al, al
                jz      idle
                stosw
                jmp     next

idle:           hlt
                jmp     idle

message         DB      'Hello from 32-bit protected mode!', 0

                DB      510 - SIZE16 - ($ - protected) DUP (0)
                DW      0AA55h
code32          ENDS
                END     start
