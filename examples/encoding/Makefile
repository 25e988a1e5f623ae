# make       assembles the tour, and writes its listing and its page
# make check tells which of your answers in exercises.asm are still wrong

AS386 ?= $(firstword $(wildcard ../../build/as386) as386)

tour.bin: tour.asm
	$(AS386) $< -o $@ -l tour.lst --fields --html tour.html

check:
	@$(AS386) exercises.asm -o yours.bin
	@$(AS386) exercises.asm -o right.bin -D SOLVED
	@cmp -l yours.bin right.bin | awk '{ wrong[int(($$1 - 1) / 16) + 1] } END { \
	    for (n = 1; n <= 99; n++) if (n in wrong) { print "exercise " n " is not right yet"; bad = 1 } \
	    if (!bad) print "all right"; exit bad }'

clean:
	rm -f tour.bin tour.lst tour.html yours.bin right.bin

.PHONY: check clean
