libcore_a_SOURCES += \
	core/wire/carrier.c \
	core/wire/framer.c core/wire/framer.h \
	core/wire/inlet.c core/wire/inlet.h \
	core/wire/keeper.c core/wire/keeper.h \
	core/wire/neighbour.c \
	core/wire/netlink.c core/wire/netlink.h \
	core/wire/outline.c core/wire/outline.h \
	core/wire/priority.c core/wire/priority.h \
	core/wire/parts.h \
	core/wire/permit.c core/wire/permit.h \
	core/wire/privilege.c core/wire/privilege.h \
	core/wire/process.c \
	core/wire/raw_esp.c \
	core/wire/site.c core/wire/site.h \
	core/wire/sniffer.c \
	core/wire/spawner.c core/wire/spawner.h \
	core/wire/stream.c \
	core/wire/tunnel.c \
	core/wire/udp.c \
	core/wire/ways.c core/wire/builder.h \
	core/wire/wire.c core/wire/wire.h
unit_tests += tests/unit/privilege tests/unit/wire tests/unit/wire_live
fuzzers += tests/fuzz/stream
tests_fuzz_stream_LDFLAGS = $(FUZZ_LDFLAGS)
