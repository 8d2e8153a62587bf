#include "core/commands/command.h"
#include "nodes/nodes.h"

/* In the order they start: the CSCFs ask the HSS. */
static const struct node_kind *const kinds[] = {
    &hss_kind, &scscf_kind, &icscf_kind,  &pcscf_kind, &ue_kind,
    &dns_kind, &dhcp_kind,  &router_kind, NULL,
};

int main(int argc, char **argv)
{
    return command_main(argc, argv, kinds);
}
