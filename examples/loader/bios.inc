; The BIOS services that both stages use. They expect DS to be 0.

; Prints the string at SI, up to a zero byte.
print           PROC    NEAR
                mov     bx, 7           ; page 0, light grey
print_next:     lodsb
                test    al, al
                jz      print_done
                mov     ah, 0Eh         ; teletype
                int     10h
                jmp     print_next
print_done:     ret
print           ENDP

; Reads CX sectors, from number AX of drive DL, to the paragraph BX. Stops if that fails.
read_sectors    PROC    NEAR
                mov     packet_first, ax
                mov     packet_target, bx
                mov     packet_count, cx
                mov     si, OFFSET packet
                mov     ah, 42h         ; read by logical block address
                int     13h
                jc      read_failed
                ret
read_failed:    mov     si, OFFSET disk_error
                call    print
read_idle:      hlt
                jmp     read_idle
read_sectors    ENDP

packet          DB      16, 0           ; its own size
packet_count    DW      0
                DW      0               ; the offset in the paragraph
packet_target   DW      0
packet_first    DW      0, 0, 0, 0

disk_error      DB      'The disk cannot be read.', 13, 10, 0
