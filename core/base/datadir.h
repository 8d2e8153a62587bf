/* Where the shipped scenarios and topologies are. */
#ifndef IMSRIG_BASE_DATADIR_H
#define IMSRIG_BASE_DATADIR_H

/* The path of a shipped file such as "topologies/two-networks.yaml"; the caller frees it. Looks
 * in $IMSRIG_DATA, then around the program (a source tree or an installation), then in the
 * configured data directory. */
char *datadir_path(const char *relative);

#endif
