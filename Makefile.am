# One non-recursive build: each folder's local.am adds to these lists.

AM_CPPFLAGS = -I$(top_builddir) -I$(top_srcdir) -D_DEFAULT_SOURCE -D_XOPEN_SOURCE=700
COMMON_CFLAGS = -std=c11 -Wall -Wextra -Wconversion $(WERROR)
AM_CFLAGS = $(COMMON_CFLAGS) $(LIBRARY_CFLAGS)
ACLOCAL_AMFLAGS = -I build-aux
ARFLAGS = cr
EXTRA_PROGRAMS =

# The library with its internal names in view, for the command and the tests to link statically.
# src/library/local.am makes the installed libraries from the same objects.
check_LIBRARIES = libas386.a
libas386_a_SOURCES = $(GENERATED)

bin_PROGRAMS = as386
as386_SOURCES = src/command/main.c
as386_CFLAGS = $(COMMON_CFLAGS) $(LTO_CFLAGS)
as386_LDFLAGS = $(STATIC_LDFLAGS)
if LTO
# The program compiles the library's sources for itself, so that the rest link quickly.
as386_SOURCES += $(libas386_a_SOURCES)
as386_LDADD =
else
as386_LDADD = libas386.a
endif

# Made in the build tree before anything is compiled, and shipped in a release.
GENERATED = $(SCANNERS:.l=.c) $(PARSERS:.y=.c) $(PARSERS:.y=.h)
SCANNERS =
PARSERS =

BUILT_SOURCES = $(GENERATED)
CLEANFILES =
MAINTAINERCLEANFILES = $(GENERATED)
EXTRA_DIST = $(SCANNERS) $(PARSERS) bootstrap README.md docs
nobase_dist_doc_DATA =
dist_man_MANS = man/as386.1
dist_man_MANS += man/as386.3
dist_man_MANS += man/as386.5
dist_man_MANS += man/as386-nasm.5

bashcompletiondir = $(datadir)/bash-completion/completions
dist_bashcompletion_DATA = src/cli/completion/as386

# Under the name as386-nasm, the program takes NASM's defaults.
CLEANFILES += as386-nasm
INSTALLED_NAME = $$(echo as386 | sed '$(transform)')

all-local: as386-nasm
as386-nasm: as386$(EXEEXT)
	$(AM_V_GEN)rm -f $@ && $(LN_S) as386$(EXEEXT) $@
install-exec-hook:
	cd '$(DESTDIR)$(bindir)' && rm -f as386-nasm && $(LN_S) $(INSTALLED_NAME)$(EXEEXT) as386-nasm
install-data-hook:
	cd '$(DESTDIR)$(bashcompletiondir)' && rm -f as386-nasm && $(LN_S) as386 as386-nasm
uninstall-hook:
	rm -f '$(DESTDIR)$(bindir)/as386-nasm' '$(DESTDIR)$(bashcompletiondir)/as386-nasm'

include src/support/local.am
include src/host/local.am
include src/diag/local.am
include encoding/local.am
include src/module/local.am
include src/ir/local.am
include src/expr/local.am
include src/lower/local.am
include grammar/local.am
include src/layout/local.am
include src/emit/local.am
include src/link/local.am
include src/format/local.am
include src/report/local.am
include src/explain/local.am
include src/boot/local.am
include src/api/local.am
include src/cli/local.am
include src/library/local.am
include src/gdb/local.am
include src/playground/local.am
include examples/local.am
include tests/local.am
include tests/tools/local.am
include tests/differential/local.am

# A parser and its header come from a run each, which keeps a parallel make simple.
SUFFIXES = .l .y
BISON_FLAGS = -Wall -Werror -Wcounterexamples

.l.c:
	$(AM_V_GEN)$(MKDIR_P) $(@D) && $(FLEX) -o $@ $<
.y.c:
	$(AM_V_GEN)$(MKDIR_P) $(@D) && $(BISON) $(BISON_FLAGS) -o $@ --header=$@.unused \
		-D'api.header.include={"$(@:.c=.h)"}' $< && rm $@.unused
.y.h:
	$(AM_V_GEN)$(MKDIR_P) $(@D) && $(BISON) -Wnone --header=$@ -o $@.unused $< && rm $@.unused
