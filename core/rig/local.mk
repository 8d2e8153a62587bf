libcore_a_SOURCES += core/rig/txn.c core/rig/txn.h core/rig/txn_client.c core/rig/txn_private.h \
	core/rig/txn_server.c
