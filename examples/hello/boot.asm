; A boot sector that prints a line and stops.
;
;       as386 boot.asm -o boot.bin
;       qemu-system-i386 -drive format=raw,file=boot.bin

VIDEO           EQU     10h             ; the BIOS's screen services
TELETYPE        EQU     0Eh             ; print AL, and move the cursor on

boot            SEGMENT USE16
                ASSUME  CS:boot, DS:boot
                ORG     7C00h           ; the BIOS loads the sector here

start:          xor     ax, ax          ; it promises nothing about DS or the stack
                mov     ds, ax
                mov     ss, ax
                mov     sp, OFFSET start ; the stack grows down, away from the code
                cld

                mov     si, OFFSET greeting
                call    print

idle:           hlt
                jmp     idle            ; an interrupt ends each HLT

; Prints the string at DS:SI, up to a zero byte.
print           PROC    NEAR
                mov     bx, 7           ; page 0, light grey
next:           lodsb
                test    al, al
                jz      done
                mov     ah, TELETYPE
                int     VIDEO
                jmp     next
done:           ret
print           ENDP

greeting        DB      'Hello from as386!', 13, 10, 0

                ORG     7C00h + 510     ; the gap is filled with zeros
                DW      0AA55h          ; the boot signature, which a BIOS requires
boot            ENDS
                END     start
