libcore_a_SOURCES += core/net/addr.c core/net/addr.h
libcore_a_SOURCES += core/net/hop.c core/net/hop.h
libcore_a_SOURCES += core/net/packet.c core/net/packet.h
libcore_a_SOURCES += core/net/fabric.c core/net/fabric.h core/net/link.h core/net/inside.h
libcore_a_SOURCES += core/net/dispatch.c core/net/input.c core/net/mirror.c core/net/probe.c
libcore_a_SOURCES += core/net/protect.c core/net/memlink.c core/net/memlink.h
unit_tests += tests/unit/fabric
