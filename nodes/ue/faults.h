/* Planted faults at work. Most act between the UE and its link, so that its own state stays sane;
 * the procedures ask ue_misbehaves about the rest. */
#ifndef IMSRIG_UE_FAULTS_H
#define IMSRIG_UE_FAULTS_H

#include "nodes/ue/fault_file.h"

struct sip_msg;
struct ue;

struct faults {
    bool has[BEHAVIOUR_NONE + 1];
    struct vec entries;     /* of struct fault */
    struct vec copies;      /* of messages, to be sent later */
    struct vec sent;        /* of struct sip_msg: the latest that an entry named, each once */
    struct sip_msg *invite; /* our latest */
};

int faults_plant(struct ue *ue); /* those of its device file. EINVAL after a report */
void faults_free(struct ue *ue);

#endif
