dnl What the build of as386 needs from the machine.
AC_INIT([as386], [0.1.0])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_SRCDIR([src/support/arena.h])
AM_INIT_AUTOMAKE([foreign subdir-objects -Wall])
AM_SILENT_RULES([yes])

AC_PROG_CC
AM_PROG_AR
AC_PROG_RANLIB
AC_PROG_LEX([noyywrap])
AC_CHECK_PROG([BISON], [bison], [bison], [:])
AM_PATH_PYTHON([3.9], [], [:])

PKG_CHECK_MODULES([CHECK], [check], [], [:])

AC_CONFIG_FILES([Makefile])
AC_OUTPUT
