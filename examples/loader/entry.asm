; The part of the kernel that C cannot express. It is assembled to an ELF object, in which _TEXT
; becomes .text, and names keep the case that they are written in.

                .386

                PUBLIC  kernel_entry, write_port
                EXTRN   kernel_main:NEAR        ; in kernel.c
                EXTRN   bss_start:BYTE, bss_end:BYTE ; in kernel.ld

_TEXT           SEGMENT DWORD USE32 PUBLIC 'CODE'

; The kernel's first byte. The disk holds nothing of .bss, and C counts on its being zero.
kernel_entry    PROC    NEAR
                mov     edi, OFFSET bss_start
                mov     ecx, OFFSET bss_end
                sub     ecx, edi
                xor     al, al
                cld
                rep     stosb
                jmp     kernel_main     ; with the loader's argument and return address
kernel_entry    ENDP

; void write_port(uint16_t port, uint8_t value);
write_port      PROC    NEAR
                mov     edx, [esp + 4]
                mov     eax, [esp + 8]
                out     dx, al
                ret
write_port      ENDP

_TEXT           ENDS
                END
