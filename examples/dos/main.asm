; A DOS program of two modules: this one finds the primes below 50, and output.asm prints them.
;
;       as386 main.asm output.asm -o primes.exe

                .MODEL  SMALL
                INCLUDE dos.inc

                EXTRN   print_number:NEAR, print_new_line:NEAR

LIMIT           EQU     50

                .STACK  256

                .DATA
heading         DB      'Primes:$'
composite       DB      LIMIT DUP (0)   ; the sieve: 1 for each multiple of a prime

                .CODE
start:          mov     ax, @data       ; DOS fills this in when it loads the program
                mov     ds, ax

                mov     dx, OFFSET heading
                mov     ah, WRITE_STRING
                int     DOS

                mov     si, 2
candidate:      cmp     composite[si], 0
                jne     sieved
                mov     ax, si
                call    print_number

                mov     di, si
strike:         mov     composite[di], 1
                add     di, si
                cmp     di, LIMIT
                jb      strike

sieved:         inc     si
                cmp     si, LIMIT
                jb      candidate

                call    print_new_line
                mov     ax, TERMINATE * 256
                int     DOS

                END     start
