/* The `nodes:` of a topology. */
#ifndef IMSRIG_CONFIG_TOPOLOGY_NODES_H
#define IMSRIG_CONFIG_TOPOLOGY_NODES_H

#include "core/config/topology.h"

/* Reads the nodes, gives them their roles, and checks them against each other and against the link,
 * which must have been read. */
void topology_nodes_read(struct topology *t, const struct yaml *nodes);

#endif
