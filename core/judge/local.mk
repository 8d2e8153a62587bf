libcore_a_SOURCES += core/judge/check.c core/judge/check.h
