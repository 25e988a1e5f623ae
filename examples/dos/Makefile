# make       assembles each module to an OMF object, and links them into primes.exe
# make run   runs it in DOSBox

AS386 ?= $(firstword $(wildcard ../../build/as386) as386)

primes.exe: main.obj output.obj
	$(AS386) $^ -o $@ --map primes.map

%.obj: %.asm
	$(AS386) -MD -MP $< -o $@

run: primes.exe
	dosbox $<

clean:
	rm -f primes.exe primes.map *.obj *.d

.PHONY: run clean

# What each source includes, as -MD wrote it down.
-include $(wildcard *.d)
