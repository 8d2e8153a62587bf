libcore_a_SOURCES += core/commands/check.c
libcore_a_SOURCES += core/commands/command.c core/commands/command.h
libcore_a_SOURCES += core/commands/main.c
libcore_a_SOURCES += core/commands/report.c
