# One non-recursive build: each folder's local.am adds to these lists.

AM_CPPFLAGS = -I$(top_srcdir) -I$(top_builddir) -D_DEFAULT_SOURCE -D_POSIX_C_SOURCE=200809L
AM_CFLAGS = -std=c11 -Wall -Wextra -Wconversion

bin_PROGRAMS =
noinst_LIBRARIES = libas386.a
libas386_a_SOURCES =
BUILT_SOURCES =
CLEANFILES =
MAINTAINERCLEANFILES =
EXTRA_DIST =
check_PROGRAMS =
TESTS =

include src/support/local.am
include encoding/local.am
include src/ir/local.am
include src/layout/local.am
include src/object/local.am
include src/report/local.am
include grammar/local.am
include src/driver/local.am
include tests/local.am
