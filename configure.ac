dnl What the build of as386 needs from the machine.
AC_INIT([as386], [0.2.0])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([build-aux])
AC_CONFIG_SRCDIR([src/support/arena.h])
AM_INIT_AUTOMAKE([foreign subdir-objects -Wall])
AM_SILENT_RULES([yes])

dnl Whoever sets CFLAGS chooses the optimisations too.
AC_ARG_ENABLE([lto],
  [AS_HELP_STRING([--enable-lto], [optimise at link time (the default, unless CFLAGS is set)])],
  [], [AS_VAR_SET_IF([CFLAGS], [enable_lto=no], [enable_lto=yes])])
AC_ARG_ENABLE([static-command],
  [AS_HELP_STRING([--enable-static-command],
    [link libc into the command, which then starts sooner (the default, unless CFLAGS or LDFLAGS is set)])],
  [], [AS_IF([test -n "${CFLAGS+set}${LDFLAGS+set}"], [enable_static_command=no], [enable_static_command=yes])])
AC_ARG_ENABLE([werror], [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
AC_ARG_ENABLE([playground],
  [AS_HELP_STRING([--enable-playground], [have `make check' build and test the playground])])
AM_CONDITIONAL([PLAYGROUND], [test "$enable_playground" = yes])

AC_PROG_CC
AM_PROG_AR
AC_PROG_LN_S
AC_SYS_LARGEFILE

dnl One set of objects serves the static and the shared library; see src/library/local.am.
LT_INIT
AC_CHECK_TOOL([OBJCOPY], [objcopy], [:])
LIBRARY_CFLAGS=$lt_prog_compiler_pic
AS_IF([test "$GCC" = yes], [LIBRARY_CFLAGS="$LIBRARY_CFLAGS -fvisibility=hidden"])
AC_SUBST([LIBRARY_CFLAGS])

AS_IF([test "$enable_werror" = yes], [AC_SUBST([WERROR], [-Werror])])

AS_IF([test "$enable_lto" = yes], [
  AC_MSG_CHECKING([for the option that optimises at link time])
  plain_CFLAGS=$CFLAGS
  dnl Bison turns that warning off with a pragma, which gcc has forgotten by link time.
  for option in '-flto=auto -Wno-maybe-uninitialized' -flto=auto -flto; do
    CFLAGS="$plain_CFLAGS -Werror $option"
    AC_LINK_IFELSE([AC_LANG_PROGRAM], [LTO_CFLAGS=$option; break])
  done
  CFLAGS=$plain_CFLAGS
  AC_MSG_RESULT([${LTO_CFLAGS:-none}])])
AC_SUBST([LTO_CFLAGS])
AM_CONDITIONAL([LTO], [test -n "$LTO_CFLAGS"])

dnl On a boot sector, the dynamic linker would take longer than the assembly.
AS_IF([test "$enable_static_command" = yes], [
  AC_MSG_CHECKING([for the option that links a static, position-independent program])
  plain_LDFLAGS=$LDFLAGS
  LDFLAGS="$LDFLAGS -Werror -static-pie"
  AC_RUN_IFELSE([AC_LANG_PROGRAM], [STATIC_LDFLAGS=-static-pie], [], [:])
  LDFLAGS=$plain_LDFLAGS
  AC_MSG_RESULT([${STATIC_LDFLAGS:-none}])])
AC_SUBST([STATIC_LDFLAGS])

dnl Flex and bison generate the lexers and parsers. A release holds those, and builds without them.
AM_MISSING_PROG([FLEX], [flex])
AM_MISSING_PROG([BISON], [bison])

dnl The same goes for Python, which generates the instruction tables, as386-encoding(7) and the
dnl C form of the HTML page. Most of the tests need it too.
AC_ARG_VAR([PYTHON], [Python 3, for the tests and to generate sources that a release already holds])
dnl The system's Python comes first, since packaged modules are installed for that one.
AC_PATH_PROG([PYTHON], [python3], [python3], [/usr/bin$PATH_SEPARATOR$PATH])

dnl The rest is for the tests alone.
PKG_CHECK_MODULES([CHECK], [check], [have_check=yes], [have_check=no])
AM_CONDITIONAL([HAVE_CHECK], [test "$have_check" = yes])

dnl JUDGE_LIBRARY(HEADER, LIBRARY, FUNCTION, MACRO): an independent judge of our results.
AC_DEFUN([JUDGE_LIBRARY], [AC_CHECK_HEADER([$1], [AC_CHECK_LIB([$2], [$3], [
  AC_DEFINE([$4], [1], [The tests can use $2.])
  JUDGE_LIBS="$JUDGE_LIBS -l$2"])])])
JUDGE_LIBRARY([mpfr.h], [mpfr], [mpfr_strtofr], [HAVE_MPFR])
JUDGE_LIBRARY([Zydis/Zydis.h], [Zydis], [ZydisDecoderInit], [HAVE_ZYDIS])
AC_SUBST([JUDGE_LIBS])

AC_CONFIG_FILES([Makefile src/library/as386.pc])
AC_OUTPUT
