/* An element of the network, as the rest of the rig sees it. nodes/ implements the kinds. */
#ifndef IMSRIG_RIG_NODE_H
#define IMSRIG_RIG_NODE_H

#include "core/base/buf.h"
#include "core/config/topology.h"

struct rig;
struct subscriber;
struct txn_layer;

enum order_kind {
    /* A UE does what its user would: `word` is an action of the device file, `target` whom to
     * call. A far UE acts on its latest call with `about`. */
    ORDER_ACT,
    /* A request with the method `word`. A far UE sends BYE, CANCEL and the other methods of a
     * dialog within its latest call with `about`, even one that has ended, and starts INVITE and
     * OPTIONS anew. A P- or S-CSCF sends it outside any dialog to the last known contact. */
    ORDER_SEND,
    /* The S-CSCF reports a registration event on the latest subscription, even one that has ended,
     * and acts on it. `word` is unchanged, shortened (to `expires`), rejected, deactivated or
     * unregistered. ENOENT, after acting, if there never was a subscription. */
    ORDER_NOTIFY,
    /* The S-CSCF adds a branch to its pending INVITE of `about`: to the identity `target`, or
     * without one to the same place again. From then on it cancels no losing branch. */
    ORDER_FORK,
    /* The S-CSCF cancels that INVITE's branches, sends 181, and tries `target` instead. */
    ORDER_RETARGET,
};

struct order {
    enum order_kind kind;
    struct subscriber *about;
    const char *word;
    const char *target;
    unsigned expires; /* seconds */
};

struct node {
    const struct node_kind *kind;
    struct rig *rig;
    const struct topo_node *conf;   /* NULL in a built-in UE */
    struct subscriber *subscriber;  /* whom a built-in UE plays; NULL elsewhere */
    struct txn_layer *transactions; /* set by txn_layer_new; NULL if it speaks no SIP */
};

struct node_kind {
    enum node_type type;
    size_t size; /* of the kind's own struct, which begins with struct node */
    /* The rig allocates and zeroes the node, and fills in struct node. Stop accepts a node whose
     * start failed. */
    int (*start)(struct node *n);
    void (*stop)(struct node *n);
    /* Drops all that the node holds about one subscriber, sending nothing. Optional. */
    void (*forget)(struct node *n, struct subscriber *who);
    /* ENOTSUP for an order that is not this kind's, ENOENT if there is nothing to act on. */
    int (*obey)(struct node *n, const struct order *order);
    /* For the UE kind: adds the names that `faults:` accepts, as strings to be freed. */
    int (*list_faults)(struct vec *names);
    /* Checks a file of such faults. EINVAL after a report. */
    int (*check_faults)(const struct yaml *root, const struct topology *topology);
};

#endif
