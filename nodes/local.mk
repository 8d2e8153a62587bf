libnodes_a_SOURCES += nodes/nodes.h
