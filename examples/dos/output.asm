; Printing, for main.asm. The linker joins this module's code and data to that one's.

                .MODEL  SMALL
                INCLUDE dos.inc

                PUBLIC  print_number, print_new_line

                .DATA
new_line        DB      13, 10, '$'
digits          DB      ' 65535'        ; room for a space and the longest number
digits_end      DB      '$'

                .CODE

; Prints a space, and AX in decimal. Changes AX, BX, CX and DX.
print_number    PROC
                mov     bx, OFFSET digits_end
                mov     cx, 10
next_digit:     xor     dx, dx          ; the digits come last first
                div     cx
                add     dl, '0'
                dec     bx
                mov     [bx], dl
                test    ax, ax
                jnz     next_digit

                dec     bx
                mov     BYTE PTR [bx], ' '
                mov     dx, bx
                mov     ah, WRITE_STRING
                int     DOS
                ret
print_number    ENDP

; Ends the line. Changes AX and DX.
print_new_line  PROC
                mov     dx, OFFSET new_line
                mov     ah, WRITE_STRING
                int     DOS
                ret
print_new_line  ENDP

                END
