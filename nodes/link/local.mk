libnodes_a_SOURCES += \
	nodes/link/dhcp.c \
	nodes/link/dhcp_msg.c nodes/link/dhcp_msg.h \
	nodes/link/dns.c \
	nodes/link/label.h \
	nodes/link/lease.c nodes/link/lease.h \
	nodes/link/router.c \
	nodes/link/zone.c nodes/link/zone.h

linkbed = tests/unit/linkbed.c tests/unit/linkbed.h
unit_tests += tests/unit/link
tests_unit_link_SOURCES = tests/unit/link.c $(linkbed)
