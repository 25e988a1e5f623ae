; The services of DOS that the program uses.

DOS             EQU     21h             ; the interrupt; AH selects the service
WRITE_STRING    EQU     09h             ; at DS:DX, up to a dollar sign
TERMINATE       EQU     4Ch             ; with the status in AL
