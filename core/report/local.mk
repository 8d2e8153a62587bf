libcore_a_SOURCES += core/report/result.c core/report/result.h
libcore_a_SOURCES += core/report/trace.c core/report/trace.h
