libcore_a_SOURCES += core/rig/txn.c core/rig/txn.h core/rig/txn_client.c core/rig/txn_private.h \
	core/rig/txn_server.c
libcore_a_SOURCES += core/rig/node.h
libcore_a_SOURCES += core/rig/policy.h
libcore_a_SOURCES += core/rig/rig.c core/rig/rig.h
libcore_a_SOURCES += core/rig/roster.c core/rig/roster.h
unit_tests += tests/unit/txn
