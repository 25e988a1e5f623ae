"""--boot, when INCBIN brings in a second stage that was assembled apart."""
import harness

FIRST_STAGE = """org 0x7c00
xor ax, ax
mov ds, ax
mov es, ax
mov ss, ax
mov sp, 0x7c00
mov ax, 0x0202
mov cx, 2
mov dh, 0
mov bx, two
int 0x13
jmp two
times 510-($-$$) db 0
dw 0xaa55
two: incbin 'two.bin'
"""
INT_13H = b"\xCD\x13"
READ_STATUS_PORT = b"\xBA\xF7\x01\xEC"  # MOV DX, 1F7h and IN AL, DX


class IncludedStage(harness.TestCase):
    def messages(self, code, offset):
        """Two of the stage's four sectors are read."""
        self.write("two.bin", (b"\x40" * offset + code).ljust(2048, b"\x40"))
        self.write("t.asm", FIRST_STAGE)
        return self.as386("t.asm", "--boot", "--syntax=nasm").stderr

    def test_one_that_can_read_the_disk_may_load_its_own_rest(self):
        self.assertEqual(self.messages(INT_13H, 600), "")
        self.assertEqual(self.messages(READ_STATUS_PORT, 20), "")

    def test_a_read_in_the_part_that_is_not_loaded_does_not_count(self):
        self.assertIn("runs on to sector 5", self.messages(INT_13H, 1024))


if __name__ == "__main__":
    harness.main()
