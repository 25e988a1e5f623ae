# make       builds the sector, and boot.sym for gdb
# make run   boots it in QEMU
# make debug boots it under gdb, and stops at its first line

AS386 ?= $(firstword $(wildcard ../../build/as386) as386)
QEMU = qemu-system-i386 -drive format=raw,file=boot.bin

boot.bin: boot.asm
	$(AS386) --boot -g $< -o $@

run: boot.bin
	$(QEMU)

debug: boot.bin
	gdb boot.sym -ex 'target remote | $(QEMU) -S -gdb stdio' -ex 'break *start' -ex continue

clean:
	rm -f boot.bin boot.sym

.PHONY: run debug clean
