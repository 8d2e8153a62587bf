libcore_a_SOURCES += core/net/addr.c core/net/addr.h
libcore_a_SOURCES += core/net/hop.c core/net/hop.h
