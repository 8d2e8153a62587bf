libcore_a_SOURCES += core/bench/attachment.c
libcore_a_SOURCES += core/bench/bench.c core/bench/bench.h
libcore_a_SOURCES += core/bench/event.h
libcore_a_SOURCES += core/bench/inside.h
libcore_a_SOURCES += core/bench/monitor.c
libcore_a_SOURCES += core/bench/pace.c
libcore_a_SOURCES += core/bench/schedule.c
libcore_a_SOURCES += core/bench/traffic.c
